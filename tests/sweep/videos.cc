// Random videos: a scene, a motion, a noise, a codec, an event and a format.
#include "tests/sweep/codec.h"
#include "tests/sweep/film.h"
#include "tests/sweep/grain.h"
#include "tests/sweep/setup.h"

namespace sureband::sweep {
namespace {

constexpr int kFrames = 16;

enum class Codec { none, jpeg, predictive };
enum class Event { none, cut, gain_up, gain_down, fade, flicker, repeats };

Take pick_take(Traits& traits, Dice& dice) {
  return {dice.pick<Painter>(traits, "scene",
                             {{"leaves", leaves},
                              {"leaves", leaves},
                              {"landscape", landscape},
                              {"landscape", landscape},
                              {"landscape", landscape},
                              {"smooth", smooth},
                              {"gravel", gravel},
                              {"grass", grass},
                              {"cloth", cloth},
                              {"netting", netting},
                              {"bark", bark},
                              {"text", text}}),
          dice.pick<Motion>(traits, "motion",
                            {{"still", Motion::still},
                             {"still", Motion::still},
                             {"slow-pan", Motion::slow_pan},
                             {"fast-pan", Motion::fast_pan},
                             {"shake", Motion::shake},
                             {"jolts", Motion::jolts},
                             {"hand-held", Motion::hand_held},
                             {"zoom", Motion::zoom},
                             {"start-stop", Motion::start_stop},
                             {"scroll", Motion::scroll}}),
          dice.pick<Action>(traits, "action",
                            {{"none", Action::none},
                             {"none", Action::none},
                             {"none", Action::none},
                             {"objects", Action::objects},
                             {"objects", Action::objects},
                             {"snow", Action::snow},
                             {"glitter", Action::glitter},
                             {"water", Action::water}})};
}

Event pick_event(Traits& traits, Dice& dice) {
  if (dice.chance(0.4F)) return dice.pick<Event>(traits, "event", {{"none", Event::none}});
  return dice.pick<Event>(traits, "event",
                          {{"cut", Event::cut},
                           {"gain-up", Event::gain_up},
                           {"gain-down", Event::gain_down},
                           {"fade", Event::fade},
                           {"flicker", Event::flicker},
                           {"repeats", Event::repeats}});
}

Codec pick_codec(Shot& shot, Dice& dice) {
  if (shot.config.format.layout == Layout::rggb || dice.chance(0.6F))
    return dice.pick<Codec>(shot.traits, "codec", {{"none", Codec::none}});
  return dice.pick<Codec>(shot.traits, "codec",
                          {{"jpeg", Codec::jpeg}, {"predictive", Codec::predictive}});
}

// A fade dims the whole frame. Flicker is a lamp's, which a rolling shutter may turn into bands.
void change_light(std::vector<Planes>& frames, Event event, Layout layout, Dice& dice) {
  const float depth = dice.log_within(0.02F, 0.2F);
  const float turns_a_frame = dice.within(0.1F, 0.5F);
  const float bands = dice.chance(0.5F) ? 0 : dice.within(1, 4);
  const bool fades_in = dice.chance(0.3F);
  for (size_t frame = 0; frame < frames.size(); ++frame) {
    const auto time = static_cast<float>(frame);
    const float faded = fades_in ? 1 - time / (kFrames - 1) : time / (kFrames - 1);
    for (size_t p = 0; p < frames[frame].size(); ++p) {
      Picture& plane = frames[frame][p];
      const float dark = layout == Layout::yuv420p && p > 0 ? 128 : 0;
      for (int y = 0; y < plane.height; ++y) {
        const float turns =
            turns_a_frame * time + bands * static_cast<float>(y) / static_cast<float>(plane.height);
        const float light =
            event == Event::fade ? 1 - 0.9F * faded : 1 - depth * (1 + std::sin(kTurn * turns)) / 2;
        for (int x = 0; x < plane.width; ++x)
          plane.at(x, y) = dark + light * (plane.at(x, y) - dark);
      }
    }
  }
}

}  // namespace

std::optional<Shot> make_video(uint32_t seed, const Traits& wanted) {
  Dice dice(seed);
  Shot shot;
  shot.config.temporal = true;
  const Take take = pick_take(shot.traits, dice);
  const GrainKind grain_kind = pick_grain(shot.traits, dice);
  const Event event = pick_event(shot.traits, dice);
  const Take take_after_cut = event == Event::cut ? pick_take(shot.traits, dice) : take;
  pick_format(shot, dice);
  const Codec codec = pick_codec(shot, dice);
  pick_size(shot, 160, 336, dice);
  pick_preset_and_feeding(shot, dice);
  if (!has_all(shot.traits, wanted)) return std::nullopt;

  const int event_frame = dice.between(5, kFrames - 5);
  float sigma = dice.log_within(1.5F, 22);
  float later_sigma = event == Event::cut ? dice.log_within(1.5F, 22) : sigma;
  if (event == Event::gain_up || event == Event::gain_down) {
    sigma = dice.log_within(6, 24);
    later_sigma = sigma / dice.log_within(1.5F, 8);
    if (event == Event::gain_up) std::swap(sigma, later_sigma);
  }

  std::vector<Planes> clean =
      film(take, shot.config, event == Event::cut ? event_frame : kFrames, dice);
  shot.opening_frames = {0, 1};
  if (event == Event::cut) {
    for (Planes& frame : film(take_after_cut, shot.config, kFrames - event_frame, dice))
      clean.push_back(std::move(frame));
    shot.opening_frames = {0, 1, event_frame, event_frame + 1};
  }
  if (event == Event::fade || event == Event::flicker)
    change_light(clean, event, shot.config.format.layout, dice);
  // A repeat shows nothing new, so the first two distinct frames and their copies open the scene.
  const int copies = event == Event::repeats ? dice.between(2, 3) : 1;
  for (int frame = 2; frame < 2 * copies; ++frame) shot.opening_frames.push_back(frame);

  Grain grain(grain_kind, shot.config.format.layout, clean[0], dice);
  const float step = codec == Codec::jpeg ? dice.log_within(1, 6) : dice.log_within(3, 16);
  const int key_interval = codec == Codec::jpeg ? 1 : dice.between(6, 30);
  Planes decoded;
  for (int frame = 0; frame < kFrames; ++frame) {
    if (frame % copies != 0) {
      shot.input.push_back(shot.input.back());
      shot.truth.push_back(shot.truth.back());
      continue;
    }
    Planes& truth = clean[static_cast<size_t>(frame)];
    Planes input = grain.expose(truth, frame < event_frame ? sigma : later_sigma);
    if (codec != Codec::none) {
      for (size_t p = 0; p < input.size(); ++p) {
        if (frame % key_interval == 0) {
          code_alone(input[p], codec == Codec::jpeg ? step : step / 5);
        } else {
          code_predicted(input[p], decoded[p], step);
        }
      }
      decoded = input;
    }
    add_frame(shot, std::move(input), std::move(truth));
  }
  return shot;
}

}  // namespace sureband::sweep
