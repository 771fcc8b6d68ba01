// The spatial filter: a robust bilateral filter on the ring of 8 nearest samples, a plain one on
// the ring at distance 2 of that result, and a blend with the input by SURE's weight.
#if defined(SUREBAND_SRC_LIVE_SMOOTHING_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_SMOOTHING_INL_H_
#undef SUREBAND_SRC_LIVE_SMOOTHING_INL_H_
#else
#define SUREBAND_SRC_LIVE_SMOOTHING_INL_H_
#endif

#include "src/live/lanes-inl.h"
#include "src/live/look_up-inl.h"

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
  // smooth_near() reads past the ends of these rows, and fusion has finished with them.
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
// guide is further than `radius` from the centre's is replaced by the centre's guide, so the
// weights always sum to 1. The averages round up and down in equal measure, to avoid a bias.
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

// Adds a vector of quads to the sums of detail. `factor` divides by their noise.
template <typename T>
HWY_INLINE void add_detail(const MeasureDetail& rows, ptrdiff_t x, Quads<T> factor, int unit_bits) {
  const Quads<T> size = sum_across<T>(
      average_up(distance(load_once<T>(rows.fused[0] + x), load_once<T>(rows.guide[0] + x)),
                 distance(load_once<T>(rows.fused[1] + x), load_once<T>(rows.guide[1] + x))));
  const Quads<T> detail =
      Min(multiply_q15(in_sigma_units<T, 6>(size, unit_bits), factor), splat_quads<T>(kMostDetail));
  extend<T>(rows.detail, x, detail, Add(sum_of_two<T>(rows.detail, x), detail));
}

template <typename T>
HWY_INLINE Quads<T> load_ages(const uint8_t* states) {
  return And(load_widened<Wide<T>>(states), splat_quads<T>(QuadState::kAgeMask));
}

template <typename T>
void measure_even_detail(const Tables& tables, const MeasureDetail& given, int bytes) {
  const MeasureDetail rows = given;
  const Table near_radii = load_table(tables.near_radii);
  const Table far_radii = load_table(tables.far_radii);
  const Table low_bytes = load_table(tables.detail_factors[0]);
  const Table high_bytes = load_table(tables.detail_factors[1]);
  const uint8_t* states = rows.states;
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes(), states += vector_bytes() / kQuadBytes<T>) {
    const Quads<T> age = load_ages<T>(states);
    const Vector<T> near = look_up_spread<T>(near_radii, age);
    const Vector<T> far = look_up_spread<T>(far_radii, age);
    add_detail<T>(rows, x, look_up_words(low_bytes, high_bytes, age), 0);
    store(near, rows.near_radii + x);
    store(far, rows.far_radii + x);
  }
  mirror_ends<kQuadBytes<T>, 1>(rows.detail.sum, bytes);
}

template <typename T>
void measure_detail(const Tables& tables, const MeasureDetail& given, int bytes) {
  if constexpr (sizeof(T) == 1) {
    if (tables.is_even) return measure_even_detail<T>(tables, given, bytes);
  }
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
    const Quads<T> age = load_ages<T>(rows.states + quad);
    const Quads<T> noise =
        linear_sigmas<T>(Max(Sub(log_sigma, look_up(radius_drop, age)), zero), mantissas, octaves);
    const Quads<T> inverse = linear_sigmas<T>(
        Min(Add(Sub(top, log_sigma), look_up(detail_drop, age)), top), mantissas, octaves);
    add_detail<T>(rows, x, multiply_q15(inverse, detail_scale), unit_bits);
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
    const Quads<T> detail = shift_down<kDetailBits>(sum_of_three<T>(rows.detail + x));
    const Quads<T> share = look_up_share<T>(smooth_share, table_index<T>(detail, start));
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
