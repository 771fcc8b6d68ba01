#include "examples/cli/frame_denoiser.h"

#include <algorithm>
#include <cstring>

#include "examples/cli/error.h"
#include "examples/cli/frame_noise.h"
#include "examples/cli/io/signals.h"

namespace sureband::cli {
namespace {

template <typename Image>
Image view_of(Frame& frame) {
  Image image;
  for (uint32_t i = 0; i < frame.arrangement().plane_count; ++i) {
    const Plane& plane = frame.arrangement().planes[i];
    image.data[i] = frame.data() + plane.offset;
    image.stride[i] = static_cast<ptrdiff_t>(plane.stride);
  }
  return image;
}

// Between a frame of grey and alpha and a frame of grey, in either direction.
void copy_grey(const Frame& from, Frame& to) {
  const size_t bytes = from.shape().sample_bytes();
  const size_t pixels = size_t{from.shape().width} * from.shape().height;
  const size_t from_step = from.size() / pixels;
  const size_t to_step = to.size() / pixels;
  for (size_t i = 0; i < pixels; ++i) {
    std::memcpy(to.data() + i * to_step, from.data() + i * from_step, bytes);
  }
}

// The library clamps to the bits, but a PNM file's white can be any code.
void clamp_to_white(Frame& frame) {
  const Shape& shape = frame.shape();
  if (shape.is_float() || shape.white == (1U << shape.format.bits) - 1) return;
  for (size_t i = 0; i < frame.code_count(); ++i) {
    frame.set_code(i, std::min(frame.code(i), shape.white));
  }
}

}  // namespace

FrameDenoiser::FrameDenoiser(const Options& options, bool video)
    : options_(options),
      video_(video || options.temporal == Temporal::on),
      pool_(nullptr, sureband_thread_pool_destroy) {
  if (options.config.threads == 1) return;
  const SignalsDeferred deferred;  // The workers inherit this, and leave signals to our thread.
  // If no thread can be started the parts run in turn, with the same result.
  pool_.reset(sureband_thread_pool_create(options.config.threads));
}

void FrameDenoiser::configure(const Shape& shape, const Noise& noise) {
  Config config = options_.config;
  config.noise = noise;
  const NoiseKind kind = noise.kind;
  if ((kind == NoiseKind::sensor_estimated || kind == NoiseKind::sensor_given) &&
      (shape.is_rgb() || shape.is_yuv())) {
    throw Error("--noise-model and --black-level need grey or Bayer frames, not " +
                shape.description());
  }
  config.width = shape.width;
  config.height = shape.height;
  config.format = shape.format;
  config.temporal = !options_.estimate && (options_.temporal == Temporal::automatic
                                               ? video_ && config.preset != Preset::paper
                                               : options_.temporal == Temporal::on);
  if (pool_) config.executor = sureband_thread_pool_executor(pool_.get());
  if (!options_.simd.empty()) config.simd = options_.simd.c_str();
  check(query(config, requirements_));
  workspace_.resize(requirements_.workspace_bytes);
  history_.resize(requirements_.history_bytes);
  check(denoiser_.init(config, workspace_.data(), workspace_.size(), history_.data(),
                       history_.size()));
  shape_ = shape;
}

Frame& FrameDenoiser::begin(Frame& frame) {
  const Shape& shape = frame.shape();
  const Noise noise = noise_of(options_, frame);
  if (!(shape == shape_)) {
    configure(shape, noise);
  } else if (!video_) {
    denoiser_.reset();
    check(denoiser_.set_noise(noise));  // Each page has its own tags.
  }
  if (shape.extra_alpha != ExtraAlpha::interleaved) return frame;
  grey_.reshape(Shape::picture(shape.width, shape.height, 1, shape.white));
  copy_grey(frame, grey_);
  return grey_;
}

void FrameDenoiser::stream_bands(const Source& source, const Destination& destination) {
  check(denoiser_.prepare(source));
  for (uint32_t pulled = 0; pulled < shape_.height;) {
    if (const uint32_t rows = std::min(options_.band_rows, denoiser_.rows_ready())) {
      check(denoiser_.pull(destination, rows));
      pulled += rows;
    } else {
      check(denoiser_.push(source, std::min(options_.band_rows, denoiser_.rows_wanted())));
    }
  }
}

void FrameDenoiser::denoise(Frame& frame) {
  Frame& samples = begin(frame);
  const auto source = view_of<Source>(samples);
  const auto destination = view_of<Destination>(samples);
  if (options_.band_rows == 0) {
    check(denoiser_.process(source, destination));
  } else {
    stream_bands(source, destination);
  }
  if (&samples != &frame) copy_grey(samples, frame);
  clamp_to_white(frame);
}

Report FrameDenoiser::estimate(Frame& frame) {
  const auto source = view_of<Source>(begin(frame));
  Report report;
  check(denoiser_.estimate_noise(source, report));
  return report;
}

}  // namespace sureband::cli
