#include "src/tracker/bounds.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {
namespace {

// Noise that lasts from frame to frame cancels in a difference. But detail that lasts is the
// picture's, unless something shows that it is not. These two look for such signs.

// The variance of a sensor's fixed pattern, which lies under even the plainest probes. It is white,
// and so is the fresh noise, or the camera would have coloured both. A caller who states the noise
// vouches for that.
float fixed_pattern(const Bands& single, const FreshComponent& fresh, bool is_estimated) {
  const float coarse = single.coarse() - kReadingScatter * fresh.upper.coarse();
  const float fine = single.fine() - kReadingScatter * fresh.upper.fine();
  const float white = std::clamp(std::min(coarse, fine), 0.0F, fresh.lasting);
  if (!is_estimated || white == 0) return white;
  return white *
         std::min(whiteness(coarse, white), whiteness(fresh.upper.coarse(), fresh.upper.fine()));
}

// The share of the single frame's reading that a codec has copied from frame to frame. The blocks
// that it renews change by far more than the rest, and by about as much as that reading.
float copied_share(const Bands& single, const FreshComponent& fresh) {
  // A difference holds half of the variance, and a probe seldom lies wholly in such a block.
  constexpr float kOverRenewed = 8;
  const float excess = single.mean() - fresh.upper.mean();
  const float shown = kOverRenewed * fresh.renewed;
  return excess > 0 ? std::clamp(shown, 0.0F, excess) / single.mean() : 0;
}

// A reading that is too high in either half of the spectrum is so in the other as well. If it is
// far too high it is of texture, and says still less of where between the bounds the noise lies.
float belief_in(const Bands& single, const Bands& most) {
  const auto allowed = [](float reading, float bound) {
    return bound < reading ? bound / reading : 1;
  };
  const float share = std::min(allowed(single.coarse(), kReadingScatter * most.coarse()),
                               allowed(single.fine(), kReadingScatter * most.fine()));
  return share * std::min(kOtherNoise * share, 1.0F);
}

// What the frames say of one component.
struct Testimony {
  const FreshComponent& fresh;
  float trust;
  float most_fixed;  // Of a fixed pattern's variance.
  bool is_estimated;
};

// Holds a profile within the probes' bounds. Returns the share of the result that is fresh.
float bound_profile(const Testimony& testimony, NoiseProfile& profile) {
  const FreshComponent& fresh = testimony.fresh;
  const float variance = profile.sigma * profile.sigma;
  const Bands single = Bands::of(profile.spectrum, variance);
  const float copied = copied_share(single, fresh);
  const float fixed =
      std::clamp(fixed_pattern(single, fresh, testimony.is_estimated) - copied * single.mean(),
                 0.0F, testimony.most_fixed);
  Bands most = fresh.upper;
  for (int band = 0; band < kBands; ++band)
    most.values[band] += fixed + copied * single.values[band];
  const float belief = belief_in(single, most);
  // Without trust the frames cannot raise the meter's reading, and with all of it they have no
  // limit.
  const float doubt = (1 - testimony.trust) * (1 - testimony.trust);

  float spectrum[kSpectrumKnots];
  for (int knot = 0; knot < kSpectrumKnots; ++knot) {
    const float own = variance * profile.spectrum[knot];
    // Where the bounds agree within their scatter, the upper one is right, since it has no lag.
    const float lower = kReadingScatter * fresh.lower.at_knot(knot);
    const float least = doubt > 0 ? std::min(lower, own / doubt) : lower;
    spectrum[knot] =
        std::min(std::max(belief * own, least), fresh.upper.at_knot(knot)) + fixed + copied * own;
  }
  const float total = Bands::of(spectrum, 1).mean();
  // A slight tilt is within the scatter of the bands. If the single frame reads as white, a greater
  // one is more likely left by motion than by the noise.
  const float most_tilt =
      profile.correlation == 0 ? kPlainChange : kReadingScatter * kReadingScatter;
  const auto [lowest, highest] =
      std::minmax_element(spectrum + kFirstBandKnot, spectrum + kSpectrumKnots);
  if (*highest <= most_tilt * *lowest) std::fill_n(spectrum, kSpectrumKnots, total);
  profile = NoiseProfile::from_spectrum(spectrum);
  const float lasting = fixed + copied * single.mean();
  return total > 0 ? std::max(1 - lasting / total, 1 / TemporalNoise::kWidestRatio) : 1;
}

// If the frames bear the single level out, they hold noise, even with no picture to lock on to.
bool bears_out(const FreshComponent& fresh, const NoiseProfile& single, bool is_estimated) {
  const float upper = fresh.upper.mean();
  return fresh.is_measured && upper < kPlainChange * single.sigma * single.sigma &&
         (!is_estimated || upper < kPlainChange * fresh.lower.mean());
}

}  // namespace

