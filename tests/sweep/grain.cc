#include "tests/sweep/grain.h"

namespace sureband::sweep {
namespace {

// Drawing from a table is several times as fast as computing each value.
const std::vector<float>& normal_values() {
  static const std::vector<float> values = test::noisy(Picture(256, 256), 1).samples;
  return values;
}

}  // namespace

GrainKind pick_grain(Traits& traits, Dice& dice) {
  return dice.pick<GrainKind>(traits, "noise",
                              {{"none", GrainKind::none},
                               {"none", GrainKind::none},
                               {"white", GrainKind::white},
                               {"white", GrainKind::white},
                               {"photon", GrainKind::photon},
                               {"photon", GrainKind::photon},
                               {"correlated", GrainKind::correlated},
                               {"correlated", GrainKind::correlated},
                               {"quadrants", GrainKind::quadrants},
                               {"circle", GrainKind::circle},
                               {"shading", GrainKind::shading},
                               {"fixed-pattern", GrainKind::fixed_pattern}});
}

Grain::Grain(GrainKind kind, Layout layout, const Planes& frame, Dice& dice)
    : kind_(kind),
      layout_(layout),
      state_(2 * dice.seed() + 1),
      blur_across_(dice.within(0.15F, 0.6F)),
      blur_down_(dice.chance(0.25F) ? 0 : blur_across_),
      chroma_share_(dice.within(0.4F, 1)) {
  const float quadrants[] = {dice.log_within(0.1F, 1), dice.log_within(0.1F, 1), 1,
                             dice.log_within(0.1F, 1)};
  const int first_quadrant = dice.between(0, 3);
  const float centre_level = dice.within(0.25F, 0.6F);
  const float pattern_share = kind == GrainKind::fixed_pattern ? dice.within(0.3F, 1) : 0;
  for (const Picture& plane : frame) {
    levels_.push_back(plane.map([&](float, int x, int y) {
      const float u = static_cast<float>(2 * x) / static_cast<float>(plane.width) - 1;
      const float v = static_cast<float>(2 * y) / static_cast<float>(plane.height) - 1;
      switch (kind) {
        case GrainKind::none:
          return 0.0F;
        case GrainKind::quadrants:
          return quadrants[(first_quadrant + (u < 0 ? 0 : 1) + (v < 0 ? 0 : 2)) % 4];
        case GrainKind::circle:
          return 1.6F * u * u + v * v < 1 ? 1.0F : 0.0F;
        case GrainKind::shading:
          return centre_level + (1 - centre_level) * (u * u + v * v) / 2;
        default:
          return 1.0F;
      }
    }));
    pattern_.push_back(unit_noise(plane.width, plane.height).map([&](float value, int, int) {
      return pattern_share * value;
    }));
  }
}

Picture Grain::unit_noise(int width, int height) {
  const std::vector<float>& values = normal_values();
  const int border = kind_ == GrainKind::correlated ? 2 : 0;
  Picture white(width + border, height + border);
  for (float& sample : white.samples) {
    state_ = state_ * 747796405U + 2891336453U;
    sample = values[(state_ ^ state_ >> 15) * 0x2C1B3C6DU >> 16];
  }
  if (border == 0) return white;

  const float scale =
      1 / std::sqrt((1 + 2 * blur_across_ * blur_across_) * (1 + 2 * blur_down_ * blur_down_));
  const Picture rows = Picture(width, white.height).map([&](float, int x, int y) {
    return white.at(x + 1, y) + blur_across_ * (white.at(x, y) + white.at(x + 2, y));
  });
  return Picture(width, height).map([&](float, int x, int y) {
    return scale * (rows.at(x, y + 1) + blur_down_ * (rows.at(x, y) + rows.at(x, y + 2)));
  });
}

Planes Grain::expose(Planes& frame, float sigma) {
  if (kind_ == GrainKind::none) return frame;
  Planes noisy;
  for (size_t p = 0; p < frame.size(); ++p) {
    const bool chroma = layout_ == Layout::yuv420p && p > 0;
    const bool photons = !chroma && (kind_ == GrainKind::photon || kind_ == GrainKind::correlated);
    const float plane_sigma = chroma ? chroma_share_ * sigma : sigma;
    noisy.push_back(unit_noise(frame[p].width, frame[p].height));
    for (size_t i = 0; i < noisy[p].samples.size(); ++i) {
      float& clean = frame[p].samples[i];
      float level = levels_[p].samples[i];
      if (level == 0) clean = chroma ? 128 : 0;
      if (photons) level *= std::sqrt((clean + 6) / 134);
      float& sample = noisy[p].samples[i];
      sample = clean + plane_sigma * level * (sample + pattern_[p].samples[i]);
    }
  }
  return noisy;
}

}  // namespace sureband::sweep
