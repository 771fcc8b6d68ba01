#include "src/noise/levels.h"

#include "src/base/integer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/noise/levels.cc"
#include <hwy/foreach_target.h>

#include "src/base/bins-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void average_row(const BinRows& bins, int count, float* means) {
  const BinRows from = bins;
  for (int bin = 0; bin < count; bin += lanes()) {
    const auto column = [&](int vector) SUREBAND_LAMBDA {
      const int x = kBinSize * bin + vector * lanes();
      return hn::Add(hn::Add(load(from.rows[0] + x), load(from.rows[1] + x)),
                     hn::Add(load(from.rows[2] + x), load(from.rows[3] + x)));
    };
    const Vec sum =
        add_lane_pairs(add_lane_pairs(column(0), column(1)), add_lane_pairs(column(2), column(3)));
    store(hn::Mul(sum, splat(1.0F / (kBinSize * kBinSize))), means + bin);
  }
}

// interpolate() for a vector of positions, as a sum of ramps.
template <int kCount>
HWY_INLINE Vec look_up(const float (&values)[kCount], Vec position) {
  Vec value = splat(values[0]);
  for (int i = 1; i < kCount; ++i, position = hn::Sub(position, splat(1)))
    value = hn::MulAdd(clamp(position, zero(), splat(1)), splat(values[i] - values[i - 1]), value);
  return value;
}

void expect_row(const Unevenness& model, float bin_width, float down, int first_bin, int count,
                float* row) {
  const FieldAxis axis = model.across;
  float nodes[kMostFieldNodes];
  for (int i = 0; i < kMostFieldNodes; ++i)
    nodes[i] = model.has_field ? model.field_at(axis.share_at(i), down) : 1;
  for (int bin = 0; bin < count; bin += lanes()) {
    const Vec centre = sample_middles(first_bin + bin);
    const Vec field = model.has_field
                          ? look_up(nodes, hn::Sub(hn::Mul(centre, splat(bin_width * axis.scale)),
                                                   splat(axis.inset)))
                          : splat(1);
    Vec variance = field;
    if (model.has_curve) {
      const Vec lift = hn::Sub(load(row + bin), splat(model.axis.darkest));
      // Never 0 or infinite, whose roots are not numbers on ARMv7.
      const Vec position = hn::Sqrt(clamp(hn::Mul(lift, splat(model.axis.scale)), splat(1e-6F),
                                          splat(kCurveKnots * kCurveKnots)));
      variance = hn::Mul(variance, look_up(model.curve, position));
      if (model.read_share[0] > 0) {
        const Vec twice = hn::Mul(variance, look_up(model.read_share, position));
        variance = hn::MulAdd(twice, hn::Sub(field, splat(1)), variance);
      }
    }
    store(variance, row + bin);
  }
}

// Caps an energy, so that a wild sample leaves no NaN in the running sums.
HWY_INLINE Vec bounded(Vec energy) {
  const Vec most = splat(1e6F);
  return hn::IfThenElse(no_larger(energy, most), energy, most);
}

// From the sum of the six differences in a pair of quads, gives 1 if the pair holds a single value,
// -1 if it varies no more than noise does, and otherwise 0. Lettering has flat ground and steep
// strokes. A codec also leaves flat blocks, but among noise, whose votes cancel theirs.
HWY_INLINE Vec vote_for_lettering(Vec steps, float inverse_whole) {
  constexpr float kFaintSteps = 8;  // In sigmas: about the mean that white noise gives.
  const auto is_faint = hn::Lt(steps, splat(kFaintSteps / inverse_whole));
  return hn::IfThenElse(hn::Eq(steps, zero()), splat(1), hn::IfThenElseZero(is_faint, splat(-1)));
}

