// Loads and stores that de-interleave a row: phase k holds the columns k, k + kHop, k + 2 kHop and
// so on. A filter whose blocks are kHop columns apart can then give each block a lane.
#if defined(SUREBAND_SRC_FILTER_PHASES_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_PHASES_INL_H_
#undef SUREBAND_SRC_FILTER_PHASES_INL_H_
#else
#define SUREBAND_SRC_FILTER_PHASES_INL_H_
#endif

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

template <int kHop>
HWY_INLINE void load_phases(const float* from, Vectors<kHop>& phases) {
  Vec a = zero();
  Vec b = zero();
  if constexpr (kHop == 2) {
    hn::LoadInterleaved2(Tag(), from, a, b);
  } else {
    Vec c = zero();
    Vec d = zero();
    hn::LoadInterleaved4(Tag(), from, a, b, c, d);
    phases.set(2, c);
    phases.set(3, d);
  }
  phases.set(0, a);
  phases.set(1, b);
}

template <int kHop>
HWY_INLINE void store_phases(const Vectors<kHop>& phases, float* to) {
  if constexpr (kHop == 2) {
    hn::StoreInterleaved2(phases[0], phases[1], Tag(), to);
  } else {
    hn::StoreInterleaved4(phases[0], phases[1], phases[2], phases[3], Tag(), to);
  }
}

// Writes one value for each block to all of its columns.
template <int kHop>
HWY_INLINE void store_repeated(Vec value, float* to) {
  Vectors<kHop> phases;
  SUREBAND_UNROLL
  for (int phase = 0; phase < kHop; ++phase) phases.set(phase, value);
  store_phases(phases, to);
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
