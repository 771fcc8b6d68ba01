#include "video_denoiser.h"

#include <cstring>
#include <new>
#include <tuple>

namespace sureband::gst {
namespace {

auto fixed_at_init(const Config& config) {
  return std::tie(config.width, config.height, config.format.layout, config.format.bits,
                  config.preset, config.threads, config.temporal, config.remove.hot_pixels,
                  config.remove.banding);
}

auto fields(const Noise& noise) {
  return std::tie(noise.kind, noise.sigma, noise.shot, noise.read, noise.black_level);
}

void copy_rows(const Requirements& needs, const Destination& from, const Destination& to) {
  for (uint32_t plane = 0; plane < needs.planes; ++plane) {
    for (ptrdiff_t y = 0; y < static_cast<ptrdiff_t>(needs.rows[plane]); ++y) {
      std::memcpy(static_cast<uint8_t*>(to.data[plane]) + y * to.stride[plane],
                  static_cast<const uint8_t*>(from.data[plane]) + y * from.stride[plane],
                  needs.row_bytes[plane]);
    }
  }
}

}  // namespace

Status VideoDenoiser::configure(const Config& config) {
  Requirements needs;
  if (const Status status = query(config, needs); !status.ok()) return status;
  const bool adjusted =
      fixed_at_init(config) == fixed_at_init(config_) &&
      (fields(config.noise) == fields(config_.noise) || denoiser_.set_noise(config.noise).ok()) &&
      denoiser_.set_strength(config.strength).ok();
  const Status status = adjusted ? Status{} : restart(config, needs);
  if (status.ok()) {
    config_ = config;
    needs_ = needs;
  }
  return status;
}

Status VideoDenoiser::resize(uint32_t width, uint32_t height) {
  if (width == config_.width && height == config_.height) return {};
  Config config = config_;
  config.width = width;
  config.height = height;
  return configure(config);
}

Status VideoDenoiser::restart(Config config, const Requirements& needs) {
  decltype(workspace_) workspace(new (std::nothrow) uint8_t[needs.workspace_bytes]);
  if (!workspace) return {Code::workspace_too_small, "workspace: out of memory"};
  decltype(history_) history(new (std::nothrow) uint8_t[needs.history_bytes]);
  if (!history) return {Code::workspace_too_small, "history: out of memory"};
  decltype(pool_) pool;
  if (config.threads > 1) {
    pool.reset(sureband_thread_pool_create(config.threads));
    if (!pool) return {Code::unsupported, "threads: could not be started"};
    config.executor = sureband_thread_pool_executor(pool.get());
  }
  const Status status = denoiser_.init(config, workspace.get(), needs.workspace_bytes,
                                       history.get(), needs.history_bytes);
  if (status.ok()) {
    workspace_ = std::move(workspace);
    history_ = std::move(history);
    pool_ = std::move(pool);
  }
  return status;
}

Status VideoDenoiser::process_in_place(const Destination& frame) {
  Source source;
  for (int plane = 0; plane < SUREBAND_MAX_PLANES; ++plane) {
    source.data[plane] = frame.data[plane];
    source.stride[plane] = frame.stride[plane];
  }
  return denoiser_.process(source, frame);
}

Status VideoDenoiser::process_copy(const Destination& frame) {
  constexpr size_t kRowAlignment = 16;  // The library makes a small copy of an unaligned row.
  Destination copy;
  size_t offsets[SUREBAND_MAX_PLANES] = {};
  size_t bytes = 0;
  for (uint32_t plane = 0; plane < needs_.planes; ++plane) {
    const size_t stride =
        (needs_.row_bytes[plane] + kRowAlignment - 1) / kRowAlignment * kRowAlignment;
    copy.stride[plane] = static_cast<ptrdiff_t>(stride);
    offsets[plane] = bytes;
    bytes += stride * needs_.rows[plane];
  }
  if (bytes > copy_bytes_) {
    copy_.reset(new (std::nothrow) uint8_t[bytes]);
    copy_bytes_ = copy_ ? bytes : 0;
    if (!copy_) return {Code::workspace_too_small, "copy: out of memory"};
  }
  for (uint32_t plane = 0; plane < needs_.planes; ++plane) {
    copy.data[plane] = copy_.get() + offsets[plane];
  }
  copy_rows(needs_, frame, copy);
  const Status status = process_in_place(copy);
  if (status.ok()) copy_rows(needs_, copy, frame);
  return status;
}

}  // namespace sureband::gst
