// The stage that fuses a frame with its history, in two tasks. The first finds each block's motion
// and subtracts the moved history from the block. The second follows once the evidence around a row
// is in, and puts the fused rows and their lower noise levels in place of those that came.
#include <algorithm>

#include "src/pixel/basis.h"
#include "src/stages/fusion.h"
#include "src/temporal/motion_field.h"

namespace sureband::detail {
namespace {

class TemporalStage final : public Stage {
 public:
  static bool declare(const Declaration& declaration);
  explicit TemporalStage(const StageSetup& setup);

  void forget() override;
  void begin_pass() override;
  void follow_noise() override;
  int begin_step(int step) override;
  void run(int step, int round, int part) const override;
  void end_frame(Report& report) override;

 private:
  // A dry run must leave the history as it is, and a copy drops it.
  [[nodiscard]] bool is_on() const { return context_->pass.purpose == Purpose::denoise; }
  void convert_history(int part) const;
  void align(int index, int part) const;

  Fusion* components_;
  MotionField motion_;
  PerPart<FusionScratch> scratch_;
  PerPart<AlignJob> jobs_;  // One for each component.
  // This step's rows of blocks.
  int first_block_row_ = 0;
  int block_rows_ = 0;

  bool holds_frame_[SUREBAND_MAX_COMPONENTS] = {};  // Whether each history holds a frame.
  // The stabilisation and the colour basis in which the history is stored.
  std::optional<Stabiliser> stabiliser_;
  RgbLuma rgb_luma_ = RgbLuma::weighted;
};

bool same_transform(const std::optional<Stabiliser>& old, const Stabiliser* now) {
  if (!old || now == nullptr) return !old && now == nullptr;
  return old->black == now->black && old->shot == now->shot && old->root == now->root;
}

bool TemporalStage::declare(const Declaration& declaration) {
  const Plan& plan = declaration.plan;
  if (!plan.temporal) return false;
  Task& align = declaration.tasks.add(RingId::evidence);
  align.rows_at_once = static_cast<uint8_t>(kMotionBlock * plan.groups[0].group.scale_y /
                                            declaration.group.group.scale_y);
  align.reads(RingId::input);
  align.reads(RingId::levels);

  Task& fuse = declaration.tasks.add(RingId::unfused);
  fuse.writes(RingId::input);
  fuse.writes(RingId::levels);
  // Gains hold at the middles of bins, so fusion works from one middle to the next.
  fuse.rows_at_once = kBinSize;
  fuse.head_start = kBinSize / 2;
  fuse.reads(RingId::evidence, Reach::of(0, 0, kEvidenceReach * kBinSize));
  declaration.tasks.output().reads(RingId::unfused);
  return true;
}

TemporalStage::TemporalStage(const StageSetup& setup)
    : Stage(setup),
      components_(setup.memory.shared.take<Fusion>(plan_->filtered_components)),
      motion_(plan_->groups[0].group.width, plan_->groups[0].group.height, setup.memory.history),
      scratch_(setup.memory.take_for_each_part<FusionScratch>(1)),
      jobs_(setup.memory.take_for_each_part<AlignJob>(plan_->filtered_components)) {
  for (int c = 0; c < plan_->filtered_components; ++c)
    Arena::build(components_, c, *context_, c, setup.memory);
}

void TemporalStage::forget() {
  std::fill_n(holds_frame_, SUREBAND_MAX_COMPONENTS, false);
  motion_.forget();
}

void TemporalStage::begin_pass() {
  if (!is_on()) return;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    Fusion::Mode mode;
    mode.has_past = noise_->sigma(c) > 0 && holds_frame_[c] && context_->pass.strength.temporal > 0;
    // A mosaic may turn out to have samples above NoiseModel::highest_filtered.
    mode.keeps_grain = context_->pass.strength_of(c) < 1 || plan_->geometry.family == Family::bayer;
    mode.is_bypassed = context_->pass.strength_of(c) == 0;
    components_[c].begin_frame(mode);
  }
  if (holds_frame_[0] &&
      (rgb_luma_ != noise_->rgb_luma || !same_transform(stabiliser_, noise_->stabiliser())))
    plan_->parts.run([this](int part) { convert_history(part); });
}

void TemporalStage::follow_noise() {
  for (int c = 0; c < plan_->filtered_components; ++c) {
    if (noise_->sigma(c) > 0) components_[c].follow_noise();
  }
}

// Takes the history back to sample units, and through this frame's transform and basis. Only
// layouts of one group have either.
void TemporalStage::convert_history(int part) const {
  static constexpr float kUnfiltered[kBatchColumns] = {};
  const Group& group = plan_->groups[0].group;
  const Span span = plan_->parts.span(group, part);
  const Stabiliser* const now = noise_->stabiliser();
  for (int y = 0; y < group.height; ++y) {
    for (int left = span.left; left < span.right; left += kBatchColumns) {
      const int count = std::min(kBatchColumns, span.right - left);
      float* rows[SUREBAND_MAX_COMPONENTS] = {};
      for (int c = 0; c < plan_->filtered_components; ++c)
        rows[c] = components_[c].history().samples().old_row(y) + left;
      from_basis(plan_->target, plan_->geometry.family, rgb_luma_, rows, count);
      for (int c = 0; c < plan_->filtered_components; ++c) {
        if (stabiliser_) stabiliser_->inverse(plan_->target, rows[c], kUnfiltered, 0, count);
        if (now != nullptr) now->forward(plan_->target, rows[c], count);
      }
      to_basis(plan_->target, plan_->geometry.family, noise_->rgb_luma, rows, count);
    }
  }
}

void TemporalStage::align(int index, int part) const {
  const RecordRows records = motion_.rows(index);
  const Span blocks = plan_->parts.span(plan_->groups[0].group, part).reduced(kMotionBlock);
  const bool searches = components_[0].has_past();
  if (!searches)
    std::fill(records.found + blocks.left, records.found + blocks.right, BlockRecord());
  for (int c = 0; c < plan_->filtered_components; ++c)
    components_[c].begin_blocks(index, part, jobs_[part][c]);

  FusionScratch& scratch = *scratch_[part];
  const int run = std::max(plan_->parts.granule, 2 * kBatchColumns) / kMotionBlock;
  for (int first = blocks.left; first < blocks.right; first += run) {
    const int end = std::min(first + run, blocks.right);
    for (int c = 0; c < plan_->filtered_components; ++c) {
      const Fusion& component = components_[c];
      const AlignJob& job = jobs_[part][c];
      if (!component.has_past()) continue;
      for (int block = first; block < end; ++block) {
        if (c == 0) {
          search_block(plan_->target, plan_->recipe->temporal->search, job.row, records, block,
                       component.search_noise(job, block), motion_.turn(index), scratch.align);
        }
        component.align_block(job, records, block, scratch);
      }
      component.gather(job, first, end, scratch);
    }
  }
}

// Each row of blocks takes a round, since its search starts from the vectors of the row above, and
// fusing takes one more.
int TemporalStage::begin_step(int step) {
  const Plan::Rows rows = plan_->rows_in_step(plan_->groups[0], RingId::evidence, step);
  if (is_on()) motion_.follow_camera(noise_->camera_shift);
  first_block_row_ = rows.first / kMotionBlock;
  block_rows_ = divide_up(rows.end - rows.first, kMotionBlock);
  return is_on() ? block_rows_ + 1 : 0;
}

void TemporalStage::run(int step, int round, int part) const {
  if (round < block_rows_) return align(first_block_row_ + round, part);
  for (int c = 0; c < plan_->filtered_components; ++c)
    components_[c].fuse(rows_in_step(plan_->group_of(c), step), part, *scratch_[part]);
}

void TemporalStage::end_frame(Report& /*report*/) {
  if (!is_on()) return forget();
  motion_.end_frame();
  for (int c = 0; c < plan_->filtered_components; ++c) {
    components_[c].end_frame();
    holds_frame_[c] = noise_->sigma(c) > 0;
  }
  rgb_luma_ = noise_->rgb_luma;
  stabiliser_.reset();
  if (const Stabiliser* const now = noise_->stabiliser()) stabiliser_ = *now;
}

}  // namespace

extern const StageKind kTemporalStage = kind_of_stage<TemporalStage>();

}  // namespace sureband::detail
