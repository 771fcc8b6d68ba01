// Temporal fusion. The history's brightness first follows any change that is broad enough to stand
// out of the noise, such as one of exposure. The history is then mixed in by each quad's age
// (tables.h), which motion cuts short.
#if defined(SUREBAND_SRC_LIVE_FUSION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_FUSION_INL_H_
#undef SUREBAND_SRC_LIVE_FUSION_INL_H_
#else
#define SUREBAND_SRC_LIVE_FUSION_INL_H_
#endif

#include "src/base/features.h"
#include "src/live/lanes-inl.h"
#include "src/live/look_up-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// A store of bytes might change anything, as far as the compiler knows. So every kernel copies its
// arguments, and stores last, which lets an in-order core overlap an iteration's operations.
template <typename T>
void compare(const Compare& given, int bytes) {
  const Compare rows = given;
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes()) {
    const Vector<T> input0 = load_once<T>(rows.input[0] + x);
    const Vector<T> input1 = load_once<T>(rows.input[1] + x);
    const Vector<T> past0 = load_once<T>(rows.past[0] + x);
    const Vector<T> past1 = load_once<T>(rows.past[1] + x);
    // Half of each row's difference, with opposite signs so that offset and rounding cancel.
    const Quads<T> change =
        Sub(sum_half_differences<T>(input0, past0), sum_half_differences<T>(past1, input1));
    const Quads<T> size =
        sum_across<T>(average_up(distance(input0, past0), distance(input1, past1)));
    const Quads<T> motion = Add(size, Abs(change));
    const Quads<T> changes = Add(sum_of_two<T>(rows.change, x), change);
    const Quads<T> motions = Add(sum_of_two<T>(rows.motion, x), motion);
    extend<T>(rows.change, x, change, changes);
    extend<T>(rows.motion, x, motion, motions);
  }
  mirror_ends<kQuadBytes<T>, 2>(rows.change.sum, bytes);
  mirror_ends<kQuadBytes<T>, 1>(rows.motion.sum, bytes);
}

// How the noise changes from quad to quad.
enum class Noise {
  even,      // See Tables::is_even.
  modelled,  // As the log_sigmas say.
  // Also by each quad's local rise (see QuadState), which fusion learns. That costs half as much
  // again, so it is left out unless the tracker finds that the noise scatters about its model.
  learnt,
};

