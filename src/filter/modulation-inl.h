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
  constexpr float kSinSeries[] = {-1 / 39916800.0F, 1.0F / 362880, -1.0F / 5040,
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

// One point of the next group. `value` is ignored without a separate guide.
template <bool kGuided>
HWY_INLINE void modulate(float* phasor, const float* value, float value_origin, Point& point) {
  if constexpr (kGuided) {
    Vectors<2> harmonic;
    take_harmonics<1>(phasor, harmonic);
    const Vec centred = hn::Sub(load(value), splat(value_origin));
    point.set(0, harmonic[0]);
    point.set(1, harmonic[1]);
    point.set(2, hn::Mul(harmonic[0], centred));
    point.set(3, hn::Mul(harmonic[1], centred));
  } else {
    take_harmonics<2>(phasor, point);
  }
}

// What each half of a group adds to the moments. For a Gaussian k, t k = -k' and t^2 k = k + k''.
struct GroupFactors {
  GroupFactors(const Expansion& expansion, int group, bool guided) {
    for (int half = 0; half < 2; ++half) {
      const int term = guided ? group : 2 * group + half;
      const float frequency = static_cast<float>(2 * term + 1) * expansion.frequency;
      weight[half] = expansion.weights[term];
      slope[half] = weight[half] * frequency;
      curve[half] = weight[half] * (1 - frequency * frequency);
    }
  }
  float weight[2] = {};
  float slope[2] = {};
  float curve[2] = {};
};

template <bool kGuided>
HWY_INLINE void demodulate(const GroupFactors& factors, float* phasor, const Point& blurred,
                           float* moments) {
  constexpr int kTerms = kGuided ? 1 : 2;
  Vectors<2 * kTerms> harmonics;
  take_harmonics<kTerms>(phasor, harmonics);
  Point sums;
  load_point(moments, 0, sums);
  const auto add = [&](Moment moment, Vec part, float factor) SUREBAND_LAMBDA {
    sums.set(moment, hn::MulAdd(part, splat(factor), sums[moment]));
  };
  SUREBAND_UNROLL
  for (int half = 0; half < 2; ++half) {
    const Vec cos = harmonics[2 * half * (kTerms - 1)];
    const Vec sin = harmonics[2 * half * (kTerms - 1) + 1];
    const Vec even = hn::MulAdd(cos, blurred[2 * half], hn::Mul(sin, blurred[2 * half + 1]));
    const Vec odd = hn::NegMulAdd(sin, blurred[2 * half], hn::Mul(cos, blurred[2 * half + 1]));
    const bool of_values = kGuided && half == 1;
    add(of_values ? kValue : kWeight, even, factors.weight[half]);
    add(of_values ? kSlopeValue : kSlope, odd, factors.slope[half]);
    if constexpr (!kGuided) add(kSlopeValue, even, factors.curve[half]);
  }
  SUREBAND_UNROLL
  for (int moment = 0; moment < kPlanes; ++moment) {
    if (kGuided || moment != kValue) store(sums[moment], moments + moment * lanes());
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
