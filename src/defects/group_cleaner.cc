#include "src/defects/group_cleaner.h"

#include <algorithm>
#include <cmath>

#include "src/defects/hot_pixels.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/rows.h"
#include "src/transform/mend.h"

namespace sureband::detail {

GroupCleaner::GroupCleaner(const Setup& setup, int group, Arena& arena)
    : setup_(setup),
      index_(group),
      group_(setup.geometry->groups[group]),
      plane_count_(filtered_in(*setup.geometry, group)),
      alpha_(group_.width, group_.components - plane_count_, arena) {
  const Defects& remove = setup.remove;
  for (int p = 0; p < plane_count_; ++p) {
    Plane& plane = planes_[p];
    plane.mended = {group_.width, remove.banding ? setup.pitch + 1 : 1, arena};
    plane.window =
        remove.hot_pixels ? FloatRows(group_.width, setup.window_rows, arena) : plane.mended;
    plane.noise = {group_.width, remove.hot_pixels ? setup.pitch : 0, arena};
    plane.spare = {group_.width, remove.banding ? 2 : 1, arena};
    if (!remove.banding) continue;
    for (int colour = 0; colour < setup.pitch; ++colour)
      plane.banding[colour] = arena.make<Banding>(setup.span);
    plane.stripes = arena.make<ColumnStripes>(setup.target, group_.width, group_.height,
                                              setup.pitch, setup.column_fit, arena);
  }
}

GroupCleaner::Pointers GroupCleaner::rows_in(FloatRows Plane::*ring, int y) const {
  Pointers pointers{};
  for (int c = 0; c < group_.components; ++c)
    pointers.rows[c] = c < plane_count_ ? (planes_[c].*ring)[y] : alpha_[0];
  return pointers;
}

void GroupCleaner::unpack(const Source& source, int y, const Pointers& pointers) const {
  unpack_row(setup_.target, *setup_.geometry, source, {index_, y * group_.scale_y, 0, group_.width},
             pointers.rows);
}

void GroupCleaner::pack(const Pointers& pointers, int y) const {
  pack_row(setup_.target, *setup_.geometry, pointers.rows,
           {index_, y * group_.scale_y, 0, group_.width}, stored(y));
}

void GroupCleaner::for_stripes(void (ColumnStripes::*call)()) const {
  for (const Plane& plane : planes_) {
    if (plane.stripes != nullptr) (plane.stripes->*call)();
  }
}

void GroupCleaner::read_row(const Source& source, int y, const Pointers& pointers,
                            bool learns_stripes) const {
  unpack(source, y, pointers);
  for (int p = 0; p < plane_count_; ++p) {
    float* const row = pointers.rows[p];
    if (setup_.geometry->max_code == 0) mend_dead_samples(setup_.target, row, group_.width);
    if (learns_stripes) planes_[p].stripes->add_row(row);
  }
}

void GroupCleaner::survey_row(const Source& source, int y) const {
  read_row(source, y, rows_in(&Plane::spare, 0), true);
}

void GroupCleaner::begin_frame() {
  mended_ = levelled_ = 0;
  for (const Plane& plane : planes_) {
    for (Banding* banding : plane.banding) {
      if (banding != nullptr) banding->begin_frame();
    }
  }
}

void GroupCleaner::take_row(int y, bool learns_stripes) const {
  read_row(as_source(stored(y)), y, rows_in(&Plane::window, y), learns_stripes);
}

int GroupCleaner::clean(int settled) {
  const Defects& remove = setup_.remove;
  const auto less_waiting = [&](int rows, int waiting) {
    return rows == group_.height ? rows : rows - waiting * setup_.pitch;
  };
  while (mended_ < less_waiting(settled, remove.hot_pixels ? 1 : 0)) {
    const int y = mended_++;
    if (remove.hot_pixels) mend_row(y);
    if (!remove.banding) continue;
    measure_row(y);
    while (levelled_ < less_waiting(mended_, Banding::kRowsBelow)) level_row(levelled_++);
  }
  return remove.banding ? levelled_ : mended_;
}

void GroupCleaner::mend_row(int y) const {
  const float max_code = setup_.geometry->max_code;
  for (int p = 0; p < plane_count_; ++p) {
    HotPixelRow row;
    for (int down = -setup_.pitch; down <= setup_.pitch; ++down)
      row.rows[HotPixelRow::kMiddle + down] = planes_[p].window[beside(y, down, group_.height)];
    row.pitch = setup_.pitch;
    row.count = group_.width;
    row.noise = planes_[p].noise[y];
    row.rows_above = y / setup_.pitch;
    row.code = max_code > 0 ? 1 : 0;
    mend_hot_pixels(setup_.target, row, planes_[p].mended[y]);
  }

  // Alpha, and floats that mark missing data, go back as they came.
  const Pointers mended = rows_in(&Plane::mended, y);
  const Pointers original = rows_in(&Plane::spare, 0);
  if (max_code == 0 || group_.components > plane_count_) unpack(as_source(stored(y)), y, original);
  for (int p = 0; max_code == 0 && p < plane_count_; ++p) {
    std::transform(original.rows[p], original.rows[p] + group_.width, mended.rows[p],
                   original.rows[p],
                   [](float was, float now) { return std::isfinite(was) ? now : was; });
  }
  pack(max_code == 0 ? original : mended, y);
}

void GroupCleaner::measure_row(int y) const {
  const int pitch = setup_.pitch;
  for (int p = 0; p < plane_count_; ++p) {
    const FloatRows& rows = planes_[p].mended;
    planes_[p].banding[y % pitch]->add(
        y < pitch ? RowRise()
                  : measure_rise(setup_.target, rows[y - pitch], rows[y], group_.width));
  }
}

void GroupCleaner::level_row(int y) const {
  const int pitch = setup_.pitch;
  const int below = y + pitch < group_.height ? y + pitch : y;
  const Pointers rows = rows_in(&Plane::spare, 0);
  const Pointers rows_below = rows_in(&Plane::spare, 1);
  unpack(as_source(stored(below)), below, rows_below);
  unpack(as_source(stored(y)), y, rows);  // Last, since the two share the row of alpha.
  for (int p = 0; p < plane_count_; ++p) {
    lower_row(setup_.target,
              {rows.rows[p], rows_below.rows[p], group_.width, pitch, y, setup_.geometry->max_code},
              planes_[p].banding[y % pitch]->offset(y / pitch), planes_[p].stripes->offsets());
  }
  pack(rows, y);
}

}  // namespace sureband::detail
