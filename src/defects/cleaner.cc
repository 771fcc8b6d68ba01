#include "src/defects/cleaner.h"

#include <algorithm>
#include <cstring>

#include "src/base/integer.h"
#include "src/defects/hot_pixels.h"
#include "src/pixel/layouts.h"
#include "src/pixel/rows.h"
#include "src/transform/mend.h"

namespace sureband::detail {
namespace {

Geometry as_grey(Geometry geometry) {
  const bool packed = facts_of(geometry.format.layout).storage == Storage::csi2p;
  geometry.format.layout = packed ? Layout::gray_csi2p : Layout::gray;
  geometry.family = Family::gray;
  geometry.groups[0] = {1, geometry.width, geometry.height};
  return geometry;
}

// What stands in for a column beyond an edge. A mirror would make a sample's two sides equal, and
// so hide the noise; this is the nearest of the same colour that is not a neighbour already.
int column_for(int outside, int width, int pitch) {
  const int inside = outside + (outside < 0 ? 3 : -3) * pitch;
  return inside >= 0 && inside < width ? inside : (outside + 2) % pitch;
}

// Rows cannot wait for a further one, so there the other side stands in.
int row_for(int y, int down, int height) {
  for (const int row : {y + down, y - down}) {
    if (row >= 0 && row < height) return row;
  }
  return y;
}

}  // namespace

Cleaner::Cleaner(Target target, const Geometry& geometry, const Defects& remove, int batch_rows,
                 Arena& arena)
    : target_(target),
      geometry_(as_grey(geometry)),
      remove_(remove),
      pitch_(pitch_of(geometry)),
      window_(take_rows(remove.hot_pixels ? 2 * pitch_ + 1 : 0, arena)),
      noise_(take_rows(remove.hot_pixels ? pitch_ : 0, arena)),
      mended_(take_rows(remove.banding ? pitch_ + 1 : 1, arena)),
      lag_(lag(geometry, remove)),
      capacity_(lag_ + batch_rows),
      stride_(round_up(static_cast<int>(geometry.row_bytes[0]), 16)),
      store_(arena.take<uint8_t>(int64_t{capacity_} * stride_)) {
  for (int colour = 0; remove.banding && colour < pitch_; ++colour) {
    banding_[colour] = arena.make<Banding>();
  }
}

Cleaner::Rows Cleaner::take_rows(int count, Arena& arena) const {
  const int stride = round_up(geometry_.width, kMaxLanes) + 2 * kMaxLanes;
  return {arena.take<float>(int64_t{count} * stride), stride, count};
}

void Cleaner::begin_frame() {
  taken_ = stored_ = cleaned_ = handed_ = 0;
  for (Banding* banding : banding_) {
    if (banding != nullptr) banding->begin_frame();
  }
}

template <typename Void>
BasicImage<Void> Cleaner::stored(int y) const {
  return {{store_ + y % capacity_ * stride_}, {stride_}, static_cast<uint32_t>(y)};
}

void Cleaner::unpack(const Source& source, int y, float* row) const {
  unpack_row(target_, geometry_, source, {0, y, 0, geometry_.width}, &row);
}

void Cleaner::pack(const float* row, int y) const {
  pack_row(target_, geometry_, &row, {0, y, 0, geometry_.width}, stored<void>(y));
}

Cleaner::Batch Cleaner::next(const Source& source, int end, int most) {
  while (taken_ < end && taken_ - handed_ < capacity_) take_row(source);
  const int first = handed_;
  handed_ += std::min({most, cleaned_ - first, capacity_ - first % capacity_});
  return {stored<const void>(first), first, handed_ - first};
}

Source Cleaner::clean_frame(const Source& source, const Destination& destination) {
  auto* const top = static_cast<uint8_t*>(destination.data[0]);
  begin_frame();
  for (int y = 0; y < geometry_.height; ++y) {
    const Batch row = next(source, geometry_.height, 1);
    std::memcpy(top + y * destination.stride[0], row.source.data[0], geometry_.row_bytes[0]);
  }
  return {{top}, {destination.stride[0]}};
}

void Cleaner::take_row(const Source& source) {
  const int width = geometry_.width;
  const int y = taken_++;
  float* const row = remove_.hot_pixels ? window_[y] : mended_[y];
  unpack(source, y, row);
  if (geometry_.max_code == 0) mend_dead_samples(target_, row, width);
  if (!remove_.hot_pixels) return store_row();
  for (int out = 1; out <= pitch_; ++out) {
    row[-out] = row[column_for(-out, width, pitch_)];
    row[width - 1 + out] = row[column_for(width - 1 + out, width, pitch_)];
  }
  while (stored_ < (taken_ == geometry_.height ? taken_ : taken_ - pitch_)) {
    mend_row();
    store_row();
  }
}

void Cleaner::mend_row() {
  const int y = stored_;
  HotPixelRow row;
  for (int down = -pitch_; down <= pitch_; ++down) {
    row.rows[2 + down] = window_[row_for(y, down, geometry_.height)];
  }
  row.pitch = pitch_;
  row.count = geometry_.width;
  row.noise = noise_[y];
  row.rows_above = y / pitch_;
  row.code = geometry_.max_code > 0 ? 1 : 0;
  mend_hot_pixels(target_, row, mended_[y]);
}

void Cleaner::store_row() {
  const int y = stored_++;
  pack(mended_[y], y);
  if (!remove_.banding) {
    cleaned_ = stored_;
    return;
  }
  banding_[y % pitch_]->add(
      y < pitch_ ? RowRise()
                 : measure_rise(target_, mended_[y - pitch_], mended_[y], geometry_.width));
  const int waiting = stored_ == geometry_.height ? 0 : Banding::kRowsBelow * pitch_;
  while (cleaned_ < stored_ - waiting) level_row();
}

void Cleaner::level_row() {
  const int y = cleaned_++;
  const float offset = banding_[y % pitch_]->offset(y / pitch_);
  if (offset == 0) return;
  float* const row = mended_[stored_];  // The oldest, which is next to be replaced.
  unpack(stored<const void>(y), y, row);
  lower_row(target_, row, geometry_.width, offset, geometry_.max_code, y);
  pack(row, y);
}

}  // namespace sureband::detail