// Takes two pairs of 2x2 quads in each bin. The quads of a pair overlap by a corner, so that pixels
// which were doubled, as chroma often is, show their noise in one of them. Writes the mean square
// of the quads' diagonal detail, in expected variances, and the pairs' votes for lettering.
void gauge_bins(const BinRows& bins, const GrainScale& scale, int first, int end, float* grain,
                float* votes) {
  const BinRows from = bins;
  const Vec to_detail = splat(scale.inverse_sigma / 4);
  const float inverse_whole = scale.inverse_whole;
  for (int bin = first; bin < end; bin += lanes()) {
    Vectors<2> squares;
    Vectors<2> steps;
    squares.clear();
    steps.clear();
    SUREBAND_UNROLL
    for (int i = 0; i < 4; ++i) {
      const int half = i % 2;
      const int x = kBinSize * bin + 2 * half * lanes() + i / 2;
      const float* const upper = from.rows[i / 2] + x;
      const float* const lower = from.rows[i / 2 + 1] + x;
      const Vec top_left = load(upper);
      const Vec top_right = load(upper + lanes());
      const Vec down_left = hn::Sub(load(lower), top_left);
      const Vec down_right = hn::Sub(load(lower + lanes()), top_right);
      const Vec down = even_lanes(down_left, down_right);
      const Vec twist = hn::Sub(odd_lanes(down_left, down_right), down);
      const Vec across = hn::Sub(odd_lanes(top_left, top_right), even_lanes(top_left, top_right));
      const Vec detail = hn::Mul(twist, to_detail);
      squares.set(half, hn::MulAdd(detail, detail, squares[half]));
      const Vec own = hn::Add(hn::Add(hn::Abs(down), hn::Abs(across)), hn::Abs(twist));
      steps.set(half, i < 2 ? own : hn::Add(steps[half], own));
    }
    store(bounded(add_lane_pairs(squares[0], squares[1])), grain + bin);
    store(add_lane_pairs(vote_for_lettering(steps[0], inverse_whole),
                         vote_for_lettering(steps[1], inverse_whole)),
          votes + bin);
  }
}

// Writes the square of the diagonal detail among the means of each bin's four quarters, in expected
// variances.
void gauge_quarters(const BinRows& bins, float inverse_sigma, int first, int end, float* squares) {
  const BinRows from = bins;
  for (int bin = first; bin < end; bin += lanes()) {
    const auto down = [&](int vector) SUREBAND_LAMBDA {
      const int x = kBinSize * bin + vector * lanes();
      return hn::Add(hn::Sub(load(from.rows[0] + x), load(from.rows[2] + x)),
                     hn::Sub(load(from.rows[1] + x), load(from.rows[3] + x)));
    };
    const Vec left = add_lane_pairs(down(0), down(1));
    const Vec right = add_lane_pairs(down(2), down(3));
    const Vec detail =
        hn::Mul(hn::Sub(even_lanes(left, right), odd_lanes(left, right)), splat(inverse_sigma / 4));
    store(bounded(hn::Mul(detail, detail)), squares + bin);
  }
}

// The rows of a GrainMemory. A frame runs only one GrainScale::Check, so the two share a row.
enum MemoryRow {
  kEnergy,
  kWeights,
  kLeftVotes,
  kRightVotes,
  kVotesAbove,
  kCoarserEnergy = kLeftVotes
};
static_assert(kVotesAbove + 1 == GrainMemory::kRows);

// 0 for bins with a vote for lettering on every side, and 1 for the rest. A black bar or a
// highlight nearby wins the vote on one side only. `memory` points at the bins' column.
HWY_INLINE Vec lacks_lettering(const float* votes, float* memory, ptrdiff_t stride) {
  const auto at = [&](MemoryRow row) { return memory + row * stride; };
  const auto side = [&](int way) SUREBAND_LAMBDA {
    return hn::Add(load(votes), hn::Add(load(votes + way), load(votes + 2 * way)));
  };
  const Vec next_left = side(-1);
  const Vec next_right = side(1);
  const Vec below =
      hn::Min(hn::Add(load(at(kLeftVotes)), next_left), hn::Add(load(at(kRightVotes)), next_right));
  const Vec around = hn::Min(load(at(kVotesAbove)), below);
  store(next_left, at(kLeftVotes));
  store(next_right, at(kRightVotes));
  store(below, at(kVotesAbove));
  // Of the 12 pairs on a side, one may repeat by chance, where noise is clipped.
  return clamp(hn::Sub(splat(2), around), zero(), splat(1));
}

