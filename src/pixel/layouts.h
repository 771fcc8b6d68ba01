// One line of facts for each Layout, from which sizes and addresses are worked out.
#ifndef SUREBAND_SRC_PIXEL_LAYOUTS_H_
#define SUREBAND_SRC_PIXEL_LAYOUTS_H_

#include <cstddef>
#include <cstdint>

#include "src/base/features.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

enum class Storage : uint8_t {
  planar,       // A plane for each component.
  semi_planar,  // A plane of luma and a plane of chroma pairs.
  packed_422,   // Luma and chroma in alternate bytes of one plane.
  interleaved,  // Whole pixels, one after another.
  mosaic,       // One colour at each pixel of a 2x2 tile.
  csi2p,        // A mosaic or grey whose low bits are gathered into shared bytes.
};

struct LayoutFacts {
  Family family;
  Storage storage;
  uint8_t components;  // Of the last group, as are the three below.
  uint8_t scale_x;
  uint8_t scale_y;
  uint8_t order[SUREBAND_MAX_COMPONENTS];  // The components as they lie in memory.
  bool chroma_first = false;               // Of packed_422.
};

// In the order of enum Layout.
inline constexpr LayoutFacts kLayouts[] = {
    {Family::gray, Storage::planar, 1, 1, 1, {0}},
    {Family::yuv, Storage::planar, 2, 2, 2, {0, 1}},
    {Family::yuv, Storage::planar, 2, 2, 1, {0, 1}},
    {Family::yuv, Storage::planar, 2, 1, 1, {0, 1}},
    {Family::yuv, Storage::planar, 2, 4, 1, {0, 1}},
    {Family::yuv, Storage::semi_planar, 2, 2, 2, {0, 1}},
    {Family::yuv, Storage::semi_planar, 2, 2, 2, {1, 0}},
    {Family::yuv, Storage::semi_planar, 2, 2, 2, {0, 1}},
    {Family::yuv, Storage::packed_422, 2, 2, 1, {0, 1}},
    {Family::yuv, Storage::packed_422, 2, 2, 1, {0, 1}, true},
    {Family::rgb, Storage::interleaved, 3, 1, 1, {0, 1, 2}},
    {Family::rgb, Storage::interleaved, 3, 1, 1, {2, 1, 0}},
    {Family::rgb, Storage::interleaved, 4, 1, 1, {0, 1, 2, 3}},
    {Family::rgb, Storage::interleaved, 4, 1, 1, {2, 1, 0, 3}},
    {Family::rgb, Storage::interleaved, 4, 1, 1, {3, 0, 1, 2}},
    {Family::rgb, Storage::interleaved, 4, 1, 1, {3, 2, 1, 0}},
    {Family::bayer, Storage::mosaic, 4, 2, 2, {0, 1, 2, 3}},
    {Family::bayer, Storage::mosaic, 4, 2, 2, {1, 0, 3, 2}},
    {Family::bayer, Storage::mosaic, 4, 2, 2, {2, 3, 0, 1}},
    {Family::bayer, Storage::mosaic, 4, 2, 2, {3, 2, 1, 0}},
    {Family::bayer, Storage::csi2p, 4, 2, 2, {0, 1, 2, 3}},
    {Family::bayer, Storage::csi2p, 4, 2, 2, {1, 0, 3, 2}},
    {Family::bayer, Storage::csi2p, 4, 2, 2, {2, 3, 0, 1}},
    {Family::bayer, Storage::csi2p, 4, 2, 2, {3, 2, 1, 0}},
    {Family::gray, Storage::csi2p, 1, 1, 1, {0}},
    {Family::yuv, Storage::semi_planar, 2, 2, 1, {0, 1}},
    {Family::yuv, Storage::semi_planar, 2, 2, 1, {1, 0}},
    {Family::yuv, Storage::semi_planar, 2, 1, 1, {0, 1}},
    {Family::yuv, Storage::semi_planar, 2, 1, 1, {1, 0}},
    {Family::yuv, Storage::planar, 2, 2, 2, {1, 0}},
    {Family::yuv, Storage::planar, 2, 2, 1, {1, 0}},
    {Family::yuv, Storage::planar, 2, 1, 1, {1, 0}},
    {Family::yuv, Storage::packed_422, 2, 2, 1, {1, 0}},
    {Family::yuv, Storage::packed_422, 2, 2, 1, {1, 0}, true},
};

inline constexpr size_t kLayoutCount = sizeof(kLayouts) / sizeof(kLayouts[0]);
static_assert(kLayoutCount == static_cast<size_t>(Layout::vyuy) + 1);

constexpr const LayoutFacts& facts_of(Layout layout) {
  return kLayouts[kAllFormats ? static_cast<size_t>(layout) : 0];
}

// Of one sample, in every storage but csi2p.
constexpr int sample_bytes(uint32_t bits) {
  if (bits == 32) return 4;
  return bits > 8 ? 2 : 1;
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_LAYOUTS_H_
