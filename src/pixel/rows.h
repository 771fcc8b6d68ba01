// Between the caller's buffers and working rows of floats, in the units of the samples.
#ifndef SUREBAND_SRC_PIXEL_ROWS_H_
#define SUREBAND_SRC_PIXEL_ROWS_H_

#include "port/target.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

// Part of one frame row. A row of a Bayer frame holds two of its group's four components; a row
// of any other layout holds all of them. In 4:2:0 chroma, frame rows 2n and 2n + 1 name one row.
struct RowPiece {
  int group = 0;
  int frame_row = 0;
  int first = 0;  // In the group's columns; a multiple of kMaxLanes.
  int count = 0;  // Only the piece that ends a row may be other than a multiple of kMaxLanes.
};

// rows[c] is where component c's column `first` goes. It is aligned to kMaxLanes floats and may be
// written up to the next multiple of kMaxLanes. No byte outside the piece's pixels is read.
void unpack_row(Target target, const Geometry& geometry, const Source& source,
                const RowPiece& piece, float* const* rows);

// The reverse. Integers are rounded to the nearest code and clamped; floats are stored as they
// are. Bytes outside the piece, those of another group included, keep their values.
void pack_row(Target target, const Geometry& geometry, const float* const* rows,
              const RowPiece& piece, const Destination& destination);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_ROWS_H_