template <typename T, Noise kNoise>
void fuse_as(const Tables& tables, const Fuse& given, int bytes) {
  constexpr bool kUneven = kNoise == Noise::learnt;
  const Fuse rows = given;
  const int unit_bits = tables.unit_bits;
  const Table mantissas = load_table(kMantissas);
  const Table octaves = load_table(kOctaves);
  const Table age_allowed = load_table(tables.age_allowed);
  const Table age_if_repeated = load_table(tables.age_if_repeated);
  const Table age_after = load_table(tables.age_after);
  const Table past_share = load_table(tables.past_share);
  const Table change_share = load_table(tables.change_share);
  const Quads<T> motion_scale = splat_quads<T>(tables.motion_scale);
  const Quads<T> motion_start = splat_quads<T>(tables.motion_start);
  const Quads<T> change_scale = splat_quads<T>(tables.change_scale);
  const Table vote_if_quiet = load_table(tables.vote_if_quiet);
  const Table vote_if_moving = load_table(tables.vote_if_moving);
  const Quads<T> most_flicker = splat_quads<T>(tables.most_flicker);
  const Quads<T> most_rise = splat_quads<T>(tables.most_local_rise);
  const Quads<T> least_vote = splat_quads<T>(tables.least_vote);
  const Quads<T> zero = splat_quads<T>(0);
  const Quads<T> last = splat_quads<T>(15);
  const Quads<T> top = splat_quads<T>(kMaxLogSigma);
  const Quads<T> even_inverse =
      splat_quads<T>(kNoise == Noise::even ? linear_sigma(kMaxLogSigma - tables.field[0][0]) : 0);
  const Quads<T> even_motion_factor = multiply_q15(even_inverse, motion_scale);
  const Quads<T> even_change_factor = multiply_q15(even_inverse, change_scale);
  for (ptrdiff_t x = 0, quad = 0; x < bytes;
       x += vector_bytes(), quad += vector_bytes() / kQuadBytes<T>) {
    const Quads<T> state = load_widened<Wide<T>>(rows.states + quad);
    const Quads<T> model_log_sigma = load_widened<Wide<T>>(rows.log_sigmas + quad);
    const auto log_sigma_with = [&](Quads<T> local_rise) SUREBAND_LAMBDA {
      static_assert(QuadState::kLogStepsPerRise == 3);
      return Min(Add(Add(model_log_sigma, local_rise), Add(local_rise, local_rise)), top);
    };
    const Quads<T> local_rise = shift_down<QuadState::kRiseShift>(state);
    const Quads<T> change = sum_of_three<T>(rows.change + x);
    Quads<T> log_sigma = model_log_sigma;
    // A thing as small as a pixel is lost in a sum of nine quads, so one quad counts as four too.
    Quads<T> difference =
        Max(sum_of_three<T>(rows.motion + x), ShiftLeft<2>(load_quads<T>(rows.own_motion + x)));
    if constexpr (kUneven) log_sigma = log_sigma_with(local_rise);
    if constexpr (kWithMeter) {
      // Flicker adds about one and a half times its size to the measure of motion.
      const Quads<T> flicker = Min(Abs(change), most_flicker);
      difference = excess<T>(difference, Add(flicker, shift_down<1>(flicker)));
    }
    const Quads<T> inverse = linear_sigmas<T>(Sub(top, log_sigma), mantissas, octaves);
    const Quads<T> motion_factor =
        kNoise == Noise::even ? even_motion_factor : multiply_q15(inverse, motion_scale);
    const Quads<T> change_factor =
        kNoise == Noise::even ? even_change_factor : multiply_q15(inverse, change_scale);

    const Quads<T> motion =
        multiply_q15(in_sigma_units<T, 1>(difference, unit_bits), motion_factor);
    const Quads<T> if_quiet = Min(motion, last);
    const Quads<T> if_moving = table_index<T>(motion, motion_start);
    static_assert(QuadState::kAgeMask == 15);
    const Quads<T> age = look_up_least<T>(age_allowed, if_moving, age_if_repeated, if_quiet,
                                          age_after, And(state, last));
    // A change of brightness is measured over 5x3 quads, so that it carries little noise along.
    const Quads<T> broad = Add(change, Add(load_quads<T>(rows.change + x - 2 * kQuadBytes<T>),
                                           load_quads<T>(rows.change + x + 2 * kQuadBytes<T>)));
    const Quads<T> size =
        Min(multiply_q15(in_sigma_units<T, 2>(Abs(broad), unit_bits), change_factor), last);
    Quads<T> new_state = age;
    if constexpr (kUneven) {
      // A change that keeps its sign from frame to frame, or is plain to see, is motion.
      const Quads<T> sign_bit = splat_quads<T>(1 << QuadState::kSignShift);
      const Quads<T> sign =
          And(shift_down<2 * kSampleBits<T> - 1 - QuadState::kSignShift>(change), sign_bit);
      const Quads<T> has_flipped = And(Add(sign, state), sign_bit);
      const Quads<T> vote =
          Min(Min(look_up(vote_if_quiet, if_quiet), look_up(vote_if_moving, if_moving)),
              Min(has_flipped, Sub(last, size)));
      const Quads<T> moved = Sub(Add(local_rise, Max(vote, least_vote)), splat_quads<T>(1));
      const Quads<T> new_rise = Min(Max(moved, zero), most_rise);
      new_state = Or(Or(age, sign), ShiftLeft<QuadState::kRiseShift>(new_rise));
      log_sigma = log_sigma_with(new_rise);
    }
    const Quads<T> share = look_up_share<T>(past_share, age);

    const Quads<T> step = multiply_q15(broad, ShiftLeft<3>(look_up(change_share, size)));
    const Quads<T> up = Max(step, zero);
    const Vector<T> rise = spread<T>(up);
    const Vector<T> fall = spread<T>(Sub(up, step));

    const Vector<T> past0 = SaturatedSub(SaturatedAdd(load<T>(rows.past[0] + x), rise), fall);
    const Vector<T> past1 = SaturatedSub(SaturatedAdd(load<T>(rows.past[1] + x), rise), fall);
    const Vector<T> input0 = load_once<T>(rows.input[0] + x);
    const Vector<T> input1 = load_once<T>(rows.input[1] + x);
    store_narrowed(new_state, rows.states + quad);
    if constexpr (kUneven) store_narrowed(log_sigma, rows.log_sigmas + quad);
    store(mix<T>(input0, past0, share), rows.input[0] + x);
    store(mix<T>(input1, past1, share), rows.input[1] + x);
  }
}

template <typename T>
void fuse(const Tables& tables, const Fuse& rows, int bytes) {
  if constexpr (kWithMeter) {
    if (tables.most_local_rise > 0) return fuse_as<T, Noise::learnt>(tables, rows, bytes);
  }
  if constexpr (sizeof(T) == 1) {
    if (tables.is_even) return fuse_as<T, Noise::even>(tables, rows, bytes);
  }
  fuse_as<T, Noise::modelled>(tables, rows, bytes);
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
