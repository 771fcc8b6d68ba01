// The stage at the heart of every float preset. It runs the recipe's candidate filters on a band of
// rows and adds up SURE's sums. Later, as rows go out, it blends the candidates by the weights that
// those sums gave, and polishes the blend.
#include <algorithm>

#include "src/plan/stage.h"
#include "src/stages/component.h"
#include "src/stages/dry_runs.h"

namespace sureband::detail {
namespace {

class CandidateStage final : public Stage {
 public:
  static bool declare(const Declaration& declaration);
  explicit CandidateStage(const StageSetup& setup);

  void forget() override {
    dry_runs_.forget();
    follows_frame_ = has_past_ = false;
  }
  [[nodiscard]] bool needs_prepare() const override { return dry_runs_.are_needed(); }
  bool begin_dry_runs() override { return dry_runs_.begin(); }
  bool end_dry_run() override { return dry_runs_.end_run(); }

  void begin_pass() override;
  void follow_noise() override;
  int begin_step(int step) override;
  void run(int step, int round, int part) const override;
  void end_step() override;
  void begin_row(int component, int y, const Span& span) const override {
    components_[component].begin_output(y, span);
  }
  void finish_piece(const OutputPiece& piece) const override {
    components_[piece.component].output_piece(piece);
  }
  void end_frame(Report& report) override;

 private:
  [[nodiscard]] BilateralWidths paper_widths(int component) const;
  [[nodiscard]] Engine main_engine() const;

  Component* components_;
  DryRuns dry_runs_;
  bool follows_frame_ = false;  // The previous frame was denoised, and so is in any history.
  bool has_past_ = false;       // `follows_frame_` as of the latest frame that was no repeat.
};

bool CandidateStage::declare(const Declaration& declaration) {
  const Plan& plan = declaration.plan;
  const Needs& needs = declaration.group.candidates;
  const int polish = plan.recipe->polish.reach;
  Task& filter = declaration.tasks.add(RingId::residuals);
  filter.reads(RingId::input, Reach::around(needs.reach_x, needs.reach_y));

  Task& blend = declaration.tasks.add(RingId::blended);
  blend.on_demand = true;
  blend.reads(RingId::residuals, Reach::of(polish, 0, 0));
  blend.reads(RingId::input, Reach::around(polish + 1, 1));
  // Local weights wait for the sums of the cells below.
  if (plan.weigher.local)
    blend.lag = static_cast<uint8_t>(plan.recipe->field.lag_cells * plan.recipe->field.cell_rows);

  Task& output = declaration.tasks.output();
  output.reads(RingId::blended, Reach::around(polish, polish));
  if (!plan.has_levels()) return true;
  filter.reads(RingId::levels, Reach::of(needs.level_reach, needs.level_reach, needs.level_below));
  output.reads(RingId::levels, Reach::of(kBinSize, 0, 0));
  return true;
}

CandidateStage::CandidateStage(const StageSetup& setup)
    : Stage(setup),
      components_(setup.memory.shared.take<Component>(plan_->filtered_components)),
      dry_runs_(*plan_, components_) {
  for (int c = 0; c < plan_->filtered_components; ++c)
    Arena::build(components_, c, *context_, c, setup.memory);
}

void CandidateStage::begin_pass() {
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].weigher().begin_frame();
  for (int part = 0; part < plan_->parts.count; ++part)
    *context_->scratch.recursive_pixels[part] = 0;
}

BilateralWidths CandidateStage::paper_widths(int component) const {
  const PaperSettings& paper = plan_->paper;
  const Trial trial = dry_runs_.trial(component);
  return {paper.sigma_s > 0 ? paper.sigma_s : trial.sigma_s,
          paper.sigma_r > 0 ? paper.sigma_r / noise_->working_unit()
                            : trial.range * context_->assumed_noise(component).sigma};
}

void CandidateStage::follow_noise() {
  const Pass& pass = context_->pass;
  // A repeated frame must come out as it did before.
  if (!noise_->is_repeat) has_past_ = follows_frame_;
  const bool is_fused = plan_->temporal && has_past_ && pass.purpose == Purpose::denoise &&
                        pass.strength.temporal >= 1;
  for (int c = 0; c < plan_->filtered_components; ++c)
    components_[c].follow_noise(paper_widths(c), is_fused);
}

int CandidateStage::begin_step(int step) {
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].begin_band(step);
  return 1;
}

void CandidateStage::run(int /*step*/, int /*round*/, int part) const {
  for (int c = 0; c < plan_->filtered_components; ++c)
    components_[c].filter(plan_->parts.span(plan_->group_of(c).group, part));
}

void CandidateStage::end_step() {
  for (int c = 0; c < plan_->filtered_components; ++c) components_[c].finish_band();
}

// The engine that did most of this pass's work.
Engine CandidateStage::main_engine() const {
  int64_t pixels = 0;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    const Group& group = plan_->group_of(c).group;
    pixels += int64_t{group.width} * group.height * plan_->recipe->count;
  }
  int64_t recursive = 0;
  for (int part = 0; part < plan_->parts.count; ++part)
    recursive += *context_->scratch.recursive_pixels[part];
  return 2 * recursive > pixels ? Engine::recursive : Engine::direct;
}

void CandidateStage::end_frame(Report& report) {
  const Recipe& recipe = *plan_->recipe;
  const bool weighs_input = plan_->weigher.constraint == Constraint::guarded;
  const float unit = noise_->working_unit();
  for (int c = 0; c < plan_->filtered_components; ++c) {
    const FrameOutcome outcome = components_[c].weigher().outcome();
    ComponentReport& component = report.components[c];
    component.sure_mse = outcome.sure_mse * unit * unit;
    report.applied_sigma[c] = outcome.sigma * unit;
    component.weight_count = static_cast<uint32_t>(recipe.count + (weighs_input ? 1 : 0));
    float rest = 1;
    for (int k = 0; k < recipe.count; ++k) rest -= component.weights[k] = outcome.weights[k];
    if (weighs_input) component.weights[recipe.count] = std::max(rest, 0.0F);
    if (recipe.takes_paper_settings) {
      component.sigma_s = paper_widths(c).sigma_s;
      component.sigma_r = paper_widths(c).sigma_r * unit;
    }
  }
  for (int k = 0; k < recipe.count; ++k) report.candidates[k] = recipe.candidates[k].name;
  if (weighs_input) report.candidates[recipe.count] = "input";
  report.engine = main_engine();
  dry_runs_.end_frame(context_->pass);
  follows_frame_ = context_->pass.purpose == Purpose::denoise;
}

}  // namespace

extern const StageKind kCandidateStage = kind_of_stage<CandidateStage>();

}  // namespace sureband::detail
