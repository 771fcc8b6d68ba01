// The paper's two filters, as a candidate. Both estimate a pixel p by
//   sum(w[q] input[q]) / sum(w[q]),  w[q] = exp(-|q - p|^2 / (2 sigma_s^2) - t^2 / (2 sigma_r^2)),
// where t = guide[q] - guide[p]. The guide is the mean of the input over a square of radius `box`:
// 0 gives the standard bilateral filter (SBF), and more gives the robust one (RBF). See
// K. N. Chaudhury and K. Rithwik, "Image Denoising using Optimally Weighted Bilateral Filters".
//
// Each tile goes to the direct or the recursive engine, whichever costs less, unless one is forced.
#ifndef SUREBAND_SRC_FILTER_BILATERAL_H_
#define SUREBAND_SRC_FILTER_BILATERAL_H_

#include "src/filter/candidate.h"

namespace sureband::detail {

struct BilateralWidths {
  float sigma_s = 0;
  float sigma_r = 0;  // In sample units.
};

struct BilateralSettings {
  float sigma_s = 0;
  float sigma_r = 0;  // In sample units.
  int box = 0;
  Engine engine = Engine::automatic;
  Kernel kernel = Kernel::fitted;
};

// A state sized for some settings also serves any smaller sigma_s.
extern const CandidateKind kBilateralFilter;

// The tiles that suit these settings.
TileShape bilateral_tile_shape(const BilateralSettings& settings);

// Whether an expansion can span samples that differ by `range`.
bool recursive_engine_covers(const BilateralSettings& settings, float range);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_BILATERAL_H_
