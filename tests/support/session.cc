#include "tests/support/session.h"

#include <algorithm>
#include <cmath>

namespace sureband::test {
namespace {

constexpr size_t kGuard = 67;

const char* grey_name(uint32_t bits) {
  return bits == 8 ? "gray" : bits == 10 ? "gray10le" : bits == 16 ? "gray16le" : "grayf32le";
}

}  // namespace

Session::Session(const Config& config, uint8_t dirt) : config_(config), dirt_(dirt) {
  const Status status = query(config, needs);
  REQUIRE_MESSAGE(status.ok(), std::string(status.message));
  memory_.assign(needs.workspace_bytes + 2 * kGuard, dirt);
  history_.assign(needs.history_bytes + 2 * kGuard, dirt);
  REQUIRE(denoiser
              .init(config, memory_.data() + kGuard, needs.workspace_bytes,
                    history_.data() + kGuard, needs.history_bytes)
              .ok());
}

Session::~Session() {
  for (const std::vector<uint8_t>* block : {&memory_, &history_}) {
    CHECK(std::count(block->begin(), block->begin() + kGuard, dirt_) == kGuard);
    CHECK(std::count(block->end() - kGuard, block->end(), dirt_) == kGuard);
  }
}

Frame Session::process(Frame input) {
  Frame output = input;
  const size_t before = allocations();
  const Status status = denoiser.process(input.source(), output.destination());
  const size_t after = allocations();
  REQUIRE(status.ok());
  CHECK(after == before);
  return output;
}

Frame Session::stream(Frame frame, uint32_t chunk) {
  Random random(config_.width);
  const auto portion = [&](uint32_t most) {
    return std::min(most, chunk > 0 ? chunk : static_cast<uint32_t>(random.between(1, 40)));
  };
  uint32_t pushed = 0;
  for (uint32_t pulled = 0; pulled < config_.height;) {
    REQUIRE((denoiser.rows_wanted() == 0) != (denoiser.rows_ready() == 0));
    if (const uint32_t in = portion(denoiser.rows_wanted()); in > 0) {
      REQUIRE(pushed <= pulled + needs.latency_rows);
      REQUIRE(denoiser.push(frame.source(static_cast<int>(pushed)), in).ok());
      pushed += in;
    } else {
      const uint32_t out = portion(denoiser.rows_ready());
      REQUIRE(denoiser.pull(frame.destination(static_cast<int>(pulled)), out).ok());
      pulled += out;
    }
  }
  return frame;
}

Report Session::estimate(const Picture& input) {
  Report report;
  REQUIRE(denoiser.estimate_noise(to_frame(input).source(), report).ok());
  return report;
}

Frame Session::to_frame(const Picture& picture) const {
  Frame frame(grey_name(config_.format.bits), picture.width, picture.height);
  frame.fill([&](const Site& site) { return picture.at(site.x, site.y); });
  return frame;
}

Picture Session::to_picture(Frame frame) {
  return Picture(frame.geometry().width, frame.geometry().height).map([&](float, int x, int y) {
    return frame.get({0, 0, x, y});
  });
}

Picture denoise(Config config, const Picture& input) {
  return Session(sized(config, input)).process(input);
}

Config grey(Preset preset, float sigma, int width, int height) {
  Config config{
      static_cast<uint32_t>(width), static_cast<uint32_t>(height), {Layout::gray, 32}, preset};
  if (sigma >= 0) config.noise = {NoiseKind::given, sigma};
  return config;
}

Config sized(Config config, const Picture& picture) {
  config.width = static_cast<uint32_t>(picture.width);
  config.height = static_cast<uint32_t>(picture.height);
  return config;
}

std::vector<Config> every_filter(float sigma) {
  std::vector<Config> configs;
  for (const Preset preset : {Preset::fast, Preset::balanced, Preset::best, Preset::paper,
                              Preset::paper, Preset::paper}) {
    configs.push_back(grey(preset, sigma));
  }
  configs[3].paper = {Filter::wbf, Engine::direct, Kernel::fitted, 1};
  configs[4].paper = {Filter::wbf, Engine::recursive, Kernel::fitted};
  configs[5].paper = {Filter::wbf, Engine::recursive, Kernel::raised_cosine};
  return configs;
}

std::vector<Config> every_filter_and_target(float sigma) {
  std::vector<Config> configs;
  for (const detail::Target& target : pixel_test::all_targets()) {
    for (Config config : every_filter(sigma)) {
      config.simd = target.name;
      configs.push_back(config);
    }
  }
  return configs;
}

std::string label(const Config& config) {
  const auto number = [](auto value) { return std::to_string(static_cast<long>(value)); };
  return "preset " + number(config.preset) + ", engine " + number(config.paper.engine) +
         ", kernel " + number(config.paper.kernel) + ", weights " + number(config.weights) + ", " +
         number(config.width) + "x" + number(config.height) + ", " +
         (config.simd != nullptr ? config.simd : "any target");
}

float full_scale(const Frame& frame) {
  return frame.geometry().max_code > 0 ? frame.geometry().max_code : 255;
}

Frame noisy_frame(const char* format, int width, int height, uint32_t seed,
                  const pixel_test::Placement& placement) {
  Frame frame(format, width, height, placement);
  const Picture clean = scene(width, height);
  Random random(seed);
  frame.fill([&](const Site& site) {
    const float value =
        clean.at(site.x, site.y) + 9 * static_cast<float>(site.component) + 12 * random.normal();
    return std::round(std::clamp(value, 0.0F, 255.0F) * full_scale(frame) / 255);
  });
  return frame;
}

}  // namespace sureband::test
