#include "src/live/tables.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "src/base/features.h"

namespace sureband::detail::live {
namespace {

constexpr int kLogStepsPerAge = 3;
constexpr int kOldest = 15;
// Rounding up overstates the mean size of a difference, as if sigma were this many lane steps more.
constexpr float kRoundingSteps = 0.3F;
// multiply_q15(size, the inverse of a log_sigma) is this many times size / sigma.
constexpr float kInverseGain = linear_sigma(kMaxLogSigma) / 65536.0F;
constexpr float kStillMotion = 1.2F;  // The mean size of white noise, plus that of a quad's mean.
constexpr float kQuadsSum = 18;       // Nine quads, each holding twice its mean.
constexpr float kChangeSum = 30;      // Likewise for the fifteen quads of a change of brightness.

// Rounds to the nearest integer from 0 to `most`, with halves going up.
int nearest(float value, int most) {
  return (static_cast<int>(2 * std::clamp(value, 0.0F, static_cast<float>(most))) + 1) / 2;
}

uint8_t byte(int value) { return static_cast<uint8_t>(std::clamp(value, 0, 255)); }

int q15(float factor) { return nearest(factor * 32768, INT16_MAX); }

// An odd share seldom leaves a product halfway between two codes, whose rounding would drift.
uint8_t share_of(float fraction) {
  const int share = nearest(fraction * 256, 255);
  return byte(share == 0 ? 0 : share | 1);
}

// 16 log2(ratio), to the nearest.
int sixteenths(float ratio) {
  const float lifted = std::clamp(ratio, 0x1p-20F, 0x1p20F) * 1.0219F;  // By half a sixteenth.
  uint32_t bits = 0;
  std::memcpy(&bits, &lifted, sizeof bits);
  const auto mantissa = static_cast<uint8_t>(128 | (bits >> 16 & 127));
  const auto below = std::upper_bound(kMantissas, kMantissas + 16, mantissa) - kMantissas - 1;
  return 16 * (static_cast<int>(bits >> 23) - 127) + static_cast<int>(below);
}

float new_share_at(int age) {
  return 128.0F / static_cast<float>(linear_sigma(kLogStepsPerAge * age));
}

int age_of(float new_share) {
  return nearest(static_cast<float>(-sixteenths(new_share)) / kLogStepsPerAge, kOldest);
}

float sure_weight(float size, float floor, float gain) {
  return size > floor ? std::min(gain * (1 - floor * floor / (size * size)), 1.0F) : 0;
}

// The factors by which correlated noise changes each measure, against white noise of equal sigma.
struct Colour {
  float detail;  // A sample less its guide.
  float near;    // The difference between neighbouring guides,
  float far;     // and between those two apart.
  float motion;
  float change;
  float bin;  // The mean of 4x4 samples.
};

Colour colour_of(const float (&correlation)[PlaneNoise::kLags]) {
  const auto at = [&](int lag) { return correlation[std::abs(lag)]; };
  // Along one axis: between two guides, and within the mean of a run of samples.
  const auto guides = [&](int lag) {
    return (6 * at(lag) + 4 * (at(lag - 1) + at(lag + 1)) + at(lag - 2) + at(lag + 2)) / 16;
  };
  const auto run = [&](int length) {
    float sum = 0;
    for (int lag = 1 - length; lag < length; ++lag)
      sum += static_cast<float>(length - std::abs(lag)) * at(lag);
    return std::max(sum / static_cast<float>(length), 0.1F);
  };
  const auto root = [](float variance, float white) {
    return std::sqrt(std::max(variance / white, 0.01F));
  };
  const float with_guide = (1 + at(1)) / 2;
  return {root(1 - 2 * with_guide * with_guide + guides(0) * guides(0), 41 / 64.0F),
          root(guides(0) * (guides(0) - guides(1)), 12 / 256.0F),
          root(guides(0) * (guides(0) - guides(2)), 30 / 256.0F),
          (2 + run(2)) / 3,
          run(6),
          run(4)};
}

template <size_t kRows, size_t kColumns>
float greatest(const float (&factors)[kRows][kColumns]) {
  float most = 0;
  for (const auto& row : factors) most = std::max(most, *std::max_element(row, row + kColumns));
  return most;
}

// `sigma` and `rounding` are in sigma units.
void fill_log_sigmas(const PlaneNoise& noise, float sigma, float rounding, Tables& tables) {
  const auto log_sigma = [&](float factor) { return sixteenths(2 * (sigma * factor + rounding)); };
  // A curve can span so much that the typical log_sigma is off the scale. The field is then moved
  // to the middle of the scale and the curve back, so that neither is clipped before they are
  // added.
  const int typical = log_sigma(1);
  const int shift = noise.has_curve ? kMaxLogSigma / 2 - typical : 0;
  for (int y = 0; y < kFieldSize; ++y) {
    for (int x = 0; x < kFieldSize; ++x) {
      const int found = (noise.has_field ? log_sigma(noise.field[y][x]) : typical) + shift;
      tables.field[y][x] = byte(noise.has_curve ? found : std::min(found, kMaxLogSigma));
    }
  }
  if (!noise.has_curve) return;
  // Each table corrects the one before it, except in its last entry, where all brighter quads land.
  int so_far[3][16];
  for (int table = 0; table < 3; ++table) {
    for (int entry = 0; entry < 16; ++entry) {
      const int coarser =
          table == 0 ? 0 : so_far[table - 1][entry >> (kCurveZoom[table] - kCurveZoom[table - 1])];
      const bool corrects = table == 0 || entry < 15;
      so_far[table][entry] =
          corrects ? log_sigma(noise.curve[table][entry]) - typical - shift : coarser;
      tables.curve[table][entry] = byte(so_far[table][entry] - coarser + kCurveBias);
    }
  }
}

void fill_smoothing(const Tuning& tuning, const Colour& colour, float fresh_share, float strength,
                    Tables& tables) {
  const float radius = static_cast<float>(1 << tables.unit_bits) / 256 / colour.detail;
  tables.near_radius = q15(tuning.near_radius * colour.near * radius);
  tables.far_radius = q15(tuning.far_radius * colour.far * radius);
  tables.detail_scale =
      q15((1 << kDetailBits) / (kQuadsSum * 64 * kInverseGain * tuning.detail_step));
  tables.detail_start = static_cast<int>(tuning.detail_floor / tuning.detail_step - 0.5F);
  for (int i = 0; i < 16; ++i) {
    // A fixed pattern stays, however long the history is.
    const auto drop = [&](float power) {
      const int fresh = nearest(static_cast<float>(kLogStepsPerAge * i) * power, kMaxLogSigma);
      const float left = 128.0F / static_cast<float>(linear_sigma(fresh));
      return byte(-sixteenths(std::sqrt(1 - fresh_share * (1 - left * left))));
    };
    tables.radius_drop[i] = drop(tuning.radius_power);
    tables.detail_drop[i] = drop(tuning.detail_power);
    const float size = (static_cast<float>(tables.detail_start + i) + 0.5F) * tuning.detail_step;
    const float kept = i < 15 ? sure_weight(size, tuning.detail_floor, tuning.detail_gain) : 1;
    tables.smooth_share[i] = share_of(strength * (1 - kept));
  }
}

void fill_coarse(const Tuning& tuning, const Colour& colour, float strength, Tables& tables) {
  // The noise in a bin is a quarter of a sample's, if it is white.
  const float radius = tuning.coarse_radius * colour.bin / 4;
  tables.coarse_radius = nearest(32 * radius / (tuning.far_radius * colour.far), INT8_MAX);
  const float need = std::clamp(colour.bin - tuning.coarse_from, 0.0F, 1.0F);
  tables.coarse_share = q15(std::min(tuning.coarse_gain, 1.0F) * need * strength / 64);
}

void fill_fusion(const Tuning& tuning, const Colour& colour, const PlaneNoise& noise, float excess,
                 int oldest, Tables& tables) {
  const TemporalNoise& temporal = noise.temporal;
  // Noise that scatters more must go further before it is taken for motion, or for a change of
  // brightness. So must coloured noise, whose lowest frequencies are the least well known. A change
  // of half a sigma always counts, or faint objects would leave ghosts.
  const float lenience = std::sqrt(temporal.scatter);
  const float change_step = tuning.change_floor / 4;
  const float usual_change_noise =
      std::min(colour.change * std::sqrt(colour.change) * temporal.scatter * temporal.scatter,
               0.5F / tuning.change_floor);
  // The history would trail a fade by all the change that is put down to noise. So that allowance
  // is halved by a fade of a tenth of sigma in a frame.
  constexpr float kLeastChangeNoise = 0.6F;
  const float fade = temporal.fade > 0 ? temporal.fade / std::max(noise.sigma, 0.1F) : 0;
  const float change_noise = std::max(usual_change_noise / (1 + 10 * fade),
                                      std::min(usual_change_noise, kLeastChangeNoise));
  const float scale = colour.detail / (kQuadsSum * kInverseGain * std::sqrt(temporal.fresh_share));
  tables.motion_scale = q15(scale / (2 * lenience * colour.motion * tuning.motion_step));
  tables.motion_start = static_cast<int>(tuning.motion_floor / tuning.motion_step);
  tables.change_scale = q15(scale * kQuadsSum / kChangeSum / (4 * change_noise * change_step));
  // A block of correlated noise holds fewer independent samples, so chance matches are closer.
  tables.search_margin =
      nearest(256 * tuning.search_margin * std::max(colour.bin, 1.0F) * temporal.scatter, 255);
  tables.search_stiffness = nearest(256 * tuning.search_stiffness, 255);
  tables.most_flicker = nearest(kQuadsSum * temporal.flicker / 3, INT16_MAX);
  tables.most_local_rise =
      std::min(sixteenths(temporal.scatter) / QuadState::kLogStepsPerRise, QuadState::kMostRise);
  for (int i = 0; i < 16; ++i) {
    // A history of noisier frames is worth fewer frames like this one, so it loses age.
    const int lost = sixteenths(temporal.history_scale) / kLogStepsPerAge;
    const int aged = age_of(1 / (1 / new_share_at(i) + tuning.ageing));
    tables.age_after[i] = byte(std::min(std::max(aged, i + 1) - lost, oldest));
    tables.past_share[i] = share_of(1 - new_share_at(i));
    const float motion = static_cast<float>(tables.motion_start + i) * tuning.motion_step;
    tables.age_allowed[i] =
        byte(i < 15 ? age_of(sure_weight(motion, tuning.motion_floor, tuning.motion_gain)) : 0);
    // A quad that differs by far less than noise would is a repeat, and averages nothing away.
    const float novelty = static_cast<float>(i) * tuning.motion_step * lenience / kStillMotion;
    // A repeat is judged by the true noise, without the excess that a strength above 1 adds to it.
    const float freshness = novelty * temporal.scatter * excess;
    tables.age_if_repeated[i] =
        byte(i < 15 ? nearest(kOldest * (freshness - 0.45F) / 0.25F, kOldest) : kOldest);
    // A quad's local rise grows with differences above the noise, unless they are plainly motion.
    tables.vote_if_quiet[i] = i == 15 || novelty > 1 ? 2 : 0;
    tables.vote_if_moving[i] = motion * lenience < kStillMotion * temporal.scatter ? 2 : 0;
    const float change = static_cast<float>(i) * change_step;
    const float followed =
        i < 15 ? sure_weight(change, tuning.change_floor, tuning.change_gain) : 1;
    tables.change_share[i] = byte(static_cast<int>(followed * 4096 / kChangeSum));
  }
}

// Tabulates by age what measure_detail() must work out for each quad when the noise is uneven.
void fill_for_even_noise(Tables& tables) {
  const auto times = [](int log_sigma, int factor) {
    return (linear_sigma(std::clamp(log_sigma, 0, kMaxLogSigma)) * factor + (1 << 14)) >> 15;
  };
  const int log_sigma = tables.field[0][0];
  for (int age = 0; age < 16; ++age) {
    tables.near_radii[age] = byte(times(log_sigma - tables.radius_drop[age], tables.near_radius));
    tables.far_radii[age] = byte(times(log_sigma - tables.radius_drop[age], tables.far_radius));
    const int factor =
        times(kMaxLogSigma - log_sigma + tables.detail_drop[age], tables.detail_scale);
    tables.detail_factors[0][age] = byte(factor & 255);
    tables.detail_factors[1][age] = byte(factor >> 8);
  }
}

// A frame that repeats has been fused already, so only gross motion may change the history.
void hold_history(Tables& tables) {
  tables.least_vote = 1;
  for (int i = 0; i < 16; ++i) {
    tables.age_after[i] = byte(i);
    tables.past_share[i] = i > 0 ? 255 : 0;
    tables.age_allowed[i] = i < 15 ? kOldest : 0;
    tables.age_if_repeated[i] = kOldest;
    tables.vote_if_quiet[i] = 0;
    tables.change_share[i] = 0;
  }
}

}  // namespace

Tables make_tables(const PlaneNoise& noise, int sample_bytes, const Tuning& tuning) {
  Tables tables{};
  const float strength = noise.sigma > 0 ? std::min(noise.strength, 1.0F) : 0;
  const float excess = std::max(noise.strength, 1.0F);
  const Colour colour = colour_of(noise.correlation);
  // A log_sigma measures the noise in the finest detail, which is what SURE's weight depends on.
  const float sigma = noise.sigma * excess * colour.detail;
  const float most = sigma * (noise.has_curve ? greatest(noise.curve) : 1) *
                     (noise.has_field ? greatest(noise.field) : 1);
  if (sample_bytes == 2) tables.unit_bits = std::clamp((sixteenths(most) - 96 + 15) / 16, 0, 9);
  const auto unit = static_cast<float>(1 << tables.unit_bits);
  tables.has_curve = noise.has_curve;
  tables.has_field = noise.has_field;
  tables.black = noise.black;
  fill_log_sigmas(noise, sigma / unit, kRoundingSteps / unit, tables);
  const float sigma_scale =
      unit / 256 * sigma / ((sigma + kRoundingSteps) * excess * colour.detail);
  tables.variance_scale = sigma_scale * sigma_scale;
  tables.derivative = tuning.derivative;
  fill_smoothing(tuning, colour, noise.temporal.fresh_share, strength, tables);
  if (kWithLiveCoarse) fill_coarse(tuning, colour, strength, tables);
  // A difference that rounds to nothing never moves the history, so faint noise limits the age.
  const float least_share = 0.35F * noise.history_code / std::max(noise.sigma * excess, 0.1F);
  fill_fusion(tuning, colour, noise, excess,
              age_of(std::max({least_share, 1 - strength, 1 - noise.temporal_strength})), tables);
  if (noise.is_repeat) hold_history(tables);
  tables.is_even =
      sample_bytes == 1 && !noise.has_curve && !noise.has_field && tables.most_local_rise <= 0;
  if (tables.is_even) fill_for_even_noise(tables);
  return tables;
}

}  // namespace sureband::detail::live
