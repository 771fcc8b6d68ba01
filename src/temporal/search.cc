#include "src/temporal/search.h"

#include <hwy/cache_control.h>

#include <cmath>
#include <cstdlib>

#include "src/base/features.h"
#include "src/base/integer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/temporal/search.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// A match that leaves this many times the noise's energy is worth looking further for,
constexpr float kPoorMatch = 1.15F;
// and one that leaves this many is worth looking anywhere for.
constexpr float kNoMatch = 1.6F;
// The share of a block's mean difference that is ignored. A change of brightness is no motion, yet
// in a plain area motion shows as nothing else.
constexpr float kOffsetIgnored = 0.9F;

struct Shift {
  int x = 0;
  int y = 0;
};

HWY_INLINE Shift nearest(Motion motion) {
  static_assert(kMotionFractions == 16);
  return {(motion.x + 8) >> 4, (motion.y + 8) >> 4};
}

HWY_INLINE Motion median(Motion a, Motion b, Motion c) {
  const auto middle = [](int16_t p, int16_t q, int16_t r) {
    return std::max(std::min(p, q), std::min(std::max(p, q), r));
  };
  return {middle(a.x, b.x, c.x), middle(a.y, b.y, c.y)};
}

// Sums over a block of the history's slopes and of its difference from the new frame.
struct Slopes {
  float xx, xy, yy, x_error, y_error;
};

// The measurements of one block.
class Matcher {
 public:
  HWY_INLINE Matcher(const BlockRow& row, int left, int row_step, EdgeCopy& scratch)
      : row_(row),
        left_(left),
        row_step_(row_step),
        samples_(static_cast<float>(divide_up(row.rows, row_step) * kMotionBlock)),
        scratch_(scratch) {}

  [[nodiscard]] HWY_INLINE float samples() const { return samples_; }

  [[nodiscard]] HWY_INLINE float fingerprint() const {
    Vec sum = zero();
    for (int y = 0; y < row_.rows; y += row_step_) {
      SUREBAND_UNROLL
      for (int x = 0; x < kMotionBlock; x += lanes())
        sum = hn::MulAdd(sum, splat(-0.9931F), load(row_.fresh[y] + left_ + x));
    }
    static constexpr float kRootsOfPrimes[kMaxLanes] = {
        1.414F, 1.732F, 2.236F, 2.646F, 3.317F, 3.606F, 4.123F, 4.359F,
        4.796F, 5.385F, 5.568F, 6.083F, 6.403F, 6.557F, 6.856F, 7.281F};
    return sum_of_lanes(hn::Mul(sum, load(kRootsOfPrimes)));
  }

  [[nodiscard]] HWY_NOINLINE float error(Shift shift) const {
    const RowsAt old = row_.old_window(left_ + shift.x, shift.y, kMotionBlock, row_.rows, scratch_);
    Vec sum = zero();
    Vec squares = zero();
    for (int y = 0; y < row_.rows; y += row_step_) {
      const float* const from = row_.fresh[y] + left_;
      const float* const to = old[y];
      // Each row is added up apart, so that rows do not wait for one another.
      Vec row_sum = hn::Sub(load(from), load(to));
      Vec row_squares = hn::Mul(row_sum, row_sum);
      SUREBAND_UNROLL
      for (int x = lanes(); x < kMotionBlock; x += lanes()) {
        const Vec difference = hn::Sub(load(from + x), load(to + x));
        row_sum = hn::Add(row_sum, difference);
        row_squares = hn::MulAdd(difference, difference, row_squares);
      }
      sum = hn::Add(sum, row_sum);
      squares = hn::Add(squares, row_squares);
    }
    const float total = sum_of_lanes(sum);
    return sum_of_lanes(squares) - kOffsetIgnored * total * (total / samples_);
  }

  // The sums are in units of `variance`. If `kAligned`, the block's stored differences are used.
  template <bool kAligned>
  [[nodiscard]] HWY_INLINE Slopes slopes(Shift shift, float variance) const {
    const RowsAt old = row_.old_window(left_ + shift.x - 1, shift.y - 1, kMotionBlock + 2,
                                       row_.rows + 2, scratch_);
    Vec xx = zero();
    Vec xy = zero();
    Vec yy = zero();
    Vec x_error = zero();
    Vec y_error = zero();
    Vec x_sum = zero();
    Vec y_sum = zero();
    Vec error_sum = zero();
    for (int y = 0; y < row_.rows; y += row_step_) {
      const float* const middle = old[y + 1] + 1;
      SUREBAND_UNROLL
      for (int x = 0; x < kMotionBlock; x += lanes()) {
        const Vec across = hn::Sub(load(middle + x + 1), load(middle + x - 1));
        const Vec down = hn::Sub(load(old[y + 2] + x + 1), load(old[y] + x + 1));
        const Vec difference = kAligned
                                   ? load(row_.difference[y] + left_ + x)
                                   : hn::Sub(load(row_.fresh[y] + left_ + x), load(middle + x));
        xx = hn::MulAdd(across, across, xx);
        xy = hn::MulAdd(across, down, xy);
        yy = hn::MulAdd(down, down, yy);
        x_error = hn::MulAdd(across, difference, x_error);
        y_error = hn::MulAdd(down, difference, y_error);
        x_sum = hn::Add(x_sum, across);
        y_sum = hn::Add(y_sum, down);
        error_sum = hn::Add(error_sum, difference);
      }
    }
    const Vec offset = splat(kOffsetIgnored * sum_of_lanes(error_sum) / samples_);
    const float half = 0.5F / variance;  // The slopes above span two samples.
    return {sum_of_lanes(xx) * half / 2, sum_of_lanes(xy) * half / 2, sum_of_lanes(yy) * half / 2,
            sum_of_lanes(hn::NegMulAdd(x_sum, offset, x_error)) * half,
            sum_of_lanes(hn::NegMulAdd(y_sum, offset, y_error)) * half};
  }

