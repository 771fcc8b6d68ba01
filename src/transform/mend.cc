#include "src/transform/mend.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/transform/mend.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Sums of a few samples must not overflow.
constexpr float kLargestSample = 1e37F;

Holes mend_run(float* run, int count, float reach) {
  Holes holes;
  bool sound[kMaxLanes];
  float least = INFINITY;
  for (int i = 0; i < count; ++i) {
    sound[i] = std::abs(run[i]) <= kLargestSample;
    if (std::isnan(run[i])) holes.nans |= static_cast<uint16_t>(1U << i);
    if (sound[i] && run[i] != 0) least = std::min(least, std::abs(run[i]));
  }
  for (int i = 0; i < count && least > reach; ++i) {
    if (run[i] != 0) continue;
    holes.zeros |= static_cast<uint16_t>(1U << i);
    sound[i] = false;
  }
  if (std::none_of(sound, sound + count, [](bool is_sound) { return is_sound; })) {
    std::fill_n(run, count, 0.0F);
    return holes;
  }
  for (int i = 0; i < count; ++i) {
    if (sound[i]) continue;
    for (int distance = count; distance > 0; --distance) {
      if (i + distance < count && sound[i + distance]) run[i] = run[i + distance];
      if (i >= distance && sound[i - distance]) run[i] = run[i - distance];
    }
  }
  return holes;
}

// `holes` may be null.
void mend_row(float* row, int count, float reach, Holes* holes) {
  const bool looks_for_zeros = reach < INFINITY;
  for (int first = 0; first < count; first += kMaxLanes) {
    const int end = std::min(first + kMaxLanes, count);
    bool is_sound = true;
    bool has_zero = false;
    bool is_in_reach = false;
    for (int x = first; x < end; x += lanes()) {
      const Vec value = load(row + x);
      is_sound &= hn::AllTrue(Tag(), no_larger(value, splat(kLargestSample)));
      if (!looks_for_zeros) continue;
      const auto is_zero = hn::Eq(value, zero());
      has_zero |= !hn::AllFalse(Tag(), is_zero);
      is_in_reach |= !hn::AllFalse(Tag(), hn::AndNot(is_zero, no_larger(value, splat(reach))));
    }
    // The lanes past a short run hold anything.
    const bool is_plain = is_sound && (!has_zero || (is_in_reach && end - first == kMaxLanes));
    const Holes found = is_plain ? Holes() : mend_run(row + first, end - first, reach);
    if (holes != nullptr) holes[first / kMaxLanes] = found;
  }
}

void mend_words(uint16_t* row, int count, uint16_t reach, Holes* holes) {
  const hn::CappedTag<uint16_t, kMaxLanes> words;
  for (int first = 0; first < count; first += kMaxLanes, ++holes) {
    const int length = std::min(kMaxLanes, count - first);
    bool has_zero = false;
    bool is_in_reach = false;
    for (int x = first; x < first + length; x += static_cast<int>(hn::Lanes(words))) {
      const auto value = hn::LoadU(words, row + x);
      const auto is_zero = hn::Eq(value, hn::Zero(words));
      const auto is_near = hn::Eq(hn::SaturatedSub(value, hn::Set(words, reach)), hn::Zero(words));
      has_zero |= !hn::AllFalse(words, is_zero);
      is_in_reach |= !hn::AllFalse(words, hn::AndNot(is_zero, is_near));
    }
    *holes = {};
    if (!has_zero || (is_in_reach && length == kMaxLanes)) continue;
    float run[kMaxLanes];
    std::copy_n(row + first, length, run);
    *holes = mend_run(run, length, reach);
    for (int i = 0; i < length; ++i) row[first + i] = static_cast<uint16_t>(run[i]);
  }
}

void extend_row(float* row, int count, float max_code, float below, float above) {
  for_each_vector(count, [&](ptrdiff_t x) SUREBAND_LAMBDA {
    const Vec value = load(row + x);
    // Codes are not negative, so their bits, as integers, are in the same order.
    const hn::RebindToSigned<Tag> bits;
    const auto is_lower = hn::Lt(hn::BitCast(bits, value), hn::BitCast(bits, splat(max_code)));
    const Vec bright = hn::IfThenElse(hn::RebindMask(Tag(), is_lower), value, splat(above));
    store(hn::IfThenElse(hn::Eq(value, zero()), splat(below), bright), row + x);
  });
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(mend_row);
HWY_EXPORT(mend_words);
HWY_EXPORT(extend_row);

namespace {

template <typename Sample>
void mark(const Holes* holes, uint16_t Holes::*kind, Sample value, int count, Sample* row) {
  for (int first = 0; first < count; first += kMaxLanes, ++holes) {
    for (int x = first, bits = holes->*kind; bits != 0; ++x, bits >>= 1) {
      if ((bits & 1) != 0) row[x] = value;
    }
  }
}

}  // namespace

void mend_dead_samples(Target target, float* row, int count) {
  SUREBAND_DISPATCH(target, mend_row)(row, count, INFINITY, nullptr);
}

void fill_holes(Target target, float* row, int count, float reach, Holes* holes) {
  SUREBAND_DISPATCH(target, mend_row)(row, count, reach, holes);
}

void fill_holes(Target target, uint16_t* row, int count, uint16_t reach, Holes* holes) {
  SUREBAND_DISPATCH(target, mend_words)(row, count, reach, holes);
}

void restore_holes(const Holes* holes, int count, float* row) {
  mark(holes, &Holes::nans, float{NAN}, count, row);
  mark(holes, &Holes::zeros, 0.0F, count, row);
}

void restore_holes(const Holes* holes, int count, uint16_t* row) {
  mark(holes, &Holes::zeros, uint16_t{0}, count, row);
}

void extend_clipped(Target target, float* row, int count, float max_code, float sigma_at_zero,
                    float sigma_at_max) {
  // Clipping cuts off a mean of 0.8 sigma if the true brightness is at the limit, and 0.5 if it is
  // a sigma inside. This one value keeps the bias under 0.05 sigma; uncorrected, it reaches 0.4.
  constexpr float kMeanExcess = 0.72F;
  SUREBAND_DISPATCH(target, extend_row)
  (row, count, max_code, -kMeanExcess * sigma_at_zero, max_code + kMeanExcess * sigma_at_max);
}

}  // namespace sureband::detail
#endif
