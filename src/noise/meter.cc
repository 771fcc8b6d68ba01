#include "src/noise/meter.h"

#include <algorithm>
#include <cmath>

#include "src/base/integer.h"
#include "src/noise/fit.h"
#include "src/pixel/basis.h"

namespace sureband::detail {
namespace {

// Some 3000 blocks give sigma to half a percent; more would only cost time.
constexpr int kMostBlockRows = 96;
constexpr int kAdditiveFloats = Histogram::floats(kAdditiveColumns);
constexpr int kSensorFloats = Histogram::floats(kSensorColumns);

}  // namespace

NoiseMeter::NoiseMeter(const Geometry& geometry, const Group& group, int components, Arena& arena)
    : family_(geometry.family),
      max_code_(geometry.max_code),
      components_(components),
      height_(group.width < kBlockSize ? 0 : group.height),

      across_(std::clamp(group.width / kBlockSize, 1, kBlocksAcross)),
      spacing_(group.width / across_),
      play_(std::max(group.width - (across_ - 1) * spacing_ - kBlockSize, 0)),
      samples_(arena.take<float>(components * kBlockRowFloats)),
      flaws_(arena.take<BlockFlaws>(components > 1 ? 2 : 1)),
      energies_(arena.take<BlockEnergies>(1)),
      means_(arena.take<float>(components * kBlocksAcross)),
      histogram_floats_(std::max(components * kAdditiveFloats, kSensorOctaves * kSensorFloats)),
      histograms_(arena.take<float>(histogram_floats_)) {}

void NoiseMeter::begin(bool sensor, float black, bool rough) {
  period_ =
      kBlockSize * std::max(divide_up(height_, kBlockSize * kMostBlockRows / (rough ? 4 : 1)), 1);
  sensor_ = sensor;
  black_ = black;
  top_level_ = max_code_ > black ? max_code_ - black : 0;
  seen_ = 0;
  std::fill_n(histograms_, histogram_floats_, 0.0F);
}

void NoiseMeter::sample(int y, int component, const float* piece, int first, int count) const {
  // Shifting each row of blocks covers the picture evenly, and stays off a codec's grid.
  const int shift = (4 + 13 * (y / period_)) % (play_ + 1);
  float* const samples =
      samples_ + component * kBlockRowFloats + y % period_ * kBlockSize * kBlocksAcross;
  for (int block = std::max((first - shift) / spacing_, 0); block < across_; ++block) {
    const int left = shift + block * spacing_ - first;
    if (left >= count) break;
    for (int x = std::max(-left, 0); x < std::min(kBlockSize, count - left); ++x) {
      samples[x * kBlocksAcross + block] = piece[left + x];
    }
  }
}

// RGB shows noise as long as one channel does. A Bayer block with one flat colour is left out,
// since its level would not go with its variance.
void NoiseMeter::merge_flaws(Target target) {
  BlockFlaws& merged = flaws_[0];
  const BlockFlaws& next = flaws_[1];
  const auto pick = [&](float a, float b) { return sensor_ ? std::max(a, b) : std::min(a, b); };
  find_flaws(target, samples_, max_code_, merged);
  for (int c = 1; c < components_; ++c) {
    find_flaws(target, samples_ + c * kBlockRowFloats, max_code_, flaws_[1]);
    const float share = 1 / static_cast<float>(c + 1);
    for (int block = 0; block < across_; ++block) {
      merged.clipped[block] += share * (next.clipped[block] - merged.clipped[block]);
      merged.tied[block] += share * (next.tied[block] - merged.tied[block]);
      merged.uniform[block] = pick(merged.uniform[block], next.uniform[block]);
      merged.planar[block] = pick(merged.planar[block], next.planar[block]);
    }
  }
}

void NoiseMeter::measure(Target target) {
  float* channels[SUREBAND_MAX_COMPONENTS] = {};
  for (int c = 0; c < components_; ++c) channels[c] = samples_ + c * kBlockRowFloats;
  const bool mixed = family_ == Family::rgb || family_ == Family::bayer;
  if (mixed) {
    merge_flaws(target);
    to_basis(target, family_, channels, kBlockRowFloats);
  }
  // Luma first and the rest backward, as level_of() needs.
  for (int turn = 0; turn < components_; ++turn) {
    const int c = (components_ - turn) % components_;
    if (!mixed) find_flaws(target, channels[c], max_code_, *flaws_);
    measure_energies(target, channels[c], *energies_);
    std::copy_n(energies_->mean, kBlocksAcross, means_ + c * kBlocksAcross);
    // The picture largely cancels between Bayer colours, and a sensor's noise does not.
    if (!(sensor_ && mixed && c == 0)) record(c);
  }
  seen_ += across_;
}

// For sensor noise: the mean of the samples that a component was made from.
float NoiseMeter::level_of(int component, int block) const {
  if (family_ != Family::bayer) return means_[block];
  const float tint = component == 3 ? 0 : means_[3 * kBlocksAcross + block];
  return (means_[block] + (component == 1 ? tint : -tint)) / 2;
}

int NoiseMeter::octave_of(float level) {
  if (!(level > 0)) return 0;
  if (top_level_ == 0) top_level_ = 24 * level;  // Floats have no full scale.
  return static_cast<int>(
      std::clamp(kSensorOctaves + std::log2(level / top_level_), 0.0F, kSensorOctaves - 1.0F));
}

void NoiseMeter::record(int component) {
  const BlockEnergies& energies = *energies_;
  for (int block = 0; block < across_; ++block) {
    const float low = energies.low[block];
    const float high = energies.high[block];
    // Faint integer noise repeats values by chance. Strong noise does so only where it was clipped,
    // at whatever level, and even then rarely four times in a square, as text and drawings do.
    const float faint = max_code_ / 64;
    const bool strong = high > faint * faint;
    const float clipped = std::max(flaws_->clipped[block],
                                   strong && flaws_->tied[block] > 0.05F ? flaws_->tied[block] : 0);
    const float usual_uniform = strong ? 0.05F + 2 * clipped * clipped * clipped * clipped : 0.25F;
    const bool noiseless = flaws_->uniform[block] > usual_uniform ||
                           flaws_->planar[block] > 0.65F || !(high > 1e-5F * low);
    if (noiseless || clipped > 0.6F || !(low + high < 1e34F)) continue;
    // Clipping a share p of Gaussian noise leaves about (1 - p)^1.58 of its variance.
    const float unclip = 1 / ((1 - clipped) * (1 - 0.64F * clipped));
    // Far more energy high than low is fine texture, and no kind of noise.
    const float busyness = unclip * std::max(low, high / 2.5F);
    float values[kAdditiveColumns] = {1, unclip * high};
    if (sensor_) {
      const float level = level_of(component, block) - black_;
      values[kFirstExtra] = level;
      Histogram(histograms_ + octave_of(level) * kSensorFloats, kSensorColumns)
          .add(busyness, values);
    } else {
      for (int band = 0; band < kBands; ++band)
        values[kFirstExtra + band] = unclip * energies.bands[band][block];
      Histogram(histograms_ + component * kAdditiveFloats, kAdditiveColumns).add(busyness, values);
    }
  }
}

NoiseProfile NoiseMeter::additive(int component, const NoiseProfile* luma) const {
  return fit_additive(Histogram(histograms_ + component * kAdditiveFloats, kAdditiveColumns), seen_,
                      luma);
}

SensorModel NoiseMeter::sensor() const {
  return fit_sensor(histograms_, seen_ * std::max(components_ - 1, 1), black_);
}

}  // namespace sureband::detail
