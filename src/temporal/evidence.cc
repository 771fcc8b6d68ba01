#include "src/temporal/evidence.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/evidence.cc"
#include <hwy/foreach_target.h>

#include "src/filter/phases-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Beyond these the history is of no use, and a sum may have overflowed.
constexpr float kGreatestEnergy = 1e6F;
constexpr float kGreatestMean = 1e3F;
// A speck that noise cannot explain must count even once it is pooled with eight other bins.
constexpr float kSpeckWeight = 0.75F;
// A bin counts as failing from this energy on, and wholly at one more.
constexpr float kFailingEnergy = 1.5F;

void gather(const DifferenceNoise& noise, const float* const (&rows)[kBinSize], const float* levels,
            const EvidenceRow& given, int first, int count) {
  static_assert(kBinSize == 4);
  const EvidenceRow evidence = given;
  const float* const from[kBinSize] = {rows[0], rows[1], rows[2], rows[3]};
  const Vec variance_scale = splat(noise.sigma * noise.sigma);
  const Vec mean_scale = splat(1 / (16 * noise.sigma));
  const Vec of_squares = splat(noise.fine_weight / 12);
  const Vec of_quarters = splat((noise.middle_weight / 3 - noise.fine_weight / 12) / 4);
  const Vec of_sum = splat(noise.middle_weight / 3 / 16);
  const Vec changing_at_rest = splat(noise.changing);
  const Vec quarter_limit = splat(noise.quarter_limit);
  for (int bin = 0; bin < count; bin += lanes()) {
    Vec sum = zero();
    Vec squares = zero();
    Vec quarters = zero();
    Vec strongest = zero();
    SUREBAND_UNROLL
    for (int y = 0; y < kBinSize; y += 2) {
      Vectors<kBinSize> upper;
      Vectors<kBinSize> lower;
      load_phases(from[y] + bin * kBinSize, upper);
      load_phases(from[y + 1] + bin * kBinSize, lower);
      SUREBAND_UNROLL
      for (int x = 0; x < kBinSize; x += 2) {
        const Vec quarter =
            hn::Add(hn::Add(upper[x], upper[x + 1]), hn::Add(lower[x], lower[x + 1]));
        Vec own = hn::MulAdd(upper[x], upper[x], hn::Mul(upper[x + 1], upper[x + 1]));
        own = hn::MulAdd(lower[x], lower[x], hn::MulAdd(lower[x + 1], lower[x + 1], own));
        sum = hn::Add(sum, quarter);
        quarters = hn::MulAdd(quarter, quarter, quarters);
        squares = hn::Add(squares, own);
        strongest = hn::Max(strongest, own);
      }
    }
    const int at = first + bin;
    const Vec level = load(levels + at);
    // A pattern that is fixed to the sensor changes too, once the picture moves across it.
    const Vec changing =
        hn::IfThenElse(hn::Eq(load(evidence.doubt + at), zero()), changing_at_rest, splat(1));
    const Vec variance = hn::Mul(hn::Mul(level, level), changing);
    const Vec prior = hn::Abs(load(evidence.prior + at));
    const Vec scale =
        hn::Div(splat(1), hn::Mul(hn::MulAdd(variance, prior, variance), variance_scale));
    Vec energy = hn::MulAdd(quarters, of_quarters, hn::Mul(squares, of_squares));
    energy = hn::Mul(hn::NegMulAdd(hn::Mul(sum, sum), of_sum, energy), scale);
    // Less the bin's mean square, so that a change of brightness is no speck.
    const Vec speck =
        hn::MulSub(hn::NegMulAdd(squares, splat(0.25F), strongest), scale, quarter_limit);
    energy = hn::MulAdd(hn::Max(speck, zero()), splat(kSpeckWeight), energy);
    const Vec mean = hn::Mul(sum, mean_scale);
    const auto sound =
        hn::And(no_larger(energy, splat(kGreatestEnergy)), no_larger(mean, splat(kGreatestMean)));
    store(variance, evidence.variance + at);
    store(hn::IfThenElse(sound, energy, splat(kGreatestEnergy)), evidence.energy + at);
    store(hn::IfThenElseZero(sound, mean), evidence.mean + at);
  }
}

void suspect(const GainSettings& settings, const DifferenceNoise& noise, const EvidenceRow* rows,
             int row_count, int first, int count) {
  const Vec of_mean = splat(16 * noise.coarse_weight / 2);
  Vec failures = zero();
  for (int y = 0; y < row_count; ++y) {
    for (int x = first; x < first + count; x += lanes()) {
      const Vec mean = load(rows[y].mean + x);
      const Vec variance = load(rows[y].variance + x);
      const Vec expected = hn::MulAdd(variance, hn::Abs(load(rows[y].prior + x)), variance);
      const Vec energy =
          hn::MulAdd(hn::Div(hn::Mul(mean, mean), expected), of_mean, load(rows[y].energy + x));
      const Vec failure = clamp(hn::Sub(energy, splat(kFailingEnergy)), zero(), splat(1));
      failures = hn::Add(
          failures,
          hn::IfThenElseZero(hn::FirstN(Tag(), static_cast<size_t>(first + count - x)), failure));
    }
  }
  const float excess =
      sum_of_lanes(failures) / static_cast<float>(row_count * count) - settings.failures_allowed;
  if (excess <= 0) return;
  for (int y = 0; y < row_count; ++y) {
    for (int x = first; x < first + count; x += lanes())
      store(hn::Add(load(rows[y].doubt + x), splat(excess * settings.suspicion)),
            rows[y].doubt + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(gather);
HWY_EXPORT(suspect);

void suspect_strip(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                   const EvidenceRow* rows, int row_count, int first, int count) {
  SUREBAND_DISPATCH(target, suspect)(settings, noise, rows, row_count, first, count);
}

void gather_evidence(Target target, const DifferenceNoise& noise,
                     const float* const (&rows)[kBinSize], const float* levels,
                     const EvidenceRow& evidence, int first, int count) {
  SUREBAND_DISPATCH(target, gather)(noise, rows, levels, evidence, first, count);
}

}  // namespace sureband::detail
#endif
