#include "src/stream/float_path.h"

#include "src/stream/stages.h"

namespace sureband::detail {
namespace {

// Runs one step's rounds, with as few waits between the parts (threads) as it can. A part reads its
// neighbours' input rows only through copies of their edges. So once a task has written those rows,
// each part posts its edges, waits for the others, and collects its neighbours' edges.
class StepRunner {
 public:
  StepRunner(const StageContext& context, int step) : context_(context), step_(step) {}

  void add(const Stage& stage, int rounds) {
    for (int round = 0; round < rounds; ++round) {
      if (round > 0) run();
      calls_[count_++] = {&stage, round};
    }
    if (rounds > 0 && stage.task() >= 0 && context_.plan->schedule.tasks[stage.task()].writes_input)
      run(stage.task());
  }

  // Runs what has been added, and then posts the edges of what a task has written, if one has.
  void run(int writer = kNoTask) {
    context_.plan->parts.run([&](int part) {
      for_each_input_row(posted_, part, [](const Ring<float>& ring, int y, const Span& span) {
        ring.collect_edges(y, y + 1, span);
      });
      for (int i = 0; i < count_; ++i) calls_[i].stage->run(step_, calls_[i].round, part);
      for_each_input_row(writer, part, [](const Ring<float>& ring, int y, const Span& span) {
        ring.post_edges(y, span);
      });
    });
    count_ = 0;
    posted_ = writer;
  }

 private:
  static constexpr int kNoTask = -1;

  template <typename Visit>
  void for_each_input_row(int task, int part, const Visit& visit) const {
    const Plan& plan = *context_.plan;
    // A lone part has no neighbours, and the intake has mirrored its ends.
    if (task == kNoTask || (task == kIntakeTask && plan.parts.count == 1)) return;
    for (int c = 0; c < plan.filtered_components; ++c) {
      const GroupPlan& group = plan.group_of(c);
      const Span span = plan.parts.span(group.group, part);
      const Plan::Rows rows = plan.rows_in_step(group, task, step_);
      for (int y = rows.first; y < rows.end; ++y) visit(context_.ring(RingId::input, c), y, span);
    }
  }

  struct Call {
    const Stage* stage = nullptr;
    int round = 0;
  };

  const StageContext& context_;
  int step_;
  Call calls_[kMostStages];
  int count_ = 0;
  int posted_ = kIntakeTask;  // The task whose edges wait to be collected.
};

}  // namespace

FloatPath::FloatPath(const Plan& plan, const FrameNoise* noise, Memory& memory)
    : context_(plan, noise, memory),
      holes_(plan, memory),
      intake_(context_, holes_),
      output_(context_, holes_, memory) {
  for (int i = 0; kStages[i] != nullptr; ++i) {
    if (plan.stages[i].takes_part)
      stages_.items[stages_.count++] = kStages[i]->build({context_, plan.stages[i].task, memory});
  }
}

void FloatPath::forget() {
  for (Stage* stage : stages_) stage->forget();
}

bool FloatPath::needs_prepare() const {
  bool is_needed = false;
  for (const Stage* stage : stages_) is_needed |= stage->needs_prepare();
  return is_needed;
}

bool FloatPath::begin_dry_runs() {
  bool is_wanted = false;
  for (Stage* stage : stages_) is_wanted |= stage->begin_dry_runs();
  return is_wanted;
}

bool FloatPath::end_dry_run() {
  bool is_wanted = false;
  for (Stage* stage : stages_) is_wanted |= stage->end_dry_run();
  return is_wanted;
}

void FloatPath::begin_pass(const Pass& pass) {
  context_.pass = pass;
  for (Stage* stage : stages_) stage->begin_pass();
  follow_noise();
}

void FloatPath::follow_noise() {
  intake_.follow_noise();
  for (Stage* stage : stages_) stage->follow_noise();
}

void FloatPath::run_step(int step) {
  if (context_.pass.purpose == Purpose::copy) return;
  StepRunner runner(context_, step);
  for (Stage* stage : stages_) runner.add(*stage, stage->begin_step(step));
  runner.run();
  for (Stage* stage : stages_) stage->end_step();
}

void FloatPath::end_frame(Report& report) {
  for (Stage* stage : stages_) stage->end_frame(report);
}

}  // namespace sureband::detail