 private:
  const BlockRow& row_;
  int left_;
  int row_step_;
  float samples_;
  EdgeCopy& scratch_;
};

// Keeps the best shift by whole samples so far.
class Search {
 public:
  HWY_INLINE Search(const SearchSettings& settings, const Matcher& matcher, SearchNoise noise,
                    Motion expected)
      : settings_(settings),
        matcher_(matcher),
        expected_(expected),
        // Fewer rows make every sum smaller, and the constants must keep their proportion.
        unit_(noise.variance * noise.colour * matcher.samples() / (kMotionBlock * kMotionBlock)),
        straying_(unit_ * (settings.straying +
                           settings.noisy_straying * std::sqrt(noise.history_variance))),
        noise_energy_(matcher.samples() * noise.variance * (1 + noise.history_variance)),
        error_(matcher.error({})),
        cost_(error_ + std::min(penalty({}), unit_ * settings.most_rest_cost) -
              unit_ * settings.rest_bonus) {}

  [[nodiscard]] HWY_INLINE bool leaves(float times_the_noise) const {
    return error_ > times_the_noise * noise_energy_;
  }

  HWY_INLINE void consider(Shift shift) {
    const int key = shift.y * 4 * kMotionAcross + shift.x;
    for (int i = 0; i < tried_count_; ++i) {
      if (tried_[i] == key) return;
    }
    consider_new(shift, key);
  }

  HWY_NOINLINE void look_around(int step) {
    const Shift centre = best_;
    consider({centre.x + step, centre.y});
    consider({centre.x - step, centre.y});
    consider({centre.x, centre.y + step});
    consider({centre.x, centre.y - step});
  }

  // A Lucas-Kanade step from the best shift.
  [[nodiscard]] HWY_INLINE Motion refine() const {
    const Motion whole{static_cast<int16_t>(best_.x * kMotionFractions),
                       static_cast<int16_t>(best_.y * kMotionFractions)};
    const float least = expected_.is_zero() ? settings_.least_explained_at_rest *
                                                  static_cast<float>(settings_.row_step)
                                            : settings_.least_explained;
    return step_from(whole, matcher_.slopes<false>(best_, unit_), 0.75F,
                     whole.is_zero() ? least : 0);
  }

  // A second step, once the block is aligned by the first. Noisy slopes make each step fall short.
  [[nodiscard]] HWY_NOINLINE Motion refine_again(Motion first) const {
    return step_from(first, matcher_.slopes<true>(best_, unit_), 0.2F, 0);
  }

 private:
  static constexpr int kRemembered = 16;

  // No step is taken that would lower the cost by less than `least`.
  [[nodiscard]] HWY_INLINE Motion step_from(Motion start, const Slopes& sums, float longest,
                                            float least) const {
    const auto pull = [&](int expected, int from) {
      const int fractions =
          std::clamp(expected - from, -kMotionFractions / 2, kMotionFractions / 2);
      return settings_.stiffness * static_cast<float>(fractions) / kMotionFractions;
    };
    const float xx = sums.xx + settings_.stiffness;
    const float yy = sums.yy + settings_.stiffness;
    const float x_error = sums.x_error + pull(expected_.x, start.x);
    const float y_error = sums.y_error + pull(expected_.y, start.y);
    const float determinant = xx * yy - sums.xy * sums.xy;
    const float x = (yy * x_error - sums.xy * y_error) / determinant;
    const float y = (xx * y_error - sums.xy * x_error) / determinant;
    if (!std::isfinite(x + y) || x * x_error + y * y_error < least) return start;
    const auto add = [=](int from, float step) {
      // Made positive, so that it is rounded down.
      const float fractions = (std::clamp(step, -longest, longest) + 1) * kMotionFractions + 0.5F;
      return static_cast<int16_t>(from - kMotionFractions + static_cast<int>(fractions));
    };
    return {add(start.x, x), add(start.y, y)};
  }

  [[nodiscard]] HWY_INLINE float penalty(Shift shift) const {
    const int distance = std::abs(shift.x * kMotionFractions - expected_.x) +
                         std::abs(shift.y * kMotionFractions - expected_.y);
    return straying_ * std::sqrt(static_cast<float>(distance) / kMotionFractions);
  }

