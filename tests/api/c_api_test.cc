#include <doctest/doctest.h>

#include <algorithm>
#include <string>
#include <tuple>

#include "sureband/sureband.h"
#include "tests/port/workload.h"

namespace sureband {
namespace {

template <typename Enum>
constexpr bool same(uint32_t c, Enum cpp) {
  return c == static_cast<uint32_t>(cpp);
}
static_assert(same(SUREBAND_INVALID_ARGUMENT, Code::invalid_argument) &&
              same(SUREBAND_UNSUPPORTED, Code::unsupported) &&
              same(SUREBAND_OUT_OF_ORDER, Code::out_of_order));
static_assert(same(SUREBAND_PRESET_PAPER, Preset::paper) &&
              same(SUREBAND_PRESET_FAST, Preset::fast) && same(SUREBAND_PRESET_BEST, Preset::best));
static_assert(same(SUREBAND_WEIGHTS_FRAME, Weights::frame) &&
              same(SUREBAND_WEIGHTS_LOCAL, Weights::local));
static_assert(same(SUREBAND_NOISE_GIVEN, NoiseKind::given) &&
              same(SUREBAND_NOISE_SENSOR_GIVEN, NoiseKind::sensor_given));
static_assert(same(SUREBAND_FILTER_SBF, Filter::sbf) && same(SUREBAND_FILTER_RBF, Filter::rbf));
static_assert(same(SUREBAND_ENGINE_DIRECT, Engine::direct) &&
              same(SUREBAND_ENGINE_RECURSIVE, Engine::recursive));
static_assert(same(SUREBAND_KERNEL_RAISED_COSINE, Kernel::raised_cosine));

constexpr uint32_t kWidth = 40;
constexpr uint32_t kHeight = 24;

bool ok(sureband_status status) { return status.code == SUREBAND_OK; }

void check_refusal(sureband_status status, uint32_t code, const std::string& field) {
  CHECK(status.code == code);
  CHECK(std::string(status.message).substr(0, field.size()) == field);
}

sureband_config default_config() {
  sureband_config config = SUREBAND_CONFIG_INIT;
  config.width = kWidth;
  config.height = kHeight;
  return config;
}

// The same frame before a C denoiser and a C++ one.
struct Twins {
  Twins(const sureband_config& c_config, const Config& config)
      : cpp(config), output(cpp.output.size()) {
    sureband_requirements needs = SUREBAND_REQUIREMENTS_INIT;
    REQUIRE(ok(sureband_query(&c_config, &needs)));
    workspace.resize(needs.workspace_bytes);
    history.resize(needs.history_bytes);
    REQUIRE(ok(history.empty()
                   ? sureband_init(&c, &c_config, workspace.data(), workspace.size())
                   : sureband_init_video(&c, &c_config, workspace.data(), workspace.size(),
                                         history.data(), history.size())));
    uint8_t* plane = output.data();
    for (uint32_t p = 0; p < needs.planes; plane += needs.row_bytes[p] * needs.rows[p], ++p) {
      source.data[p] = cpp.source.data[p];
      destination.data[p] = plane;
      source.stride[p] = destination.stride[p] = static_cast<ptrdiff_t>(needs.row_bytes[p]);
    }
  }

  void check_frame() {
    REQUIRE(ok(sureband_process(&c, &source, &destination)));
    CHECK(output == cpp.run());
  }

