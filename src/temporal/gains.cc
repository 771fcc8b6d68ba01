#include "src/temporal/gains.h"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/gains.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// An offset is followed by its own gain, so it may only say so much against the detail.
constexpr float kMostOffsetEnergy = 20;
// Takes w to exactly zero, or a wild sample in the history would show through.
constexpr float kNegligible = 1e-3F;
// Energy this many standard deviations too low, in logs, shows noise that is in both frames.
constexpr float kShortfallTolerance = 3.2F;

HWY_INLINE Vec sum_of_three(const float* row) {
  return hn::Add(hn::Add(load(row - 1), load(row)), load(row + 1));
}

HWY_INLINE Vec sum_of_nine(const float* above, const float* middle, const float* below) {
  return hn::Add(hn::Add(sum_of_three(above), sum_of_three(middle)), sum_of_three(below));
}

HWY_INLINE Vec tent(const float* row) {
  return hn::MulAdd(load(row), splat(2), hn::Add(load(row - 1), load(row + 1)));
}

HWY_INLINE Vec above_zero(Vec value) { return hn::Max(value, zero()); }

void measure(const DifferenceNoise& noise, const EvidenceRow (&rows)[3], int first, int end,
             const MismatchRow& given) {
  const MismatchRow mismatch = given;
  const EvidenceRow own = rows[1];
  const float* const above = rows[0].mean;
  const float* const below = rows[2].mean;
  const Vec of_coarse = splat(noise.coarse_weight * 16 / kCoarseShare);
  const Vec of_offset = splat(noise.offset_weight * noise.offset_variance);
  const Vec offset_scale = splat(16 / (kOffsetShare * noise.offset_variance));
  for (int x = first; x < end; x += lanes()) {
    const Vec sum =
        hn::MulAdd(tent(own.mean + x), splat(2), hn::Add(tent(above + x), tent(below + x)));
    const Vec offset = hn::Mul(sum, splat(1.0F / 16));
    const Vec coarse = hn::Sub(load(own.mean + x), offset);
    const Vec variance = load(own.variance + x);
    const Vec scale =
        hn::Div(splat(1), hn::MulAdd(variance, hn::Abs(load(own.prior + x)), variance));
    const Vec offset_energy = hn::Mul(hn::Mul(offset, offset), hn::Mul(scale, offset_scale));
    Vec energy =
        hn::MulAdd(hn::Mul(coarse, coarse), hn::Mul(scale, of_coarse), load(own.energy + x));
    energy = hn::MulAdd(hn::Min(offset_energy, splat(kMostOffsetEnergy)), of_offset, energy);
    store(energy, mismatch.energy + x);
    store(offset, mismatch.offset + x);
    store(offset_energy, mismatch.offset_energy + x);
  }
}

