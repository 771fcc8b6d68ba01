// The most multiply-adds that one core can do, with nothing to load and nothing to wait for.
#include "port/target.h"
#include "tests/bench/cases.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/bench/peak.cc"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace sureband::bench::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, detail::kMaxLanes>;

// Twelve chains hide the latency of two or three pipes, and fit sixteen registers. They are
// arguments because SVE vectors cannot be array elements.
template <typename... Chain>
HWY_INLINE float run_chains(int steps, float factor, Chain... chain) {
  const auto factors = hn::Set(Floats(), factor);
  for (int step = 0; step < steps; ++step) {
#if HWY_NATIVE_FMA
    ((chain = hn::MulAdd(factors, factors, chain)), ...);
#else  // The compiler would lift a constant product out of the loop.
    ((chain = hn::MulAdd(chain, factors, factors)), ...);
#endif
  }
  return (hn::GetLane(hn::SumOfLanes(Floats(), chain)) + ...);
}

// Returns the floating-point operations done: two for each lane of each.
double multiply_adds(int steps, float factor) {
  const auto from = [factor](int start)
                        HWY_ATTR { return hn::Set(Floats(), factor * static_cast<float>(start)); };
  benchmark::DoNotOptimize(run_chains(steps, factor, from(1), from(2), from(3), from(4), from(5),
                                      from(6), from(7), from(8), from(9), from(10), from(11),
                                      from(12)));
  return 2 * 12.0 * steps * static_cast<double>(hn::Lanes(Floats()));
}

}  // namespace
}  // namespace sureband::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::bench {

HWY_EXPORT(multiply_adds);

void add_peak() {
  add_case("peak", [](benchmark::State& state) {
    const detail::Target target = detail::nth_target(0);
    float factor = 0.5F;
    double operations = 0;
    while (state.KeepRunning()) {
      benchmark::DoNotOptimize(factor);
      operations = SUREBAND_DISPATCH(target, multiply_adds)(100000, factor);
    }
    state.counters["operations"] = operations;
  });
}

}  // namespace sureband::bench
#endif
