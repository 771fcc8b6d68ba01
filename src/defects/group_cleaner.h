// Removes the defects of the planes that are unpacked together, such as Cb and Cr. It rewrites the
// rows of the cleaner's store in place. Rows are numbered as the group's own.
#ifndef SUREBAND_SRC_DEFECTS_GROUP_CLEANER_H_
#define SUREBAND_SRC_DEFECTS_GROUP_CLEANER_H_

#include "src/defects/banding.h"
#include "src/defects/column_stripes.h"
#include "src/defects/row_store.h"

namespace sureband::detail {

class GroupCleaner {
 public:
  struct Setup {
    Target target;
    const Geometry* geometry;  // A Bayer mosaic is described as grey.
    const RowStore* store;
    ColumnFit* column_fit;
    Defects remove;
    int pitch;        // From a sample to the next of its colour, across or down.
    int span;         // The distance at which offsets are independent; see Banding.
    int window_rows;  // How many of the latest rows window() holds.
  };

  GroupCleaner(const Setup& setup, int group, Arena& arena);

  // Calls `call` on each plane's stripes, if they are being removed.
  void for_stripes(void (ColumnStripes::*call)()) const;
  // Learns the column stripes from a row, and cleans nothing.
  void survey_row(const Source& source, int y) const;

  void begin_frame();
  // Takes a row that has just been stored.
  void take_row(int y, bool learns_stripes) const;
  // Cleans what it can, given that window() is final above row `settled`. Returns the number of
  // rows that are clean.
  int clean(int settled);

  // The rows that were taken, before their hot pixels are mended.
  [[nodiscard]] PlaneRows window(int plane) const {
    return {planes_[plane].window, group_.width, group_.height};
  }

 private:
  static constexpr int kMostPlanes = 3;

  struct Plane {
    FloatRows window;
    FloatRows noise;   // HotPixelRow::noise, for each colour of row.
    FloatRows mended;  // The latest mended row, back to the previous one of its colour.
    FloatRows spare;   // A row on its way back to the store, and the one below it.
    Banding* banding[2] = {};
    ColumnStripes* stripes = nullptr;
  };
  struct Pointers {
    float* rows[SUREBAND_MAX_COMPONENTS];
  };

  [[nodiscard]] Pointers rows_in(FloatRows Plane::*ring, int y) const;
  [[nodiscard]] Destination stored(int y) const { return setup_.store->at(y * group_.scale_y); }
  void unpack(const Source& source, int y, const Pointers& pointers) const;
  void pack(const Pointers& pointers, int y) const;
  void read_row(const Source& source, int y, const Pointers& pointers, bool learns_stripes) const;
  void mend_row(int y) const;
  void measure_row(int y) const;
  void level_row(int y) const;

  Setup setup_;
  int index_;
  Group group_;
  int plane_count_;  // Less alpha.
  Plane planes_[kMostPlanes];
  FloatRows alpha_;
  // How many rows have had their hot pixels mended, and how many their banding subtracted.
  int mended_ = 0;
  int levelled_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_GROUP_CLEANER_H_