  HWY_NOINLINE void consider_new(Shift shift, int key) {
    if (std::abs(shift.x) > kMotionAcross || std::abs(shift.y) > kMotionDown) return;
    if (tried_count_ < kRemembered) tried_[tried_count_++] = key;
    const float error = matcher_.error(shift);
    const float cost = error + penalty(shift);
    if (!(cost < cost_)) return;
    best_ = shift;
    error_ = error;
    cost_ = cost;
  }

  const SearchSettings& settings_;
  const Matcher& matcher_;
  Motion expected_;
  float unit_;
  float straying_;
  float noise_energy_;
  Shift best_{};
  float error_;
  float cost_;
  int tried_[kRemembered] = {};  // The first entry is the shift of zero.
  int tried_count_ = 1;
};

// Fine texture has no slope to descend, so some block must hit the right shift by chance. Its
// neighbours then pass that shift on.
HWY_INLINE Shift anywhere(uint32_t seed) {
  const uint32_t bits = (seed ^ (seed >> 15)) * 0x9E3779B1U;
  return {static_cast<int>((bits >> 20) % (2 * kMotionAcross + 1)) - kMotionAcross,
          static_cast<int>((bits >> 8 & 0xFFF) % (2 * kMotionDown + 1)) - kMotionDown};
}

// A block's rows are too many streams for the hardware to fetch ahead.
HWY_INLINE void prefetch(const BlockRow& row, int left, Shift shift) {
  constexpr int kAhead = 3 * kMotionBlock;
  if (left + kAhead >= row.width) return;
  const int x = std::clamp(left + kAhead + shift.x, 0, row.width - 1);
  const float* const* const old =
      row.old_rows + kHistoryReach + std::clamp(shift.y, -kMotionDown, kMotionDown) + 2;
  SUREBAND_UNROLL
  for (int y = 0; y < kMotionBlock; ++y) {
    hwy::Prefetch(old[y] + x);
    hwy::Prefetch(row.difference[y] + left + kAhead);
  }
}

void search(Target target, const SearchSettings& settings, const BlockRow& row,
            const RecordRows& records, int block, SearchNoise noise, uint32_t turn,
            AlignScratch& scratch) {
  BlockRecord& found = records.found[block];
  found = {records.last[block].motion, NAN};
  if (row.width < kMotionBlock) return;
  const int left = std::min(block * kMotionBlock, row.width - kMotionBlock);
  prefetch(row, left, nearest(found.motion));
  const Matcher matcher(row, left, settings.row_step, scratch.edge);
  found.fingerprint = matcher.fingerprint();
  if (records.repeats(block)) return;

  const int before = std::max(block - 1, 0);
  const int after = std::min(block + 1, records.count - 1);
  // A shaking camera makes the last frame's vectors useless, unless its jolt is added to them.
  const auto jolted = [&](const BlockRecord& record) {
    return Motion{static_cast<int16_t>(record.motion.x + records.jolt.x),
                  static_cast<int16_t>(record.motion.y + records.jolt.y)};
  };
  const auto above = [&](int index) {
    return records.above != nullptr ? records.above[index].motion : jolted(records.last[index]);
  };
  const Motion near[] = {jolted(records.last[block]),
                         above(before),
                         above(block),
                         above(after),
                         jolted(records.last[before]),
                         jolted(records.last_below[block]),
                         jolted(records.last[after]),
                         records.camera};
  const Motion expected =
      median(near[0], median(near[1], near[2], near[3]), median(near[4], near[5], near[6]));
  Search search(settings, matcher, noise, expected);
  for (const Motion motion : near) search.consider(nearest(motion));

  const uint32_t seed = turn + static_cast<uint32_t>(block);
  if (seed % static_cast<uint32_t>(settings.thorough_every) == 0) {
    const bool is_poor = search.leaves(kPoorMatch);
    if (is_poor) {
      const auto other = seed * 7 % static_cast<uint32_t>(records.count);
      search.consider(nearest(records.last_elsewhere[other].motion));
    }
    if (search.leaves(kNoMatch)) {
      search.consider(anywhere(turn * 0x85EBCA6BU + seed * 0xC2B2AE35U));
      search.look_around(8);
    }
    if (is_poor || settings.always_descends) {
      for (const int step : {4, 2, 1}) search.look_around(step);
    }
  }
  found.motion = search.refine();
  if (!kWithLargePresets || !settings.refines_twice || found.motion.is_zero() ||
      left != block * kMotionBlock)
    return;
  subtract_aligned(target, 6, row, block, found.motion, scratch);
  found.motion = search.refine_again(found.motion);
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(search);

void search_block(Target target, const SearchSettings& settings, const BlockRow& row,
                  const RecordRows& records, int block, SearchNoise noise, uint32_t turn,
                  AlignScratch& scratch) {
  SUREBAND_DISPATCH(target, search)(target, settings, row, records, block, noise, turn, scratch);
}

}  // namespace sureband::detail
#endif
