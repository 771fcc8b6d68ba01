// Both engines, through the whole stream, against the definition.
#include "tests/support/definition.h"
#include "tests/support/session.h"

namespace sureband::test {
namespace {

void check_against_definition(const Picture& input, const PaperSettings& settings,
                              const Picture& wanted) {
  for (const detail::Target& target : pixel_test::all_targets()) {
    for (const Engine engine : {Engine::direct, Engine::recursive}) {
      Config config = sized(grey(Preset::paper, 20), input);
      config.simd = target.name;
      config.paper = settings;
      config.paper.engine = engine;
      INFO(label(config), " filter ", static_cast<int>(settings.filter), " (", settings.sigma_s,
           ", ", settings.sigma_r, ") box ", settings.box);
      Session session(config);
      CHECK(psnr(session.process(input), wanted) > (engine == Engine::direct ? 75 : 55));
      CHECK(session.denoiser.report().engine == engine);
    }
  }
}

TEST_CASE("SBF, RBF and WBF match the definition across tiles and bands") {
  const Picture input = noisy(scene(kEmulated ? 37 : 203, 41), 20);
  for (const Kernel kernel : {Kernel::fitted, Kernel::raised_cosine}) {
    const float sigma_s = kernel == Kernel::fitted ? 2 : 1.3F;
    PaperSettings settings{Filter::sbf, Engine::direct, kernel, sigma_s, 25};
    check_against_definition(input, settings, bilateral(input, {sigma_s, 25, 0}).estimate);
    settings.filter = Filter::rbf;
    check_against_definition(input, settings, bilateral(input, {sigma_s, 25, 1}).estimate);
    settings.filter = Filter::wbf;
    check_against_definition(input, settings, weighted_bilateral(input, 20, {sigma_s, 25, 1}));
  }
}

TEST_CASE("halved rows match the definition across tiles and bands, whatever the last band holds") {
  // The borders are 8 and 9 rows, and the second range takes more than one batch of terms.
  for (const int height : {33, 34, kEmulated ? 35 : 75}) {
    const Picture input = noisy(scene(kEmulated ? 9 : 150, height), 20);
    const float sigma_s = height % 2 == 0 ? 2.5F : 3;
    const float sigma_r = height == 33 ? 25 : 8;
    for (const Filter filter : {Filter::sbf, Filter::rbf}) {
      check_against_definition(
          input, {filter, Engine::direct, Kernel::fitted, sigma_s, sigma_r},
          bilateral(input, {sigma_s, sigma_r, filter == Filter::rbf ? 1 : 0}).estimate);
    }
  }
}

TEST_CASE("random sizes and settings match the definition, windows wider than the frame too") {
  Random random(5);
  for (uint32_t round = 0; round < (kEmulated ? 5 : 40); ++round) {
    const int width = random.between(1, round % 2 == 0 ? 6 : 40);
    const Picture input =
        noisy(scene(width, random.between(1, round % 3 == 0 ? 4 : 36)), 20, round);
    const float sigma_s = 1 + random.uniform() * (round == 2 && !kEmulated ? 14.0F : 3.0F);
    const float sigma_r = 15 + 40 * random.uniform();
    const int box = random.between(0, 4);
    check_against_definition(
        input,
        {Filter::rbf, Engine::direct, Kernel::fitted, sigma_s, sigma_r, static_cast<uint32_t>(box)},
        bilateral(input, {sigma_s, sigma_r, box}).estimate);
  }
}

TEST_CASE("a wide window, whose sets of planes are blurred in batches, matches the definition") {
  const Picture input = noisy(scene(kEmulated ? 7 : 40, kEmulated ? 5 : 30), 20);
  check_against_definition(input, {Filter::rbf, Engine::direct, Kernel::fitted, 12, 12},
                           bilateral(input, {12, 12, 1}).estimate);
}

TEST_CASE("the cost model takes the direct engine for small windows and the recursive for large") {
  const Picture input = noisy(scene(48, 32), 20);
  for (const float sigma_s : {1.0F, 5.0F}) {
    Config config = sized(grey(Preset::paper, 20), input);
    config.paper.sigma_s = sigma_s;
    Session session(config);
    session.process(input);
    CHECK(session.denoiser.report().engine == (sigma_s < 2 ? Engine::direct : Engine::recursive));
  }
}

TEST_CASE("a range too wide for an expansion is refused, or for floats filtered directly") {
  const Picture input =
      noisy(scene(24, 16).map([](float value, int, int) { return 250 * value; }), 3);
  Config config = sized(grey(Preset::paper, 3), input);
  config.paper = {Filter::sbf, Engine::recursive, Kernel::fitted, 2, 6};
  Session session(config);
  CHECK(largest_difference(session.process(input), bilateral(input, {2, 6, 0}).estimate) < 0.02F);
  CHECK(session.denoiser.report().engine == Engine::direct);

  config.format.bits = 16;
  Requirements needs;
  const Status status = query(config, needs);
  CHECK(status.code == Code::unsupported);
  CHECK(std::string(status.message).find("paper.engine") == 0);
}

}  // namespace
}  // namespace sureband::test
