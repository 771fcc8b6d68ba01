// Through the public interface: where the samples lie must have no effect on the result.
#include "tests/pixel/frames.h"

namespace sureband::pixel_test {
namespace {

constexpr Preset kPresets[] = {Preset::fast, Preset::balanced, Preset::best, Preset::paper};
constexpr Placement kAwkward{1, 5, true};

float scale_of(const Frame& frame) {
  return frame.geometry().max_code > 0 ? frame.geometry().max_code / 255 : 1;
}

// Blocks of two levels under uniform noise with a deviation of 12 codes in 255.
Frame noisy_frame(const char* name, int width, int height, const Placement& placement = {}) {
  Frame frame(name, width, height, placement);
  const float scale = scale_of(frame);
  frame.fill([scale](const Site& site) {
    const int level = 60 + 15 * site.component + (site.x / 11 + site.y / 7) % 2 * 70;
    return scale * (static_cast<float>(level) + static_cast<float>(random_bits(site) % 4096) / 100);
  });
  return frame;
}

Config config_for(const Frame& frame, Preset preset, bool sigma_given) {
  Config config;
  config.width = static_cast<uint32_t>(frame.geometry().width);
  config.height = static_cast<uint32_t>(frame.geometry().height);
  config.format = frame.geometry().format;
  config.preset = preset;
  if (sigma_given) config.noise = {NoiseKind::given, 12 * scale_of(frame)};
  return config;
}

void denoise(const Config& config, Frame& from, Frame& to) {
  Requirements needs;
  REQUIRE(query(config, needs).ok());
  std::vector<uint8_t> workspace(needs.workspace_bytes);
  Denoiser denoiser;
  REQUIRE(denoiser.init(config, workspace.data(), workspace.size()).ok());
  REQUIRE(denoiser.process(from.source(), to.destination()).ok());
}

// Whether `frame`, in place and into a second frame, gives the samples of `result` and leaves
// alpha and padding as they were.
bool gives(const Config& config, Frame frame, Frame& result) {
  Frame expected = frame;
  const bool rgb = frame.geometry().family == detail::Family::rgb;
  expected.fill([&](const Site& site) {
    return rgb && site.component == 3 ? frame.get(site) : result.get(site);
  });
  Frame copy = frame;
  copy.fill([](const Site&) { return 0.0F; });
  denoise(config, frame, copy);
  denoise(config, frame, frame);
  return copy.same_bytes(expected) && frame.same_bytes(expected);
}

TEST_CASE("layouts: equal samples give equal results") {
  const std::vector<const char*> families[] = {
      {"yuv420p", "nv12", "nv21", "YVU420"},
      {"yuv420p10le", "p010le"},
      {"yuv422p", "yuyv422", "uyvy422", "YVYU", "VYUY", "NV16", "NV61", "YVU422"},
      {"yuv444p", "NV24", "NV42", "YVU444"},
      {"gray12le", "R12_CSI2P"},
      {"SRGGB14", "SRGGB14_CSI2P"},
      {"rgb24", "bgr24", "rgba", "bgra", "argb", "abgr"},
      {"rgb48le", "bgr48le", "rgba64le"},
      {"rgbf32le", "rgbaf32le"},
      {"SRGGB10", "SRGGB10_CSI2P"},
      {"SGRBG12", "SGRBG12_CSI2P"},
      {"SGBRG10", "SGBRG10_CSI2P"},
      {"SBGGR12", "SBGGR12_CSI2P"},
  };
  constexpr int kWidth = kEmulated ? 68 : 148;
  constexpr int kHeight = kEmulated ? 34 : 102;
  for (const auto& names : families) {
    for (int variant = 0; variant < (kEmulated ? 1 : 8); ++variant) {
      const Preset preset = kPresets[variant / 2];
      const bool sigma_given = variant % 2 == 0;
      Frame noisy = noisy_frame(names[0], kWidth, kHeight);
      Frame result = noisy;
      denoise(config_for(noisy, preset, sigma_given), noisy, result);
      CHECK_FALSE(result.same_bytes(noisy));
      for (const char* name : names) {
        INFO(std::string(name), " variant ", variant);
        const Frame frame = noisy_frame(name, kWidth, kHeight, kAwkward);
        Config config = config_for(frame, preset, sigma_given);
        config.threads = sigma_given ? 1 : 3;
        CHECK(gives(config, frame, result));
      }
    }
  }
}

TEST_CASE("layouts: misaligned, padded and bottom-up rows give the bits of tight rows") {
  const std::vector<detail::Target> targets = all_targets();
  uint32_t count = 0;
  for (const char* name : kFormatNames) {
    for (int width = 1; width <= 130; width += kEmulated ? 43 : 1) {
      // Presets, targets and placements take turns, since all their combinations would take long.
      const size_t pick = scramble(++count);
      const int height = 2 + static_cast<int>(pick % 5) * 2 - (holds(name, width, 1) ? 1 : 0);
      if (!holds(name, width, height)) continue;
      Frame result = noisy_frame(name, width, height);
      Config config = config_for(result, kPresets[pick / 8 % 4], pick / 32 % 4 != 0);
      config.simd = targets[pick / 128 % targets.size()].name;
      denoise(config, result, result);
      const Placement placement{1 + pick / 1024 % 3, pick / 4096 % 8, pick / 32768 % 2 == 0};
      INFO(std::string(name), " ", width, "x", height, " on ", std::string(config.simd));
      CHECK(gives(config, noisy_frame(name, width, height, placement), result));
    }
  }
}

}  // namespace
}  // namespace sureband::pixel_test
