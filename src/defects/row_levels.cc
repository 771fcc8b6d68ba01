#include "src/defects/row_levels.h"

#include <algorithm>
#include <cmath>

#include "src/base/integer.h"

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

void lower_samples(float* row, int count, const float* offsets, float max_code) {
  for (int x = 0; x < count; x += lanes()) {
    const Vec value = load(row + x);
    Vec offset = load(offsets + x % kMaxLanes);
    if (max_code > 0) offset = hn::IfThenZeroElse(is_clipped(value, max_code), offset);
    store(hn::Sub(value, offset), row + x);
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

float median(const float* values, int count) {
  float sorted[kMostStretches] = {};
  for (int i = 0; i < count; ++i) {
    int place = i;
    for (; place > 0 && sorted[place - 1] > values[i]; --place) sorted[place] = sorted[place - 1];
    sorted[place] = values[i];
  }
  return (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
}

// A mean in which smooth stretches count most, and those far from the median hardly at all.
RowRise consensus(const float* rises, const float* textures, int count) {
  const float middle = median(rises, count);
  float distances[kMostStretches] = {};
  for (int i = 0; i < count; ++i) distances[i] = std::abs(rises[i] - middle);
  const float spread = median(distances, count);
  if (!(spread > 0)) return {middle, 0, true};

  const float usual_texture = median(textures, count);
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

void lower_row(Target target, float* row, int count, float offset, float max_code, int y) {
  // Any run of these is spread evenly, and so is each Bayer colour's half.
  static constexpr uint8_t kOrder[kMaxLanes] = {0, 9,  8,  1, 4, 13, 12, 5,
                                                3, 10, 11, 2, 7, 14, 15, 6};
  const uint32_t turn = static_cast<uint32_t>(y) * 0x9E3779B1U >> 28;
  float offsets[kMaxLanes];
  for (uint32_t i = 0; i < kMaxLanes; ++i) {
    const float dither = (static_cast<float>(kOrder[(i + turn) % kMaxLanes]) - 7.5F) / kMaxLanes;
    offsets[i] = max_code > 0 ? offset + dither : offset;
  }
  SUREBAND_DISPATCH(target, lower_samples)(row, count, offsets, max_code);
}

}  // namespace sureband::detail
#endif
