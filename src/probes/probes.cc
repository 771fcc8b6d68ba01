#include "src/probes/probes.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "src/base/dct.h"
#include "src/noise/floor.h"
#include "src/pixel/basis.h"
#include "src/pixel/fields.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/rows.h"
#include "src/transform/mend.h"

namespace sureband::detail {
namespace {

constexpr int kSide = kBlockSize;
constexpr int kHalf = kSide / 2;
constexpr int kArea = kSide * kSide;
// Each probe lies in a square of this size, which is what rows are unpacked in. It starts this far
// in, so as to straddle the blocks of a codec.
constexpr int kPitch = kMaxLanes;
constexpr int kInset = 3;

// The orthonormal DCT, and the knot that is nearest to each of its frequencies.
struct Transform {
  constexpr Transform() {
    for (int i = 0; i < kArea; ++i) {
      const int u = i % kSide;
      const int v = i / kSide;
      const double scale = u == 0 ? 0.3535533905932738 : 0.5;
      if (v < kHalf)
        basis[u % 2][v][u / 2] = static_cast<float>(scale * cosine_of_32nds(2 * u * (2 * v + 1)));
      int knot = kFirstProbeKnot;
      for (; knot + 1 < kSpectrumKnots; ++knot) {
        const float edge = (kKnotFrequencies[knot] + kKnotFrequencies[knot + 1]) / 2;
        if (static_cast<float>(u * u + v * v) < edge * edge) break;
      }
      knots[i] = static_cast<uint8_t>(knot - kFirstProbeKnot);
      if (i > 0) ++sizes[knots[i]];
    }
  }

