#include "examples/cli/frame_denoiser.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <tuple>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/frame_noise.h"
#include "examples/cli/io/signals.h"
#include "examples/cli/profile_check.h"
#include "examples/cli/text.h"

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

auto fields(const Noise& noise) {
  return std::tie(noise.kind, noise.sigma, noise.shot, noise.read, noise.black_level);
}

std::shared_ptr<sureband_thread_pool> start_pool(uint32_t threads) {
  if (threads == 1) return nullptr;
  const SignalsDeferred deferred;  // The workers inherit this, and leave signals to our thread.
  // If no thread can be started the parts run in turn, with the same result.
  return {sureband_thread_pool_create(threads), sureband_thread_pool_destroy};
}

}  // namespace

FrameDenoiser::FrameDenoiser(const Options& options, bool video, Warn warn)
    : FrameDenoiser(options, video || options.temporal == Temporal::on, std::move(warn),
                    start_pool(options.config.threads)) {}

FrameDenoiser::FrameDenoiser(const Options& options, bool video, Warn warn, Pool pool)
    : options_(options), video_(video), warn_(std::move(warn)), pool_(std::move(pool)) {}

std::unique_ptr<FrameDenoiser> FrameDenoiser::sibling() const {
  return std::unique_ptr<FrameDenoiser>(new FrameDenoiser(options_, video_, warn_, pool_));
}

void FrameDenoiser::configure(const Shape& shape, const Noise& noise) {
  Config config = options_.config;
  config.noise = noise;
  config.paper.sigma_r *= sensor_.scale();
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

Frame& FrameDenoiser::adopt_noise(Frame& frame, std::optional<NoiseLine> profile) {
  const Noise stated = noise_of(options_, frame, profile);
  const float last_scale = sensor_.scale();
  Frame& samples = sensor_.level(frame, stated.black_level, profile.has_value());
  const Noise noise = sensor_.to_even(stated);
  // A history in other units would be taken for a change of light. A small one is followed.
  const bool rescaled = std::abs(sensor_.scale() / last_scale - 1) > (video_ ? 0.01F : 0);
  if (!(samples.shape() == shape_) || rescaled) {
    configure(samples.shape(), noise);
  } else if (fields(noise) != fields(noise_)) {
    check(denoiser_.set_noise(noise));  // Each page or file has its own tags.
  }
  noise_ = noise;
  return samples;
}

bool FrameDenoiser::profile_holds(const Frame& frame, Frame& samples, NoiseLine profile) {
  if (video_ && profile == checked_profile_) return true;
  checked_profile_ = profile;
  Report measured;
  // A build without the meter has nothing but the profile.
  if (!denoiser_.estimate_noise(view_of<Source>(samples), measured).ok()) return true;
  measured = sensor_.from_even(measured);
  const auto ratio =
      profile_error(frame, black_level_of(options_, frame), {measured.shot, measured.read});
  if (!ratio) return true;
  warn_("its NoiseProfile states " + significant(*ratio, 2) +
        " times the variance that the picture shows, so the noise is measured instead");
  return false;
}

Frame& FrameDenoiser::begin(Frame& frame) {
  if (!video_) {
    denoiser_.reset();
    profile_refuted_ = false;
  }
  const auto profile = profile_refuted_ ? std::nullopt : profile_of(options_, frame);
  Frame& samples = adopt_noise(frame, profile);
  if (profile && !profile_holds(frame, samples, *profile)) {
    profile_refuted_ = true;
    return adopt_noise(frame, std::nullopt);
  }
  const Shape& shape = frame.shape();
  if (shape.extra_alpha != ExtraAlpha::interleaved) return samples;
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
  if (&samples == &grey_) copy_grey(samples, frame);
  sensor_.restore(frame);
  clamp_to_white(frame);
}

Report FrameDenoiser::estimate(Frame& frame) {
  const auto source = view_of<Source>(begin(frame));
  Report report;
  check(denoiser_.estimate_noise(source, report));
  return sensor_.from_even(report);
}

}  // namespace sureband::cli
