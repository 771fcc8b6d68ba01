// Estimates the offset that banding has added to a row, from the rises of the rows around it. A
// rise is how much brighter a row is than the previous row of the same colour.
//
// Each rise is the difference of two offsets, plus a slope common to the window, plus what the
// scene adds. Offsets are independent from row to row, so they make successive rises cancel, which
// a scene rarely does; the cancelling measures their size. The result is the least-squares offset
// under this model, and so is zero where there is no banding.
#ifndef SUREBAND_SRC_DEFECTS_BANDING_H_
#define SUREBAND_SRC_DEFECTS_BANDING_H_

#include "src/defects/row_levels.h"

namespace sureband::detail {

class Banding {
 public:
  static constexpr int kRowsBelow = 8;

  // Offsets are independent at `span` rows apart: 2 once demosaicing has spread them, or else 1.
  explicit Banding(int span) : span_(span) {}

  void begin_frame() { count_ = 0; }
  // Adds the next row, by its rise from the row before. The first row's rise is unknown.
  void add(const RowRise& rise) { rises_[count_++ % kKept] = rise; }
  // The offset of `row`, after which at most kRowsBelow rows may have been added.
  [[nodiscard]] float offset(int row) const;

 private:
  static constexpr int kKept = 64;

  [[nodiscard]] const RowRise& into(int row) const { return rises_[row % kKept]; }
  [[nodiscard]] float deviation() const;

  RowRise rises_[kKept];
  int span_;
  int count_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_BANDING_H_
