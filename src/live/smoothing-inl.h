// The spatial filter: a robust bilateral filter on the ring of 8 nearest samples, a plain one on
// the ring at distance 2 of that result, and a blend with the input by SURE's weight.
#if defined(SUREBAND_SRC_LIVE_SMOOTHING_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_SMOOTHING_INL_H_
#undef SUREBAND_SRC_LIVE_SMOOTHING_INL_H_
#else
#define SUREBAND_SRC_LIVE_SMOOTHING_INL_H_
#endif

#include "src/live/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// The guide is a 3x3 binomial blur: rounded up down the columns, and down along the rows.
template <typename T>
void blur(const Blur& given, int bytes) {
  const Blur rows = given;
  for_each_vector(bytes, [&](ptrdiff_t x) SUREBAND_LAMBDA {
    const Vector<T> above = load<T>(rows.fused[0] + x);
    const Vector<T> first = load<T>(rows.fused[1] + x);
    const Vector<T> second = load<T>(rows.fused[2] + x);
    const Vector<T> below = load<T>(rows.fused[3] + x);
    store(average_up(average_up(above, second), first), rows.scratch[0] + x);
    store(average_up(average_up(first, below), second), rows.scratch[1] + x);
  });
  // The near ring is next to read these, and they are final by now.
  for (int y = 2; y < 4; ++y) mirror_ends<kSampleBytes<T>, 1>(rows.fused[y], bytes);
  for (uint8_t* row : rows.scratch) mirror_ends<kSampleBytes<T>, 1>(row, bytes);
  const auto along = [](const uint8_t* at) SUREBAND_LAMBDA {
    return average_down(average_down(load<T>(at - kSampleBytes<T>), load<T>(at + kSampleBytes<T>)),
                        load<T>(at));
  };
  for_each_vector(bytes, [&](ptrdiff_t x) SUREBAND_LAMBDA {
    store(along(rows.scratch[0] + x), rows.guide[0] + x);
    store(along(rows.scratch[1] + x), rows.guide[1] + x);
  });
  for (uint8_t* row : rows.guide) mirror_ends<kSampleBytes<T>, 1>(row, bytes);
}

// A bilateral filter with binomial weights on a centre and the 8 taps kReach away. A tap whose
// guide is further than `radius` from the centre's gives the centre's guide for its sample, so the
// weights always sum to 1. Half of the weight of the roundings goes up, and half down.
template <typename T, int kReach>
HWY_INLINE Vector<T> filter_ring(const uint8_t* const* samples, const uint8_t* const* guides,
                                 ptrdiff_t x, Vector<T> radius) {
  const Vector<T> centre = load<T>(guides[kReach] + x);
  Vector<T> low = centre;
  Vector<T> span = radius;
  open_window(centre, radius, low, span);
  const auto tap = [&](int down, int across) SUREBAND_LAMBDA {
    const int row = (down + 1) * kReach;
    const ptrdiff_t at = x + across * kReach * kSampleBytes<T>;
    const Vector<T> sample = load_once<T>(samples[row] + at);
    return select_within(kReach == 2 ? sample : load<T>(guides[row] + at), low, span, sample,
                         centre);
  };
  const Vector<T> corners =
      average_up(average_up(tap(-1, -1), tap(-1, 1)), average_up(tap(1, -1), tap(1, 1)));
  const Vector<T> sides =
      average_down(average_up(tap(-1, 0), tap(1, 0)), average_up(tap(0, -1), tap(0, 1)));
  return average_down(average_up(corners, load<T>(samples[kReach] + x)), sides);
}

