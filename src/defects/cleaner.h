// Removes a sensor's defects ahead of all else. It takes a frame's rows and hands them on in the
// same format, some rows late, so what follows it need not know of it.
#ifndef SUREBAND_SRC_DEFECTS_CLEANER_H_
#define SUREBAND_SRC_DEFECTS_CLEANER_H_

#include "src/base/features.h"
#include "src/defects/group_cleaner.h"
#include "src/defects/specks.h"

namespace sureband::detail {

class Cleaner {
 public:
  // Cleaned rows, which are valid until the next call of next().
  struct Batch {
    Source source;
    int first = 0;
    int count = 0;
  };

  // Row y is cleaned once row y + lag, or the last, is in.
  static constexpr int lag(const Geometry& geometry, const Defects& remove) {
    const Group& last = geometry.groups[geometry.group_count - 1];
    // In colour, a row waits for the last search for specks that can change the row below it.
    const int for_hot_pixels = is_colour(geometry) ? 2 * Specks::chroma_reach(last) : 1;
    return last.scale_y *
           ((remove.hot_pixels ? for_hot_pixels : 0) + (remove.banding ? Banding::kRowsBelow : 0));
  }

  Cleaner(Target target, const Geometry& geometry, const Defects& remove, int batch_rows,
          Arena& arena);
  Cleaner(const Cleaner&) = delete;  // The group cleaners point at its members.
  Cleaner& operator=(const Cleaner&) = delete;

  [[nodiscard]] int lag() const { return lag_; }

  // Cleans a whole frame, in place if need be. Returns the destination as a Source.
  Source clean_frame(const Source& source, const Destination& destination);

  // Learns the column stripes from a whole frame, ahead of the passes over it.
  void survey(const Source& source);
  // Begins a pass. If the frame has not been surveyed, the stripes are learned as its rows come.
  void begin_frame(bool surveyed = true);

  // Takes rows above row `end` while there is room, and returns up to `most` cleaned ones. An empty
  // batch means that all were taken, unless `end` is over lag() rows past the last row asked for.
  Batch next(const Source& source, int end, int most);

  // The stripes that were learned from a frame count for later frames only after this call.
  void end_frame() { for_stripes(&ColumnStripes::keep_frame); }
  void forget() { for_stripes(&ColumnStripes::forget); }

 private:
  static constexpr bool is_colour(const Geometry& geometry) {
    return geometry.family == Family::yuv || geometry.family == Family::rgb;
  }

  void for_stripes(void (ColumnStripes::*call)());
  void take_row(const Source& source);
  void mend_specks();

  Geometry geometry_;  // A Bayer mosaic is read as grey.
  bool removes_stripes_;
  int lag_;
  RowStore store_;
  GroupCleaner* groups_[kMaxGroups] = {};
  Specks* specks_ = nullptr;
  bool learns_stripes_ = false;
  // How many of the frame's rows have passed each step. `searched_` counts rows of chroma.
  int taken_ = 0;
  int searched_ = 0;
  int cleaned_ = 0;
  int handed_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_CLEANER_H_
