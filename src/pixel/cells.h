// The vector kernels behind rows.h. A cell is the bytes of one plane that belong to one column of
// a group: a grey sample, a CbCr pair, an RGB pixel, two pixels of a Bayer row.
#ifndef SUREBAND_SRC_PIXEL_CELLS_H_
#define SUREBAND_SRC_PIXEL_CELLS_H_

#include <cstdint>

#include "port/target.h"

namespace sureband::detail {

struct Cell {
  int bytes = 1;
  int fields = 1;  // The cell divides evenly into this many, each holding one sample.
  // In cells of 1, 2 or 4 bytes, a sample is (field >> shift) & mask.
  int shift = 0;
  uint32_t mask = 0;
  uint32_t foreign_bits = 0;  // Bits of the cell that belong to another group.
  float max_code = 0;         // Zero for floats.
};

inline constexpr int kMaxCellBytes = 16;

// The alignment that the two functions below need of `cells`.
constexpr int alignment_of(const Cell& cell) {
  const bool one_word = cell.bytes <= 4 && cell.bytes != 3;
  return one_word ? cell.bytes : cell.bytes / cell.fields;
}

// rows[f] holds field f. `count` is a multiple of kMaxLanes.
void unpack_cells(Target target, const Cell& cell, const uint8_t* cells, int count,
                  float* const* rows);
void pack_cells(Target target, const Cell& cell, const float* const* rows, int count,
                uint8_t* cells);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_CELLS_H_
