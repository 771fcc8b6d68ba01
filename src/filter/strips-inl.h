// The layout in which the recursive engine hands four planes from a pass along one axis to a pass
// along the other, and the load that transposes them on the way.
//
// A pass runs along lanes() lines side by side, which make a strip. A point is one place along a
// strip: a vector for each plane. Points are stored in bundles of four, as [plane][point][lane], so
// that on 128-bit targets a plane of a bundle is a 4x4 matrix which one NEON load transposes.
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
// From one plane of a point to the next, within a bundle.
HWY_INLINE int plane_floats() { return kBundle * lanes(); }
HWY_INLINE int bundle_floats() { return kPlanes * plane_floats(); }

// `step` is from one plane to the next.
HWY_INLINE void load_point(const float* from, int step, Point& point) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) point.set(plane, load(from + plane * step));
}

HWY_INLINE void store_point(const Point& point, float* to, int step) {
  SUREBAND_UNROLL
  for (int plane = 0; plane < kPlanes; ++plane) store(point[plane], to + plane * step);
}

struct Strips {
  // Plane 0 of a place along a line. The lines after it in its strip follow it in memory.
  [[nodiscard]] HWY_INLINE float* at(int line, int place) const {
    const auto lane =
        static_cast<int>(static_cast<unsigned>(line) % static_cast<unsigned>(lanes()));
    const int in_bundle = place & (kBundle - 1);
    return first + ((line - lane) * kPlanes * length + (place - in_bundle) * point_floats() +
                    in_bundle * lanes() + lane);
  }

  float* first;
  int length;  // Of a line. It is a multiple of kMaxLanes.
};

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
// Four floats from each of consecutive bundles. Loads place them for less than shuffles would.
template <typename Part>
HWY_INLINE hn::Vec<Part> load_blocks(Part part, const float* from) {
  if constexpr (hn::MaxLanes(Part()) == kBundle) {
    return hn::LoadU(part, from);
  } else {
    const hn::Half<Part> half;
    constexpr int kBundles = hn::MaxLanes(Part()) / 2 / kBundle;
    return hn::Combine(part, load_blocks(half, from + kBundles * bundle_floats()),
                       load_blocks(half, from));
  }
}
#endif

// Lane i of lines[j] takes place i of line j, both counted from `from`. That is a plane of
// strips.at(line, place), with the line a multiple of kBundle and the place one of the lanes.
HWY_INLINE void load_transposed([[maybe_unused]] const Strips& strips, const float* from,
                                Vectors<kBundle>& lines) {
#if HWY_TARGET == HWY_SCALAR
  SUREBAND_UNROLL
  for (int j = 0; j < kBundle; ++j) lines.set(j, load(from + j * kPlanes * strips.length));
#elif HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  // A 4x4 transpose within each 128-bit block.
  const hn::Repartition<double, Tag> pairs;
  const auto place = [&](int i) SUREBAND_LAMBDA { return load_blocks(Tag(), from + i * lanes()); };
  const auto low01 = hn::BitCast(pairs, hn::InterleaveLower(Tag(), place(0), place(1)));
  const auto high01 = hn::BitCast(pairs, hn::InterleaveUpper(Tag(), place(0), place(1)));
  const auto low23 = hn::BitCast(pairs, hn::InterleaveLower(Tag(), place(2), place(3)));
  const auto high23 = hn::BitCast(pairs, hn::InterleaveUpper(Tag(), place(2), place(3)));
  lines.set(0, hn::BitCast(Tag(), hn::InterleaveLower(pairs, low01, low23)));
  lines.set(1, hn::BitCast(Tag(), hn::InterleaveUpper(pairs, low01, low23)));
  lines.set(2, hn::BitCast(Tag(), hn::InterleaveLower(pairs, high01, high23)));
  lines.set(3, hn::BitCast(Tag(), hn::InterleaveUpper(pairs, high01, high23)));
#else
  if (lanes() == kBundle) return load_phases(from, lines);
  const hn::RebindToSigned<Tag> words;
  const auto place = hn::Iota(words, 0);
  const auto in_bundle = hn::And(place, hn::Set(words, kBundle - 1));
  const auto offsets = hn::Mul(hn::Add(hn::ShiftLeft<2>(hn::Sub(place, in_bundle)), in_bundle),
                               hn::Set(words, lanes()));
  for (int j = 0; j < kBundle; ++j) lines.set(j, hn::GatherIndex(Tag(), from + j, offsets));
#endif
}

}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
