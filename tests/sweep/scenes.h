// Clean grey scenes, from 0 to 255.
#ifndef SUREBAND_TESTS_SWEEP_SCENES_H_
#define SUREBAND_TESTS_SWEEP_SCENES_H_

#include "tests/sweep/dice.h"

namespace sureband::sweep {

using Painter = Picture (*)(int width, int height, Dice& dice);

Picture leaves(int width, int height, Dice& dice);
// Slow gradients behind a few shapes.
Picture smooth(int width, int height, Dice& dice);
// Leaves, with areas of smooth scene and of fine texture.
Picture landscape(int width, int height, Dice& dice);

// Fine textures. None is Gaussian grain, which one picture cannot tell from noise.
Picture gravel(int width, int height, Dice& dice);
Picture grass(int width, int height, Dice& dice);
Picture cloth(int width, int height, Dice& dice);
Picture netting(int width, int height, Dice& dice);
Picture bark(int width, int height, Dice& dice);

// Lines of letters from a made-up alphabet.
Picture text(int width, int height, Dice& dice);
// Curves over a grid, and hatched bars.
Picture chart(int width, int height, Dice& dice);

// Random heights from -1 to 1, that far apart, and smooth between them.
Picture hills(int width, int height, float spacing_x, float spacing_y, Dice& dice);

struct Point {
  float x;
  float y;
};
// An anti-aliased line with round ends, which is a disc if the ends are one point.
void stroke(Picture& picture, Point from, Point to, float thickness, float level);

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_SCENES_H_
