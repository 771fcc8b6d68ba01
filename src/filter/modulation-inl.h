// The recursive engine's modulation and demodulation. With the range kernel k written as a sum of
// weight * cos(frequency * t), the sum of k(g[q] - g[p]) * x[q] over a Gaussian window is, for each
// term, the real part of exp(-i frequency g[p]) * blur(exp(i frequency g) * x), where g is the
// guide.
//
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

// Where a phasor keeps 2 cos(2 a).
inline constexpr int kTurn = 4;

// Two consecutive odd harmonics of a pixel's angle a, each as a cosine and a sine. They advance by
// Chebyshev's recurrence,
//   h[n + 2] = 2 cos(2 a) h[n] - h[n - 2],
// in which each new harmonic replaces the older of the two. NEON cannot subtract the addend of a
// multiply-add, so their signs run + - - + + and so on. Demodulation meets the same sign as
// modulation, and cancels it.
class Phasor {
 public:
  // From the cosine and sine of a, to the two terms from `term` on. It is even.
  HWY_INLINE Phasor(Vec cos, Vec sin, int term) {
    const Vec turn = hn::MulAdd(hn::Mul(sin, splat(-4)), sin, splat(2));
    vectors_.set(0, cos);
    vectors_.set(1, sin);
    vectors_.set(2, hn::NegMulAdd(turn, cos, cos));
    vectors_.set(3, hn::NegMulSub(turn, sin, sin));
    vectors_.set(kTurn, turn);
    for (; term != 0; term -= 2) {
      advance(0);
      advance(1);
    }
  }

  // `half` is 0 for the even term and 1 for the odd one.
  [[nodiscard]] HWY_INLINE Vec cos(int half) const { return vectors_[2 * half]; }
  [[nodiscard]] HWY_INLINE Vec sin(int half) const { return vectors_[2 * half + 1]; }

  // Moves a half on by two terms, as modulate() does in memory. The halves take turns.
  HWY_INLINE void advance(int half) {
    SUREBAND_UNROLL
    for (int i = 0; i < 2; ++i) {
      const Vec turn = vectors_[kTurn];
      vectors_.set(2 * half + i, half == 0 ? hn::MulAdd(turn, vectors_[2 + i], vectors_[i])
                                           : hn::NegMulAdd(turn, vectors_[i], vectors_[2 + i]));
    }
  }

  HWY_INLINE void store_to(float* to) const {
    SUREBAND_UNROLL
    for (int i = 0; i < kPhasorVectors; ++i) store(vectors_[i], to + i * lanes());
  }

 private:
  Vectors<kPhasorVectors> vectors_;
};

HWY_INLINE int phasor_floats() { return kPhasorVectors * lanes(); }

// The halves of a phasor that a set is made from.
enum class Terms { even, odd, both };

// Modulates one pixel for a set, from its stored phasor. A set that the phasor did not start with
// first advances the halves that it uses. The cosines (part 0) and the sines (part 1) do not depend
// on each other, and give the planes `part` and `part + 2`. `values` is read only with a separate
// guide.
template <Terms kTerms, bool kAdvances>
HWY_INLINE void modulate(float* phasor, const float* values, int part, Point& point) {
  float* const at_even = phasor + part * lanes();
  float* const at_odd = at_even + 2 * lanes();
  const Vec turn = load(phasor + kTurn * lanes());
  Vec even = load(at_even);
  Vec odd = load(at_odd);
  if constexpr (kAdvances && kTerms != Terms::odd) {
    even = hn::MulAdd(turn, odd, even);
    store(even, at_even);
  }
  if constexpr (kAdvances && kTerms != Terms::even) {
    odd = hn::NegMulAdd(turn, even, odd);
    store(odd, at_odd);
  }
  point.set(part, kTerms == Terms::odd ? odd : even);
  point.set(part + 2, kTerms == Terms::both ? odd : hn::Mul(point[part], load(values)));
}

// What a term adds to the moments. For a Gaussian k, t k = -k' and t^2 k = k + k''.
struct TermFactors {
  TermFactors() = default;
  // `gain` is what the blurs have left out.
  TermFactors(const Expansion& expansion, int term, float gain) {
    const float frequency = static_cast<float>(2 * term + 1) * expansion.frequency;
    weight = expansion.weights[term] * gain;
    slope = weight * frequency;
    curve = weight * (1 - frequency * frequency);
  }

  float weight = 0;
  float slope = 0;
  float curve = 0;
};

// Adds the term in a half of the phasor to a pixel's moments. blurred(plane) gives its planes.
template <bool kGuided, typename Blurred>
HWY_INLINE void demodulate(const TermFactors& factors, const Phasor& phasor, int half,
                           const Blurred& blurred, Point& moments) {
  const auto add = [&](Moment moment, Vec part, float factor) SUREBAND_LAMBDA {
    moments.set(moment, hn::MulAdd(part, splat(factor), moments[moment]));
  };
  SUREBAND_UNROLL
  for (int plane = 0; plane < (kGuided ? 4 : 2); plane += 2) {
    const Vec real = blurred(plane);
    const Vec imaginary = blurred(plane + 1);
    const Vec even = hn::MulAdd(phasor.cos(half), real, hn::Mul(phasor.sin(half), imaginary));
    const Vec odd = hn::NegMulAdd(phasor.sin(half), real, hn::Mul(phasor.cos(half), imaginary));
    add(plane == 0 ? kWeight : kValue, even, factors.weight);
    add(plane == 0 ? kSlope : kSlopeValue, odd, factors.slope);
    if constexpr (!kGuided) add(kSlopeValue, even, factors.curve);
  }
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
