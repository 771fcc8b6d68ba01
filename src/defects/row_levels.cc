#include "src/defects/row_levels.h"

#include <algorithm>
#include <cmath>

#include "src/base/integer.h"
#include "src/defects/median.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/defects/row_levels.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Both sums are exact for integer samples, and so the same on every target.
void compare_stretch(const float* above, const float* row, int count, float& rise, float& texture) {
  Vec rises = zero();
  Vec textures = zero();
  for (int x = 0; x < count; x += lanes()) {
    const Vec here = hn::Sub(load(row + x), load(above + x));
    const Vec next = hn::Sub(load(row + x + 1), load(above + x + 1));
    rises = hn::Add(rises, here);
    textures = hn::Add(textures, hn::Abs(hn::Sub(here, next)));
  }
  rise = sum_of_lanes(rises) / static_cast<float>(count);
  texture = sum_of_lanes(textures) / static_cast<float>(count);
}

void lower_samples(const RowToLevel& given, const float* row_offsets, const float* column_offsets) {
  const RowToLevel row = given;  // A copy, or each store would force the fields to be reloaded.
  for (int x = 0; x < row.count; x += lanes()) {
    const Vec value = load(row.samples + x);
    // Samples to the left have been changed, so a blank area is known by what lies to the right.
    auto stays = hn::Eq(value, load(row.below + x));
    for (int right = row.pitch; right <= 2 * row.pitch; right += row.pitch) {
      stays = hn::And(stays, hn::And(hn::Eq(value, load(row.samples + x + right)),
                                     hn::Eq(value, load(row.below + x + right))));
    }
    if (row.max_code > 0) stays = hn::Or(stays, is_clipped(value, row.max_code));
    const Vec offset = hn::Add(load(row_offsets + x % kMaxLanes), load(column_offsets + x));
    store(hn::Sub(value, hn::IfThenZeroElse(stays, offset)), row.samples + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(compare_stretch);
HWY_EXPORT(lower_samples);

namespace {

// A row is cut into stretches that each measure the rise. The scene's edges sway a few of them, and
// banding all alike.
constexpr int kMostStretches = 32;
constexpr int kFewestStretches = 3;

float median_of(const float* values, int count) {
  float copy[kMostStretches] = {};
  std::copy_n(values, count, copy);
  return median(copy, count);
}

// A mean in which smooth stretches count most, and those far from the median hardly at all.
RowRise consensus(const float* rises, const float* textures, int count) {
  const float middle = median_of(rises, count);
  float distances[kMostStretches] = {};
  for (int i = 0; i < count; ++i) distances[i] = std::abs(rises[i] - middle);
  const float spread = median(distances, count);
  if (!(spread > 0)) return {middle, 0, true};

  const float usual_texture = median_of(textures, count);
  float weights = 0;
  float shift = 0;
  float scatter = 0;
  for (int i = 0; i < count; ++i) {
    const float smoothness = usual_texture > 0 ? usual_texture / (usual_texture + textures[i]) : 1;
    const float off = std::clamp((rises[i] - middle) / spread, -1e6F, 1e6F);
    const float weight = smoothness * smoothness / (4 + off * off);
    weights += weight;
    shift += weight * off;
    scatter += weight * off * off;
  }
  // Neighbouring stretches see the same objects, so they are worth fewer than their number.
  const float independent = std::sqrt(static_cast<float>(count));
  return {middle + spread * shift / weights, spread * std::sqrt(scatter / weights / independent),
          true};
}

}  // namespace

RowRise measure_rise(Target target, const float* above, const float* row, int count) {
  const int usable = (count - 1) / kMaxLanes * kMaxLanes;
  const int length = round_up(divide_up(count, kMostStretches), kMaxLanes);
  float rises[kMostStretches];
  float textures[kMostStretches];
  int stretches = 0;
  for (int x = 0; x < usable; x += length) {
    SUREBAND_DISPATCH(target, compare_stretch)
    (above + x, row + x, std::min(length, usable - x), rises[stretches], textures[stretches]);
    // Where both rows are clipped or blank, no banding shows.
    const bool blank = rises[stretches] == 0 && textures[stretches] == 0;
    if (!blank && std::isfinite(rises[stretches] + textures[stretches])) ++stretches;
  }
  return stretches < kFewestStretches ? RowRise() : consensus(rises, textures, stretches);
}

void lower_row(Target target, const RowToLevel& row, float offset, const float* column_offsets) {
  // The dither's order. Any run of entries is spread evenly, and so are those of one Bayer colour.
  static constexpr uint8_t kOrder[kMaxLanes] = {0, 9,  8,  1, 4, 13, 12, 5,
                                                3, 10, 11, 2, 7, 14, 15, 6};
  const uint32_t turn = static_cast<uint32_t>(row.y) * 0x9E3779B1U >> 28;
  float offsets[kMaxLanes];
  for (uint32_t i = 0; i < kMaxLanes; ++i) {
    const float dither = (static_cast<float>(kOrder[(i + turn) % kMaxLanes]) - 7.5F) / kMaxLanes;
    offsets[i] = row.max_code > 0 ? offset + dither : offset;
  }
  for (int x = row.count; x < row.count + 2 * row.pitch; ++x) {
    row.samples[x] = row.samples[x - row.pitch];
    row.below[x] = row.below[x - row.pitch];
  }
  SUREBAND_DISPATCH(target, lower_samples)(row, offsets, column_offsets);
}

}  // namespace sureband::detail
#endif
