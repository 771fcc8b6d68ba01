// Removes a sensor's defects ahead of all else. It takes a grey or Bayer frame's rows and hands
// them on in the same format, some rows late, so what follows it need not know of it.
#ifndef SUREBAND_SRC_DEFECTS_CLEANER_H_
#define SUREBAND_SRC_DEFECTS_CLEANER_H_

#include "src/base/arena.h"
#include "src/base/features.h"
#include "src/defects/banding.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

class Cleaner {
 public:
  // Cleaned rows, which last until the next call.
  struct Batch {
    Source source;
    int first = 0;
    int count = 0;
  };

  // Row y is cleaned once row y + lag, or the last, is in.
  static constexpr int lag(const Geometry& geometry, const Defects& remove) {
    return pitch_of(geometry) *
           ((remove.hot_pixels ? 1 : 0) + (remove.banding ? Banding::kRowsBelow : 0));
  }

  Cleaner(Target target, const Geometry& geometry, const Defects& remove, int batch_rows,
          Arena& arena);

  [[nodiscard]] int lag() const { return lag_; }

  // A whole frame, which may be cleaned in place. Returns the destination, to be read.
  Source clean_frame(const Source& source, const Destination& destination);

  void begin_frame();

  // Takes rows above `end` while there is room, and hands on up to `most`. It returns none only
  // when it has taken all of them, unless `end` is more than lag() past what it may hand on.
  Batch next(const Source& source, int end, int most);

 private:
  // From a sample to the next of its colour, across or down.
  static constexpr int pitch_of(const Geometry& geometry) {
    return geometry.family == Family::bayer ? 2 : 1;
  }

  // Working rows of floats, with room on both sides, that take turns.
  struct Rows {
    float* first = nullptr;
    ptrdiff_t stride = 0;
    int count = 0;

    float* operator[](int y) const { return first + y % count * stride + kMaxLanes; }
  };

  [[nodiscard]] Rows take_rows(int count, Arena& arena) const;
  template <typename Void>
  [[nodiscard]] BasicImage<Void> stored(int y) const;
  void unpack(const Source& source, int y, float* row) const;
  void pack(const float* row, int y) const;
  void take_row(const Source& source);
  void mend_row();
  void store_row();
  void level_row();

  Target target_;
  Geometry geometry_;  // A mosaic is read as grey.
  Defects remove_;
  int pitch_;
  Rows window_;  // As they came.
  Rows noise_;   // One for each colour of row.
  Rows mended_;  // The latest, back to the last of its colour.
  Banding* banding_[2] = {};
  int lag_;
  int capacity_;
  ptrdiff_t stride_;
  uint8_t* store_;
  // Rows that have passed each point of the frame.
  int taken_ = 0;
  int stored_ = 0;
  int cleaned_ = 0;
  int handed_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_CLEANER_H_
