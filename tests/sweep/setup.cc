#include "tests/sweep/setup.h"

namespace sureband::sweep {

void pick_format(Shot& shot, Dice& dice) {
  Format& format = shot.config.format;
  format.layout = dice.pick<Layout>(shot.traits, "layout",
                                    {{"grey", Layout::gray},
                                     {"grey", Layout::gray},
                                     {"420", Layout::yuv420p},
                                     {"420", Layout::yuv420p},
                                     {"rgb", Layout::rgb},
                                     {"bayer", Layout::rggb}});
  if (format.layout == Layout::rggb) {
    format.bits = dice.pick({8U, 10U, 12U, 14U, 16U});
    shot.config.noise.black_level = static_cast<float>(1U << (format.bits - 4));
  } else if (dice.chance(0.3F)) {
    format.bits = format.layout == Layout::rgb ? 16 : dice.pick({10U, 12U, 16U});
  }
  shot.traits.push_back("bits=" + std::to_string(format.bits));
}

void pick_size(Shot& shot, int least_width, int most_width, Dice& dice) {
  const int half_width = dice.between(least_width / 2, most_width / 2);
  shot.config.width = static_cast<uint32_t>(2 * half_width);
  shot.config.height =
      static_cast<uint32_t>(2 * dice.between(half_width * 9 / 16, half_width * 7 / 8));
}

void pick_preset_and_feeding(Shot& shot, Dice& dice) {
  const bool floats = shot.config.format.bits == 32;  // Which `live` does not take.
  shot.config.preset = dice.pick<Preset>(
      shot.traits, "preset",
      {floats ? Named<Preset>{"best", Preset::best} : Named<Preset>{"live", Preset::live},
       {"fast", Preset::fast},
       {"balanced", Preset::balanced}});
  shot.rows_alone = dice.pick<bool>(shot.traits, "feed", {{"frames", false}, {"rows", true}});
}

void add_frame(Shot& shot, Planes input, Planes truth) {
  const float most = largest_code(shot.config.format);
  const float black = shot.config.noise.black_level;
  shot.code = (most - black) / 255;
  const auto in_codes = [&, code = shot.code](float value) {
    return std::min(std::max(black + code * value, 0.0F), most);
  };
  for (Picture& plane : input) {
    for (float& sample : plane.samples) sample = std::nearbyint(in_codes(sample));
  }
  for (Picture& plane : truth) {
    for (float& sample : plane.samples) sample = in_codes(sample);
  }
  shot.input.push_back(std::move(input));
  shot.truth.push_back(std::move(truth));
}

}  // namespace sureband::sweep
