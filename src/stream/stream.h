// The denoiser itself. It lives at the start of the workspace, and alone knows the order of a
// row's stages. Its arguments have been checked by Denoiser.
#ifndef SUREBAND_SRC_STREAM_STREAM_H_
#define SUREBAND_SRC_STREAM_STREAM_H_

#include "port/float_mode.h"
#include "src/stream/component.h"
#include "src/stream/image_check.h"
#include "src/stream/noise_control.h"

namespace sureband::detail {

class Stream {
 public:
  // Takes all that the plan needs from the arena, and builds the stream there if it has a block.
  static Stream* lay_out(const Plan& plan, const Config& config, Arena& arena);

  [[nodiscard]] const Plan& plan() const { return *plan_; }
  [[nodiscard]] const Extent& workspace() const { return workspace_; }
  [[nodiscard]] const Report& report() const { return report_; }
  [[nodiscard]] int pushed() const { return pushed_; }
  [[nodiscard]] int pulled() const { return pulled_; }
  [[nodiscard]] int rows_ready() const { return finished_ - pulled_; }
  [[nodiscard]] int rows_wanted() const { return rows_ready() > 0 ? 0 : rows_for_step() - pushed_; }
  [[nodiscard]] bool needs_prepare() const;

  void prepare(const Source& source);
  void push(const Source& source, int rows);
  void pull(const Destination& destination, int rows);
  void estimate_noise(const Source& source, Report& report);
  void set_noise(const Noise& noise);
  void set_strength(const Strength& strength);
  void reset();

 private:
  enum class Intake : uint8_t { survey, filter };

  Stream(const Plan& plan, const Config& config, NoiseControl* noise)
      : plan_(&plan), executor_(config.executor), strength_(config.strength), noise_(noise) {}

  // stream.cc: the schedule.
  [[nodiscard]] int rows_for_step() const;
  void begin_pass();
  void configure_components();
  void run_steps();
  void run_step();
  void end_frame();
  [[nodiscard]] Engine main_engine() const;
  [[nodiscard]] float strength_of(int component) const {
    return component == 0 ? strength_.luma : strength_.chroma;
  }
  [[nodiscard]] Trial paper_sigmas(int component) const;
  [[nodiscard]] bool copies() const;
  template <typename Task>
  void for_each_part(const Task& task);

  template <typename Task>
  void for_each_span(const Task& task);

  // prepare.cc: passes that write nothing.
  void rehearse(const Source& source);
  void tune(const Source& source);
  [[nodiscard]] bool has_weights_to_learn() const;

  // intake.cc: unpack, mend, stabilise.
  void take_rows(const Source& source, RowRange rows, Intake intake);
  void take_row(const Source& source, int group, int frame_row, const Span& span, Intake intake);
  void condition_row(const GroupPlan& group, float* const* rows, int count) const;

  // output.cc: polish, restore, pack.
  void write_rows(const Destination& destination, RowRange rows);
  void write_group(const Destination& destination, int group, RowRange rows, int part) const;
  void finish_span(const GroupPlan& group, int y, const Span& span, int left, int count,
                   float* const* rows, float* presence) const;

  // Component c of a group, alpha included.
  [[nodiscard]] const Ring& ring(const GroupPlan& group, int c) const {
    return c < group.filtered ? components_[group.first_component + c].input() : alpha_;
  }

  const Plan* plan_;
  sureband_executor executor_;
  Strength strength_;
  NoiseControl* noise_;
  Extent workspace_{};
  Component* components_ = nullptr;
  PartScratch* parts_ = nullptr;
  Ring alpha_;
  Report report_;

  // Learned from earlier frames or from prepare().
  Trial tuned_[SUREBAND_MAX_COMPONENTS];  // sigma_r in noise levels; zero until tuned.
  bool has_weights_ = false;
  bool tuned_on_blank_ =
      false;  // So the tuning means nothing, and is redone once there is a picture.
  bool prepared_ = false;

  // The frame in progress, in frame rows.
  int pushed_ = 0;
  int finished_ = 0;
  int pulled_ = 0;
  int step_ = 0;
  bool rehearsing_ = false;
};

template <typename Task>
void Stream::for_each_part(const Task& task) {
  if (plan_->parts == 1 || executor_.run == nullptr) {
    for (int part = 0; part < plan_->parts; ++part) task(part);
    return;
  }
  const auto run_part = [](void* work, uint32_t part) {
    const KernelFloatMode mode;
    (*static_cast<const Task*>(work))(static_cast<int>(part));
  };
  executor_.run(executor_.context, run_part, const_cast<Task*>(&task),
                static_cast<uint32_t>(plan_->parts));
}

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_STREAM_H_
