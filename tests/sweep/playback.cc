#include "tests/sweep/playback.h"

#include <cstring>
#include <stdexcept>

namespace sureband::sweep {
namespace {

void require(Status status) {
  if (!status.ok()) throw std::runtime_error(status.message);
}

// Calls `visit` with each sample, a value of the type that stores it, and its offset in bytes.
template <typename Frame, typename Visit>
void for_each_sample(Frame& frame, const Format& format, const Visit& visit) {
  const auto walk = [&](auto stored) {
    const bool interleaved = format.layout == Layout::rgb;
    const size_t step = (interleaved ? 3 : 1) * sizeof(stored);
    size_t start = 0;
    for (auto& plane : frame) {
      size_t offset = start;
      for (auto& sample : plane.samples) {
        visit(sample, stored, offset);
        offset += step;
      }
      start = interleaved ? start + sizeof(stored) : offset;
    }
  };
  if (format.bits == 8) return walk(uint8_t{});
  if (format.bits == 32) return walk(float{});
  walk(uint16_t{});
}

template <typename Void>
BasicImage<Void> image_in(std::vector<uint8_t>& bytes, const Requirements& needs) {
  BasicImage<Void> image;
  uint8_t* start = bytes.data();
  for (uint32_t plane = 0; plane < needs.planes; ++plane) {
    image.data[plane] = start;
    image.stride[plane] = static_cast<ptrdiff_t>(needs.row_bytes[plane]);
    start += needs.row_bytes[plane] * needs.rows[plane];
  }
  return image;
}

}  // namespace

std::vector<uint8_t> packed(const Planes& frame, const Format& format) {
  size_t samples = 0;
  for (const Picture& plane : frame) samples += plane.samples.size();
  std::vector<uint8_t> bytes(samples * ((format.bits + 7) / 8));
  for_each_sample(frame, format, [start = bytes.data()](float sample, auto stored, size_t offset) {
    stored = static_cast<decltype(stored)>(sample);
    std::memcpy(start + offset, &stored, sizeof(stored));
  });
  return bytes;
}

Playback play(const Config& config, const std::vector<Planes>& input, bool rows_alone) {
  Requirements needs;
  require(query(config, needs));
  std::vector<uint8_t> workspace(needs.workspace_bytes);
  std::vector<uint8_t> history(needs.history_bytes);
  Denoiser denoiser;
  require(
      denoiser.init(config, workspace.data(), workspace.size(), history.data(), history.size()));

  Playback playback{input, {}};
  for (Planes& frame : playback.output) {
    std::vector<uint8_t> bytes = packed(frame, config.format);
    const Source source = image_in<const void>(bytes, needs);
    const Destination destination = image_in<void>(bytes, needs);
    if (!rows_alone) require(denoiser.process(source, destination));
    for (uint32_t pulled = 0; rows_alone && pulled < config.height;) {
      while (denoiser.rows_wanted() > 0) require(denoiser.push(source, denoiser.rows_wanted()));
      pulled += denoiser.rows_ready();
      require(denoiser.pull(destination, denoiser.rows_ready()));
    }
    for_each_sample(frame, config.format, [&](float& sample, auto stored, size_t offset) {
      std::memcpy(&stored, bytes.data() + offset, sizeof(stored));
      sample = stored;
    });
    playback.reports.push_back(denoiser.report());
  }
  return playback;
}

}  // namespace sureband::sweep
