#include "src/probes/stillness.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// On a probe's few frequencies, noise gives a correlation of -0.4, give or take 0.15. More than
// this is motion.
constexpr float kMostCorrelation = -0.15F;
// A shift explains 3% of white noise by chance, and up to a fifth of a codec's, whose motion
// vectors follow the noise. More than this is motion.
constexpr float kMostShifted = 0.22F;

}  // namespace

// How far a probe's mean has left its usual brightness, apart from a change that all share.
float Stillness::wander(int probe) const {
  const ProbeScene& scene = probes_.scene(probe);
  return scene.brightness - scene.usual_brightness - shared_wander_;
}

// Its picture is well above the noise, and has stayed in place.
bool Stillness::is_anchored(int probe) const {
  const ProbeScene& scene = probes_.scene(probe);
  return scene.has_picture && scene.correlation <= kMostCorrelation &&
         scene.shifted <= kMostShifted;
}

Stillness::Stillness(const Probes& probes) : probes_(probes) {
  ProbeSet changing;
  for (int i = 0; i < probes.count(); ++i) {
    if (change(i) > 0) changing.add(i);
  }
  ProbeValues values;
  changing.for_each([&](int i) { values.add(probes.scene(i).shifted); });
  is_shaken_ = values.median() > kMostShifted;

  values.clear();
  changing.for_each([&](int i) { values.add(change(i)); });
  const float quiet = values.quantile(kFloorQuantile);
  values.clear();
  changing.for_each([&](int i) {
    if (change(i) <= quiet) values.add(wander(i));
  });
  shared_wander_ = values.median();

  // Flames and fast things change as noise does, but take a probe's mean much further than those
  // of the calmer probes go, and of those whose picture has stayed in place. For Gaussian noise
  // either limit is three standard deviations.
  values.clear();
  changing.for_each([&](int i) { values.add(std::abs(wander(i))); });
  float most_wander = 10 * values.quantile(0.25F);
  values.clear();
  changing.for_each([&](int i) {
    if (is_anchored(i)) values.add(std::abs(wander(i)));
  });
  if (values.count() >= kQuorum) most_wander = std::min(most_wander, 5 * values.median());

  int calm = 0;
  changing.for_each([&](int i) {
    const ProbeScene& scene = probes.scene(i);
    if (scene.correlation > kMostCorrelation || std::abs(wander(i)) > most_wander) return;
    ++calm;
    if (scene.shifted <= kMostShifted) still_.add(i);
  });
  if (calm > 0) calm_share_ = static_cast<float>(calm) / static_cast<float>(changing.count());
}

// Either of two signs will do. One is that enough probes hold a picture well above the noise, which
// has stayed in place. The other is for plain scenes and heavy noise: over several frames, the
// probes' means wander no further than the noise explains.
bool Stillness::is_camera_still(const ProbeSet& counted, const NoiseProfile& profile,
                                const float* factors) const {
  constexpr float kLeastAnchored = 0.08F;
  constexpr float kMostWander = 0.4F;
  if (is_shaken_) return false;
  float anchored = 0;
  ProbeValues wanders;
  counted.for_each([&](int i) {
    const float variance = profile.sigma * profile.sigma * factors[i];
    // A probe that is much quieter than the model says nothing for the model.
    if (is_anchored(i)) anchored += std::min(2 * change(i) / variance, 1.0F);
    // This is the first coefficient of the probe's DCT, which the spectrum's first knot describes.
    const float step = kBlockSize * wander(i);
    if (probes_.scene(i).differences > kFramesAveraged)
      wanders.add(step * step / (variance * profile.spectrum[0]));
  });
  // The brightness is a mean of two frames, so for noise alone the median is about 0.2.
  // This sign stands alone, so it needs more than a bare quorum.
  const float drift = wanders.count() >= 2 * kQuorum ? wanders.median() / kMostWander : 1;
  // Uneven flicker or a change of exposure makes the means wander too. The first sign is then asked
  // to be plainer, but within a limit, or such a camera would never be trusted.
  const float needed = kLeastAnchored * std::clamp(drift / 4, 1.0F, 3.0F);
  return drift < 1 || anchored > needed * static_cast<float>(probes_.count());
}

}  // namespace sureband::detail
