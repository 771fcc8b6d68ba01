// The stage that finds each component's local noise levels, as levels.h describes. Each thread also
// finds the levels in the borders of its own columns, so that none has to wait for another.
#include <algorithm>
#include <cmath>

#include "src/noise/levels.h"
#include "src/plan/stage.h"

namespace sureband::detail {
namespace {

class LevelStage final : public Stage {
 public:
  static bool declare(const Declaration& declaration);
  explicit LevelStage(const StageSetup& setup);

  void follow_noise() override;
  void run(int step, int /*round*/, int part) const override {
    for (int g = 0; g < plan_->geometry.group_count; ++g)
      run_group(plan_->groups[g], step, plan_->parts.span(plan_->groups[g].group, part));
  }

 private:
  // Bins [first, first + count) of a row.
  struct Piece {
    int y;
    int first;
    int count;
  };

  void run_group(const GroupPlan& group, int step, const Span& span) const;
  void expect(const GroupPlan& group, const Piece& piece, int part, float* variance) const;
  [[nodiscard]] GrainMemory grain_memory(const GroupPlan& group, int c, const Span& span) const;

  PerPart<float> grain_[SUREBAND_MAX_COMPONENTS];
  GrainScale scales_[SUREBAND_MAX_COMPONENTS];
};

int memory_stride(const Plan& plan, const GroupPlan& group) {
  const int bins = divide_up(plan.parts.widest_span(group.group), kBinSize);
  return round_up(bins + 2 * plan.ring(group, RingId::levels).border, kMaxLanes);
}

bool LevelStage::declare(const Declaration& declaration) {
  if (!declaration.plan.has_levels()) return false;
  // The borders of narrower chroma reach that much further into the luma, for its brightness.
  const Geometry& geometry = declaration.plan.geometry;
  const int stretch =
      geometry.groups[geometry.group_count - 1].scale_x / declaration.group.group.scale_x;
  const int border = round_up(declaration.widest_reads[RingId::levels], kBinSize) + kBinSize;
  Task& task = declaration.tasks.add(RingId::levels);
  task.scale = kBinSize;
  task.reads(RingId::input,
             Reach::of(std::max(border + kLevelReach * kBinSize, border * stretch), 0, kBinSize));
  return true;
}

LevelStage::LevelStage(const StageSetup& setup) : Stage(setup) {
  for (int c = 0; c < plan_->filtered_components; ++c) {
    grain_[c] = setup.memory.take_for_each_part<float>(GrainMemory::kRows *
                                                       memory_stride(*plan_, plan_->group_of(c)));
  }
}

void LevelStage::follow_noise() {
  const float code = plan_->geometry.max_code > 0 ? 1 / noise_->working_unit() : 0;
  // A measured curve and field already follow the rows, and are only watched for gross errors. A
  // stated level or a sensor's line does not, and may exceed what the rows show by its scatter
  // alone.
  const float tolerance = noise_->is_estimated && noise_->stabiliser() == nullptr ? 2.5F : 1.15F;
  using Check = GrainScale::Check;
  const bool counts_photons = noise_->stabiliser() != nullptr || noise_->model.few_photons > 0;
  const Check check = counts_photons         ? Check::none
                      : noise_->is_estimated ? Check::repeats
                                             : Check::coarser_detail;
  for (int c = 0; c < plan_->filtered_components; ++c) {
    const NoiseProfile profile = noise_->working_profile(c).value_or(NoiseProfile{1});
    // The less of the noise that lies in the finest detail, the less that detail says of the rest.
    const float finest = profile.finest_share();
    scales_[c] = {1 / (profile.sigma * std::sqrt(finest)), 1 / profile.sigma,
                  tolerance / std::sqrt(std::min(finest, 1.0F)), code, check};
  }
}

GrainMemory LevelStage::grain_memory(const GroupPlan& group, int c, const Span& span) const {
  return {grain_[group.first_component + c][span.part], memory_stride(*plan_, group)};
}

void LevelStage::expect(const GroupPlan& group, const Piece& piece, int part,
                        float* variance) const {
  const Unevenness& unevenness = noise_->model.unevenness;
  if (unevenness.has_curve) {
    // Subsampled chroma takes the first of the luma's bins that it covers.
    const GroupPlan& luma = plan_->groups[0];
    const Span span = plan_->parts.span(luma.group, part);
    const int across = group.group.scale_x / luma.group.scale_x;
    const int y = piece.y * group.group.scale_y / luma.group.scale_y;
    for (int done = 0; done < piece.count; done += kLevelPiece / across) {
      const int count = std::min(kLevelPiece / across, piece.count - done);
      float means[kLevelPiece];
      average_bins(plan_->target,
                   bin_rows(ring(RingId::input, 0), y, (piece.first + done) * across, span),
                   count * across, across == 1 ? variance : means);
      for (int i = 0; across > 1 && i < count; ++i) variance[done + i] = means[i * across];
    }
  }
  const float down = (static_cast<float>(piece.y) + 0.5F) * kBinSize;
  expect_variance(plan_->target, unevenness, kBinSize / static_cast<float>(group.group.width),
                  down / static_cast<float>(group.group.height), piece.first, piece.count,
                  variance);
}

void LevelStage::run_group(const GroupPlan& group, int step, const Span& span) const {
  const Plan::Rows rows = rows_in_step(group, step);
  const Span bins = span.reduced(kBinSize);
  const int border = plan_->ring(group, RingId::levels).border;
  const int left = bins.left - border;
  const int right = bins.right + border;
  // Two turns above the frame fill the memory, and their levels are overwritten.
  if (step == 0) {
    for (int c = 0; c < group.filtered; ++c) {
      const GrainMemory memory = grain_memory(group, c, span);
      std::fill_n(memory.first, GrainMemory::kRows * memory.stride, 0.0F);
    }
  }
  float expected[kLevelPiece] = {};
  for (int turn = step == 0 ? -2 : rows.first; turn < rows.end; ++turn) {
    const int y = std::max(turn, 0);
    for (int first = left; first < right; first += kLevelPiece) {
      const Piece piece{y, first, std::min(kLevelPiece, right - first)};
      expect(group, piece, span.part, expected);
      for (int c = 0; c < group.filtered; ++c) {
        GrainMemory memory = grain_memory(group, c, span);
        memory.first += first - left;
        find_levels(plan_->target, scales_[group.first_component + c],
                    bin_rows(ring(RingId::input, group.first_component + c),
                             turn == -2 ? 1 : turn + 1, first, span),
                    memory, expected, piece.count,
                    ring(RingId::levels, group.first_component + c).new_row(y, bins) + first);
      }
    }
  }
}

}  // namespace

extern const StageKind kLevelStage = kind_of_stage<LevelStage>();

}  // namespace sureband::detail
