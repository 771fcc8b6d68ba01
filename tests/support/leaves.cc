#include "tests/support/leaves.h"

#include <algorithm>
#include <cmath>

namespace sureband::test {

Picture fallen_leaves(int width, int height, uint32_t seed) {
  Picture picture(width, height, 128);
  Random random(seed);
  for (int leaf = 0; leaf < width * height * 5 / 256; ++leaf) {
    const int centre_x = random.between(0, width - 1);
    const int centre_y = random.between(0, height - 1);
    const int radius = static_cast<int>(3 / std::sqrt(0.01F + random.uniform()));
    const float level = 60 + 136 * random.uniform();
    const float slope = 2 * random.uniform() - 1;
    for (int y = std::max(centre_y - radius, 0); y < std::min(centre_y + radius, height); ++y) {
      for (int x = std::max(centre_x - radius, 0); x < std::min(centre_x + radius, width); ++x) {
        const int dx = x - centre_x;
        const int dy = y - centre_y;
        if (dx * dx + dy * dy < radius * radius)
          picture.at(x, y) = level + slope * static_cast<float>(dx + dy);
      }
    }
  }
  return picture.map([&](float value, int x, int y) {
    return (2 * value + picture.around(x + 1, y) + picture.around(x, y + 1)) / 4;
  });
}

}  // namespace sureband::test
