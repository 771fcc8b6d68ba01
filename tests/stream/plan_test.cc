// The schedule that follows from what stages declare, and recipes that cannot work.
#include "src/stream/planner.h"

#include "tests/support/session.h"

namespace sureband::test {
namespace {

using detail::Reach;
using detail::Recipe;
using detail::RingId;

Status plan_with(const Recipe& recipe) {
  const Config config{640, 480};
  detail::Plan plan;
  REQUIRE(detail::describe(config.format, config.width, config.height, plan.geometry).ok());
  plan.recipe = &recipe;
  return detail::plan_recipe(config, plan);
}

TEST_CASE("a recipe that cannot work is refused") {
  const Recipe balanced = *detail::recipe_for(Preset::balanced, Filter::wbf);
  CHECK(plan_with(balanced).ok());

  Recipe recipe = balanced;
  recipe.tile.columns = 320;
  recipe.candidates[1] = detail::recipe_for(Preset::fast, Filter::wbf)->candidates[1];
  REQUIRE(std::string(recipe.candidates[1].name) == "dct4");
  CHECK(plan_with(recipe).code == Code::unsupported);
  recipe.tile.columns = 256;
  CHECK(plan_with(recipe).ok());

  recipe = *detail::recipe_for(Preset::best, Filter::wbf);
  recipe.count = 1;
  recipe.tile.columns = 384;
  CHECK(plan_with(recipe).code == Code::unsupported);

  recipe = balanced;
  recipe.tile.rows = 12;
  CHECK(plan_with(recipe).code == Code::unsupported);

  recipe = balanced;
  recipe.candidates[0].prior = 0.9F;
  CHECK(plan_with(recipe).code == Code::unsupported);
}

TEST_CASE("rings and latency follow from the stages' reach and lag, in every group") {
  detail::TaskList specs[detail::kMaxGroups];
  for (auto& group : specs) {
    group.add(RingId::residuals).reads(RingId::input, Reach::around(5, 3));
    group.output().reads(RingId::residuals, Reach::around(1, 2));
    group.output().lag = 4;
  }
  const detail::Schedule grey = make_schedule(Frame("gray", 8, 8).geometry(), specs, 8);
  CHECK(grey.latency_rows() == 7 + 3 + 2 + 4);
  CHECK(grey.rings[0][RingId::input].rows == 3 + 8 + 3);
  CHECK(grey.rings[0][RingId::input].border == 5);
  CHECK(grey.rings[0][RingId::residuals].rows == 2 + 8 + 2 + 4);
  CHECK(grey.finished(detail::kIntakeTask, 0, 100) == 11);
  CHECK(grey.finished(detail::kOutputTask, 0, 100) == 2);
  CHECK(grey.finished(detail::kOutputTask, 12, 100) == 100);

  // Luma waits for the chroma, whose rows are twice as tall.
  const detail::Schedule nv12 = make_schedule(Frame("nv12", 8, 8).geometry(), specs, 16);
  CHECK(nv12.latency_rows() == 15 + 2 * (3 + 2 + 4));
  CHECK(nv12.rings[0][RingId::input].rows == 3 + 16 + 6);
  CHECK(nv12.rings[1][RingId::input].rows == 3 + 8 + 3);
}

}  // namespace
}  // namespace sureband::test
