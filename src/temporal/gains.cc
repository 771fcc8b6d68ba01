#include "src/temporal/gains.h"

#include "src/noise/floor.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/gains.cc"
#include <hwy/foreach_target.h>

#include "src/temporal/bin_state-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// An offset is followed by its own gain, so it may only say so much against the detail.
constexpr float kMostOffsetEnergy = 20;
// Takes w to exactly zero, or a wild sample in the history would show through. It is a power of
// two, so that a w of 1 stays exactly 1.
constexpr float kNegligible = 0x1p-10F;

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
  const float history_scale = noise.history_scale;
  const Vec flicker = splat(noise.flicker);
  const Vec offset_vote = splat(0.2F);
  for (int x = first; x < end; x += lanes()) {
    const Vec sum =
        hn::MulAdd(tent(own.mean + x), splat(2), hn::Add(tent(above + x), tent(below + x)));
    const Vec offset = hn::Mul(sum, splat(1.0F / 16));
    const Vec coarse = hn::Sub(load(own.mean + x), offset);
    const Vec state = load(own.state + x);
    const Vec variance = load(own.fresh_variance + x);
    const Vec scale =
        hn::Div(splat(1), hn::MulAdd(variance, history_variance(state, history_scale), variance));
    const auto energy_of = [&](Vec value) SUREBAND_LAMBDA {
      return hn::Mul(hn::Mul(value, value), hn::Mul(scale, offset_scale));
    };
    // Flicker is followed like any offset, but says nothing against the history's detail.
    const Vec unexplained =
        hn::Min(energy_of(above_zero(hn::Sub(hn::Abs(offset), flicker))), splat(kMostOffsetEnergy));
    const Vec energy =
        hn::MulAdd(hn::Mul(coarse, coarse), hn::Mul(scale, of_coarse), load(own.energy + x));
    const Vec sign = hn::CopySignToAbs(splat(1), coarse);
    store(hn::MulAdd(unexplained, of_offset, energy), mismatch.energy + x);
    store(offset, mismatch.offset + x);
    store(energy_of(offset), mismatch.offset_energy + x);
    store(sign, mismatch.coarse_sign + x);
    store(hn::MulAdd(unexplained, offset_vote, hn::Mul(sign, last_sign(state))),
          mismatch.motion_vote + x);
  }
}

// Moves a bin's local factor toward the one that would explain the energy there, as far as that
// energy behaves as noise does. `votes` are those of 3x3 bins. Energy that is far beyond what the
// greatest factor explains is motion too.
HWY_INLINE Vec learn_local_factor(Vec factor, Vec energy, Vec votes, float most) {
  constexpr float kRate = 1.0F / kFramesAveraged;  // In variance, for each frame.
  const Vec freshness = clamp(hn::NegMulAdd(votes, splat(0.25F), splat(1)), zero(), splat(1));
  const Vec shown = hn::IfThenElseZero(
      no_larger(hn::Mul(energy, hn::Mul(factor, factor)), splat(2 * most * most)),
      hn::Mul(hn::Min(energy, splat(1 / kRate)), freshness));
  const Vec change = hn::Mul(hn::Sub(shown, splat(1)), splat(kRate / 2));
  return clamp(hn::MulAdd(factor, change, factor), splat(1), splat(most));
}