void bound_by_frames(const FreshNoise& fresh, const StatedNoise& stated, int components,
                     FrameNoise& noise) {
  NoiseModel& model = noise.model;
  SensorModel& sensor = model.sensor;
  const bool is_estimated = stated.is_estimated();
  const bool is_sensor = sensor.has_noise();
  const FreshComponent& first = fresh.components[0];
  const bool is_borne_out = fresh.covers_frame && bears_out(first, model.profiles[0], is_estimated);
  const float shape_trust = is_borne_out ? 1 : fresh.trust;
  bool takes_shape = shape_trust >= 0.5F;
  if (!is_estimated && !takes_shape) return;
  const bool takes_line = is_sensor && takes_shape && fresh.line.has_noise();
  // A sensor's pattern is there in the dark too. What grows with the light is the picture's.
  const float most_fixed =
      is_sensor ? std::max(sensor.read - fresh.line.read * first.upper.mean(), 0.0F) : INFINITY;

  float mean_variance = 0;
  for (int c = 0; c < components; ++c) {
    const FreshComponent& component = fresh.components[c];
    NoiseProfile profile = model.profiles[c];
    if (is_sensor)
      profile.sigma = sensor.sigma_at((takes_line ? fresh.line : sensor).typical_level);
    if (component.is_measured) {
      TemporalNoise& temporal = noise.temporal[c];
      const float trust = is_estimated ? fresh.trust : shape_trust;
      temporal.fresh_share = bound_profile({component, trust, most_fixed, is_estimated}, profile);
      temporal.scatter =
          std::max(1 + shape_trust * (component.scatter / kReadingScatter - 1), 1.0F);
      temporal.flicker = c == 0 ? shape_trust * fresh.flicker : 0;
      temporal.fade = c == 0 ? fresh.fade : 0;
    }
    mean_variance += profile.sigma * profile.sigma / static_cast<float>(components);
    if (!is_estimated && (is_sensor || profile.sigma < kLeastSigma)) continue;
    if (!is_estimated) profile.sigma = model.profiles[c].sigma;
    model.profiles[c] = profile;
  }
  // The probes' curve and field are of the fresh noise, which must be most of it.
  if (noise.temporal[0].fresh_share < 0.4F) takes_shape = false;
  // Texture cancels in the probes, so they confirm the highlights that one frame could not.
  if (takes_shape) model.highest_filtered = model.knee;
  // Above a knee, the meter's curve says how the noise falls away.
  if (takes_shape && !model.is_companded() &&
      (is_estimated || (!is_sensor && !stated.has_shading())))
    model.unevenness = fresh.unevenness;
  if (!is_sensor || !is_estimated) return;

  if (takes_line) sensor = fresh.line;
  const float typical = sensor.typical_sigma();
  const float scale = typical > 0 ? mean_variance / (typical * typical) : 1;
  sensor.shot *= scale;
  sensor.read *= scale;
  // A mosaic's noise is white, and alike in every component. Grey data may have been smoothed.
  if (components > 1) std::fill_n(model.profiles, components, NoiseProfile());
  for (int c = 0; c < components; ++c) model.profiles[c].sigma = sensor.typical_sigma();
}

}  // namespace sureband::detail
