#include "examples/cli/frame/frame.h"

#include <algorithm>
#include <limits>
#include <tuple>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

bool between(Layout layout, Layout first, Layout last) { return layout >= first && layout <= last; }

// As V4L2 has it, a chroma plane's stride is to the first plane's as their widths are.
uint64_t padded_stride(const Shape& shape, uint32_t plane, uint32_t plane_count) {
  if (plane == 0) return shape.stride;
  return uint64_t{shape.stride} * (plane_count == 2 ? 2 : 1) / chroma_step_x(shape.format.layout);
}

Requirements tight_planes(const Shape& shape) {
  Config config;
  config.width = shape.width;
  config.height = shape.height;
  config.format = shape.format;
  // Every build has live, which takes all but floats.
  config.preset = shape.format.bits == 32 ? Preset::fast : Preset::live;
  Requirements needs;
  const Status status = query(config, needs);
  if (!status.ok()) {
    throw Error("cannot take a frame of " + size_text(shape.width, shape.height) + ": " +
                status.message);
  }
  if (shape.extra_alpha == ExtraAlpha::interleaved) needs.row_bytes[0] *= 2;
  return needs;
}

}  // namespace

Shape Shape::picture(uint32_t width, uint32_t height, uint32_t channels, uint32_t white) {
  constexpr std::array kLayouts = {Layout::gray, Layout::gray, Layout::rgb, Layout::rgba};
  uint32_t bits = white == 0 ? 32 : 8;
  while (bits < 16 && white >> bits != 0) ++bits;
  const ExtraAlpha alpha = channels == 2 ? ExtraAlpha::interleaved : ExtraAlpha::none;
  return {width, height, {kLayouts.at(channels - 1), bits}, white, alpha};
}

Shape Shape::video(uint32_t width, uint32_t height, Format format) {
  return {width, height, format, format.bits == 32 ? 0 : (1U << format.bits) - 1};
}

bool Shape::is_yuv() const {
  return between(format.layout, Layout::yuv420p, Layout::uyvy) || format.layout >= Layout::nv16;
}
bool Shape::is_csi2p() const {
  return between(format.layout, Layout::rggb_csi2p, Layout::gray_csi2p);
}
bool Shape::is_rgb() const { return between(format.layout, Layout::rgb, Layout::abgr); }
bool Shape::is_bayer() const { return between(format.layout, Layout::rggb, Layout::bggr_csi2p); }

bool Shape::has_alpha() const {
  return extra_alpha != ExtraAlpha::none || between(format.layout, Layout::rgba, Layout::abgr);
}

std::string Shape::description() const {
  const char* family = "grey";
  if (is_yuv()) family = "YUV";
  if (is_rgb()) family = "RGB";
  if (is_bayer()) family = "Bayer";
  constexpr std::array kStoredNames = {"float",        "signed 8-bit",  "signed 16-bit",
                                       "16-bit float", "signed 32-bit", "32-bit",
                                       "64-bit float"};
  const std::string depth = is_float() ? kStoredNames.at(static_cast<size_t>(stored_as))
                                       : std::to_string(format.bits) + "-bit";
  return size_text(width, height) + " " + depth + " " + family + (has_alpha() ? " with alpha" : "");
}

bool Shape::operator==(const Shape& other) const {
  const auto fields = [](const Shape& s) {
    return std::tie(s.width, s.height, s.format.layout, s.format.bits, s.white, s.extra_alpha,
                    s.stride, s.stored_as, s.full_range);
  };
  return fields(*this) == fields(other);
}

Arrangement::Arrangement(const Shape& shape) {
  const Requirements needs = tight_planes(shape);
  if (shape.stride != 0 && shape.stride < needs.row_bytes[0]) {
    throw Error("--stride " + std::to_string(shape.stride) + " is less than the " +
                counted(needs.row_bytes[0], "byte") + " of a row");
  }
  plane_count = needs.planes;
  uint64_t total = 0;
  for (uint32_t i = 0; i < plane_count; ++i) {
    const auto stride =
        std::max<uint64_t>(padded_stride(shape, i, plane_count), needs.row_bytes[i]);
    planes[i] = {static_cast<size_t>(total), static_cast<size_t>(stride), needs.row_bytes[i],
                 needs.rows[i]};
    total += stride * needs.rows[i];
  }
  if (shape.extra_alpha == ExtraAlpha::plane) total += uint64_t{planes[0].stride} * shape.height;
  const auto limit = std::min<uint64_t>(kMaxFrameBytes, std::numeric_limits<ptrdiff_t>::max());
  if (total > limit) {
    throw Error("a frame of " + shape.description() + " is too large: the limit is " +
                std::to_string((limit + 1) >> 30) + " GiB");
  }
  bytes = static_cast<size_t>(total);
}

void Frame::reshape(const Shape& shape) {
  if (shape == shape_ && size() != 0) return;
  const Arrangement arrangement(shape);
  samples_.resize(arrangement.bytes);
  arrangement_ = arrangement;
  shape_ = shape;
}

void Frame::copy_from(const Frame& other) {
  reshape(other.shape());
  std::copy_n(other.data(), other.size(), data());
  metadata_ = other.metadata();
}

uint32_t chroma_step_x(Layout layout) {
  for (const Layout full : {Layout::yuv444p, Layout::yvu444p, Layout::nv24, Layout::nv42}) {
    if (layout == full) return 1;
  }
  return layout == Layout::yuv411p ? 4 : 2;
}

void swap_bytes(uint8_t* samples, size_t bytes, size_t sample_bytes) {
  if (sample_bytes == 1) return;
  for (size_t i = 0; i < bytes; i += sample_bytes) {
    std::reverse(samples + i, samples + i + sample_bytes);
  }
}

}  // namespace sureband::cli
