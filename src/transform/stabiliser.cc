#include "src/transform/stabiliser.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/transform/stabiliser.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void stabilise_row(const Stabiliser& s, float* row, int count) {
  const Vec root = splat(s.root);
  for (int x = 0; x < count; x += lanes()) {
    const Vec level = hn::Sub(load(row + x), splat(s.black));
    const Vec curved = hn::Max(level, splat(s.knee));
    const Vec spread = hn::Sqrt(hn::MulAdd(curved, splat(s.shot), hn::Mul(root, root)));
    const Vec value = hn::Div(hn::Add(curved, curved), hn::Add(spread, root));
    store(hn::MulAdd(hn::Sub(level, curved), splat(2 / s.root), value), row + x);
  }
}

void restore_row(const Stabiliser& s, float* row, const float* filtered, float most, int count) {
  const Vec root = splat(s.root);
  for (int x = 0; x < count; x += lanes()) {
    const Vec value = load(row + x);
    const Vec curved = hn::Max(value, splat(s.stabilised_knee));
    Vec level = hn::Mul(curved, hn::MulAdd(curved, splat(s.shot / 4), root));
    level = hn::MulAdd(hn::Sub(value, curved), splat(s.root / 2), level);
    const Vec darkness =
        hn::Min(hn::Div(root, hn::MulAdd(curved, splat(s.shot / 2), root)), splat(s.bias_nodes[0]));
    Vec bias = zero();
    SUREBAND_UNROLL
    for (int i = Stabiliser::kBiasTerms - 1; i >= 0; --i) {
      bias = hn::MulAdd(bias, hn::Sub(darkness, splat(s.bias_nodes[i])), splat(s.bias_terms[i]));
    }
    store(
        hn::Add(hn::MulAdd(bias, hn::Min(load(filtered + x), splat(most)), level), splat(s.black)),
        row + x);
  }
}

void mark_row(const float* input, const float* output, float sigma, int count, float* filtered) {
  // A filter moves nearly every noisy pixel by more than a hundredth of a standard deviation.
  for (int x = 0; x < count; x += lanes()) {
    store(hn::MulAdd(hn::AbsDiff(load(input + x), load(output + x)), splat(100 / sigma),
                     load(filtered + x)),
          filtered + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(stabilise_row);
HWY_EXPORT(restore_row);
HWY_EXPORT(mark_row);

namespace {

// The transform in photons, less a constant, for C = floor.
double transform(double photons, double floor) {
  const double curved = std::max(photons, -0.75 * floor);
  return 2 * std::sqrt(curved + floor) + (photons - curved) * 2 / std::sqrt(floor);
}

// The mean of sqrt(photons + C), as the transform sees it, at a level of a few photons.
double mean_root(double level, double read_variance) {
  constexpr int kMostPhotons = 64;
  constexpr int kSteps = 8;  // On each side of the read noise's bell, half a sigma apart.
  double sum = 0;
  double total = 0;
  for (int step = -kSteps; step <= kSteps; ++step) {
    const double read_noise = 0.5 * step * std::sqrt(read_variance);
    double chance = std::exp(-0.125 * step * step);
    for (int photons = 0; photons < kMostPhotons && chance > 1e-12; ++photons) {
      sum += chance * transform(photons + read_noise, 0.375 + read_variance);
      total += chance;
      chance *= level / (photons + 1);
    }
  }
  return sum / total / 2;
}

}  // namespace

float Stabiliser::root_of(const SensorModel& model) {
  return std::sqrt(0.375F * model.shot * model.shot + std::max(model.read, 0.0F));
}

Stabiliser::Stabiliser(const SensorModel& model) : black(model.black), shot(model.shot) {
  // A fitted model whose line reaches zero above black has its own origin there.
  if (model.read < 0) black -= model.read / shot;
  const float read = std::max(model.read, 0.0F);
  root = root_of(model);
  const float floor = root * root;
  constexpr float kFar = 1e30F;
  knee = shot * kFar > floor ? -0.75F * floor / shot : -kFar;
  stabilised_knee = knee / (0.75F * root);

  // Where read noise is several photons, or light is many, the bias is a quarter of a photon.
  bias_terms[0] = shot / 4;
  if (read >= 9 * shot * shot) return;
  const double read_variance = double{read} / shot / shot;
  const double dark = 0.375 + read_variance;
  constexpr double kLevels[kBiasTerms - 1] = {0, 0.5, 1.6, 5};
  for (int i = 0; i < kBiasTerms - 1; ++i) {
    const double level = kLevels[i] * std::sqrt(dark);
    const double mean = mean_root(level, read_variance);
    bias_nodes[i] = static_cast<float>(std::sqrt(dark) / mean);
    bias_terms[i] = static_cast<float>(level - (mean * mean - dark)) * shot;
  }
  bias_terms[kBiasTerms - 1] = shot / 4;
  for (int order = 1; order < kBiasTerms; ++order) {
    for (int i = kBiasTerms - 1; i >= order; --i) {
      bias_terms[i] = (bias_terms[i] - bias_terms[i - 1]) / (bias_nodes[i] - bias_nodes[i - order]);
    }
  }
}

void Stabiliser::forward(Target target, float* row, int count) const {
  SUREBAND_DISPATCH(target, stabilise_row)(*this, row, count);
}

void Stabiliser::inverse(Target target, float* row, const float* filtered, float most,
                         int count) const {
  SUREBAND_DISPATCH(target, restore_row)(*this, row, filtered, most, count);
}

void mark_filtered(Target target, const float* input, const float* output, float sigma, int count,
                   float* filtered) {
  SUREBAND_DISPATCH(target, mark_row)(input, output, sigma, count, filtered);
}

}  // namespace sureband::detail
#endif
