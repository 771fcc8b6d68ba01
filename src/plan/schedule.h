// The schedule says which rows each stage works on in each step. It is derived, with the latency
// and the size of every ring, from the rings that the stages declare that they read and write.
//
// A stage's work is one or more tasks, and a frame advances in steps. After step s, a task has
// finished the frame rows above (s + 1) * step_rows + its lead. The candidate filters have a lead
// of 0, so that their bands start on multiples of step_rows. Tasks that feed them run ahead, and
// those that read their result run behind. Steps belong to the plan, so the caller's chunking
// cannot change the output.
#ifndef SUREBAND_SRC_PLAN_SCHEDULE_H_
#define SUREBAND_SRC_PLAN_SCHEDULE_H_

#include <cstdint>

#include "src/pixel/geometry.h"

namespace sureband::detail {

// What stages hand to one another. Each component has a ring of each that some task writes.
enum class RingId : uint8_t {
  input,      // The working rows.
  levels,     // For each bin, the noise's sigma there over that of the component's profile.
  unfused,    // With a history, the working rows as they came.
  blended,    // The candidates, mixed by their weights.
  bin_means,  // Of the working rows.
  coarse,     // What the coarse scale makes of those.
  // The rings below do not hold one float for each sample. The schedule gives their shape, but
  // their stages allocate them. A new ring of floats goes above this comment.
  evidence,
  residuals,
};
inline constexpr int kFloatRings = static_cast<int>(RingId::evidence);
inline constexpr int kRings = static_cast<int>(RingId::residuals) + 1;

template <typename T>
struct PerRing {
  constexpr T& operator[](RingId ring) { return items[static_cast<int>(ring)]; }
  constexpr const T& operator[](RingId ring) const { return items[static_cast<int>(ring)]; }
  T items[kRings] = {};
};

// How far around its own samples a task reads a ring, in the group's rows and columns.
struct Reach {
  int16_t across = 0;
  int16_t above = 0;
  int16_t below = 0;

  static constexpr Reach of(int across, int above, int below) {
    return {static_cast<int16_t>(across), static_cast<int16_t>(above), static_cast<int16_t>(below)};
  }
  static constexpr Reach around(int columns, int rows) { return of(columns, rows, rows); }
};

// What a task does for one group.
struct Task {
  static constexpr int kMostInputs = 5;

  // Declares a read. The task then waits for every earlier task that writes the ring.
  void reads(RingId ring, Reach reach = {});
  // The first task to write a ring fills it, and later ones change its rows in place.
  void writes(RingId ring) { written |= static_cast<uint16_t>(1U << static_cast<unsigned>(ring)); }
  [[nodiscard]] bool is_writing(RingId ring) const {
    return (written >> static_cast<unsigned>(ring) & 1) != 0;
  }

  struct Input {
    RingId ring = RingId::input;
    Reach reach{};
  };
  Input inputs[kMostInputs] = {};
  uint16_t written = 0;
  uint8_t input_count = 0;
  uint8_t scale = 1;         // The group's rows and columns for each of its own.
  uint8_t rows_at_once = 1;  // It finishes its own rows in multiples of this,
  uint8_t head_start = 0;    // and this many more.
  uint8_t lag = 0;           // Group rows that it waits, beyond its inputs' reach.
  bool on_demand = false;    // It makes each row just as that is first read, and so keeps few.
};

// The first task takes the caller's rows in, and the last one writes them out.
inline constexpr int kMostTasks = 11;
inline constexpr int kIntakeTask = 0;
inline constexpr int kOutputTask = kMostTasks - 1;

// One group's tasks, in the order in which they run.
struct TaskList {
  TaskList() { tasks[kIntakeTask].writes(RingId::input); }

  // Adds a task that writes a ring.
  Task& add(RingId ring);
  // What a stage reads while the rows go out is declared on this task.
  Task& output() { return tasks[kOutputTask]; }
  // The most columns beside a span that any task reads of a ring.
  [[nodiscard]] int widest_read(RingId ring) const;

  Task tasks[kMostTasks];
  int count = 1;  // Without the output.
};

// The rows of a ring that must be kept, and the columns that are read beside a span of them. Both
// are at the ring's own scale.
struct RingShape {
  int16_t rows = 0;  // 0 if no task reads it.
  int16_t border = 0;
  int16_t scale = 1;
};

struct Schedule {
  struct Timing {
    int16_t lead = 0;  // In frame rows.
    uint8_t scale = 1;
    uint8_t head_start = 0;
    bool writes_input = false;
  };

  [[nodiscard]] int latency_rows() const {
    return step_rows - 1 + tasks[kIntakeTask].lead - tasks[kOutputTask].lead;
  }
  // The frame rows that a task has finished after a step, or before step 0 for -1.
  [[nodiscard]] int finished(int task, int step, int height) const;

  int step_rows = 0;
  Timing tasks[kMostTasks];
  PerRing<uint8_t> filler;  // The task that fills each ring.
  PerRing<RingShape> rings[kMaxGroups];
};

// `lists` has a TaskList for each group, all with the same tasks. Every task's rows_at_once must
// divide a step.
Schedule make_schedule(const Geometry& geometry, const TaskList* lists, int step_rows);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_SCHEDULE_H_
