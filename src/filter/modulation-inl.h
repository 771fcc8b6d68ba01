// The recursive engine's modulation and demodulation. With the range kernel k written as a sum of
// weight * cos(frequency * t), the sum of k(g[q] - g[p]) * x[q] over a Gaussian window is, for each
// term, the real part of exp(-i frequency g[p]) * blur(exp(i frequency g) * x). Here g is the
// guide.
// Four real planes are blurred together, and are called a set. With a separate guide they hold one
// term: the exponential, and the exponential times the value. When the guide is the value itself,
// the sums over values are derivatives of the kernel and follow from the exponential alone, so a
// set holds two terms.
#if defined(SUREBAND_SRC_FILTER_MODULATION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_MODULATION_INL_H_
#undef SUREBAND_SRC_FILTER_MODULATION_INL_H_
#else
#define SUREBAND_SRC_FILTER_MODULATION_INL_H_
#endif

#include "src/filter/expansion.h"
#include "src/filter/moments.h"
#include "src/filter/strips-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

// A pixel's phasor holds two consecutive odd harmonics of its angle a, each as a cosine and a sine,
// and then the vector kTurn, which is 2 cos(2 a). They advance by Chebyshev's recurrence,
//   h[n + 2] = 2 cos(2 a) h[n] - h[n - 2],
// in which each new harmonic replaces the older of the two.
inline constexpr int kTurn = 4;

HWY_INLINE int phasor_floats() { return kPhasorVectors * lanes(); }

// Which of a phasor's harmonics a set advances and uses.
enum class Terms { first, second, both };

// Chebyshev's series, which are within 6e-7 for angles up to pi / 2.
HWY_INLINE void cos_and_sin(Vec angle, Vec& cos, Vec& sin) {
  const Vec square = hn::Mul(angle, angle);
  cos = hn::MulAdd(square, splat(2.31531742e-5F), splat(-1.38536669e-3F));
  cos = hn::MulAdd(cos, square, splat(4.16635789e-2F));
  cos = hn::MulAdd(cos, square, splat(-0.499999051F));
  cos = hn::MulAdd(cos, square, splat(0.999999953F));
  sin = hn::MulAdd(square, splat(-1.83627486e-4F), splat(8.30628614e-3F));
  sin = hn::MulAdd(sin, square, splat(-0.166648236F));
  sin = hn::Mul(hn::MulAdd(sin, square, splat(0.999996601F)), angle);
}

// From the cosine and sine of the harmonic -1. The one before it is stored negated.
HWY_INLINE void start_phasor(Vec cos, Vec sin, float* phasor) {
  const Vec turn = hn::MulAdd(hn::Mul(sin, splat(-4)), sin, splat(2));
  store(hn::NegMulAdd(turn, cos, cos), phasor);
  store(hn::NegMulSub(turn, sin, sin), phasor + lanes());
  store(cos, phasor + 2 * lanes());
  store(sin, phasor + 3 * lanes());
  store(turn, phasor + kTurn * lanes());
}

// Gives the next harmonics, from plane 0. NEON cannot subtract the addend of a multiply-add, so
// their signs run + - - + + and so on. Demodulation meets the same sign as modulation, and cancels
// it.
template <Terms kTerms>
HWY_INLINE void take_harmonics(float* phasor, Point& harmonics) {
  const Vec turn = load(phasor + kTurn * lanes());
  SUREBAND_UNROLL
  for (int i = 0; i < 2; ++i) {
    Vec first = load(phasor + i * lanes());
    Vec second = load(phasor + (2 + i) * lanes());
    if constexpr (kTerms != Terms::second) {
      first = hn::MulAdd(turn, second, first);
      store(first, phasor + i * lanes());
    }
    if constexpr (kTerms != Terms::first) {
      second = hn::NegMulAdd(turn, first, second);
      store(second, phasor + (2 + i) * lanes());
    }
    harmonics.set(i, kTerms == Terms::second ? second : first);
    harmonics.set(2 + i, second);
  }
}

// One point of the next set. `values` is read only with a separate guide.
template <Terms kTerms>
HWY_INLINE void modulate(float* phasor, const float* values, Point& point) {
  take_harmonics<kTerms>(phasor, point);
  if constexpr (kTerms != Terms::both) {
    point.set(2, hn::Mul(point[0], load(values)));
    point.set(3, hn::Mul(point[1], load(values)));
  }
}

// What each half of a set adds to the moments. For a Gaussian k, t k = -k' and t^2 k = k + k''.
// `gain` is what the blurs have left out.
struct SetFactors {
  SetFactors(const Expansion& expansion, int set, bool guided, float gain) {
    for (int half = 0; half < 2; ++half) {
      const int term = guided ? set : 2 * set + half;
      const float frequency = static_cast<float>(2 * term + 1) * expansion.frequency;
      weight[half] = expansion.weights[term] * gain;
      slope[half] = weight[half] * frequency;
      curve[half] = weight[half] * (1 - frequency * frequency);
    }
  }
  float weight[2] = {};
  float slope[2] = {};
  float curve[2] = {};
};

// Adds a point of the next set to its moments, which lie in a bundle. It takes the halves of the
// set from kFirst to kLast, and asks blurred(plane) once for each of their planes.
template <Terms kTerms, int kFirst, int kLast, typename Blurred>
HWY_INLINE void demodulate(const SetFactors& factors, float* phasor, float* moments,
                           const Blurred& blurred) {
  constexpr bool kGuided = kTerms != Terms::both;
  Point harmonics;
  if constexpr (kGuided && kFirst == 1) {
    // The first half has already advanced the phasor.
    for (int i = 0; i < 2; ++i)
      harmonics.set(i, load(phasor + (kTerms == Terms::second ? 2 + i : i) * lanes()));
  } else {
    constexpr Terms kOwn = kFirst == 0 ? Terms::first : Terms::second;
    take_harmonics<kGuided || kFirst != kLast ? kTerms : kOwn>(phasor, harmonics);
  }
  Point sums;
  SUREBAND_UNROLL
  for (int half = kFirst; half <= kLast; ++half) {
    const auto add = [&](Moment moment, Vec part, const float* factor) SUREBAND_LAMBDA {
      float* const at = moments + moment * plane_floats();
      const Vec before = kGuided || half == kFirst ? load(at) : sums[moment];
      sums.set(moment, hn::MulAdd(part, splat(factor[kGuided ? 0 : half]), before));
      if (kGuided || half == kLast) store(sums[moment], at);
    };
    const Vec cos = harmonics[kGuided ? 0 : 2 * half];
    const Vec sin = harmonics[kGuided ? 1 : 2 * half + 1];
    const Vec real = blurred(2 * half);
    const Vec imaginary = blurred(2 * half + 1);
    const Vec even = hn::MulAdd(cos, real, hn::Mul(sin, imaginary));
    const Vec odd = hn::NegMulAdd(sin, real, hn::Mul(cos, imaginary));
    const bool of_values = kGuided && half == 1;
    add(of_values ? kSlopeValue : kSlope, odd, factors.slope);
    if constexpr (!kGuided) add(kSlopeValue, even, factors.curve);
    add(of_values ? kValue : kWeight, even, factors.weight);
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
