// Adds up SURE's sums (sums.h) for each cell, from the candidates' residual and derivative rows.
// A cell's sums do not depend on which thread did its neighbours, so neither does any total.
#ifndef SUREBAND_SRC_SURE_ACCUMULATOR_H_
#define SUREBAND_SRC_SURE_ACCUMULATOR_H_

#include <cstdint>

#include "port/target.h"
#include "src/sure/sums.h"

namespace sureband::detail {

struct CellRow {
  int candidates = 0;
  float* const* residual[kMaxCandidates] = {};   // residual[k][y][left + x]
  const float* derivative[kMaxCandidates] = {};  // derivative[k][y * derivative_stride + x]
  int derivative_stride = 0;
  // The last "residual" is the input itself, with no derivative rows, and is only read. Its weight
  // scales the picture, which frees the others from summing to 1.
  bool last_is_input = false;
  int left = 0;
  int columns = 0;
  int rows = 0;
  float sigma = 0;
  // With levels[y / kBinSize][x / kBinSize], one derivative row serves a row of bins, and the
  // residuals are also written to codes[y][k][left + x].
  const float* const* levels = nullptr;
  int16_t* codes[kMostCellRows][kMaxCandidates] = {};
};

// Writes sums[index * stride + cell] for the cells from the one at `left`. A cell in which a filter
// has overflowed counts for nothing, and its residuals are zeroed.
void accumulate(Target target, const CellRow& row, float* sums, int stride);

// Adds a row of cells to the frame's totals. Zeros must follow it to the end of a vector.
void add_cells(Target target, const float* sums, int stride, int cells, Totals& totals);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_ACCUMULATOR_H_
