#include "src/probes/fall_watch.h"

#include <algorithm>
#include <utility>

#include "src/noise/floor.h"
#include "src/pixel/basis.h"
#include "src/probes/square.h"

namespace sureband::detail {

// How far the variance is lowered on a guess.
constexpr float kLeastGuess = 1.0F / 16;

void FallWatch::begin_frame() {
  count_ = look_ = 0;
  fall_ = 1;
}

void FallWatch::heed_cut() { fall_ = std::min(fall_, kLeastGuess); }

void FallWatch::read_square(const RecentRows& rows, int left, const NoiseModel& model,
                            float heeded) {
  const Geometry& geometry = rows.geometry();
  const int top = rows.end() - kBlockSize;
  rows.read(0, {left, top}, {kBlockSize, kBlockSize}, samples_[0], kSquareSamples);
  float* const components[] = {samples_[0], samples_[1], samples_[2], samples_[3]};
  to_basis(rows.target(), geometry.family, RgbLuma::weighted, components, kSquareSamples);
  const float brightness = remove_mean(samples_[0]);
  transform_square(samples_[0]);
  const Bands energy = band_products(samples_[0], samples_[0]);

  const NoiseProfile& profile = model.profiles[0];
  const float sigma =
      model.sensor.has_noise()
          ? model.sensor.sigma_at(brightness / grey_gain(geometry.family, RgbLuma::weighted) -
                                  model.sensor.black)
          : profile.sigma;
  const Group& group = geometry.groups[0];
  const float variance =
      sigma * sigma / heeded * model.unevenness.curve_at(brightness) *
      model.unevenness.field_at(static_cast<float>(left) / static_cast<float>(group.width),
                                static_cast<float>(top) / static_cast<float>(group.height));
  const Bands noise = Bands::of(profile.spectrum, variance);
  const float coarse = energy.coarse() / noise.coarse();
  const float fine = energy.fine() / noise.fine();
  // A square that is quite flat may be clipped, or lie on a bar.
  if (!(coarse > 0 && fine > 0 && coarse + fine < 1e30F)) return;
  ratios_[0][count_] = coarse;
  ratios_[1][count_++] = fine;
}

void FallWatch::follow_rows(const RecentRows& rows, const NoiseModel& model, float heeded) {
  // The first looks come soon, since every row before them is filtered for the old noise.
  const Group& group = rows.geometry().groups[0];
  const int later = std::max(look_ - 1, 0);
  const int due = kBlockSize * (look_ + 1) + later * later * group.height / 80;
  if (look_ == kLooks || rows.end() < due) return;
  for (int i = 0; i < kSquaresAcross; ++i)
    read_square(rows, (group.width - kBlockSize) * (2 * i + 1) / (2 * kSquaresAcross), model,
                heeded);
  float& last_floor = last_floors_[look_++];
  if (count_ < kQuorum) return;
  // The lower quartile of noise's energy in half a spectrum is about this share of its mean.
  constexpr float kQuartile = 0.75F;
  const float floor =
      std::min(quantile_of(ratios_[0], count_, 0.25F), quantile_of(ratios_[1], count_, 0.25F)) /
      kQuartile;
  // A floor that has not moved shows no change, even where it lies low, as in a codec's flat sky.
  const float variance = model.profiles[0].sigma * model.profiles[0].sigma;
  const float before = std::exchange(last_floor, floor * variance) / variance;
  constexpr float kMoved = kPlainChange * kReadingScatter;
  if (before == 0 || (floor < kMoved * before && before < kMoved * floor)) return;
  // What the floor has lost may all be noise. If it has risen, this may be a cut to a scene whose
  // texture hides how little noise it has. Either is a guess, so only the floor itself goes lower
  // than kLeastGuess.
  const float guess = floor < before ? 1 - (before - floor) : before / floor * (before / floor);
  const float fall = std::min(floor, std::max(guess, kLeastGuess));
  fall_ = std::min(fall_, std::max(fall, 1e-4F));
}

}  // namespace sureband::detail
