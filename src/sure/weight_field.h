// Blend weights that vary over the frame. They are solved at the corners of cells, from the sums of
// the cells nearby, and interpolated in between so that no seam shows. The pool of sums for a row
// of corners is pool = memory * pool + nearest two cells + spread * next two cells.
#ifndef SUREBAND_SRC_SURE_WEIGHT_FIELD_H_
#define SUREBAND_SRC_SURE_WEIGHT_FIELD_H_

#include "src/base/arena.h"
#include "src/sure/solver.h"

namespace sureband::detail {

struct FieldSettings {
  int cell_rows = 0;
  int lag_cells = 0;  // Cell rows below a corner that it waits for. Each adds latency.
  float memory = 0;   // The weight of a cell row in the pool, relative to the row below it.
  float spread = 0;   // The weight of the second cell on each side, relative to the first.
  float ridge = 0;    // See GuardedProblems.
};

// The corners above and below a row of pixels: above[k * stride + column / kCellColumns].
struct FieldRow {
  const float* above = nullptr;
  const float* below = nullptr;
  int stride = 0;
  float descent = 0;  // From 0 at the corners above to 1 at those below.
};

class WeightField {
 public:
  // Rows of cell sums need this many zeros before their first cell.
  static constexpr int kCellMargin = 2;
  // The stride of rows of cell sums. It leaves zeros after the last cell too.
  static int stride_for(int width);

  WeightField() = default;
  // `kept_rows` is how many pixel rows can be waiting for the blend at once.
  WeightField(const FieldSettings& settings, SumIndex index, int width, int kept_rows,
              Arena& arena);

  // Takes cell row `cell_row`, in order from 0, and solves the corners that it completes.
  GuardedOutcome add(Target target, const float* cell_sums, int cell_row, bool is_last,
                     const float* prior, float ridge);

  [[nodiscard]] FieldRow row(int y) const;

 private:
  [[nodiscard]] float* corners(int corner_row) const {
    return weights_ + corner_row % kept_corner_rows_ * index_.candidates * stride_;
  }

  FieldSettings settings_{};
  SumIndex index_{};
  int corner_count_ = 0;
  int stride_ = 0;
  int kept_corner_rows_ = 1;
  float* pool_ = nullptr;
  float* weights_ = nullptr;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_WEIGHT_FIELD_H_
