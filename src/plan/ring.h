// A ring keeps the latest rows of a plane, so that memory does not grow with the frame's height.
// Each part (one thread's share) has its own columns, and a copy of its neighbours' edges.
#ifndef SUREBAND_SRC_PLAN_RING_H_
#define SUREBAND_SRC_PLAN_RING_H_

#include <algorithm>

#include "src/filter/candidate.h"
#include "src/plan/parts.h"
#include "src/plan/schedule.h"

namespace sureband::detail {

template <typename Sample>
class Ring {
 public:
  Ring() = default;
  Ring(const Parts& parts, const Group& group, RingShape shape, Memory& memory)
      : width_(divide_up(group.width, shape.scale)),
        height_(divide_up(group.height, shape.scale)),
        rows_(shape.rows),
        border_(shape.border) {
    constexpr int kLine = Arena::kAlignment / sizeof(Sample);
    const int columns = divide_up(parts.widest_span(group), shape.scale);
    const int margin = round_up(border_, kLine);
    // A reduced row is written from the start of its border to one sample past its end. So its
    // vectors end anywhere, and it may take one more tile.
    const int padded = round_up(columns + (shape.scale > 1 ? border_ + 1 : 0), kTileAlignment);
    const int overrun = shape.scale > 1 ? kTileAlignment / 2 : 0;
    // An odd number of cache lines keeps the rows of a window out of each other's cache sets.
    stride_ = (margin + round_up(std::max(columns + border_ + overrun, padded), kLine)) | kLine;
    origin_ = kLine + margin;
    samples_ = memory.take_for_each_part<Sample>(kLine + int64_t{stride_} * rows_);
    posted_ = memory.take_for_each_part<Sample>(parts.count > 1 ? 2 * rows_ * border_ : 0);
  }

  // Row y, for writing; it takes the place of the oldest. It is indexed by the plane's columns, of
  // which only the span's and its border are there.
  [[nodiscard]] Sample* new_row(int y, const Span& span) const {
#ifndef NDEBUG
    newest(span) = y;
#endif
    return samples_[span.part] + (origin_ + ptrdiff_t{y % rows_} * stride_ - span.left);
  }

  // A row that has been written and not yet replaced.
  [[nodiscard]] Sample* row(int y, const Span& span) const {
    SUREBAND_ASSERT(y >= 0 && y <= newest(span) && y > newest(span) - rows_);
    return samples_[span.part] + (origin_ + ptrdiff_t{y % rows_} * stride_ - span.left);
  }

  // The same for any y, mirrored at the plane's top and bottom.
  [[nodiscard]] Sample* mirrored_row(int y, const Span& span) const {
    return row(mirror(y, height_), span);
  }

  // Fills the borders of a row that lie beyond the plane's edges.
  void mirror_ends(int y, const Span& span) const {
    Sample* const samples = row(y, span);
    // In a plane narrower than the border, each end goes on to mirror the other's reflection.
    for (int done = 0; done < border_; done += width_) {
      const int end = std::min(done + width_, border_);
      for (int i = done; i < end && span.left == 0; ++i) samples[-1 - i] = samples[i];
      for (int i = done; i < end && span.right == width_; ++i)
        samples[width_ + i] = samples[width_ - 1 - i];
    }
  }

  // Once a span of a row is written: mirrors it, and posts its ends for the parts beside it.
  void post_edges(int y, const Span& span) const {
    mirror_ends(y, span);
    const Sample* const samples = row(y, span);
    if (span.left > 0) std::copy_n(samples + span.left, border_, posted(span.part, y));
    if (span.right < width_)
      std::copy_n(samples + span.right - border_, border_, posted(span.part, y) + border_);
  }

  // In a later round of the parts: fills the borders of rows [first, end) with what was posted.
  void collect_edges(int first, int end, const Span& span) const {
    if (span.count() == width_) return;
    for (int y = first; y < std::min(end, height_); ++y) {
      Sample* const samples = row(y, span);
      if (span.left > 0)
        std::copy_n(posted(span.part - 1, y) + border_, border_, samples + span.left - border_);
      if (span.right < width_) std::copy_n(posted(span.part + 1, y), border_, samples + span.right);
    }
  }

 private:
  // A row's left end, and then its right.
  [[nodiscard]] Sample* posted(int part, int y) const {
    return posted_[part] + y % rows_ * 2 * border_;
  }
  // For the assertions. It lies in a line of its own, before the rows.
  [[nodiscard]] int& newest(const Span& span) const {
    return *reinterpret_cast<int*>(samples_[span.part]);
  }

  PerPart<Sample> samples_;
  PerPart<Sample> posted_;
  int origin_ = 0;
  int stride_ = 0;
  int width_ = 0;
  int height_ = 0;
  int rows_ = 1;
  int border_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_RING_H_
