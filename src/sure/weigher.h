// Keeps one component's blend weights from row to row and from frame to frame. It takes in SURE's
// sums as cells are filtered, and solves for one set of weights a frame or for a local field.
#ifndef SUREBAND_SRC_SURE_WEIGHER_H_
#define SUREBAND_SRC_SURE_WEIGHER_H_

#include "src/sure/blend.h"
#include "sureband/sureband.hpp"

namespace sureband::detail {

enum class Constraint : uint8_t {
  guarded,  // See GuardedProblems.
  free,     // The paper's pair, followed by the input as a third term.
  fixed,    // The prior, as for a single filter.
};

struct WeigherSettings {
  Constraint constraint = Constraint::guarded;
  bool local = false;
  int terms = 0;
  float prior[kMaxCandidates] = {};
  FieldSettings field{};
};

struct Conditions {
  float sigma = 0;  // The unit of the sums: the noise's sigma, times any strength above 1.
  float strength = 1;
  float ridge_factor = 1;
};

struct FrameOutcome {
  float sure_mse = 0;  // In the squared units of the rows.
  float sigma = 0;     // The root mean square of the local noise, in their units.
  float weights[kMaxCandidates] = {};
};

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the padding separates two cache lines.
class Weigher {
 public:
  Weigher() = default;
  Weigher(const WeigherSettings& settings, int width, int band_rows, int kept_rows, Arena& arena);

  // Forgets every earlier frame.
  void forget();
  void begin_frame();

  // Where the accumulator puts a band's cell row, from the cell at column 0.
  [[nodiscard]] float* cell_sums(int row_in_band) const {
    return cells_ + WeightField::kCellMargin + row_in_band * totals_.index.count() * stride_;
  }
  [[nodiscard]] int stride() const { return stride_; }

  // For rows that were not filtered.
  void clear_cells(int row_in_band) const;

  void configure(const Conditions& conditions) { conditions_ = conditions; }
  // Takes in a cell row that has been filtered.
  void add(Target target, int row_in_band, bool is_last);

  // Points a blend at the weights for pixel row y.
  void supply(int y, BlendRow& row) const;

  // False for a blank frame or a title card, from which the candidates took next to nothing.
  [[nodiscard]] bool saw_noise() const;

  // What the weights in use achieve on the rows taken in.
  [[nodiscard]] FrameOutcome outcome() const;
  // Makes the weights that suit this frame's rows the ones in use.
  void fit_to_frame(Target target);
  // The same, for the next frame. If this one had no noise, the last useful weights are restored.
  void learn(Target target);

 private:
  WeigherSettings settings_{};
  WeightField field_;
  int cell_count_ = 0;
  int stride_ = 0;
  float* cells_ = nullptr;
  // One set for the frame or, for a local field, the running set that it is drawn toward.
  // From here on members change every step, so they keep off the lines that other cores read.
  alignas(Arena::kAlignment) float weights_[kMaxCandidates] = {};
  float learned_[kMaxCandidates] = {};  // From the last frame that had noise.
  Totals totals_{};
  int cell_row_ = 0;
  Conditions conditions_{};
  double local_pixels_ = 0;
  double local_risk_ = 0;
  double local_noise_ = 0;
  double local_weights_[kMaxCandidates] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_SURE_WEIGHER_H_
