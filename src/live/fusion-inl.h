// Temporal fusion. The past is first moved by any change that is broad enough to stand out of the
// noise, such as one of exposure. It is then mixed in by its age, which motion cuts short.
#if defined(SUREBAND_SRC_LIVE_FUSION_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_LIVE_FUSION_INL_H_
#undef SUREBAND_SRC_LIVE_FUSION_INL_H_
#else
#define SUREBAND_SRC_LIVE_FUSION_INL_H_
#endif

#include "src/live/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::live::HWY_NAMESPACE {

// A store of bytes might change anything, as far as the compiler knows. So every kernel copies its
// arguments, and stores last, which lets an in-order core overlap a turn's chains of operations.
template <typename T>
void compare(const Compare& given, int bytes) {
  const Compare rows = given;
  for (ptrdiff_t x = 0; x < bytes; x += vector_bytes()) {
    const Vector<T> input0 = load<T>(rows.input[0] + x);
    const Vector<T> input1 = load<T>(rows.input[1] + x);
    const Vector<T> past0 = load<T>(rows.past[0] + x);
    const Vector<T> past1 = load<T>(rows.past[1] + x);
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
  mirror_ends<kQuadBytes<T>, 1>(rows.change.sum, bytes);
  mirror_ends<kQuadBytes<T>, 1>(rows.motion.sum, bytes);
}

template <typename T>
void fuse(const Tables& tables, const Fuse& given, int bytes) {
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
  const Quads<T> zero = splat_quads<T>(0);
  const Quads<T> last = splat_quads<T>(15);
  for (ptrdiff_t x = 0, quad = 0; x < bytes;
       x += vector_bytes(), quad += vector_bytes() / kQuadBytes<T>) {
    const Quads<T> level = load_widened<Wide<T>>(rows.levels + quad);
    const Quads<T> inverse = power_of<T>(Sub(splat_quads<T>(kTopLevel), level), mantissas, octaves);

    const Quads<T> motion =
        multiply_q15(in_level_units<T, 1>(sum_of_three<T>(rows.motion + x), unit_bits),
                     multiply_q15(inverse, motion_scale));
    const Quads<T> allowed =
        Min(look_up(age_allowed, Min(Max(Sub(motion, motion_start), zero), last)),
            look_up(age_if_repeated, Min(motion, last)));
    const Quads<T> age = Min(look_up(age_after, load_widened<Wide<T>>(rows.ages + quad)), allowed);
    const Quads<T> share = ShiftLeft<7>(look_up(past_share, age));

    const Quads<T> change = sum_of_three<T>(rows.change + x);
    const Quads<T> size = multiply_q15(in_level_units<T, 2>(Abs(change), unit_bits),
                                       multiply_q15(inverse, change_scale));
    const Quads<T> step =
        multiply_q15(change, ShiftLeft<3>(look_up(change_share, Min(size, last))));
    const Quads<T> up = Max(step, zero);
    const Vector<T> rise = spread<T>(up);
    const Vector<T> fall = spread<T>(Sub(up, step));

    const Vector<T> past0 = SaturatedSub(SaturatedAdd(load<T>(rows.past[0] + x), rise), fall);
    const Vector<T> past1 = SaturatedSub(SaturatedAdd(load<T>(rows.past[1] + x), rise), fall);
    const Vector<T> input0 = load<T>(rows.input[0] + x);
    const Vector<T> input1 = load<T>(rows.input[1] + x);
    store_narrowed(age, rows.ages + quad);
    store(mix<T>(input0, past0, share), rows.input[0] + x);
    store(mix<T>(input1, past1, share), rows.input[1] + x);
  }
}

}  // namespace sureband::detail::live::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
