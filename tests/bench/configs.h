// The denoisers that are measured, on 1080p 8-bit grey with the noise level given.
#ifndef SUREBAND_TESTS_BENCH_CONFIGS_H_
#define SUREBAND_TESTS_BENCH_CONFIGS_H_

#include <array>
#include <string>

#include "tests/bench/scene.h"

namespace sureband::bench {

inline Config preset_config(Preset preset) {
  Config config;
  config.width = kWidth;
  config.height = kHeight;
  config.preset = preset;
  config.noise = {NoiseKind::given, kSigma};
  return config;
}

// A sigma of zero is the default.
inline Config engine_config(Engine engine, int sigma_s, int sigma_r) {
  Config config = preset_config(Preset::paper);
  config.weights = Weights::previous;
  config.paper.engine = engine;
  config.paper.sigma_s = static_cast<float>(sigma_s);
  config.paper.sigma_r = static_cast<float>(sigma_r);
  return config;
}

inline std::array<std::pair<std::string, Config>, 6> denoiser_configs() {
  return {{{"live", preset_config(Preset::live)},
           {"fast", preset_config(Preset::fast)},
           {"balanced", preset_config(Preset::balanced)},
           {"best", preset_config(Preset::best)},
           {"direct", engine_config(Engine::direct, 0, 0)},
           {"recursive", engine_config(Engine::recursive, 0, 0)}}};
}

}  // namespace sureband::bench

#endif  // SUREBAND_TESTS_BENCH_CONFIGS_H_
