// Refusals, the workspace and the caller's floating-point state.
#include <algorithm>
#include <cmath>

#include "tests/support/session.h"

namespace sureband::test {
namespace {

void check_refusal(const Status& status, Code code, const std::string& field) {
  INFO(std::string(status.message));
  CHECK(status.code == code);
  CHECK(std::string(status.message).find(field) == 0);
}

Requirements needs_of(const Config& config) {
  Requirements needs;
  REQUIRE(query(config, needs).ok());
  return needs;
}

TEST_CASE("a bad setting is refused by name") {
  const auto refused = [](const char* field, void (*spoil)(Config&, float), float value = 0) {
    Config config = grey(Preset::paper, 5, 32, 32);
    spoil(config, value);
    Requirements needs;
    check_refusal(query(config, needs), Code::invalid_argument, field);
    CHECK(needs.workspace_bytes == 0);
  };
  for (const float bad : {-1.0F, NAN, INFINITY}) {
    refused(
        "noise.sigma", [](Config& c, float v) { c.noise.sigma = v; }, bad);
    refused(
        "noise.shot",
        [](Config& c, float v) {
          c.noise = {NoiseKind::sensor_given, 0, v};
        },
        bad);
    refused(
        "noise.read",
        [](Config& c, float v) {
          c.noise = {NoiseKind::sensor_given, 0, 1, v};
        },
        bad);
    refused(
        "noise.black_level", [](Config& c, float v) { c.noise.black_level = v; }, bad);
    refused(
        "strength.luma", [](Config& c, float v) { c.strength.luma = v; }, bad);
    refused(
        "strength.chroma", [](Config& c, float v) { c.strength.chroma = v; }, bad);
    refused(
        "paper.sigma_s", [](Config& c, float v) { c.paper.sigma_s = v; }, bad);
    refused(
        "paper.sigma_r", [](Config& c, float v) { c.paper.sigma_r = v; }, bad);
  }
  refused("width", [](Config& c, float) { c.width = SUREBAND_MAX_WIDTH + 1; });
  refused("height", [](Config& c, float) { c.height = 0; });
  refused("paper.sigma_s", [](Config& c, float) { c.paper.sigma_s = SUREBAND_MAX_SIGMA_S + 1; });
  refused("paper.box", [](Config& c, float) { c.paper.box = SUREBAND_MAX_BOX + 1; });
  refused("threads", [](Config& c, float) { c.threads = 0; });
  refused("preset", [](Config& c, float) { c.preset = static_cast<Preset>(9); });
  refused("noise.sigma", [](Config& c, float) { c.noise.kind = NoiseKind::estimated; });
  refused("noise.kind", [](Config& c, float) {
    c = {8, 8, {Layout::rgb, 8}, Preset::fast, {}, {NoiseKind::sensor_estimated}};
  });
  refused("paper", [](Config& c, float) {
    c.preset = Preset::best;
    c.paper.tune = true;
  });
}

TEST_CASE("a workspace one byte short is refused and left alone") {
  const Config config = grey(Preset::fast, 5, 32, 32);
  const std::vector<uint8_t> before(needs_of(config).workspace_bytes - 1, 0xA5);
  std::vector<uint8_t> workspace = before;
  Denoiser denoiser;
  check_refusal(denoiser.init(config, workspace.data(), workspace.size()),
                Code::workspace_too_small, "workspace_bytes");
  CHECK(workspace == before);
  check_refusal(denoiser.process({}, {}), Code::out_of_order, "denoiser");
}

TEST_CASE("the largest workspace is counted without overflow") {
  Config config{SUREBAND_MAX_WIDTH, 8, {Layout::rgba, 8}, Preset::paper, Weights::local};
  config.paper.box = SUREBAND_MAX_BOX;
  config.paper.sigma_s = SUREBAND_MAX_SIGMA_S;
  const size_t on_one_thread = needs_of(config).workspace_bytes;
  config.threads = SUREBAND_MAX_THREADS;
  CHECK(needs_of(config).workspace_bytes > on_one_thread);
  CHECK(needs_of(config).workspace_bytes > size_t{1} << 30);
}

TEST_CASE("a block that overflows the address space is refused") {
  // The frame itself fits 31 bits, and its history does not fit 32.
  Config config{SUREBAND_MAX_WIDTH, 20000, {}, Preset::fast};
  config.temporal = true;
  Requirements needs;
  if (sizeof(size_t) == 4)
    return check_refusal(query(config, needs), Code::invalid_argument, "height: the history");
  CHECK(needs_of(config).history_bytes > uint64_t{1} << 32);
}

TEST_CASE("rows pushed past the end or pulled early are refused, and the frame goes on unharmed") {
  const Config config{20, 30, {}, Preset::fast, {}, {NoiseKind::given, 12}};
  Frame input = noisy_frame("gray", 20, 30, 1);
  Frame output = input;
  Session session(config);
  Denoiser& denoiser = session.denoiser;
  check_refusal(denoiser.pull(output.destination(), 1), Code::out_of_order, "rows");
  check_refusal(denoiser.push(input.source(), 31), Code::out_of_order, "rows: past the end");
  check_refusal(denoiser.push(input.source(), denoiser.rows_wanted() + 1), Code::out_of_order,
                "rows");
  check_refusal(denoiser.push(input.source(1), 1), Code::invalid_argument, "source.first_row");
  REQUIRE(denoiser.push(input.source(), denoiser.rows_wanted()).ok());
  check_refusal(denoiser.pull(output.destination(), denoiser.rows_ready() + 1), Code::out_of_order,
                "rows");
  check_refusal(denoiser.pull({}, 1), Code::invalid_argument, "destination.data");
  check_refusal(denoiser.set_strength({}), Code::out_of_order, "denoiser");
  check_refusal(denoiser.process(input.source(), output.destination()), Code::out_of_order,
                "denoiser");
  CHECK(output.same_bytes(input));
  for (uint32_t left = 30; left > 0;) {
    REQUIRE(denoiser.push(input.source(), denoiser.rows_wanted()).ok());
    left -= denoiser.rows_ready();
    REQUIRE(denoiser.pull(output.destination(), denoiser.rows_ready()).ok());
  }
  CHECK(output.same_bytes(Session(config).process(input)));
}

TEST_CASE("`frame` weights cannot be streamed without prepare()") {
  Session session(grey(Preset::paper, 5, 8, 8));
  check_refusal(session.denoiser.push(noisy_frame("grayf32le", 8, 8, 1).source(), 1),
                Code::out_of_order, "weights");
}

TEST_CASE("partly overlapping images are refused, and interleaved ones are not") {
  Session session({16, 8, {}, Preset::fast, {}, {NoiseKind::given, 12}});
  std::vector<uint8_t> memory(400);
  for (size_t i = 0; i < memory.size(); ++i) memory[i] = static_cast<uint8_t>(100 + i % 7);
  const std::vector<uint8_t> before = memory;
  const auto process = [&](ptrdiff_t offset, ptrdiff_t stride) {
    return session.denoiser.process({{memory.data()}, {32}}, {{memory.data() + offset}, {stride}});
  };
  for (const ptrdiff_t offset : {1, 15, 17, 32})
    check_refusal(process(offset, 32), Code::invalid_argument, "destination: overlaps");
  check_refusal(process(0, 33), Code::invalid_argument, "destination: overlaps");
  check_refusal(process(224, -32), Code::invalid_argument, "destination: overlaps");
  check_refusal(process(250, 15), Code::invalid_argument, "destination.stride");
  check_refusal(process(250, PTRDIFF_MIN), Code::invalid_argument, "destination.stride");
  CHECK(memory == before);
  CHECK(process(16, 32).ok());
  CHECK(memory != before);
}

TEST_CASE("workspace and latency keep their budgets at 1920 across, whatever the height") {
  struct Budget {
    Preset preset;
    size_t kibibytes;
    uint32_t rows;
  };
  for (const Budget& budget : {Budget{Preset::fast, 256, 8},
                               {Preset::balanced, 1024, 42},
                               {Preset::best, 3072, 82},
                               {Preset::paper, 2048, 96}}) {
    Config config{1920, 1080, {}, budget.preset};
    if (budget.preset == Preset::paper)
      config.paper = {Filter::wbf, Engine::recursive, Kernel::fitted, 5, 30};
    const Requirements needs = needs_of(config);
    CHECK(needs.workspace_bytes <= budget.kibibytes * 1024);
    CHECK(needs.latency_rows <= budget.rows);
    for (const uint32_t height : {1U, 100000U}) {
      config.height = height;
      CHECK(needs_of(config).workspace_bytes == needs.workspace_bytes);
    }
  }
}

TEST_CASE("the compile-time bound covers every preset, layout and width") {
  for (const Preset preset : {Preset::paper, Preset::fast, Preset::balanced, Preset::best}) {
    for (const char* format : pixel_test::kFormatNames) {
      const detail::Geometry geometry = Frame(format, 4, 2).geometry();
      const auto components =
          static_cast<uint32_t>(geometry.groups[0].components + geometry.groups[1].components);
      for (uint32_t width = 4; width <= SUREBAND_MAX_WIDTH;
           width += width < (kEmulated ? 8 : 2100) ? 4 : width) {
        INFO(std::string(format), " ", width);
        REQUIRE(needs_of({width, 2, geometry.format, preset}).workspace_bytes <=
                workspace_bound(preset, width, components));
      }
    }
  }
}

TEST_CASE("the caller's treatment of denormals is given back") {
  volatile float tiny = 1e-30F;
  const auto denormal = [&] { return tiny * 1e-10F != 0; };
  const bool before = denormal();
  denoise(grey(Preset::fast, 5), noisy(scene(8, 8), 5));
  CHECK(denormal() == before);
}

}  // namespace
}  // namespace sureband::test
