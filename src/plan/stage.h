// A stage of the float presets is one class that declares what it reads, takes the frame's noise
// and processes its rows. stream/stages.cc lists them; docs/architecture.md shows how to add one.
#ifndef SUREBAND_SRC_PLAN_STAGE_H_
#define SUREBAND_SRC_PLAN_STAGE_H_

#include "src/base/assert.h"
#include "src/noise/levels.h"
#include "src/plan/pass.h"
#include "src/plan/plan.h"
#include "src/plan/ring.h"
#include "src/plan/tile_scratch.h"
#include "src/tracker/frame_noise.h"

namespace sureband::detail {

// What all the stages share: the plan, the noise, the current pass and the rings.
class StageContext {
 public:
  StageContext(const Plan& plan, const FrameNoise* noise, Memory& memory);

  // Components are numbered through all the groups. Only the input has a ring for alpha. A stage
  // may not call this from its constructor.
  [[nodiscard]] const Ring<float>& ring(RingId ring, int component) const {
    return rings_[component * kFloatRings + static_cast<int>(ring)];
  }
  // Whether this pass filters a component. One without noise or strength passes untouched.
  [[nodiscard]] bool filters(int component) const {
    return noise->sigma(component) > 0 && pass.strength_of(component) > 0 &&
           pass.purpose != Purpose::copy;
  }
  // The noise that the spatial filters are told: a strength above 1 raises it.
  [[nodiscard]] NoiseProfile assumed_noise(int component) const;

  const Plan* plan;
  const FrameNoise* noise;
  Pass pass;
  TileScratch scratch;

 private:
  Ring<float>* rings_;
};

// A run of one component's output row, before the basis and the stabilisation are undone.
struct OutputPiece {
  int component = 0;
  int y = 0;
  Span span;
  int left = 0;
  int count = 0;
  float* samples = nullptr;  // Starts at column `left`, and has room for whole vectors.
};

// What a stage declares its tasks with, for one group.
struct Declaration {
  const Plan& plan;
  const GroupPlan& group;
  TaskList& tasks;
  // The columns beside a span that all the stages, later ones too, read of each ring.
  const PerRing<int16_t>& widest_reads;
};

struct StageSetup {
  const StageContext& context;
  int task;
  Memory& memory;
};

// A stage also has a constructor (const StageSetup&), and a function
//   static bool declare(const Declaration&)
// that adds its tasks and says whether it takes part in this plan. declare() is called repeatedly
// for each group. Every virtual function has a default, so a stage overrides only what it needs.
class Stage {
 public:
  // Drops all that earlier frames have left.
  virtual void forget() {}
  virtual void begin_pass() {}
  // Called after begin_pass(), and again between steps if the noise is revised.
  virtual void follow_noise() {}

  // A step calls begin_step() and end_step() on one thread. In between, it calls run() for every
  // part at once, in as many rounds as begin_step() returns. All parts finish a round before any
  // starts the next.
  virtual int begin_step(int /*step*/) { return 1; }
  virtual void run(int /*step*/, int /*round*/, int /*part*/) const {}
  virtual void end_step() {}

  // As a row goes out, every stage gets begin_row(), and then finish_piece() for each piece. The
  // candidate stage overwrites the piece, so only the stages after it can change the result. A row
  // of 4:2:0 chroma or of Bayer covers two frame rows, and may go through these calls twice.
  virtual void begin_row(int /*component*/, int /*y*/, const Span& /*span*/) const {}
  virtual void finish_piece(const OutputPiece& /*piece*/) const {}

  // Called after the frame's last row has gone out.
  virtual void end_frame(Report& /*report*/) {}

  // These let a stage ask for dry runs before a frame is filtered. See stream/path.h.
  [[nodiscard]] virtual bool needs_prepare() const { return false; }
  virtual bool begin_dry_runs() { return false; }
  virtual bool end_dry_run() { return false; }

  // The last task that the stage declared, or -1.
  [[nodiscard]] int task() const { return task_; }

 protected:
  explicit Stage(const StageSetup& setup)
      : context_(&setup.context),
        plan_(context_->plan),
        noise_(context_->noise),
        task_(setup.task) {}
  ~Stage() = default;  // A workspace is dropped, never destroyed.

  [[nodiscard]] const Ring<float>& ring(RingId ring, int component) const {
    return context_->ring(ring, component);
  }
  // The rows that this stage's last task finishes in a step.
  [[nodiscard]] Plan::Rows rows_in_step(const GroupPlan& group, int step) const {
    SUREBAND_ASSERT(task_ >= 0);
    return plan_->rows_in_step(group, task_, step);
  }

  const StageContext* context_;
  const Plan* plan_;
  const FrameNoise* noise_;

 private:
  int task_;
};

// The stages that take part in a plan.
struct StageList {
  [[nodiscard]] Stage* const* begin() const { return items; }
  [[nodiscard]] Stage* const* end() const { return items + count; }

  Stage* items[kMostStages] = {};
  int count = 0;
};

struct StageKind {
  bool (*declare)(const Declaration& declaration);
  Stage* (*build)(const StageSetup& setup);  // Null while the workspace is only being sized.
};

template <typename T>
constexpr StageKind kind_of_stage() {
  return {T::declare,
          [](const StageSetup& setup) -> Stage* { return setup.memory.shared.make<T>(setup); }};
}

// The pixels of the bins in row y of a ring, from bin `first` on.
inline BinRows bin_rows(const Ring<float>& ring, int y, int first, const Span& span) {
  BinRows bins;
  for (int i = 0; i < kBinSize; ++i)
    bins.rows[i] = ring.mirrored_row(y * kBinSize + i, span) + first * kBinSize;
  return bins;
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PLAN_STAGE_H_
