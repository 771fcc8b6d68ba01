// One filtered component: its rings, its candidates and their weights.
#ifndef SUREBAND_SRC_STREAM_COMPONENT_H_
#define SUREBAND_SRC_STREAM_COMPONENT_H_

#include "src/stream/plan.h"
#include "src/stream/ring.h"

namespace sureband::detail {

// Rows leave in spans of at most this many columns.
inline constexpr int kOutputSpan = 256;

// What one part of the work may write to, apart from its own columns.
struct alignas(Arena::kAlignment) PartScratch {
  void* filter = nullptr;
  float* derivatives = nullptr;      // A tile for each candidate.
  float* rows = nullptr;             // kOutputSpan for each component, and one more.
  float** band_input = nullptr;      // Row pointers, from reach_y rows above the band.
  float** band_residuals = nullptr;  // Row pointers, for each candidate.
  int64_t recursive_pixels = 0;      // Over all candidates.
};

class Component {
 public:
  Component(const Plan& plan, const GroupPlan& group, Arena& arena);

  [[nodiscard]] const Ring& input() const { return input_; }
  [[nodiscard]] Weigher& weigher() { return weigher_; }
  [[nodiscard]] const Weigher& weigher() const { return weigher_; }

  // From the next band on. With a sigma of 0 the input passes. `sigmas` is the paper's pair.
  void configure(const NoiseProfile& noise, Trial sigmas);

  // A band is begun, filtered in any number of column ranges at once, and finished.
  void begin_band(int band);
  void filter(const Span& span, PartScratch& scratch) const;
  void finish_band();

  // Once a row's weights are known. It replaces the row's first residual.
  void blend_row(int y, const Span& span) const;
  // Before rows [first, end) go out.
  void begin_output(int first, int end, const Span& span) const;
  // Polishes part of a blended row, and writes it `amount` of the way from the input.
  void output_row(int y, const Span& span, int left, int count, float amount, float* out) const;

 private:
  void collect_new_edges(const Ring& ring, int first, int end, int reach, const Span& span) const;
  void point_at_band(const Span& span, const PartScratch& scratch) const;
  void filter_tile(int part, int left, int columns, PartScratch& scratch) const;
  void accumulate_tile(int left, int columns, const PartScratch& scratch) const;
  [[nodiscard]] float* const* residual_rows(int k, const PartScratch& scratch) const {
    return scratch.band_residuals + k * group_->tile.rows;
  }

  const Plan* plan_;
  const GroupPlan* group_;
  Ring input_;
  Ring residuals_[kMaxCandidates];
  void* states_[kMaxCandidates] = {};
  float* carries_[kMaxCandidates] = {};
  int carry_floats_[kMaxCandidates] = {};
  NoiseProfile noise_{};
  Weigher weigher_;

  int band_top_ = 0;
  int band_rows_ = 0;
  bool carry_is_empty_ = true;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_COMPONENT_H_
