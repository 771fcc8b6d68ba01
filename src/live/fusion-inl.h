// Temporal fusion. The past is first moved by any change that is broad enough to stand out of the
// noise, such as one of exposure. It is then mixed in by its age, which motion cuts short.
#if defined(SUREBAND_SRC_LIVE_FUSION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_FUSION_INL_H_
#undef SUREBAND_SRC_LIVE_FUSION_INL_H_
#else
#define SUREBAND_SRC_LIVE_FUSION_INL_H_
#endif

#include "src/base/features.h"
#include "src/live/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// A store of bytes might change anything, as far as the compiler knows. So every kernel copies its
// arguments, and stores last, which lets an in-order core overlap a turn's chains of operations.
template <typename T>
void compare(const Compare& given, int bytes) {
  const Compare rows = given;
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes()) {
    const Vector<T> input0 = load_once<T>(rows.input[0] + x);
    const Vector<T> input1 = load_once<T>(rows.input[1] + x);
    const Vector<T> past0 = load_once<T>(rows.past[0] + x);
    const Vector<T> past1 = load_once<T>(rows.past[1] + x);
    // Half of each row's difference, with opposite signs so that offset and rounding cancel.
    const Quads<T> change = Sub(sum_across<T>(average_up(input0, Not(past0))),
                                sum_across<T>(average_up(past1, Not(input1))));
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

// With kUneven, it also learns each quad's local rise. That costs half as much again, so it is left
// out unless the tracker has measured scatter.
template <typename T, bool kUneven>
void fuse_as(const Tables& tables, const Fuse& given, int bytes) {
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
      difference = Max(Sub(difference, Add(flicker, shift_down<1>(flicker))), zero);
    }
    const Quads<T> inverse = linear_sigmas<T>(Sub(top, log_sigma), mantissas, octaves);

    const Quads<T> motion = multiply_q15(in_sigma_units<T, 1>(difference, unit_bits),
                                         multiply_q15(inverse, motion_scale));
    const Quads<T> if_quiet = Min(motion, last);
    const Quads<T> if_moving = Min(Max(Sub(motion, motion_start), zero), last);
    const Quads<T> allowed =
        Min(look_up(age_allowed, if_moving), look_up(age_if_repeated, if_quiet));
    static_assert(QuadState::kAgeMask == 15);
    const Quads<T> age = Min(look_up(age_after, And(state, last)), allowed);
    // A change of brightness is measured over 5x3 quads, so that little noise is followed with it.
    const Quads<T> broad = Add(change, Add(load_quads<T>(rows.change + x - 2 * kQuadBytes<T>),
                                           load_quads<T>(rows.change + x + 2 * kQuadBytes<T>)));
    const Quads<T> size = Min(multiply_q15(in_sigma_units<T, 2>(Abs(broad), unit_bits),
                                           multiply_q15(inverse, change_scale)),
                              last);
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
    const Quads<T> share = look_up(past_share, age);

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
    if (tables.most_local_rise > 0) return fuse_as<T, true>(tables, rows, bytes);
  }
  fuse_as<T, false>(tables, rows, bytes);
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
