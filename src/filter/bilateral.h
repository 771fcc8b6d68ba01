// The paper's filters as a candidate: SBF with a box of 0, RBF with a larger one. Each tile goes
// to the engine that the cost model favours, unless one is forced.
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
