// Random single pictures: photographs, and the kinds of picture that are easily taken for noise.
#include <limits>

#include "tests/sweep/codec.h"
#include "tests/sweep/film.h"
#include "tests/sweep/grain.h"
#include "tests/sweep/setup.h"

namespace sureband::sweep {
namespace {

enum class Kind { photo, texture, document, scan, mask, photons, no_data, depth, companded };

struct Recipe {
  Kind kind = Kind::photo;
  Painter scene = leaves;
  GrainKind grain = GrainKind::none;
  bool jpeg = false;
};

Painter pick_scene(Kind kind, Traits& traits, Dice& dice) {
  if (kind == Kind::texture) {
    return dice.pick<Painter>(traits, "scene",
                              {{"gravel", gravel},
                               {"grass", grass},
                               {"cloth", cloth},
                               {"netting", netting},
                               {"bark", bark}});
  }
  if (kind == Kind::document || kind == Kind::scan)
    return dice.pick<Painter>(traits, "scene", {{"text", text}, {"text", text}, {"chart", chart}});
  return dice.pick<Painter>(traits, "scene",
                            {{"leaves", leaves}, {"landscape", landscape}, {"smooth", smooth}});
}

Recipe pick_recipe(Shot& shot, Dice& dice) {
  Recipe recipe;
  recipe.kind = dice.pick<Kind>(shot.traits, "kind",
                                {{"photo", Kind::photo},
                                 {"photo", Kind::photo},
                                 {"texture", Kind::texture},
                                 {"texture", Kind::texture},
                                 {"document", Kind::document},
                                 {"document", Kind::document},
                                 {"scan", Kind::scan},
                                 {"mask", Kind::mask},
                                 {"photons", Kind::photons},
                                 {"no-data", Kind::no_data},
                                 {"depth", Kind::depth},
                                 {"companded", Kind::companded}});
  if (recipe.kind != Kind::depth) recipe.scene = pick_scene(recipe.kind, shot.traits, dice);
  Format& format = shot.config.format;
  switch (recipe.kind) {
    case Kind::photo:
    case Kind::texture:
    case Kind::document:
      pick_format(shot, dice);
      recipe.grain = pick_grain(shot.traits, dice);
      recipe.jpeg = format.layout != Layout::rggb &&
                    dice.pick<bool>(shot.traits, "codec", {{"none", false}, {"jpeg", true}});
      break;
    case Kind::scan:
    case Kind::mask:
      break;
    case Kind::photons:
      format.bits = dice.pick<uint32_t>(shot.traits, "bits", {{"8", 8}, {"16", 16}});
      break;
    case Kind::no_data:
      format.bits = 32;
      break;
    case Kind::depth:
      format.bits = 16;
      break;
    case Kind::companded:
      format = {Layout::rggb, 12};
      break;
  }
  return recipe;
}

void add_plane(Shot& shot, const Picture& input, const Picture& truth) {
  shot.input.push_back({input});
  shot.truth.push_back({truth});
}

// Textures and documents get little noise, since that is when taking them for noise costs most.
void photograph(Shot& shot, const Recipe& recipe, Planes truth, Dice& dice) {
  const float sigma = dice.log_within(1, recipe.kind == Kind::photo ? 25 : 5);
  Planes input = Grain(recipe.grain, shot.config.format.layout, truth, dice).expose(truth, sigma);
  const float step = dice.log_within(1, 7);
  for (Picture& plane : input) {
    if (recipe.jpeg) code_alone(plane, step);
  }
  add_frame(shot, std::move(input), std::move(truth));
}

void threshold(Shot& shot, const Picture& scene, float high) {
  const double middle = scene.mean();
  const Picture bits = scene.map([&](float value, int, int) { return value > middle ? high : 0; });
  add_plane(shot, bits, bits);
  shot.keeps_bits = true;
}

void count_photons(Shot& shot, const Picture& scene, Dice& dice) {
  const float per_level = dice.log_within(0.1F, 3) / static_cast<float>(scene.mean());
  const float gain = shot.config.format.bits == 8 ? dice.pick({1.0F, 1.0F, 8.0F})  //
                                                  : dice.pick({1.0F, 64.0F, 500.0F});
  const Picture light = scene.map([&](float value, int, int) { return gain * per_level * value; });
  const Picture counts =
      light.map([&](float value, int, int) { return gain * dice.poisson(value / gain); });
  add_plane(shot, test::quantised(counts, largest_code(shot.config.format)), light);
  shot.code = gain / 16;
  shot.keeps_light = true;
}

// 1 where there is no data: in patches, and at single samples.
Picture holes(int width, int height, Dice& dice) {
  const float patches_above = dice.within(0.2F, 1);
  const float share = dice.log_within(0.001F, 0.03F);
  return hills(width, height, 50, 50, dice).map([&](float hill, int, int) {
    return dice.chance(share) || hill > patches_above;
  });
}

// The samples beside a hole are judged on their own, or harm to them would be lost in the mean.
void leave_out_data(Shot& shot, const Picture& scene, Dice& dice) {
  shot.code = dice.pick({1.0F / 255, 1.0F, 40.0F});
  const float offset = dice.pick({0.0F, -128.0F, 1000.0F});
  const float sigma = dice.log_within(2, 15);
  const Picture missing = holes(scene.width, scene.height, dice);
  const Picture truth = scene.map([&](float value, int x, int y) {
    return missing.at(x, y) > 0 ? std::numeric_limits<float>::quiet_NaN()
                                : shot.code * (value + offset);
  });
  add_plane(shot, test::noisy(truth, sigma * shot.code, dice.seed()), truth);
  shot.zones = missing.map([&](float, int x, int y) {
    return std::max({missing.around(x - 1, y), missing.around(x + 1, y), missing.around(x, y - 1),
                     missing.around(x, y + 1)});
  });
}

// Millimetres from a stereo camera, whose error grows with the square of the distance: carved
// objects in front of a slanting wall. The two are judged apart.
void measure_depth(Shot& shot, int width, int height, Dice& dice) {
  const Picture objects = hills(width, height, 90, 90, dice);
  const Picture carving = hills(width, height, 4, 4, dice);
  const Picture missing = holes(width, height, dice);
  const float near = dice.within(500, 1200);
  const float far = dice.within(2000, 4000);
  const float slant = dice.within(-2, 4);
  const float relief = dice.within(0, 10);
  const float error = dice.log_within(1e-6F, 5e-6F);
  shot.zones = objects.map([](float hill, int, int) { return hill < 0.25F; });
  const Picture truth = shot.zones->map([&](float wall, int x, int y) {
    if (missing.at(x, y) > 0) return 0.0F;
    return wall > 0 ? far + slant * static_cast<float>(x + y / 2.0)
                    : near - 100 * objects.at(x, y) + relief * carving.at(x, y);
  });
  add_plane(shot, truth.map([&](float depth, int, int) {
    return std::round(depth + error * depth * depth * dice.normal());
  }),
            truth);
  shot.code = 0.25F;
  shot.zeros_are_holes = true;
}

// A scene of 20 bits of light, squeezed into 12 by three straight lines. Each line is a zone.
void compand(Shot& shot, const Picture& mosaic, Dice& dice) {
  const float black = shot.config.noise.black_level = dice.pick({0.0F, 64.0F, 168.0F});
  const float first_knee = dice.pick({512.0F, 1024.0F, 2048.0F});
  const float second_knee = first_knee * dice.pick({16.0F, 32.0F});
  const float middle_slope = 1000 / (second_knee - first_knee);
  const float last_slope = (3090 - black - first_knee) / (1048576 - second_knee);
  const auto code_of = [&](float light, int, int) {
    return black + std::min(light, first_knee) +
           middle_slope * (std::clamp(light, first_knee, second_knee) - first_knee) +
           last_slope * std::max(light - second_knee, 0.0F);
  };
  const bool brightens_downward = dice.chance(0.3F);
  const Picture light = mosaic.map([&](float value, int x, int y) {
    const float share = brightens_downward
                            ? static_cast<float>(y) / static_cast<float>(mosaic.height)
                            : static_cast<float>(x) / static_cast<float>(mosaic.width);
    return (value + 5) / 270 * std::exp2(7 + 13 * share);
  });
  const float gain = dice.within(1, 4);
  const Picture counted = light.map([&](float value, int, int) {
    const float photons = dice.poisson(value / gain);
    return gain * photons + 3 * dice.normal();
  });
  add_plane(shot, test::quantised(counted.map(code_of), 4095), light.map(code_of));
  shot.zones = light.map([&](float value, int, int) {
    return value < first_knee ? 0 : value < second_knee ? 1 : 2;
  });
  shot.code = 0.25F;
}

}  // namespace

std::optional<Shot> make_picture(uint32_t seed, const Traits& wanted) {
  Dice dice(seed);
  Shot shot;
  const Recipe recipe = pick_recipe(shot, dice);
  pick_size(shot, 224, 512, dice);
  pick_preset_and_feeding(shot, dice);
  if (!has_all(shot.traits, wanted)) return std::nullopt;

  Planes scene = film({recipe.scene}, shot.config, 1, dice)[0];
  switch (recipe.kind) {
    case Kind::photo:
    case Kind::texture:
    case Kind::document:
      photograph(shot, recipe, std::move(scene), dice);
      break;
    case Kind::scan:
      threshold(shot, scene[0], 255);
      break;
    case Kind::mask:
      threshold(shot, scene[0], 1);
      break;
    case Kind::photons:
      count_photons(shot, scene[0], dice);
      break;
    case Kind::no_data:
      leave_out_data(shot, scene[0], dice);
      break;
    case Kind::depth:
      measure_depth(shot, scene[0].width, scene[0].height, dice);
      break;
    case Kind::companded:
      compand(shot, scene[0], dice);
      break;
  }
  return shot;
}

}  // namespace sureband::sweep
