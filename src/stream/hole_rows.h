// Remembers which samples of the input ring's rows stood for "no data". The filters see a stand-in
// for each, and the output puts the hole back.
#ifndef SUREBAND_SRC_STREAM_HOLE_ROWS_H_
#define SUREBAND_SRC_STREAM_HOLE_ROWS_H_

#include "src/plan/plan.h"
#include "src/transform/mend.h"

namespace sureband::detail {

class HoleRows {
 public:
  HoleRows(const Plan& plan, Memory& memory) {
    if (plan.geometry.max_code > 0 && !may_have_zero_holes(plan.geometry)) return;
    // No group is wider than the first.
    runs_ = divide_up(plan.parts.widest_span(plan.groups[0].group), kMaxLanes);
    for (int g = 0; g < plan.geometry.group_count; ++g)
      rows_ = std::max<int>(rows_, plan.ring(plan.groups[g], RingId::input).rows);
    holes_ = memory.take_for_each_part<Holes>(int64_t{plan.filtered_components} * rows_ * runs_);
  }

  // False for a format that cannot mark holes.
  [[nodiscard]] bool are_kept() const { return rows_ > 0; }
  // The holes from column x on, which must be a multiple of kMaxLanes from the span's left.
  [[nodiscard]] Holes* at(int component, int y, const Span& span, int x) const {
    return holes_[span.part] + (component * rows_ + y % rows_) * runs_ +
           (x - span.left) / kMaxLanes;
  }

 private:
  PerPart<Holes> holes_;
  int rows_ = 0;
  int runs_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_HOLE_ROWS_H_
