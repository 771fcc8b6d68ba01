// Modulation by the expansion's complex exponentials, and demodulation into a filter's sums.
//
// A group is four real planes. A guided filter spends them on one term: the exponential, and the
// exponential times the value. When the guide is the value itself, the value-weighted sums are
// derivatives of the kernel and follow from the exponential alone, so a group holds two terms.
#if defined(SUREBAND_SRC_FILTER_MODULATION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_MODULATION_INL_H_
#undef SUREBAND_SRC_FILTER_MODULATION_INL_H_
#else
#define SUREBAND_SRC_FILTER_MODULATION_INL_H_
#endif

#include "src/filter/deriche-inl.h"
#include "src/filter/expansion.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// A point's next harmonic, and the rotation that leads to the one after it.
enum Phasor { kCos, kSin, kTurnCos, kTurnSin };

// Sums over the window of w, w t, w v and w t v, where t is the guide's step and v the value.
// With no separate guide, v is t: kValue is left out and kSlope serves for it.
enum Moment { kWeight, kSlope, kValue, kSlopeValue };

// |angle| is at most pi / 2, where these series are good to 5e-7.
HWY_INLINE void start_phasor(Vec angle, float* point) {
  const Vec square = hn::Mul(angle, angle);
  constexpr float kCosSeries[] = {-1.0F / 3628800, 1.0F / 40320, -1.0F / 720, 1.0F / 24, -0.5F, 1};
  constexpr float kSinSeries[] = {-1.0F / 39916800, 1.0F / 362880, -1.0F / 5040,
                                  1.0F / 120,       -1.0F / 6,     1};
  Vec cos = splat(kCosSeries[0]);
  Vec sin = splat(kSinSeries[0]);
  SUREBAND_UNROLL
  for (int n = 1; n < 6; ++n) {
    cos = hn::MulAdd(cos, square, splat(kCosSeries[n]));
    sin = hn::MulAdd(sin, square, splat(kSinSeries[n]));
  }
  sin = hn::Mul(sin, angle);
  store(cos, point + kCos * lanes());
  store(sin, point + kSin * lanes());
  store(hn::MulSub(cos, cos, hn::Mul(sin, sin)), point + kTurnCos * lanes());
  store(hn::Mul(hn::Add(sin, sin), cos), point + kTurnSin * lanes());
}

// Gives the cosine and sine of the next kTerms harmonics, by angle addition.
template <int kTerms>
HWY_INLINE void take_harmonics(float* point, Vectors<2 * kTerms>& harmonics) {
  const Vec turn_cos = load(point + kTurnCos * lanes());
  const Vec turn_sin = load(point + kTurnSin * lanes());
  Vec cos = load(point + kCos * lanes());
  Vec sin = load(point + kSin * lanes());
  SUREBAND_UNROLL
  for (int term = 0; term < kTerms; ++term) {
    harmonics.set(2 * term, cos);
    harmonics.set(2 * term + 1, sin);
    const Vec turned = hn::NegMulAdd(sin, turn_sin, hn::Mul(cos, turn_cos));
    sin = hn::MulAdd(cos, turn_sin, hn::Mul(sin, turn_cos));
    cos = turned;
  }
  store(cos, point + kCos * lanes());
  store(sin, point + kSin * lanes());
}

template <bool kGuided>
HWY_INLINE void modulate(float* HWY_RESTRICT phasors, const float* values, ptrdiff_t value_stride,
                         float value_origin, int count, float* HWY_RESTRICT line) {
  constexpr int kTerms = kGuided ? 1 : 2;
  for (int n = 0; n < count; ++n) {
    Vectors<2 * kTerms> harmonics;
    take_harmonics<kTerms>(phasors + n * point_floats(), harmonics);
    float* const point = line + n * point_floats();
    SUREBAND_UNROLL
    for (int i = 0; i < 2 * kTerms; ++i) store(harmonics[i], point + i * lanes());
    if constexpr (kGuided) {
      const Vec value = hn::Sub(load(values + n * value_stride), splat(value_origin));
      store(hn::Mul(harmonics[0], value), point + 2 * lanes());
      store(hn::Mul(harmonics[1], value), point + 3 * lanes());
    }
  }
}

template <bool kGuided>
HWY_INLINE void demodulate(const Expansion& expansion, int first_term, float* HWY_RESTRICT phasors,
                           const float* HWY_RESTRICT blurred, int count,
                           float* HWY_RESTRICT moments) {
  constexpr int kTerms = kGuided ? 1 : 2;
  // For a Gaussian k, t k = -k' and t^2 k = k + k''.
  float weight[2];
  float slope[2];
  float curve[2];
  for (int half = 0; half < 2; ++half) {
    const int term = first_term + half * (kTerms - 1);
    const float frequency = static_cast<float>(2 * term + 1) * expansion.frequency;
    weight[half] = expansion.weights[term];
    slope[half] = weight[half] * frequency;
    curve[half] = weight[half] * (1 - frequency * frequency);
  }
  for (int n = 0; n < count; ++n) {
    Vectors<2 * kTerms> harmonics;
    take_harmonics<kTerms>(phasors + n * point_floats(), harmonics);
    const float* const point = blurred + n * point_floats();
    float* const sums = moments + n * point_floats();
    const auto add = [sums](Moment moment, Vec part, float factor) HWY_ATTR {
      float* const sum = sums + moment * lanes();
      store(hn::MulAdd(part, splat(factor), load(sum)), sum);
    };
    SUREBAND_UNROLL
    for (int half = 0; half < 2; ++half) {
      const Vec cos = harmonics[2 * half * (kTerms - 1)];
      const Vec sin = harmonics[2 * half * (kTerms - 1) + 1];
      const Vec blurred_cos = load(point + 2 * half * lanes());
      const Vec blurred_sin = load(point + (2 * half + 1) * lanes());
      const Vec even = hn::MulAdd(cos, blurred_cos, hn::Mul(sin, blurred_sin));
      const Vec odd = hn::NegMulAdd(sin, blurred_cos, hn::Mul(cos, blurred_sin));
      const bool of_values = kGuided && half == 1;
      add(of_values ? kValue : kWeight, even, weight[half]);
      add(of_values ? kSlopeValue : kSlope, odd, slope[half]);
      if constexpr (!kGuided) add(kSlopeValue, even, curve[half]);
    }
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