template <typename T>
void measure_detail(const Tables& tables, const MeasureDetail& given, int bytes) {
  const MeasureDetail rows = given;
  const int unit_bits = tables.unit_bits;
  const Table mantissas = load_table(kMantissas);
  const Table octaves = load_table(kOctaves);
  const Table radius_drop = load_table(tables.radius_drop);
  const Table detail_drop = load_table(tables.detail_drop);
  const Quads<T> near_radius = splat_quads<T>(tables.near_radius);
  const Quads<T> far_radius = splat_quads<T>(tables.far_radius);
  const Quads<T> detail_scale = splat_quads<T>(tables.detail_scale);
  const Quads<T> zero = splat_quads<T>(0);
  const Quads<T> top = splat_quads<T>(kMaxLogSigma);
  const Quads<T> widest = splat_quads<T>((1 << kSampleBits<T>)-1);
  for (ptrdiff_t x = 0, quad = 0; x < bytes;
       x += vector_bytes(), quad += vector_bytes() / kQuadBytes<T>) {
    const Quads<T> log_sigma = load_widened<Wide<T>>(rows.log_sigmas + quad);
    const Quads<T> age =
        And(load_widened<Wide<T>>(rows.states + quad), splat_quads<T>(QuadState::kAgeMask));
    const Quads<T> noise =
        linear_sigmas<T>(Max(Sub(log_sigma, look_up(radius_drop, age)), zero), mantissas, octaves);
    const Quads<T> inverse = linear_sigmas<T>(
        Min(Add(Sub(top, log_sigma), look_up(detail_drop, age)), top), mantissas, octaves);
    const Quads<T> size = sum_across<T>(
        average_up(distance(load_once<T>(rows.fused[0] + x), load_once<T>(rows.guide[0] + x)),
                   distance(load_once<T>(rows.fused[1] + x), load_once<T>(rows.guide[1] + x))));
    const Quads<T> detail =
        multiply_q15(in_sigma_units<T, 6>(size, unit_bits), multiply_q15(inverse, detail_scale));
    const Quads<T> capped = Min(detail, splat_quads<T>(kMostDetail));
    extend<T>(rows.detail, x, capped, Add(sum_of_two<T>(rows.detail, x), capped));
    store(spread<T>(Min(multiply_q15(noise, near_radius), widest)), rows.near_radii + x);
    store(spread<T>(Min(multiply_q15(noise, far_radius), widest)), rows.far_radii + x);
  }
  mirror_ends<kQuadBytes<T>, 1>(rows.detail.sum, bytes);
}

template <typename T>
void smooth_near(const SmoothNear& given, int bytes) {
  const SmoothNear rows = given;
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes()) {
    fetch_early(rows.upcoming, 2 * x);
    const Vector<T> radius = load<T>(rows.radii + x);
    const Vector<T> first = filter_ring<T, 1>(rows.fused, rows.guide, x, radius);
    const Vector<T> second = filter_ring<T, 1>(rows.fused + 1, rows.guide + 1, x, radius);
    store(first, rows.near[0] + x);
    store(second, rows.near[1] + x);
  }
  for (uint8_t* row : rows.near) mirror_ends<kSampleBytes<T>, 2>(row, bytes);
}

template <typename T>
void smooth_far(const Tables& tables, const SmoothFar& given, int bytes) {
  const SmoothFar rows = given;
  const Table smooth_share = load_table(tables.smooth_share);
  const Quads<T> start = splat_quads<T>(tables.detail_start);
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes()) {
    fetch_early(rows.upcoming, 2 * x);
    const Quads<T> detail = Sub(shift_down<kDetailBits>(sum_of_three<T>(rows.detail + x)), start);
    const Quads<T> share =
        look_up(smooth_share, Min(Max(detail, splat_quads<T>(0)), splat_quads<T>(15)));
    const Vector<T> radius = load<T>(rows.radii + x);
    const auto finish = [&](int y) SUREBAND_LAMBDA {
      const Vector<T> smooth = filter_ring<T, 2>(rows.near + y, rows.near + y, x, radius);
      return mix<T>(load_once<T>(rows.fused[y] + x), smooth, share);
    };
    const Vector<T> first = finish(0);
    const Vector<T> second = finish(1);
    store(first, rows.fused[0] + x);
    store(second, rows.fused[1] + x);
  }
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
