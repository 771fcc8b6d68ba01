// Stream tracks a frame's progress and decides when each step runs; a Path does the work on the
// rows. The stream lives at the start of the workspace. Denoiser checks all arguments first.
#ifndef SUREBAND_SRC_STREAM_STREAM_H_
#define SUREBAND_SRC_STREAM_STREAM_H_

#include "src/pixel/depth.h"
#include "src/plan/plan.h"
#include "src/stream/path.h"
#include "src/tracker/tracker.h"

namespace sureband::detail {

class Stream {
 public:
  // Takes all the memory that the plan needs, and builds the stream unless `memory` only counts.
  static Stream* lay_out(const Plan& plan, const Config& config, Memory& memory);

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] const Strength& strength() const { return strength_; }
  [[nodiscard]] bool is_between_frames() const { return state_ != State::streaming; }
  [[nodiscard]] bool needs_prepare() const;
  [[nodiscard]] int pushed() const { return progress_.pushed; }
  [[nodiscard]] int pulled() const { return progress_.pulled; }
  [[nodiscard]] int rows_ready() const { return finished(kOutputTask, -1) - pulled(); }
  [[nodiscard]] int rows_wanted() const {
    return rows_ready() > 0
               ? 0
               : std::min(finished(kIntakeTask, 0) + (cleaner_ != nullptr ? cleaner_->lag() : 0),
                          plan_->geometry.height) -
                     pushed();
  }

  void process(const Source& source, const Destination& destination);
  void prepare(const Source& source);
  void push(const Source& source, int rows);
  void pull(const Destination& destination, int rows);
  void estimate_noise(const Source& source, Report& report);
  void set_noise(const Noise& noise);
  void set_strength(const Strength& strength);
  void reset();

 private:
  enum class State : uint8_t {
    idle,       // The next frame has not been seen.
    prepared,   // prepare() has read it.
    streaming,  // Some of its rows are in, and not all are out.
  };

  struct Progress {
    int pushed = 0;
    int passed_on = 0;  // To the path; fewer than were pushed while the cleaner holds some.
    int pulled = 0;
    int step = 0;  // The next to run.
  };

  Stream(const Plan* plan, NoiseTracker* noise, Path* path, const Strength& strength)
      : plan_(plan), noise_(noise), path_(path), strength_(strength) {}

  // The frame rows that a task has finished. With `steps_on` at -1 that is now, and with 0 it is
  // once the next step has run.
  [[nodiscard]] int finished(int task, int steps_on) const {
    return plan_->schedule.finished(task, progress_.step + steps_on, plan_->geometry.height);
  }
  [[nodiscard]] int path_wants() const {
    return rows_ready() > 0 ? 0 : finished(kIntakeTask, 0) - progress_.passed_on;
  }
  [[nodiscard]] bool copies() const;
  void filter_frame(const Source& source, const Destination& destination);
  void begin_pass(Purpose purpose);
  void take_rows(const Source& source, int rows);
  void pass_on(const Source& source, int rows);
  void pass_on_cleaned(const Source& source);
  void run_steps();
  void end_frame();
  void dry_run(const Source& source);
  void enter(State state);

  const Plan* plan_;
  NoiseTracker* noise_;
  Path* path_;
  Cleaner* cleaner_ = nullptr;
  DepthWatch depth_;
  Strength strength_;
  Blocks blocks_{};
  Report report_;
  State state_ = State::idle;
  Progress progress_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_STREAM_H_
