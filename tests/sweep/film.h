// Clean frames of a scene, under a camera that may move, with things that may move in it.
#ifndef SUREBAND_TESTS_SWEEP_FILM_H_
#define SUREBAND_TESTS_SWEEP_FILM_H_

#include "tests/sweep/scenes.h"

namespace sureband::sweep {

enum class Motion { still, slow_pan, fast_pan, shake, jolts, hand_held, zoom, start_stop, scroll };
enum class Action { none, objects, snow, glitter, water };

struct Take {
  Painter scene = leaves;
  Motion motion = Motion::still;
  Action action = Action::none;
};

// Frames from 0 to 255 in the planes of `config`'s layout: grey, yuv420p, rgb, or a Bayer mosaic,
// which is in linear light.
std::vector<Planes> film(const Take& take, const Config& config, int frames, Dice& dice);

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_FILM_H_
