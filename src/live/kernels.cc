#include "src/live/kernels.h"

#include "src/pixel/layouts.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/live/kernels.cc"
#include <hwy/foreach_target.h>

#include "src/live/coarse-inl.h"
#include "src/live/difference-inl.h"
#include "src/live/fusion-inl.h"
#include "src/live/interpolation-inl.h"
#include "src/live/smoothing-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {
namespace {

template <typename T>
void apply_curve(const Tables& tables, const ApplyCurve& given, int bytes) {
  const ApplyCurve rows = given;
  const Table whole = load_table(tables.curve[0]);
  const Table shadows = load_table(tables.curve[1]);
  const Table deep_shadows = load_table(tables.curve[2]);
  const Vector<T> black = splat<T>(tables.black);
  const Quads<T> last = splat_quads<T>(15);
  const Quads<T> bias = splat_quads<T>(3 * kCurveBias);
  uint8_t* log_sigmas = rows.log_sigmas;
  for (ptrdiff_t x = 0; x < bytes;
       x += vector_bytes(), log_sigmas += vector_bytes() / kQuadBytes<T>) {
    const Vector<T> mean =
        average_up(load<T>(rows.brightness[0] + x), load<T>(rows.brightness[1] + x));
    const Quads<T> sum = sum_across<T>(SaturatedSub(mean, black));
    constexpr int kToIndex = kSampleBits<T> + 1 - 4;
    Quads<T> log_sigma = load_widened<Wide<T>>(log_sigmas);
    log_sigma = Add(log_sigma, look_up(whole, shift_down<kToIndex>(sum)));
    log_sigma =
        Add(log_sigma, look_up(shadows, Min(shift_down<kToIndex - kCurveZoom[1]>(sum), last)));
    log_sigma =
        Add(log_sigma, look_up(deep_shadows, Min(shift_down<kToIndex - kCurveZoom[2]>(sum), last)));
    store_narrowed(Min(Sub(Max(log_sigma, bias), bias), splat_quads<T>(kMaxLogSigma)), log_sigmas);
  }
}

template <typename T, typename Past>
constexpr MotionKernels kMotionKernels{block_difference<T, Past>, differences_around<T, Past>,
                                       interpolate<Past>};

template <typename T>
constexpr Kernels make_kernels() {
  Kernels kernels{apply_curve<T>,    compare<T>,     fuse<T>,      blur<T>,
                  measure_detail<T>, smooth_near<T>, smooth_far<T>};
  if constexpr (kWithLiveCoarse) {
    kernels.sum_bins = sum_bins<T>;
    kernels.smooth_coarse = smooth_coarse<T>;
  }
  if constexpr (kWithLiveMotion) {
    kernels.motion[0] = kMotionKernels<T, uint8_t>;
    kernels.motion[1] = kMotionKernels<T, T>;
  }
  return kernels;
}

template <typename T>
constexpr Kernels kKernels = make_kernels<T>();

const Kernels* kernels_of_width(int sample_bytes) {
  if constexpr (kAllFormats) {
    if (sample_bytes == 2) return &kKernels<uint16_t>;
  }
  static_cast<void>(sample_bytes);
  return &kKernels<uint8_t>;
}

}  // namespace
}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail::live {

HWY_EXPORT(kernels_of_width);

const Kernels& kernels_for(Target target, int sample_bytes) {
  return *SUREBAND_DISPATCH(target, kernels_of_width)(sample_bytes);
}

}  // namespace sureband::detail::live
#endif
