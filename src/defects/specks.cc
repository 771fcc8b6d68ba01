#include "src/defects/specks.h"

#include <algorithm>
#include <cmath>

#include "src/defects/hot_pixels.h"

namespace sureband::detail {
namespace {

// Round numbers that balance misses against lost detail, as tests/defects/measure.py prints them.
constexpr float kLeastContrast = 5;     // The peak, over the root mean square of the patch's ring.
constexpr float kMostAsymmetry = 0.1F;  // As a share of the peak's square, after allowing
constexpr float kRoughSamples = 20;     // this many times the ring's mean square for texture.
constexpr float kLargestArea = 14;      // The sum of the heights divided by the peak, in pixels.
constexpr float kLeastColour = 0.5F;    // One primary's lead, as a share of the largest primary.

float square(float value) { return value * value; }

}  // namespace

Specks::Specks(Target target, const Geometry& geometry, Arena& arena)
    : target_(target),
      is_rgb_(geometry.family == Family::rgb),
      chroma_group_(geometry.groups[geometry.group_count - 1]),
      cell_(chroma_group_.scale_x * chroma_group_.scale_y),
      code_(geometry.max_code > 0 ? 1 : 0),
      noise_(chroma_group_.width, 3, arena),
      marks_(chroma_group_.width, 1, arena) {}

// A test in vectors finds the few samples that stand out, and only those are examined.
void Specks::mend_row(const Planes& planes, int y) const {
  if (std::min(chroma_group_.width, chroma_group_.height) <= 2 * kReach) return;
  float* const marks = marks_[0];
  for (size_t marked = is_rgb_ ? 0 : 1; marked < planes.size(); ++marked) {
    HotPixelRow row;
    row.pitch = chroma_reach(chroma_group_);
    for (int down = -row.pitch; down <= row.pitch; down += row.pitch)
      row.rows[HotPixelRow::kMiddle + down] =
          planes[marked].rows[beside(y, down, chroma_group_.height)];
    row.count = chroma_group_.width;
    row.noise = noise_[static_cast<int>(marked)];
    row.rows_above = y;
    row.code = code_;
    if (!mark_outliers(target_, row, marks)) continue;
    for (int x = 0; x < row.count; ++x) {
      if (marks[x] == 0) continue;
      const Patches patches = patches_at(planes, x, y);
      if (!has_shape_of_speck(patches) || !is_coloured(patches)) continue;
      for (size_t p = 0; p < patches.size(); ++p)
        is_subsampled(p) ? patches[p].replace_outliers() : patches[p].remove_symmetric_part();
    }
  }
}

// Of the pixels that share this sample of chroma, the centre is the one whose luma stands out most.
Specks::Patches Specks::patches_at(const Planes& planes, int x, int y) const {
  const int reach = chroma_reach(chroma_group_);
  const int left = x * chroma_group_.scale_x;
  const int top = y * chroma_group_.scale_y;
  Patches patches{
      {{planes[0], left, top, kReach}, {planes[1], x, y, reach}, {planes[2], x, y, reach}}};
  for (int i = 1; i < cell_; ++i) {
    const int column = left + i % chroma_group_.scale_x;
    const int row = top + i / chroma_group_.scale_x;
    if (column >= planes[0].width || row >= planes[0].height) continue;
    const SpeckPatch other(planes[0], column, row, kReach);
    if (std::abs(other.peak()) > std::abs(patches[0].peak())) patches[0] = other;
  }
  return patches;
}

bool Specks::has_shape_of_speck(const Patches& patches) const {
  float power = 0;
  float sum_power = 0;
  float roughness = 0;
  float asymmetry = 0;
  for (size_t p = 0; p < patches.size(); ++p) {
    const float ring = patches[p].roughness();
    // Subsampling lowers a peak, and hides the symmetry.
    const float weight = is_subsampled(p) ? 2 : 1;
    power += weight * square(patches[p].peak());
    sum_power += square(static_cast<float>(is_subsampled(p) ? cell_ : 1) * patches[p].sum());
    roughness += weight * ring;
    if (!is_subsampled(p)) asymmetry += patches[p].asymmetry() - kRoughSamples * ring;
  }
  return power > square(kLeastContrast) * roughness && asymmetry < kMostAsymmetry * power &&
         sum_power < square(kLargestArea) * power;
}

// Demosaicing may whiten the centre, but over the whole speck one primary stands out from the other
// two, in the direction of the peak.
bool Specks::is_coloured(const Patches& patches) const {
  // Converts to RGB by BT.601's weights. Those of other standards are near enough.
  const auto primaries = [&](float first, float second, float third) -> std::array<float, 3> {
    if (is_rgb_) return {first, second, third};
    return {first + 1.402F * third, first - 0.344F * second - 0.714F * third,
            first + 1.772F * second};
  };
  const auto peaks = primaries(patches[0].peak(), patches[1].peak(), patches[2].peak());
  const auto sums =
      primaries(patches[0].sum() / static_cast<float>(cell_), patches[1].sum(), patches[2].sum());
  const auto [low, high] = std::minmax({sums[0], sums[1], sums[2]});
  const float middle = sums[0] + sums[1] + sums[2] - low - high;
  const bool is_hot = peaks[0] + peaks[1] + peaks[2] > 0;
  return (is_hot ? high - middle : middle - low) > kLeastColour * std::max(high, -low);
}

}  // namespace sureband::detail