  workload::Rig cpp;
  sureband_denoiser c = SUREBAND_DENOISER_INIT;
  sureband_source source = SUREBAND_SOURCE_INIT;
  sureband_destination destination = SUREBAND_DESTINATION_INIT;
  std::vector<uint8_t> workspace;
  std::vector<uint8_t> history;
  std::vector<uint8_t> output;
};

void check_same(const sureband_report& c, const Report& cpp) {
  CHECK(same(c.engine, cpp.engine));
  CHECK(c.simd == cpp.simd);
  CHECK(c.shot == cpp.shot);
  CHECK(c.read == cpp.read);
  CHECK(std::equal(c.candidates, c.candidates + SUREBAND_MAX_WEIGHTS, cpp.candidates));
  REQUIRE(c.component_count == cpp.component_count);
  for (uint32_t i = 0; i < c.component_count; ++i) {
    const sureband_component_report& a = c.components[i];
    const ComponentReport& b = cpp.components[i];
    CHECK(std::tie(a.sigma, a.correlation, a.sure_mse, a.sigma_s, a.sigma_r, a.weight_count) ==
          std::tie(b.sigma, b.correlation, b.sure_mse, b.sigma_s, b.sigma_r, b.weight_count));
    CHECK(std::equal(a.weights, a.weights + SUREBAND_MAX_WEIGHTS, b.weights));
  }
}

TEST_CASE("C names the same layouts, targets and version as C++") {
  const std::pair<const char*, uint32_t> names[] = {{"gray", SUREBAND_LAYOUT_GRAY},
                                                    {"yuv444p", SUREBAND_LAYOUT_YUV444P},
                                                    {"nv21", SUREBAND_LAYOUT_NV21},
                                                    {"uyvy422", SUREBAND_LAYOUT_UYVY},
                                                    {"bgra", SUREBAND_LAYOUT_BGRA},
                                                    {"SGRBG8", SUREBAND_LAYOUT_GRBG},
                                                    {"SBGGR12_CSI2P", SUREBAND_LAYOUT_BGGR_CSI2P}};
  sureband_format format{};
  for (const auto& [name, layout] : names) {
    REQUIRE(ok(sureband_parse_format(name, &format)));
    CHECK(format.layout == layout);
  }
  CHECK_FALSE(ok(sureband_parse_format("no such format", &format)));
  CHECK(format.bits == 12);
  CHECK(sureband_simd_target(0) == simd_target(0));
  CHECK(sureband_version() == SUREBAND_VERSION);
}

TEST_CASE("a C config gives the bits and the report of the same C++ config") {
  sureband_config c = default_config();
  Config cpp{kWidth, kHeight};
  const sureband_noise noise = {
      sizeof noise, SUREBAND_NOISE_SENSOR_GIVEN, 0, 2, 300, 64, {}, nullptr, 0, 0};
  SUBCASE("defaults") {}
  SUBCASE("planes, weights, strengths and threads") {
    c.format = {SUREBAND_LAYOUT_YUV420P, 10};
    c.preset = SUREBAND_PRESET_FAST;
    c.weights = SUREBAND_WEIGHTS_FRAME;
    c.luma_strength = 0.5F;
    c.chroma_strength = 2;
    c.threads = 2;
    cpp = {kWidth, kHeight, {Layout::yuv420p, 10}, Preset::fast, Weights::frame, {}, {0.5F, 2}};
  }
  SUBCASE("a sensor model") {
    c.format.bits = cpp.format.bits = 10;
    c.noise = &noise;
    cpp.noise = {NoiseKind::sensor_given, 0, 2, 300, 64};
  }
  SUBCASE("the paper's settings") {
    c.preset = SUREBAND_PRESET_PAPER;
    c.filter = SUREBAND_FILTER_RBF;
    c.engine = SUREBAND_ENGINE_RECURSIVE;
    c.kernel = SUREBAND_KERNEL_RAISED_COSINE;
    c.sigma_s = 3;
    c.sigma_r = 40;
    c.box = 2;
    cpp.preset = Preset::paper;
    cpp.paper = {Filter::rbf, Engine::recursive, Kernel::raised_cosine, 3, 40, 2};
  }
  SUBCASE("defects") {
    c.remove = SUREBAND_REMOVE_BANDING;
    cpp.remove.banding = true;
  }
  SUBCASE("tuning") {
    c.preset = SUREBAND_PRESET_PAPER;
    c.tune = 1;
    cpp.preset = Preset::paper;
    cpp.paper.tune = true;
  }
  Twins twins(c, cpp);
  twins.check_frame();
  sureband_report report = SUREBAND_REPORT_INIT;
  REQUIRE(ok(sureband_get_report(&twins.c, &report)));
  check_same(report, twins.cpp.denoiser.report());
}

TEST_CASE("C streams rows, estimates noise and changes settings as C++ does") {
  Twins twins(default_config(), {kWidth, kHeight});
  sureband_denoiser* c = &twins.c;
  Denoiser& cpp = twins.cpp.denoiser;

  sureband_report report = SUREBAND_REPORT_INIT;
  Report expected;
  REQUIRE(ok(sureband_estimate_noise(c, &twins.source, &report)));
  REQUIRE(cpp.estimate_noise(twins.cpp.source, expected).ok());
  check_same(report, expected);

  REQUIRE(ok(sureband_push(c, &twins.source, 1)));
  sureband_reset(c);
  REQUIRE(ok(sureband_prepare(c, &twins.source)));
  for (uint32_t pulled = 0; pulled < kHeight;) {
    if (sureband_rows_wanted(c) > 0) REQUIRE(ok(sureband_push(c, &twins.source, 1)));
    if (sureband_rows_ready(c) == 0) continue;
    sureband_destination row = twins.destination;
    row.first_row = pulled;
    row.data[0] = &twins.output[pulled++ * kWidth];
    REQUIRE(ok(sureband_pull(c, &row, 1)));
  }
  CHECK(twins.output == twins.cpp.run());

  const sureband_noise noise = {sizeof noise, SUREBAND_NOISE_GIVEN, 5, 0, 0, 0, {}, nullptr, 0, 0};
  REQUIRE(ok(sureband_set_noise(c, &noise)));
  REQUIRE(ok(sureband_set_strength(c, 0.5F, 1)));
  REQUIRE(cpp.set_noise({NoiseKind::given, 5}).ok());
  REQUIRE(cpp.set_strength({0.5F, 1}).ok());
  twins.check_frame();
}

TEST_CASE("each of C's two calls for the strengths keeps what the other has set") {
  sureband_config c = default_config();
  c.temporal = 1;
  c.temporal_strength = 0.5F;
  Config config{kWidth, kHeight};
  config.temporal = true;
  config.strength.temporal = 0.5F;
  Twins twins(c, config);
  uint32_t frame = 0;
  const auto check_next_frame = [&](const Strength& strength) {
    REQUIRE(twins.cpp.denoiser.set_strength(strength).ok());
    for (uint8_t& sample : twins.cpp.input) sample = static_cast<uint8_t>(sample ^ ++frame % 7);
    twins.check_frame();
  };
  check_next_frame({1, 1, 0.5F});
  REQUIRE(ok(sureband_set_strength(&twins.c, 2, 1)));
  check_next_frame({2, 1, 0.5F});
  REQUIRE(ok(sureband_set_temporal_strength(&twins.c, 0.125F)));
  check_refusal(sureband_set_temporal_strength(&twins.c, 2), SUREBAND_INVALID_ARGUMENT,
                "strength.temporal");
  check_next_frame({2, 1, 0.125F});
}

// Passes `call` a copy of a good struct, with sizes that other headers or no _INIT would give it.
template <typename Struct, typename Call>
void check_wrong_sizes(const Struct& good, const std::string& name, const Call& call) {
  for (const size_t size : {size_t{0}, sizeof good - 8, sizeof good - 4, sizeof good + 8}) {
    Struct wrong = good;
    wrong.struct_size = size;
    const sureband_status status = call(&wrong);
    check_refusal(status, SUREBAND_INVALID_ARGUMENT, name + ".struct_size");
    CHECK(std::string(status.message).find("rebuild") != std::string::npos);
    CHECK(wrong.struct_size == size);
  }
}

TEST_CASE("a struct of another size is refused, with the advice to rebuild") {
  const sureband_config config = default_config();
  Twins twins(config, {kWidth, kHeight});
  sureband_denoiser* c = &twins.c;
  sureband_requirements needs = SUREBAND_REQUIREMENTS_INIT;
  check_wrong_sizes(config, "config", [&](auto* wrong) { return sureband_query(wrong, &needs); });
  check_wrong_sizes(needs, "requirements",
                    [&](auto* wrong) { return sureband_query(&config, wrong); });
  check_wrong_sizes(sureband_noise SUREBAND_NOISE_INIT, "noise",
                    [&](auto* wrong) { return sureband_set_noise(c, wrong); });
  check_wrong_sizes(twins.source, "source",
                    [&](auto* wrong) { return sureband_prepare(c, wrong); });
  check_wrong_sizes(twins.destination, "destination",
                    [&](auto* wrong) { return sureband_process(c, &twins.source, wrong); });
  check_wrong_sizes(sureband_report SUREBAND_REPORT_INIT, "report",
                    [&](auto* wrong) { return sureband_get_report(c, wrong); });
  twins.check_frame();
}

TEST_CASE("bad values and pointers are refused by name, and nothing is written") {
  constexpr uint32_t kInvalid = SUREBAND_INVALID_ARGUMENT;
  sureband_requirements needs = SUREBAND_REQUIREMENTS_INIT;
  sureband_config config = default_config();
  config.preset = 99;
  check_refusal(sureband_query(&config, &needs), kInvalid, "preset");
  config = default_config();
  config.remove = 4;
  check_refusal(sureband_query(&config, &needs), kInvalid, "remove");
  check_refusal(sureband_query(nullptr, &needs), kInvalid, "config");
  CHECK(needs.workspace_bytes == 0);

  config = default_config();
  Twins twins(config, {kWidth, kHeight});
  sureband_denoiser* c = &twins.c;
  check_refusal(sureband_query(&config, nullptr), kInvalid, "requirements");
  check_refusal(sureband_parse_format("gray", nullptr), kInvalid, "format");
  check_refusal(sureband_init(c, &config, twins.workspace.data(), twins.workspace.size() - 1),
                SUREBAND_WORKSPACE_TOO_SMALL, "workspace");
  check_refusal(sureband_process(nullptr, &twins.source, &twins.destination), kInvalid, "denoiser");
  check_refusal(sureband_process(c, nullptr, &twins.destination), kInvalid, "source");
  check_refusal(sureband_process(c, &twins.source, nullptr), kInvalid, "destination");
  check_refusal(sureband_set_noise(c, nullptr), kInvalid, "noise");
  check_refusal(sureband_get_report(c, nullptr), kInvalid, "report");
  CHECK(sureband_rows_wanted(nullptr) == 0);
  sureband_reset(nullptr);
  sureband_denoiser unused = SUREBAND_DENOISER_INIT;
  CHECK(sureband_push(&unused, &twins.source, 1).code == SUREBAND_OUT_OF_ORDER);
  twins.check_frame();
}

}  // namespace
}  // namespace sureband