void choose(const GainSettings& given_settings, const DifferenceNoise& noise,
            const EvidenceRow& evidence, const MismatchRow (&given_rows)[3], int first, int end,
            const GainRow& given_gains, float* left) {
  const GainSettings settings = given_settings;
  const MismatchRow rows[3] = {given_rows[0], given_rows[1], given_rows[2]};
  const GainRow gains = given_gains;
  const float* const priors = evidence.prior;
  const float* const doubts = evidence.doubt;
  const float pooled_scatter = noise.scatter / 3;
  const Vec one = splat(1);
  const Vec limit = splat(1 + settings.tolerance * pooled_scatter);
  const Vec lone_limit = splat(1 + settings.lone_tolerance * noise.scatter);
  const Vec offset_limit = splat(1 + settings.offset_tolerance);
  const Vec least_energy = splat(std::exp(-kShortfallTolerance * pooled_scatter));
  const Vec sigma = splat(noise.sigma);
  for (int x = first; x < end; x += lanes()) {
    const Vec energy = hn::Mul(
        sum_of_nine(rows[0].energy + x, rows[1].energy + x, rows[2].energy + x), splat(1.0F / 9));
    const Vec offset_energy = sum_of_nine(rows[0].offset_energy + x, rows[1].offset_energy + x,
                                          rows[2].offset_energy + x);
    const Vec signed_prior = load(priors + x);
    const Vec prior = hn::Abs(signed_prior);
    const auto is_new = hn::Eq(prior, signed_prior);
    const Vec expected = hn::Add(prior, one);

    Vec excess = hn::Mul(above_zero(hn::Sub(energy, limit)), splat(settings.slope));
    excess = hn::MulAdd(above_zero(hn::Sub(load(rows[1].energy + x), lone_limit)),
                        splat(settings.lone_slope), excess);
    excess = hn::MulAdd(hn::Mul(excess, excess), splat(settings.distrust), excess);
    const Vec doubt = load(doubts + x);
    const Vec mismatch = hn::MulAdd(excess, expected, doubt);
    // A frame that repeats has nothing to add, however noisy the history is.
    const Vec total = hn::Add(hn::IfThenElse(is_new, expected, one), mismatch);
    const Vec keep = clamp(hn::Sub(hn::Div(one, total), splat(kNegligible)), zero(),
                           splat(1 - settings.least_gain));
    const Vec offset_excess = above_zero(hn::MulSub(offset_energy, splat(1.0F / 9), offset_limit));
    const Vec offset_total = hn::MulAdd(hn::Mul(offset_excess, expected),
                                        splat(settings.offset_slope), hn::Add(total, mismatch));
    const Vec restored = above_zero(hn::Sub(keep, hn::Div(one, offset_total)));
    store(keep, gains.keep + x);
    store(hn::Mul(restored, hn::Mul(load(rows[1].offset + x), sigma)), gains.restore + x);

    // Noise that is in both frames is missing from their difference, and is not averaged away.
    const Vec shortfall =
        above_zero(hn::Min(hn::Mul(hn::Sub(least_energy, energy), splat(3)), hn::Sub(one, energy)));
    // A search favours history whose noise resembles the new frame's.
    const Vec chosen = hn::IfThenZeroElse(hn::Eq(doubt, zero()),
                                          hn::Mul(hn::Min(prior, one), splat(settings.caution)));
    const Vec twice_shared =
        hn::Mul(hn::IfThenElse(is_new, hn::Add(shortfall, chosen), one), expected);
    const Vec gain = hn::Sub(one, keep);
    const Vec old = hn::MulAdd(mismatch, splat(settings.mismatch_kept), prior);
    const Vec variance =
        hn::MulAdd(keep, hn::MulAdd(keep, old, hn::Mul(gain, twice_shared)), hn::Mul(gain, gain));
    store(hn::Min(variance, one), left + x);
  }
}

void lower(float spill, const float* changing, const float* const (&left)[3], int first, int end,
           float* levels) {
  const float* const rows[3] = {left[0], left[1], left[2]};
  for (int x = first; x < end; x += lanes()) {
    const Vec own = load(rows[1] + x);
    const Vec around =
        hn::MulSub(sum_of_nine(rows[0] + x, rows[1] + x, rows[2] + x), splat(1.0F / 9), own);
    const Vec gone =
        above_zero(hn::NegMulAdd(above_zero(around), splat(spill), hn::Sub(splat(1), own)));
    const Vec level = load(levels + x);
    store(hn::Sqrt(hn::Abs(hn::NegMulAdd(load(changing + x), gone, hn::Mul(level, level)))),
          levels + x);
  }
}

void narrow(const float* left, int count, int16_t* steps) {
  const hn::Rebind<int16_t, Tag> words;
  for (int x = 0; x < count; x += lanes()) {
    const auto whole = hn::NearestInt(hn::Mul(load(left + x), splat(kVarianceSteps)));
    hn::StoreU(hn::DemoteTo(words, whole), words, steps + x);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(measure);
HWY_EXPORT(choose);
HWY_EXPORT(lower);
HWY_EXPORT(narrow);

void measure_mismatch(Target target, const DifferenceNoise& noise, const EvidenceRow (&evidence)[3],
                      int first, int end, const MismatchRow& mismatch) {
  SUREBAND_DISPATCH(target, measure)(noise, evidence, first, end, mismatch);
}

void choose_gains(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                  const EvidenceRow& evidence, const MismatchRow (&mismatch)[3], int first, int end,
                  const GainRow& gains, float* left) {
  SUREBAND_DISPATCH(target, choose)(settings, noise, evidence, mismatch, first, end, gains, left);
}

void lower_levels(Target target, const GainSettings& settings, const EvidenceRow& evidence,
                  const float* const (&left)[3], int first, int end, float* levels) {
  SUREBAND_DISPATCH(target, lower)(settings.spill, evidence.variance, left, first, end, levels);
}

void store_variance(Target target, const float* left, int count, int16_t* steps) {
  SUREBAND_DISPATCH(target, narrow)(left, count, steps);
}

}  // namespace sureband::detail
#endif