void choose(const GainSettings& given_settings, const DifferenceNoise& noise,
            const EvidenceRow& given_evidence, const MismatchRow (&given_rows)[3], int first,
            int end, const GainRow& given_gains, const OutcomeRow& given_outcome) {
  const GainSettings settings = given_settings;
  const EvidenceRow evidence = given_evidence;
  const MismatchRow rows[3] = {given_rows[0], given_rows[1], given_rows[2]};
  const GainRow gains = given_gains;
  const OutcomeRow outcome = given_outcome;
  const float history_scale = noise.history_scale;
  const float most_factor = noise.most_local_factor;
  const Vec one = splat(1);
  const Vec limit = splat(1 + settings.tolerance * noise.scatter / 3);
  const Vec lone_limit = splat(1 + settings.tolerance * noise.scatter);
  const Vec offset_limit = splat(1 + settings.offset_tolerance);
  const Vec sigma = splat(noise.sigma);
  for (int x = first; x < end; x += lanes()) {
    const auto pooled = [&](float* MismatchRow::*field) SUREBAND_LAMBDA {
      return sum_of_nine(rows[0].*field + x, rows[1].*field + x, rows[2].*field + x);
    };
    const Vec energy = hn::Mul(pooled(&MismatchRow::energy), splat(1.0F / 9));
    const Vec lone_energy = load(rows[1].energy + x);
    const Vec state = load(evidence.state + x);
    const Vec history = history_variance(state, history_scale);
    const auto is_new = hn::Eq(hn::Abs(state), state);
    const Vec expected = hn::Add(history, one);

    Vec excess = hn::Mul(above_zero(hn::Sub(energy, limit)), splat(settings.slope));
    excess = hn::MulAdd(above_zero(hn::Sub(lone_energy, lone_limit)), splat(settings.lone_slope),
                        excess);
    // The spatial filters remove noise and keep mismatch, so its square counts too.
    excess = hn::MulAdd(excess, excess, excess);
    const Vec mismatch = hn::MulAdd(excess, expected, load(evidence.assumed_mismatch + x));
    // A block that repeats has nothing to add, however noisy the history is.
    const Vec total = hn::Add(hn::IfThenElse(is_new, expected, one), mismatch);
    const Vec keep =
        clamp(hn::MulSub(hn::Div(one, total), splat(1 + kNegligible), splat(kNegligible)), zero(),
              hn::IfThenElse(is_new, splat(1 - settings.least_gain), one));
    const Vec offset_excess = hn::IfThenElseZero(
        is_new,
        above_zero(hn::MulSub(pooled(&MismatchRow::offset_energy), splat(1.0F / 9), offset_limit)));
    const Vec offset_total = hn::MulAdd(hn::Mul(offset_excess, expected),
                                        splat(settings.offset_slope), hn::Add(total, mismatch));
    const Vec restored = above_zero(hn::Sub(keep, hn::Div(one, offset_total)));
    store(keep, gains.keep + x);
    store(hn::Mul(restored, hn::Mul(load(rows[1].offset + x), sigma)), gains.restore + x);

    // Noise that is in both frames, as in a codec's skipped blocks, is missing from their
    // difference, and is not averaged away.
    const Vec gain = hn::Sub(one, keep);
    const Vec missing = above_zero(hn::NegMulAdd(energy, hn::Mul(limit, limit), one));
    const Vec shared = hn::Mul(hn::IfThenElse(is_new, missing, one), hn::Mul(gain, expected));
    const Vec old = hn::MulAdd(mismatch, splat(settings.mismatch_kept), history);
    const Vec variance = hn::MulAdd(keep, hn::MulAdd(keep, old, shared), hn::Mul(gain, gain));
    const Vec factor = local_factor(state);
    const Vec learned =
        learn_local_factor(factor, hn::Mul(hn::Add(energy, lone_energy), splat(0.5F)),
                           pooled(&MismatchRow::motion_vote), most_factor);
    const Vec new_state = make_state(variance, hn::IfThenElse(is_new, learned, factor),
                                     load(rows[1].coarse_sign + x));
    store(new_state, outcome.state + x);
    // From the rounded state, so that a frame which repeats this one is filtered for the same
    // noise.
    const Vec new_factor = local_factor(new_state);
    store(hn::Mul(history_variance(new_state, 1), hn::Mul(new_factor, new_factor)),
          outcome.variance + x);
  }
}

void fused_levels(float spill, float fresh_share, const float* assumed_mismatch,
                  const float* const (&variances)[3], int first, int end, float* levels) {
  const float* const rows[3] = {variances[0], variances[1], variances[2]};
  for (int x = first; x < end; x += lanes()) {
    const Vec own = load(rows[1] + x);
    const Vec around =
        hn::MulSub(sum_of_nine(rows[0] + x, rows[1] + x, rows[2] + x), splat(1.0F / 9), own);
    const Vec share = hn::MulAdd(above_zero(around), splat(spill), own);
    const Vec fresh =
        hn::IfThenElse(hn::Eq(load(assumed_mismatch + x), zero()), splat(fresh_share), splat(1));
    const Vec left = hn::MulAdd(fresh, hn::Sub(share, splat(1)), splat(1));
    store(hn::Mul(load(levels + x), hn::Sqrt(hn::Abs(left))), levels + x);
  }
}

void narrow(const float* states, int count, uint16_t* codes) {
  const hn::Rebind<uint16_t, Tag> words;
  for (int x = 0; x < count; x += lanes())
    hn::StoreU(hn::DemoteTo(words, hn::NearestInt(load(states + x))), words, codes + x);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(measure);
HWY_EXPORT(choose);
HWY_EXPORT(fused_levels);
HWY_EXPORT(narrow);

void measure_mismatch(Target target, const DifferenceNoise& noise, const EvidenceRow (&evidence)[3],
                      int first, int end, const MismatchRow& mismatch) {
  SUREBAND_DISPATCH(target, measure)(noise, evidence, first, end, mismatch);
}

void choose_gains(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                  const EvidenceRow& evidence, const MismatchRow (&mismatch)[3], int first, int end,
                  const GainRow& gains, const OutcomeRow& outcome) {
  SUREBAND_DISPATCH(target, choose)
  (settings, noise, evidence, mismatch, first, end, gains, outcome);
}

void write_fused_levels(Target target, const GainSettings& settings, const DifferenceNoise& noise,
                        const EvidenceRow& evidence, const float* const (&variances)[3], int first,
                        int end, float* levels) {
  SUREBAND_DISPATCH(target, fused_levels)
  (settings.spill, noise.fresh_share, evidence.assumed_mismatch, variances, first, end, levels);
}

void store_states(Target target, const float* states, int count, uint16_t* codes) {
  SUREBAND_DISPATCH(target, narrow)(states, count, codes);
}

}  // namespace sureband::detail
#endif