void level_row(const GrainScale& scale, const BinRows& next, const GrainMemory& memory,
               const float* expected, int count, float* levels) {
  float gauged[2][kLevelPiece + 2 * kMaxLanes];
  float* const grain = gauged[0] + kLevelReach;
  float* const checked = gauged[1] + kLevelReach;
  const int end = round_up(count, lanes()) + kLevelReach;
  const bool checks_coarser = scale.check == GrainScale::Check::coarser_detail;
  gauge_bins(next, scale, -kLevelReach, end, grain, checked);
  if (checks_coarser) gauge_quarters(next, scale.inverse_whole, -kLevelReach, end, checked);
  // Rounding can hide a variance of `hidden`, and makes noise below `faint` repeat its values.
  const float code = scale.code * scale.inverse_sigma;
  const Vec hidden = splat(code * code / 4);
  const Vec faint = splat(4 * code * code);
  for (int bin = 0; bin < count; bin += lanes()) {
    const auto at = [&](MemoryRow row) { return memory.first + row * memory.stride + bin; };
    constexpr float kFading = 0.75F;
    Vec energy = hn::Mul(load(at(kEnergy)), splat(kFading));
    Vec weights = hn::Mul(load(at(kWeights)), splat(kFading));
    Vec coarser = zero();
    const Vec model = load(expected + bin);
    const Vec inverse = hn::Div(splat(1), hn::Max(model, splat(kLeastLevel * kLeastLevel)));
    // An edge counts for no more than noise might, and a noise-free black bar for nothing.
    const auto ratio = [&](const float* squares) SUREBAND_LAMBDA {
      return hn::Min(hn::Mul(load(squares), inverse), splat(3));
    };
    constexpr float kLeastRatio = 0.05F;
    SUREBAND_UNROLL
    for (int i = -kLevelReach; i <= kLevelReach; ++i) {
      const Vec fine = ratio(grain + bin + i);
      const Vec weight = hn::Min(fine, splat(kLeastRatio));
      energy = hn::MulAdd(weight, fine, energy);
      weights = hn::Add(weights, weight);
      if (checks_coarser) coarser = hn::MulAdd(weight, ratio(checked + bin + i), coarser);
    }
    store(energy, at(kEnergy));
    store(weights, at(kWeights));
    const Vec unit = hn::Div(model, hn::Add(weights, splat(1e-20F)));
    const Vec shown = hn::Mul(energy, unit);
    Vec most =
        hn::Max(hn::Mul(shown, splat(scale.tolerance)), hn::Min(hn::Mul(shown, splat(16)), hidden));
    if (checks_coarser) {
      coarser = hn::MulAdd(load(at(kCoarserEnergy)), splat(kFading), coarser);
      store(coarser, at(kCoarserEnergy));
      // Coarser detail has a quarter of the samples and more of the picture, so often reads high.
      constexpr float kBelieved = 0.85F;
      most = hn::Max(most, hn::Mul(hn::Mul(coarser, unit), splat(kBelieved)));
    }
    Vec variance = hn::Min(model, most);
    if (scale.check == GrainScale::Check::repeats) {
      const Vec noisy = lacks_lettering(checked + bin, at(kEnergy), memory.stride);
      variance = hn::IfThenElse(no_larger(model, faint), variance, hn::Mul(variance, noisy));
    }
    store(hn::Sqrt(hn::Max(variance, splat(kLeastLevel * kLeastLevel))), levels + bin);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(average_row);
HWY_EXPORT(expect_row);
HWY_EXPORT(level_row);

void average_bins(Target target, const BinRows& bins, int count, float* means) {
  SUREBAND_DISPATCH(target, average_row)(bins, count, means);
}

void expect_variance(Target target, const Unevenness& unevenness, float bin_width, float down,
                     int first_bin, int count, float* brightness) {
  SUREBAND_DISPATCH(target, expect_row)(unevenness, bin_width, down, first_bin, count, brightness);
}

void find_levels(Target target, const GrainScale& scale, const BinRows& next,
                 const GrainMemory& memory, const float* expected, int count, float* levels) {
  SUREBAND_DISPATCH(target, level_row)(scale, next, memory, expected, count, levels);
}

}  // namespace sureband::detail
#endif
