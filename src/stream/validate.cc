#include "src/stream/validate.h"

#include "src/base/features.h"
#include "src/noise/profile.h"

namespace sureband::detail {
namespace {

// False for NaN.
constexpr bool within(float value, float low, float high) { return value >= low && value <= high; }

Status check_paper(const PaperSettings& paper, Preset preset) {
  if (paper.filter > Filter::rbf) return invalid("paper.filter: not a known filter");
  if (paper.engine > Engine::recursive) return invalid("paper.engine: not a known engine");
  if (paper.kernel > Kernel::raised_cosine) return invalid("paper.kernel: not a known kernel");
  static_assert(SUREBAND_MAX_SIGMA_S == 64 && SUREBAND_MAX_BOX == 16);
  if (paper.sigma_s != 0 && !within(paper.sigma_s, 0.1F, SUREBAND_MAX_SIGMA_S)) {
    return invalid("paper.sigma_s: must be from 0.1 to 64, or 0 for the default");
  }
  if (paper.sigma_r != 0 && !within(paper.sigma_r, kLeastSigma, kGreatestSigma)) {
    return invalid("paper.sigma_r: must be from 1e-17 to 1e17, or 0 for the default");
  }
  if (paper.box > SUREBAND_MAX_BOX) return invalid("paper.box: must be at most 16");
  const PaperSettings defaults;
  const bool untouched = paper.filter == defaults.filter && paper.engine == defaults.engine &&
                         paper.kernel == defaults.kernel && paper.sigma_s == 0 &&
                         paper.sigma_r == 0 && paper.box == defaults.box && !paper.tune;
  if (preset != Preset::paper && !untouched) {
    return invalid(
        "paper: filter, engine, kernel, sigma_s, sigma_r, box and tune need the paper preset");
  }
  return {};
}

Status check_shading(const Shading& shading, NoiseKind kind) {
  if (shading.gains == nullptr) {
    if (shading.columns != 0 || shading.rows != 0) return invalid("noise.shading.gains: is null");
    return {};
  }
  if (kind != NoiseKind::given && kind != NoiseKind::sensor_given)
    return invalid("noise.shading: needs the kind `given` or `sensor_given`");
  constexpr uint32_t kMostNodes = 1024;
  if (shading.columns - 1 >= kMostNodes || shading.rows - 1 >= kMostNodes)
    return invalid("noise.shading: columns and rows must be from 1 to 1024");
  for (uint32_t i = 0; i < shading.columns * shading.rows; ++i) {
    if (!within(shading.gains[i], 1.0F / 16, 16))
      return invalid("noise.shading.gains: must be from 1/16 to 16");
  }
  return {};
}

}  // namespace

Status check_noise(const Noise& noise, const Geometry& geometry) {
  if (noise.kind > NoiseKind::sensor_given) return invalid("noise.kind: not a known kind");
  if (!within(noise.sigma, 0, kGreatestSigma))
    return invalid("noise.sigma: must be from 0 to 1e17");
  if (!within(noise.shot, 0, kGreatestSigma)) return invalid("noise.shot: must be from 0 to 1e17");
  if (!within(noise.read, 0, kGreatestSigma * kGreatestSigma))
    return invalid("noise.read: must be from 0 to 1e34");
  const float brightest = geometry.max_code > 0 ? geometry.max_code - 1 : kGreatestSigma;
  if (!within(noise.black_level, 0, brightest))
    return invalid("noise.black_level: must be from 0 to below full scale");
  // A sigma or sensor model that would be ignored most likely means that `kind` was forgotten.
  if (noise.sigma != 0 && noise.kind != NoiseKind::given)
    return invalid("noise.sigma: needs the kind `given`");
  if ((noise.shot != 0 || noise.read != 0) && noise.kind != NoiseKind::sensor_given) {
    return invalid("noise.shot and noise.read: need the kind `sensor_given`");
  }
  if (is_sensor_kind(noise.kind) && geometry.family != Family::gray &&
      geometry.family != Family::bayer) {
    return invalid("noise.kind: a sensor model needs a grey or Bayer layout");
  }
  for (const float sigma : noise.component_sigma) {
    if (!within(sigma, 0, kGreatestSigma))
      return invalid("noise.component_sigma: must be from 0 to 1e17");
    if (sigma != 0 && noise.kind != NoiseKind::given)
      return invalid("noise.component_sigma: needs the kind `given`");
  }
  if (!kWithMeter && noise.kind != NoiseKind::given && noise.kind != NoiseKind::sensor_given)
    return {Code::unsupported, "noise.kind: this build has no meter, so the noise must be given"};
  return check_shading(noise.shading, noise.kind);
}

Status check_strength(const Strength& strength) {
  static_assert(SUREBAND_MAX_STRENGTH == 4);
  if (!within(strength.luma, 0, SUREBAND_MAX_STRENGTH))
    return invalid("strength.luma: must be from 0 to 4");
  if (!within(strength.chroma, 0, SUREBAND_MAX_STRENGTH))
    return invalid("strength.chroma: must be from 0 to 4");
  if (!within(strength.temporal, 0, 1)) return invalid("strength.temporal: must be from 0 to 1");
  return {};
}

Status check_config(const Config& config, const Geometry& geometry) {
  if (config.preset > Preset::live) return invalid("preset: not a known preset");
  if (config.weights > Weights::local) return invalid("weights: not a known policy");
  static_assert(SUREBAND_MAX_THREADS == 64);
  if (config.threads < 1 || config.threads > SUREBAND_MAX_THREADS)
    return invalid("threads: must be from 1 to 64");
  if (const Status status = check_noise(config.noise, geometry); !status.ok()) return status;
  if (!kWithDefects && (config.remove.hot_pixels || config.remove.banding))
    return {Code::unsupported, "remove: left out of this build"};
  if (const Status status = check_strength(config.strength); !status.ok()) return status;
  if (config.temporal && config.preset == Preset::paper)
    return invalid("temporal: the paper preset filters each frame alone");
  return check_paper(config.paper, config.preset);
}

}  // namespace sureband::detail