  float basis[2][kHalf][kHalf] = {};  // [frequency % 2][sample][frequency / 2]
  uint8_t knots[kArea] = {};
  float sizes[kProbeKnots] = {};
};
constexpr Transform kTransform;
constexpr int kLowIndices[ProbeScene::kLowFrequencies] = {0, 1, 2, kSide, kSide + 1, 2 * kSide};

// Transforms the columns into rows, so that a second call completes the two-dimensional DCT. Even
// frequencies need only the sums of samples that mirror each other, and odd ones their differences.
void transform_columns(const float* from, float* to) {
  float folded[2][kHalf][kSide];
#pragma GCC unroll 4
  for (int y = 0; y < kHalf; ++y) {
    for (int x = 0; x < kSide; ++x) {
      folded[0][y][x] = from[y * kSide + x] + from[(kSide - 1 - y) * kSide + x];
      folded[1][y][x] = from[y * kSide + x] - from[(kSide - 1 - y) * kSide + x];
    }
  }
  for (int x = 0; x < kSide; ++x) {
    const auto coefficient = [&](int parity, int index) {
      const auto term = [&](int y) {
        return folded[parity][y][x] * kTransform.basis[parity][y][index];
      };
      return term(0) + term(1) + term(2) + term(3);
    };
    for (int index = 0; index < kHalf; ++index) {
      to[x * kSide + 2 * index] = coefficient(0, index);
      to[x * kSide + 2 * index + 1] = coefficient(1, index);
    }
  }
}

// Sums in this fixed order become vectors, and give the same bits whether they do or not.
template <typename Term>
float mean_of(const Term& term) {
  float columns[kSide] = {};
#pragma GCC unroll 8
  for (int y = 0; y < kSide; ++y) {
#pragma GCC unroll 8
    for (int x = 0; x < kSide; ++x) columns[x] += term(y * kSide + x);
  }
  float sum = 0;
  for (const float column : columns) sum += column;
  return sum / kArea;
}

// Returns the mean that it has taken away.
float remove_mean(float* square) {
  const float mean = mean_of([&](int i) { return square[i]; });
  for (int i = 0; i < kArea; ++i) square[i] -= mean;
  return mean;
}

// The covariance of two squares' fine detail, which is the variance if both are one white noise.
float fine_covariance(const float* a, const float* b) {
  float columns[kSide] = {};
#pragma GCC unroll 8
  for (int i = 0; i < kArea - kSide; i += kSide) {
#pragma GCC unroll 8
    for (int x = 0; x < kSide; ++x)
      columns[x] += (a[i + x + kSide] - a[i + x]) * (b[i + x + kSide] - b[i + x]);
  }
  float sum = 0;
  for (const float column : columns) sum += column;
  return sum / (2 * (kArea - kSide));
}

template <typename Code>
void narrow(const float* from, uint8_t* to) {
  Code codes[kSide];
  for (int x = 0; x < kSide; ++x) codes[x] = static_cast<Code>(from[x]);
  std::memcpy(to, codes, sizeof codes);
}

template <typename Code>
void widen(const uint8_t* from, float* to) {
  Code codes[kArea];
  std::memcpy(codes, from, sizeof codes);
  for (int i = 0; i < kArea; ++i) to[i] = static_cast<float>(codes[i]);
}

// A small shift changes a picture by a mix of its slopes across and down. This is the share of
// `difference` that the best such mix explains, as in Lucas and Kanade's method. Noise knows
// nothing of the picture, so only chance gives it a share.
[[gnu::noinline]] float shifted_share(const float* picture, const float* difference) {
  float across[kArea];
  float down[kArea];
  for (int i = 1; i < kArea - 1; ++i) across[i] = picture[i + 1] - picture[i - 1];
  for (int i = kSide; i < kArea - kSide; ++i) down[i] = picture[i + kSide] - picture[i - kSide];
  for (int i = 0; i < kSide; ++i) {
    const int left = i * kSide;
    const int right = left + kSide - 1;
    const int bottom = kArea - kSide + i;
    across[left] = 2 * (picture[left + 1] - picture[left]);
    across[right] = 2 * (picture[right] - picture[right - 1]);
    down[i] = 2 * (picture[i + kSide] - picture[i]);
    down[bottom] = 2 * (picture[bottom] - picture[bottom - kSide]);
  }
  const auto product = [](const float* a, const float* b) {
    return mean_of([&](int i) { return a[i] * b[i]; });
  };
  const auto ratio = [](float a, float b) { return b > 0 ? a / b : 0; };
  // The slope down counts only for what is not already in the slope across.
  const float across_energy = product(across, across);
  const float shared = product(across, down);
  const float overlap = ratio(shared, across_energy);
  const float along_across = product(across, difference);
  const float along_down = product(down, difference) - overlap * along_across;
  const float explained = along_across * ratio(along_across, across_energy) +
                          along_down * ratio(along_down, product(down, down) - overlap * shared);
  return std::fmin(ratio(explained, product(difference, difference)), 1.0F);
}

void follow_motion(const float* coefficients, float shifted, ProbeScene& scene) {
  float product = 0;
  float squares = 0;
  for (int i = 1; i < ProbeScene::kLowFrequencies; ++i) {
    const float now = coefficients[kLowIndices[i]];
    product += now * scene.last_difference[i];
    squares += now * now + scene.last_difference[i] * scene.last_difference[i];
  }
  if (scene.differences > 0 && squares > 0) {
    scene.correlation += (2 * product / squares - scene.correlation) /
                         static_cast<float>(std::min<int>(scene.differences, kFramesAveraged));
  }
  scene.swing = coefficients[0] - scene.last_difference[0];
  for (int i = 0; i < ProbeScene::kLowFrequencies; ++i)
    scene.last_difference[i] = coefficients[kLowIndices[i]];
  if (scene.differences < 2 * kFramesAveraged) ++scene.differences;
  scene.shifted += (shifted - scene.shifted) /
                   static_cast<float>(std::min<int>(scene.differences, kFramesAveraged));
  scene.usual_brightness +=
      (scene.brightness - scene.usual_brightness) / static_cast<float>(scene.differences);
}

// Both squares are overwritten. `scene` is null for all but the first component.
void measure(float* last, float* latest, ProbeReading& reading, ProbeScene* scene) {
  const float last_mean = remove_mean(last);
  const float mean = remove_mean(latest);
  reading.detail = fine_covariance(latest, latest);
  const float lasting = fine_covariance(last, latest);
  reading.lasting_detail =
      reading.change > 0
          ? reading.lasting_detail + (lasting - reading.lasting_detail) / kFramesAveraged
          : lasting;
  // With this factor, the sum and the difference each have the variance of one frame's noise.
  constexpr float kRootHalf = 0.70710678F;
  float sum[kArea];
  float difference[kArea];
  for (int i = 0; i < kArea; ++i) {
    sum[i] = (latest[i] + last[i]) * kRootHalf;
    difference[i] = (latest[i] - last[i]) * kRootHalf;
  }
  // A fade or flicker scales the picture, and that part of the difference is no noise.
  constexpr float kMostFade = 0.15F;
  const float contrast = mean_of([&](int i) { return sum[i] * sum[i]; });
  const float along = mean_of([&](int i) { return sum[i] * difference[i]; });
  const float fade = contrast > 0 ? std::clamp(along / contrast, -kMostFade, kMostFade) : 0;
  for (int i = 0; i < kArea; ++i) difference[i] -= fade * sum[i];
  const float shifted = scene != nullptr ? shifted_share(sum, difference) : 0;

  transform_columns(difference, sum);
  transform_columns(sum, difference);
  difference[0] = (mean - last_mean) * kSide * kRootHalf;
  float energies[kProbeKnots] = {};
#pragma GCC unroll 64
  for (int i = 1; i < kArea; ++i) energies[kTransform.knots[i]] += difference[i] * difference[i];
  reading.change = 0;
  for (int knot = 0; knot < kProbeKnots; ++knot) {
    reading.spectrum[knot] = energies[knot] / kTransform.sizes[knot];
    reading.change += energies[knot] / (kArea - 1);
  }
  if (!(reading.change + contrast < kGreatestSigma * kGreatestSigma)) reading = {};
  if (reading.change < kLeastSigma * kLeastSigma) reading.change = 0;
  if (scene == nullptr) return;
  scene->brightness = (mean + last_mean) / 2;
  scene->has_picture = contrast > 4 * reading.change;
  if (reading.change > 0) follow_motion(difference, shifted, *scene);
}

// The start of the square that holds probe `index` of `count`, along an axis of `length` samples.
int start_of(int index, int count, int length) {
  return (2 * index + 1) * (length / kPitch) / (2 * count) * kPitch;
}

}  // namespace

Probes::Probes(const Geometry& geometry, Target target, int most_down, Arena& arena)
    : geometry_(&geometry), target_(target), sample_bytes_(sample_bytes(geometry.format.bits)) {
  const Group& smallest = geometry.groups[geometry.group_count - 1];
  across_ = std::min(smallest.width / kPitch, kMostProbesAcross);
  down_ = std::min(smallest.height / kPitch, most_down);
  // The workspace must not depend on the height, so there is room for every row.
  const int components = filtered_components(geometry);
  squares_ = arena.take<uint8_t>(components * (most_down + 1) * across_ * kSamples * sample_bytes_);
  scenes_ = arena.take<ProbeScene>(most_down * across_);
  readings_ = arena.take<ProbeReading>(components * most_down * across_);
  if (count() < kQuorum) across_ = down_ = 0;
}

float Probes::squared_radius(int probe) const {
  const Group& group = geometry_->groups[0];
  const auto offset = [](int index, int count, int length) {
    return static_cast<float>(2 * start_of(index, count, length) + kPitch - length);
  };
  const float x = offset(probe % across_, across_, group.width);
  const float y = offset(probe / across_, down_, group.height);
  const auto width = static_cast<float>(group.width);
  const auto height = static_cast<float>(group.height);
  return (x * x + y * y) / (width * width + height * height);
}

float Probes::floor_of(int component, float ProbeReading::*field) const {
  if (!has_last_frame_) return 0;
  float values[kMostProbes];
  int found = 0;
  for (int i = 0; i < count(); ++i) {
    if (const float value = reading(component, i).*field; value > 0) values[found++] = value;
  }
  return Floor::of(values, found).level;
}

uint8_t* Probes::square(int component, int row, int column) const {
  return squares_ + ((component * (down_ + 1) + row) * across_ + column) * kSamples * sample_bytes_;
}

void Probes::take_row(const Source& source, int frame_row) {
  if (count() == 0) return;
  if (frame_row == 0) std::fill_n(next_row_, kMaxGroups, 0);
  for (int g = 0; g < geometry_->group_count; ++g) {
    const Group& group = geometry_->groups[g];
    if (next_row_[g] == down_) continue;
    const int y = frame_row / group.scale_y - start_of(next_row_[g], down_, group.height) - kInset;
    if (y < 0 || !brings_samples(*geometry_, group, frame_row)) continue;
    gather(source, g, frame_row, y);
    if (y < kSide - 1 || !completes_row(*geometry_, group, frame_row)) continue;
    for (int column = 0; column < across_; ++column) compare(g, next_row_[g], column);
    ++next_row_[g];
  }
  if (frame_row == geometry_->height - 1) has_last_frame_ = true;
}

void Probes::gather(const Source& source, int group, int frame_row, int row_in_probe) const {
  if (sample_bytes_ == 1) return gather_bytes(source, group, frame_row, row_in_probe);
  alignas(Arena::kAlignment) float pieces[SUREBAND_MAX_COMPONENTS][kPitch];
  float* const rows[] = {pieces[0], pieces[1], pieces[2], pieces[3]};
  for (int column = 0; column < across_; ++column) {
    // A row of a Bayer frame writes two of the four components, and this mark stays on the others.
    for (float* row : rows) row[kInset] = NAN;
    const int left = start_of(column, across_, geometry_->groups[group].width);
    unpack_row(target_, *geometry_, source, {group, frame_row, left, kPitch}, rows);
    for (int c = 0; c < filtered_in(*geometry_, group); ++c) {
      uint8_t* const to = square(group + c, down_, column) + row_in_probe * kSide * sample_bytes_;
      if (sample_bytes_ == 4) {
        mend_dead_samples(target_, rows[c], kPitch);
        narrow<float>(rows[c] + kInset, to);
      } else if (!std::isnan(rows[c][kInset])) {
        narrow<uint16_t>(rows[c] + kInset, to);
      }
    }
  }
}

// Bytes need no decoding, and a detour through floats would be a third of the probes' cost.
void Probes::gather_bytes(const Source& source, int group, int frame_row, int row_in_probe) const {
  for (int index = 0; index < stored_planes(*geometry_, group); ++index) {
    const Fields fields = fields_of(*geometry_, group, index, frame_row);
    const uint8_t* const row =
        row_start<const uint8_t>(*geometry_, source, fields.plane, frame_row);
    const ptrdiff_t stride = fields.column_bytes();
    for (int field = 0; field < fields.count; ++field) {
      if (fields.components[field] >= filtered_in(*geometry_, group)) continue;
      uint8_t* to = square(group + fields.components[field], down_, 0) + row_in_probe * kSide;
      for (int column = 0; column < across_; ++column, to += kSamples) {
        const int left = start_of(column, across_, geometry_->groups[group].width) + kInset;
        const uint8_t* const from = row + left * stride + fields.byte_of(field);
#pragma GCC unroll 8
        for (int x = 0; x < kSide; ++x) to[x] = from[x * stride];
      }
    }
  }
}

void Probes::compare(int group, int row, int column) const {
  const int components = filtered_in(*geometry_, group);
  alignas(Arena::kAlignment) Square pairs[SUREBAND_MAX_COMPONENTS][2];
  float* const rows[] = {pairs[0][0], pairs[1][0], pairs[2][0], pairs[3][0]};
  const auto read = sample_bytes_ == 1   ? widen<uint8_t>
                    : sample_bytes_ == 2 ? widen<uint16_t>
                                         : widen<float>;
  for (int c = 0; c < components; ++c) {
    uint8_t* const kept = square(group + c, row, column);
    const uint8_t* const latest = square(group + c, down_, column);
    read(has_last_frame_ ? kept : latest, pairs[c][0]);
    read(latest, pairs[c][1]);
    std::memcpy(kept, latest, size_t{kSamples} * static_cast<size_t>(sample_bytes_));
  }
  to_basis(target_, geometry_->family, RgbLuma::weighted, rows, 2 * kSamples);
  const int probe = row * across_ + column;
  if (group == 0 && !has_last_frame_) scenes_[probe] = {};
  for (int c = 0; c < components; ++c) {
    measure(pairs[c][0], pairs[c][1], readings_[(group + c) * count() + probe],
            group + c == 0 ? scenes_ + probe : nullptr);
  }
}

}  // namespace sureband::detail
