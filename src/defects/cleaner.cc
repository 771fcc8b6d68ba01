#include "src/defects/cleaner.h"

#include <algorithm>

#include "src/pixel/group_rows.h"
#include "src/pixel/layouts.h"

namespace sureband::detail {
namespace {

Geometry with_mosaic_as_grey(Geometry geometry) {
  if (geometry.family != Family::bayer) return geometry;
  const bool packed = facts_of(geometry.format.layout).storage == Storage::csi2p;
  geometry.format.layout = packed ? Layout::gray_csi2p : Layout::gray;
  geometry.family = Family::gray;
  geometry.groups[0] = {1, geometry.width, geometry.height};
  return geometry;
}

}  // namespace

Cleaner::Cleaner(Target target, const Geometry& geometry, const Defects& remove, int batch_rows,
                 Arena& arena)
    : geometry_(with_mosaic_as_grey(geometry)),
      removes_stripes_(remove.banding),
      lag_(lag(geometry, remove)),
      store_(&geometry_, lag_ + batch_rows, arena) {
  const int pitch = geometry.family == Family::bayer ? 2 : 1;
  const int span = is_colour(geometry) ? 2 : 1;
  ColumnFit* const fit =
      remove.banding ? arena.make<ColumnFit>(geometry.width, span, arena) : nullptr;
  for (int g = 0; g < geometry_.group_count; ++g) {
    // The window runs from the row above the one being mended to the latest row taken.
    const int window_rows = is_colour(geometry)
                                ? lag(geometry, {true, false}) / geometry_.groups[g].scale_y + 2
                                : 2 * pitch + 1;
    groups_[g] = arena.make<GroupCleaner>(
        GroupCleaner::Setup{target, &geometry_, &store_, fit, remove, pitch, span, window_rows}, g,
        arena);
  }
  if (is_colour(geometry) && remove.hot_pixels)
    specks_ = arena.make<Specks>(target, geometry_, arena);
}

void Cleaner::for_stripes(void (ColumnStripes::*call)()) {
  for (GroupCleaner* group : groups_) {
    if (group != nullptr) group->for_stripes(call);
  }
}

void Cleaner::survey(const Source& source) {
  if (!removes_stripes_) return;
  for_stripes(&ColumnStripes::begin_frame);
  for (int g = 0; g < geometry_.group_count; ++g) {
    for (int y = 0; y < geometry_.groups[g].height; ++y) groups_[g]->survey_row(source, y);
  }
}

void Cleaner::begin_frame(bool surveyed) {
  taken_ = searched_ = cleaned_ = handed_ = 0;
  learns_stripes_ = removes_stripes_ && !surveyed;
  if (learns_stripes_) for_stripes(&ColumnStripes::begin_frame);
  for (GroupCleaner* group : groups_) {
    if (group != nullptr) group->begin_frame();
  }
}

Cleaner::Batch Cleaner::next(const Source& source, int end, int most) {
  const int first = handed_;
  const int oldest = first - first % store_.rows_together();
  while (taken_ < end && taken_ - oldest < store_.capacity()) take_row(source);
  handed_ += std::min({most, cleaned_ - first, store_.capacity() - first % store_.capacity()});
  return {as_source(store_.at(first)), first, handed_ - first};
}

Source Cleaner::clean_frame(const Source& source, const Destination& destination) {
  survey(source);
  begin_frame();
  for (int y = 0; y < geometry_.height; ++y)
    copy_row(geometry_, next(source, geometry_.height, 1).source, destination, y);
  end_frame();
  return as_source(destination);
}

void Cleaner::take_row(const Source& source) {
  const int y = taken_++;
  copy_row(geometry_, source, store_.at(y), y);
  for (int g = 0; g < geometry_.group_count; ++g) {
    const int scale = geometry_.groups[g].scale_y;
    if (y % scale == 0) groups_[g]->take_row(y / scale, learns_stripes_);
  }
  if (specks_ != nullptr) mend_specks();

  cleaned_ = taken_;
  for (int g = 0; g < geometry_.group_count; ++g) {
    const int scale = geometry_.groups[g].scale_y;
    // The next search for specks may still change some rows above its own.
    const bool waits = specks_ != nullptr && taken_ < geometry_.height;
    const int reach = g == 0 ? Specks::kReach : Specks::chroma_reach(geometry_.groups[g]);
    const int settled =
        waits ? searched_ * store_.rows_together() / scale - (reach - 1) : divide_up(taken_, scale);
    cleaned_ = std::min(cleaned_, groups_[g]->clean(settled) * scale);
  }
}

void Cleaner::mend_specks() {
  Specks::Planes planes;
  auto* plane = planes.begin();
  for (int g = 0; g < geometry_.group_count; ++g) {
    for (int p = 0; p < filtered_in(geometry_, g); ++p) *plane++ = groups_[g]->window(p);
  }
  const int waiting = taken_ == geometry_.height
                          ? 0
                          : Specks::chroma_reach(geometry_.groups[geometry_.group_count - 1]);
  while (searched_ < divide_up(taken_, store_.rows_together()) - waiting)
    specks_->mend_row(planes, searched_++);
}

}  // namespace sureband::detail
