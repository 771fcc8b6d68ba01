// SURE's estimate of the live preset's error, for the report, from a sparse sample of quads.
#ifndef SUREBAND_SRC_LIVE_RISK_H_
#define SUREBAND_SRC_LIVE_RISK_H_

#include <cstdint>

#include "src/live/tables.h"

namespace sureband::detail::live {

// One pair of rows in this many is sampled. A narrow frame gives few samples in each.
constexpr int risk_interval(int quads) { return quads < 128 ? 8 : 16; }

struct RiskRows {
  const uint8_t* fused;
  const uint8_t* output;
  const uint8_t* detail;
  const uint8_t* log_sigmas;
  const uint8_t* states;
};

struct Outcome {
  float mse = 0;  // In steps of a lane, squared.
  // The shares of the output that come from the spatial filter and from the history.
  float smoothed = 0;
  float past = 0;
  float variance = 0;  // Of the input's noise, as filtered for.
};

// The sums are integers, so the result does not depend on how threads divide the frame.
class RiskSums {
 public:
  void add(const Tables& tables, const RiskRows& rows, int quads, int sample_bytes);
  void add(const RiskSums& other);

  [[nodiscard]] Outcome outcome(const Tables& tables) const;

 private:
  uint64_t count_ = 0;
  uint64_t residual_ = 0;        // Squared, over the two samples of a quad's first row.
  uint64_t input_noise_ = 0;     // The square of linear_sigma().
  uint64_t noise_ = 0;           // The same after fusion.
  uint64_t smoothed_noise_ = 0;  // The same, times the smoothed share.
  uint64_t smoothed_ = 0;
  uint64_t past_ = 0;  // The history's share of what is not smoothed.
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_RISK_H_
