// Stages say what they read; the schedule and the size of every ring follow from that.
//
// A frame advances in steps. After step s, a stage has finished the frame rows above
// (s + 1) * step_rows + its lead. The filter's lead is 0, so its bands start on multiples of
// step_rows. Steps belong to the plan, so the caller's chunking cannot change the output.
#ifndef SUREBAND_SRC_STREAM_STAGES_H_
#define SUREBAND_SRC_STREAM_STAGES_H_

#include <cstdint>

#include "src/pixel/geometry.h"

namespace sureband::detail {

// In the order in which they run. A stage reads only earlier ones.
enum class Stage : uint8_t { intake, level, align, fuse, reduce, coarse, filter, blend, output };
inline constexpr int kStageCount = static_cast<int>(Stage::output) + 1;

template <typename T>
struct PerStage {
  constexpr T& operator[](Stage stage) { return items[static_cast<int>(stage)]; }
  constexpr const T& operator[](Stage stage) const { return items[static_cast<int>(stage)]; }
  T items[kStageCount] = {};
};

// How far around its own samples a stage reads another's, in the group's rows and columns.
struct Reach {
  int16_t across = 0;
  int16_t above = 0;
  int16_t below = 0;

  static constexpr Reach of(int across, int above, int below) {
    return {static_cast<int16_t>(across), static_cast<int16_t>(above), static_cast<int16_t>(below)};
  }
  static constexpr Reach around(int columns, int rows) { return of(columns, rows, rows); }
};

// What a stage does for one group. One that no later stage reads is left out of the schedule.
struct StageSpec {
  static constexpr int kMostInputs = 5;

  constexpr void reads(Stage stage, Reach reach = {}) { inputs[input_count++] = {stage, reach}; }

  struct Input {
    Stage stage = Stage::intake;
    Reach reach{};
  };
  Input inputs[kMostInputs] = {};
  int16_t input_count = 0;
  int16_t scale = 1;         // The group's rows and columns for each of its own.
  int16_t rows_at_once = 1;  // It finishes its own rows in multiples of this.
  int16_t lag = 0;           // Group rows that it waits, beyond its inputs' reach.
  bool on_demand = false;    // It makes each row just as that is first read, and so keeps few.
};

// The rows of a stage's output that must be kept, and the columns read beside a span of them.
struct RingShape {
  int16_t rows = 0;
  int16_t border = 0;
  int16_t scale = 1;
};

struct Schedule {
  int step_rows = 0;
  PerStage<int> lead;  // In frame rows; negative after the filter.
  PerStage<bool> runs;
  PerStage<RingShape> rings[kMaxGroups];

  [[nodiscard]] int latency_rows() const {
    return step_rows - 1 + lead[Stage::intake] - lead[Stage::output];
  }

  // The frame rows that a stage has finished after a step, or before step 0 for -1.
  [[nodiscard]] int finished(Stage stage, int step, int height) const;
};

// `specs` has one table for each group. Every stage's rows_at_once must divide a step.
Schedule make_schedule(const Geometry& geometry, const PerStage<StageSpec>* specs, int step_rows);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_STAGES_H_
