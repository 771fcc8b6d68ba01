#include "src/temporal/evidence.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/evidence.cc"
#include <hwy/foreach_target.h>

#include "src/filter/phases-inl.h"
#include "src/temporal/bin_state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Beyond these the history is of no use, and a sum may have overflowed.
constexpr float kGreatestEnergy = 1e6F;
constexpr float kGreatestMean = 1e3F;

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
  const Vec fresh_share = splat(noise.fresh_share);
  const float history_scale = noise.history_scale;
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
    const Vec state = load(evidence.state + at);
    const Vec level = hn::Mul(load(levels + at), local_factor(state));
    // A pattern that is fixed to the sensor changes too, once the picture moves across it.
    const auto is_at_rest = hn::Eq(load(evidence.assumed_mismatch + at), zero());
    const Vec variance =
        hn::Mul(hn::Mul(level, level), hn::IfThenElse(is_at_rest, fresh_share, splat(1)));
    const Vec history = history_variance(state, history_scale);
    const Vec scale =
        hn::Div(splat(1), hn::Mul(hn::MulAdd(variance, history, variance), variance_scale));
    Vec energy = hn::MulAdd(quarters, of_quarters, hn::Mul(squares, of_squares));
    energy = hn::Mul(hn::NegMulAdd(hn::Mul(sum, sum), of_sum, energy), scale);
    // A speck that noise cannot explain must count even once it is pooled with eight other bins.
    // The bin's mean square is taken off, so that a change of brightness is no speck.
    const Vec speck =
        hn::MulSub(hn::NegMulAdd(squares, splat(0.25F), strongest), scale, quarter_limit);
    energy = hn::Add(hn::Max(speck, zero()), energy);
    const Vec mean = hn::Mul(sum, mean_scale);
    const auto sound =
        hn::And(no_larger(energy, splat(kGreatestEnergy)), no_larger(mean, splat(kGreatestMean)));
    store(variance, evidence.fresh_variance + at);
    store(hn::IfThenElse(sound, energy, splat(kGreatestEnergy)), evidence.energy + at);
    store(hn::IfThenElseZero(sound, mean), evidence.mean + at);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(gather);

void gather_evidence(Target target, const DifferenceNoise& noise,
                     const float* const (&rows)[kBinSize], const float* levels,
                     const EvidenceRow& evidence, int first, int count) {
  SUREBAND_DISPATCH(target, gather)(noise, rows, levels, evidence, first, count);
}

}  // namespace sureband::detail
#endif
