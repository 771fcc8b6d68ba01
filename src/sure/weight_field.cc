#include "src/sure/weight_field.h"

#include <algorithm>

#include "src/base/integer.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/sure/weight_field.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

// Corner c lies between cells c - 1 and c.
void pool_cells(const float* cells, int count, float memory, float spread, float* pool) {
  for (int c = 0; c < count; c += lanes()) {
    const Vec inner = hn::Add(load(cells + c - 1), load(cells + c));
    const Vec outer = hn::Add(load(cells + c - 2), load(cells + c + 1));
    store(hn::MulAdd(load(pool + c), splat(memory), hn::MulAdd(outer, splat(spread), inner)),
          pool + c);
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(pool_cells);

int WeightField::stride_for(int width) {
  return round_up(divide_up(width, kCellColumns) + 1, kMaxLanes) + kMaxLanes;
}

WeightField::WeightField(const FieldSettings& settings, SumIndex index, int width, int kept_rows,
                         Arena& arena)
    : settings_(settings),
      index_(index),
      corner_count_(divide_up(width, kCellColumns) + 1),
      stride_(stride_for(width)),
      kept_corner_rows_(divide_up(kept_rows, settings.cell_rows) + 1),
      pool_(arena.take<float>(index.count() * stride_)),
      weights_(arena.take<float>(kept_corner_rows_ * index.candidates * stride_)) {}

GuardedOutcome WeightField::add(Target target, const float* cell_sums, int cell_row, bool is_last,
                                const float* prior, float ridge) {
  if (cell_row == 0) std::fill_n(pool_, index_.count() * stride_, 0.0F);
  for (int i = 0; i < index_.count(); ++i) {
    SUREBAND_DISPATCH(target, pool_cells)
    (cell_sums + i * stride_, corner_count_, settings_.memory, settings_.spread,
     pool_ + i * stride_);
  }
  // The corners along the frame's top and bottom share the nearest solution.
  const int due = cell_row + 1 - settings_.lag_cells;
  const int first = cell_row == 0 ? 0 : std::max(due, 0);
  const int last = is_last ? cell_row + 1 : std::max(due, 0);
  constexpr int kSweeps = 3;
  const GuardedOutcome outcome = solve_guarded(
      target, {index_, pool_, stride_, corner_count_, prior, ridge, kSweeps}, corners(first));
  for (int copy = first + 1; copy <= last; ++copy) {
    std::copy_n(corners(first), index_.candidates * stride_, corners(copy));
  }
  return outcome;
}

FieldRow WeightField::row(int y) const {
  const int cell_row = y / settings_.cell_rows;
  const float descent = (static_cast<float>(y % settings_.cell_rows) + 0.5F) /
                        static_cast<float>(settings_.cell_rows);
  return {corners(cell_row), corners(cell_row + 1), stride_, descent};
}

}  // namespace sureband::detail
#endif
