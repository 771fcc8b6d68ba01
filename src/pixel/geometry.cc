#include "src/pixel/geometry.h"

#include "src/base/integer.h"
#include "src/pixel/layouts.h"

#define SUREBAND_QUOTE(text) #text
#define SUREBAND_TEXT_OF(macro) SUREBAND_QUOTE(macro)

namespace sureband::detail {
namespace {

constexpr Status refuse(const char* message) { return {Code::invalid_argument, message}; }

Status check_depth(const Format& format, const LayoutFacts& facts) {
  const uint32_t bits = format.bits;
  if ((bits < 8 || bits > 16) && bits != 32) {
    return refuse("format.bits: must be from 8 to 16, or 32 for floats");
  }
  if (bits == 32 && facts.family != Family::gray && facts.family != Family::rgb) {
    return refuse("format.bits: only grey and RGB layouts hold floats");
  }
  if (format.layout == Layout::p010) {
    return bits == 8 ? refuse("format.bits: p010 holds 9 to 16 bits; nv12 holds 8") : Status{};
  }
  if (facts.storage == Storage::semi_planar && bits != 8) {
    return refuse("format.bits: the nv layouts hold 8 bits; p010 holds more");
  }
  if (facts.storage == Storage::packed_422 && bits != 8) {
    return refuse("format.bits: packed YUV holds 8 bits");
  }
  if (facts.storage == Storage::csi2p && bits != 10 && bits != 12 && bits != 14) {
    return refuse("format.bits: CSI2P packing holds 10, 12 or 14 bits");
  }
  return {};
}

Status check_size(const LayoutFacts& facts, uint32_t bits, uint32_t width, uint32_t height) {
  if (width == 0 || width > SUREBAND_MAX_WIDTH) {
    return refuse("width: must be from 1 to " SUREBAND_TEXT_OF(SUREBAND_MAX_WIDTH));
  }
  if (height == 0 || height > SUREBAND_MAX_HEIGHT) {
    return refuse("height: must be from 1 to " SUREBAND_TEXT_OF(SUREBAND_MAX_HEIGHT));
  }
  if (facts.storage == Storage::csi2p && width * bits % 8 != 0) {
    return refuse("width: CSI2P packing needs a multiple of 4, or at 12 bits of 2");
  }
  if (facts.storage == Storage::packed_422 && width % 2 != 0) {
    return refuse("width: must be even for packed YUV");
  }
  if (facts.family == Family::bayer) {
    if (width % 2 != 0) return refuse("width: must be even for a Bayer layout");
    if (height % 2 != 0) return refuse("height: must be even for a Bayer layout");
  }
  return {};
}

void add_plane(Geometry& geometry, int row_bytes, int scale_y) {
  geometry.row_bytes[geometry.plane_count] = static_cast<size_t>(row_bytes);
  geometry.plane_scale_y[geometry.plane_count++] = scale_y;
}

void add_planes(const LayoutFacts& facts, Geometry& geometry) {
  const int bytes = sample_bytes(geometry.format.bits);
  const int full_row = geometry.width * bytes;
  const int chroma_row = geometry.groups[1].width * bytes;
  switch (facts.storage) {
    case Storage::planar:
      add_plane(geometry, full_row, 1);
      for (int c = 0; c < geometry.groups[1].components; ++c) {
        add_plane(geometry, chroma_row, facts.scale_y);
      }
      return;
    case Storage::semi_planar:
      add_plane(geometry, full_row, 1);
      return add_plane(geometry, 2 * chroma_row, facts.scale_y);
    case Storage::packed_422:
      return add_plane(geometry, 2 * full_row, 1);
    case Storage::interleaved:
      return add_plane(geometry, facts.components * full_row, 1);
    case Storage::mosaic:
      return add_plane(geometry, full_row, 1);
    case Storage::csi2p:
      return add_plane(geometry, geometry.width * static_cast<int>(geometry.format.bits) / 8, 1);
  }
}

uint64_t frame_bytes(const Geometry& geometry) {
  uint64_t total = 0;
  for (int plane = 0; plane < geometry.plane_count; ++plane) {
    const int rows = divide_up(geometry.height, geometry.plane_scale_y[plane]);
    total += static_cast<uint64_t>(rows) * geometry.row_bytes[plane];
  }
  return total;
}

}  // namespace

Status describe(const Format& format, uint32_t width, uint32_t height, Geometry& geometry) {
  if (static_cast<size_t>(format.layout) >= kLayoutCount) {
    return refuse("format.layout: not a known layout");
  }
  if (!kAllFormats && (format.layout != Layout::gray || format.bits != 8)) {
    return {Code::unsupported, "format: this build holds 8-bit grey only"};
  }
  const LayoutFacts& facts = facts_of(format.layout);
  if (const Status status = check_depth(format, facts); !status.ok()) return status;
  if (const Status status = check_size(facts, format.bits, width, height); !status.ok()) {
    return status;
  }

  Geometry result;
  result.format = format;
  result.family = facts.family;
  result.width = static_cast<int>(width);
  result.height = static_cast<int>(height);
  result.max_code = format.bits == 32 ? 0 : static_cast<float>((1U << format.bits) - 1);
  if (facts.family == Family::yuv) {
    result.groups[result.group_count++] = {1, result.width, result.height, 1, 1};
  }
  result.groups[result.group_count++] = {facts.components, divide_up(result.width, facts.scale_x),
                                         divide_up(result.height, facts.scale_y), facts.scale_x,
                                         facts.scale_y};
  add_planes(facts, result);
  if (frame_bytes(result) > static_cast<uint64_t>(PTRDIFF_MAX)) {
    return refuse("height: a frame of this width and height does not fit the address space");
  }
  geometry = result;
  return {};
}

}  // namespace sureband::detail
