// Removes specks: hot and dead pixels that demosaicing has spread over up to 5x5 of YUV or RGB.
//
// A sensor's pixel has one colour, so its speck is strongly coloured. A speck is also centred on a
// pixel, and so is the same when mirrored. A glint or a small object is seldom both.
#ifndef SUREBAND_SRC_DEFECTS_SPECKS_H_
#define SUREBAND_SRC_DEFECTS_SPECKS_H_

#include <array>

#include "src/defects/speck_patch.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

class Specks {
 public:
  // A speck is judged by the ring of pixels this far from its centre, and only those inside change.
  static constexpr int kReach = SpeckPatch::kMostReach;
  // That distance in samples of chroma.
  static constexpr int chroma_reach(const Group& chroma) { return chroma.scale_y > 1 ? 2 : kReach; }

  // Y, Cb and Cr, or R, G and B.
  using Planes = std::array<PlaneRows, 3>;

  Specks(Target target, const Geometry& geometry, Arena& arena);

  // Takes the rows of chroma, or of RGB, in order from 0.
  void mend_row(const Planes& planes, int y) const;

 private:
  using Patches = std::array<SpeckPatch, 3>;

  [[nodiscard]] Patches patches_at(const Planes& planes, int x, int y) const;
  [[nodiscard]] bool is_subsampled(size_t plane) const { return plane > 0 && cell_ > 1; }
  [[nodiscard]] bool has_shape_of_speck(const Patches& patches) const;
  [[nodiscard]] bool is_coloured(const Patches& patches) const;

  Target target_;
  bool is_rgb_;
  Group chroma_group_;
  int cell_;  // The pixels that share a sample of chroma.
  float code_;
  FloatRows noise_;  // HotPixelRow::noise, for each plane.
  FloatRows marks_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_SPECKS_H_
