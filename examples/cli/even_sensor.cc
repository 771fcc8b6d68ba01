#include "examples/cli/even_sensor.h"

#include <algorithm>
#include <cmath>

namespace sureband::cli {
namespace {

constexpr double kFullScale = 65535;

uint32_t to_code(double value, double greatest) {
  return static_cast<uint32_t>(std::lrint(std::clamp(value, 0.0, greatest)));
}

}  // namespace

// A signal x of variance a * x + b, once it is g * x + d, has the variance
// g * a * (g * x + d) + g * g * b - g * a * d. So a gain and an offset can give it any other line.
bool EvenSensor::match_colours(const SensorTags& tags) {
  const auto [least, greatest] =
      std::minmax_element(tags.profile.begin(), tags.profile.end(),
                          [](const NoiseLine& a, const NoiseLine& b) { return a.shot < b.shot; });
  constexpr float kWidestRatio = 8;  // Past any white balance, and so a fault of the profile.
  const auto alike = std::count(tags.profile.begin(), tags.profile.end(), tags.profile[0]);
  if (alike == 4 || greatest->shot > kWidestRatio * least->shot) return false;
  const NoiseLine mean = tags.mean_profile();
  for (size_t i = 0; i < colours_.size(); ++i) {
    const double gain = mean.shot / tags.profile[i].shot;
    colours_[i] = {gain, (gain * gain * tags.profile[i].read - mean.read) / mean.shot};
  }
  return true;
}

// Calls visit(index, the unrounded sample of the even frame, its codes for one of the file's).
template <typename Visit>
void EvenSensor::for_each_sample(const Frame& raw, const Visit& visit) const {
  const Shape& shape = raw.shape();
  const BlackOffsets& offsets = raw.metadata().sensor.value().black_offsets;
  const auto term = [](const std::vector<float>& values, size_t index) -> double {
    return values.empty() ? 0 : values[index < values.size() ? index : index % values.size()];
  };
  for (size_t y = 0, index = 0; y < shape.height; ++y) {
    const double row_offset = term(offsets.by_row, y);
    for (size_t x = 0; x < shape.width; ++x, ++index) {
      const uint32_t code = raw.code(index);
      double signal = code - black_;
      // A full sensor reads the same whatever its black.
      if (code < shape.white) {
        signal -= row_offset + term(offsets.by_column, x);
        if (const size_t width = offsets.pattern_width; !offsets.pattern.empty()) {
          signal -= term(offsets.pattern, y * width + x % width);
        }
      }
      const Colour& colour = colours_[y % 2 * 2 + x % 2];
      visit(index, scale_ * (black_ + lift_ + colour.offset + colour.gain * signal),
            scale_ * colour.gain);
    }
  }
}

// A mark is far from the picture, and would drag its neighbours and the noise estimate with it.
void EvenSensor::fill_dead_pixels(const std::vector<bool>& dead, uint32_t step) {
  const int64_t width = even_.shape().width;
  const int64_t height = even_.shape().height;
  for (size_t index = 0; index < dead.size(); ++index) {
    if (!dead[index]) continue;
    const int64_t x = static_cast<int64_t>(index) % width;
    const int64_t y = static_cast<int64_t>(index) / width;
    std::array<uint32_t, 9> sound{};
    size_t count = 0;
    for (const int64_t row : {y - step, y, y + step}) {
      for (const int64_t column : {x - step, x, x + step}) {
        if (row < 0 || row >= height || column < 0 || column >= width) continue;
        const auto neighbour = static_cast<size_t>(row * width + column);
        if (!dead[neighbour]) sound[count++] = even_.code(neighbour);
      }
    }
    if (count == 0) continue;
    std::stable_sort(sound.data(), sound.data() + count);
    even_.set_code(index, (sound[(count - 1) / 2] + sound[count / 2]) / 2);
  }
}

Frame& EvenSensor::level(Frame& raw, float black_level, bool by_profile) {
  const auto& tags = raw.metadata().sensor;
  colours_ = {};
  lift_ = 0;
  scale_ = 1;
  black_ = black_level;
  active_ = tags && ((by_profile && match_colours(*tags)) || !tags->black_offsets.empty() ||
                     !tags->dead.empty());
  if (!active_) return raw;

  Shape shape = raw.shape();
  const double full_scale = (1U << shape.format.bits) - 1;
  double brightest = full_scale;
  for (Colour& colour : colours_) {
    // Read noise that dwarfs the shot noise would otherwise use up the range.
    colour.offset = std::clamp(colour.offset, -full_scale / 4, full_scale / 4);
    lift_ = std::max(lift_, -colour.offset);
    brightest = std::max(brightest, black_ + colour.offset + colour.gain * (full_scale - black_));
  }
  scale_ = kFullScale / (brightest + lift_);
  shape.format.bits = 16;
  shape.white = static_cast<uint32_t>(kFullScale);
  even_.reshape(shape);
  for_each_sample(raw, [&](size_t index, double value, double /*gain*/) {
    even_.set_code(index, to_code(value, kFullScale));
  });
  fill_dead_pixels(tags->dead, shape.is_bayer() ? 2 : 1);
  return even_;
}

void EvenSensor::restore(Frame& raw) const {
  if (!active_) return;
  const std::vector<bool>& dead = raw.metadata().sensor.value().dead;
  for_each_sample(raw, [&](size_t index, double value, double gain) {
    if (!dead.empty() && dead[index]) return;
    const double change = static_cast<double>(even_.code(index)) - to_code(value, kFullScale);
    raw.set_code(index, to_code(raw.code(index) + change / gain, raw.shape().white));
  });
}

Noise EvenSensor::to_even(Noise noise) const {
  if (!active_) return noise;
  noise.sigma *= scale();
  noise.shot *= scale();
  noise.read *= scale() * scale();
  noise.black_level = static_cast<float>((noise.black_level + lift_) * scale_);
  return noise;
}

Report EvenSensor::from_even(Report report) const {
  const float variance_scale = scale() * scale();
  report.shot /= scale();
  report.read /= variance_scale;
  for (uint32_t i = 0; i < report.component_count; ++i) {
    report.applied_sigma[i] /= scale();
    report.components[i].sigma /= scale();
    report.components[i].sigma_r /= scale();
    report.components[i].sure_mse /= variance_scale;
  }
  return report;
}

}  // namespace sureband::cli
