// The layout in which the recursive engine hands data from a pass along one axis to a pass along
// the other, and the load that transposes it on the way.
//
// A pass runs along lanes() lines side by side, which make a strip. A place along a strip is one
// vector. Four vectors that a pass carries along together are a point.
#if defined(SUREBAND_SRC_FILTER_STRIPS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef SUREBAND_SRC_FILTER_STRIPS_INL_H_
#undef SUREBAND_SRC_FILTER_STRIPS_INL_H_
#else
#define SUREBAND_SRC_FILTER_STRIPS_INL_H_
#endif

#include "src/filter/phases-inl.h"
#include "src/filter/recursive.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {

using Point = Vectors<kPlanes>;

HWY_INLINE int point_floats() { return kPlanes * lanes(); }

// `step` is from one vector of the point to the next.
HWY_INLINE void load_point(const float* from, ptrdiff_t step, Point& point) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) point.set(plane, load(from + plane * step));
}

HWY_INLINE void store_point(const Point& point, float* to, ptrdiff_t step) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) store(point[plane], to + plane * step);
}

// A place may hold several vectors, of which this describes one.
template <int kVectorsInPlace = 1>
struct Strips {
  static HWY_INLINE int place_floats() { return kVectorsInPlace * lanes(); }

  // The lines after this one in its strip follow it in memory.
  [[nodiscard]] HWY_INLINE float* at(int line, int place) const {
    const auto lane =
        static_cast<int>(static_cast<unsigned>(line) % static_cast<unsigned>(lanes()));
    return first + ((line - lane) * line_floats + place * place_floats() + lane);
  }

  float* first;
  int line_floats;  // A strip takes this many for each of its lines.
};

#if HWY_TARGET != HWY_SCALAR && !SUREBAND_SIZELESS_VECTORS
// Four floats from each of several places, `step` apart. Loads join them for less than shuffles.
template <typename Part>
HWY_INLINE hn::Vec<Part> load_blocks(Part part, const float* from, int step) {
  if constexpr (hn::MaxLanes(Part()) == kBundle) {
    return hn::LoadU(part, from);
  } else {
    const hn::Half<Part> half;
    constexpr int kBlocks = hn::MaxLanes(Part()) / 2 / kBundle;
    return hn::Combine(part, load_blocks(half, from + kBlocks * step, step),
                       load_blocks(half, from, step));
  }
}
#endif

// Lane i of lines[j] takes place i of line j, both counted from `from`. That is
// strips.at(line, place), with the line a multiple of kBundle.
template <int kVectorsInPlace>
HWY_INLINE void load_transposed(const Strips<kVectorsInPlace>& strips, const float* from,
                                Vectors<kBundle>& lines) {
#if HWY_TARGET == HWY_SCALAR
  load_point(from, strips.line_floats, lines);
#else
  // ARM has one instruction for a 4x4 matrix whose rows follow one another.
  if (HWY_ARCH_ARM && kVectorsInPlace == 1 && lanes() == kBundle) return load_phases(from, lines);
  const int step = strips.place_floats();
#if SUREBAND_SIZELESS_VECTORS
  const hn::RebindToSigned<Tag> words;
  const auto offsets = hn::Mul(hn::Iota(words, 0), hn::Set(words, step));
  for (int j = 0; j < kBundle; ++j) lines.set(j, hn::GatherIndex(Tag(), from + j, offsets));
#else
  // A 4x4 transpose within each 128-bit block.
  const hn::Repartition<uint64_t, Tag> pairs;
  const auto place = [&](int i) SUREBAND_LAMBDA {
    return load_blocks(Tag(), from + i * step, kBundle * step);
  };
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(Tag(), place(0), place(1)));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(Tag(), place(0), place(1)));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(Tag(), place(2), place(3)));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(Tag(), place(2), place(3)));
  lines.set(0, hn::BitCast(Tag(), hn::InterleaveLower(pairs, low01, low23)));
  lines.set(1, hn::BitCast(Tag(), hn::InterleaveUpper(pairs, low01, low23)));
  lines.set(2, hn::BitCast(Tag(), hn::InterleaveLower(pairs, high01, high23)));
  lines.set(3, hn::BitCast(Tag(), hn::InterleaveUpper(pairs, high01, high23)));
#endif
#endif
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
