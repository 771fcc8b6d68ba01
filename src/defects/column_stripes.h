// Learns the fixed offset of each column of a plane, from the rows and frames that pass.
#ifndef SUREBAND_SRC_DEFECTS_COLUMN_STRIPES_H_
#define SUREBAND_SRC_DEFECTS_COLUMN_STRIPES_H_

#include "src/defects/column_fit.h"

namespace sureband::detail {

class ColumnStripes {
 public:
  ColumnStripes(Target target, int width, int height, int pitch, ColumnFit* fit, Arena& arena);

  // Starts from the kept frames, so a frame may be begun again or dropped.
  void begin_frame();
  // The offsets are refitted after the last row and, until a frame is kept, after some others too.
  void add_row(const float* row);
  // Makes the frame count for later ones. All of its rows must have been added.
  void keep_frame();
  void forget();

  [[nodiscard]] const float* offsets() const { return frame_[kOffsets]; }

 private:
  enum Row { kWeights, kRises, kSquares, kOffsets, kRowCount };

  static RiseSums sums_in(const FloatRows& rows) {
    return {rows[kWeights], rows[kRises], rows[kSquares]};
  }
  void add_kept_frames();

  Target target_;
  int width_;
  int height_;
  int pitch_;
  ColumnFit* fit_;
  FloatRows band_;
  FloatRows frame_;
  FloatRows kept_;
  int rows_added_ = 0;
  bool has_kept_ = false;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_COLUMN_STRIPES_H_
