// The number, size and sample width of the planes into which the live preset divides a format.
#ifndef SUREBAND_SRC_LIVE_SHAPES_H_
#define SUREBAND_SRC_LIVE_SHAPES_H_

#include "src/base/integer.h"
#include "src/live/motion.h"
#include "src/pixel/layouts.h"

namespace sureband::detail::live {

inline constexpr int kMaxPlanes = kAllFormats ? SUREBAND_MAX_COMPONENTS : 1;

// Planes are in the order of the report's components, and alpha comes last. Before their basis is
// changed, those of RGB hold R, B and G, and those of Bayer R, B, G beside B and G beside R.
struct Shapes {
  explicit Shapes(const Geometry& geometry, bool temporal) {
    const Group& last = geometry.groups[geometry.group_count - 1];
    const bool deep = kAllFormats && geometry.format.bits > 8;
    const bool rgb = kAllFormats && geometry.family == Family::rgb;
    count = kAllFormats ? geometry.group_count - 1 + last.components : 1;
    filtered = rgb ? 3 : count;
    has_basis = rgb || (deep && geometry.family == Family::bayer);
    step_rows = 2 * last.scale_y;
    steps = divide_up(geometry.height, step_rows);
    // A row of motion blocks waits until it is whole. Where every plane has a word for each pixel,
    // tall blocks would add 12 rows of latency and a sixth to the workspace, for about 0.1 dB.
    const bool is_dense = rgb || (deep && last.scale_x == 1);
    const int band_rows = is_dense ? 4 : kMostBandRows;
    const bool searches = kWithLiveMotion && temporal &&
                          geometry.groups[0].width >= 2 * MotionSearch::block_columns(band_rows);
    for (int p = 0; p < count; ++p) {
      const Group& group = p == 0 ? geometry.groups[0] : last;
      planes[p] = {group.width,
                   group.height,
                   deep || rgb ? 2 : 1,
                   !temporal || p >= filtered ? 0 : sample_bytes(geometry.format.bits),
                   last.scale_y / group.scale_y,
                   searches ? band_rows / step_rows : 1,
                   group.scale_x / geometry.groups[0].scale_x / 2,
                   group.scale_y / geometry.groups[0].scale_y / 2,
                   kWithLiveCoarse && count > 1};
    }
  }

  [[nodiscard]] int band_steps() const { return kWithLiveMotion ? planes[0].band_steps : 1; }
  // The steps by which the output trails the input.
  [[nodiscard]] int lag_steps() const { return band_steps() - 1 + kLagPairs; }

  PlaneShape planes[kMaxPlanes];
  int count = 0;
  int filtered = 0;
  bool has_basis = false;
  int step_rows = 0;  // The fewest frame rows that give every plane whole pairs of rows.
  int steps = 0;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_SHAPES_H_
