#include "examples/cli/frame/colour_table.h"

#include <algorithm>
#include <cstdlib>

namespace sureband::cli {

bool is_ramp(const ColourTable& colours) {
  if (colours.size() != 256) return false;
  constexpr int kLongestStep = 32;
  constexpr int kQuarter = 64;
  int steps = 0;
  int longest_step = 0;
  int run = 0;
  int longest_run = 0;
  // The two ends often have colours of their own, to mark clipping.
  for (size_t i = 2; i + 1 < colours.size(); ++i) {
    for (size_t c = 0; c < 3; ++c) {
      longest_step = std::max(longest_step, std::abs(colours[i][c] - colours[i - 1][c]));
    }
    run = colours[i] == colours[i - 1] ? run + 1 : 0;
    longest_run = std::max(longest_run, run);
    if (run == 0) ++steps;
  }
  // Many colours must be a gradient. A few must be bands all along, not labels and then padding.
  return steps >= kQuarter ? longest_step <= kLongestStep : longest_run < kQuarter;
}

void apply_colour_table(const Frame& levels, Frame& picture) {
  picture.reshape(Shape::picture(levels.shape().width, levels.shape().height, 3, 255));
  const ColourTable& colours = levels.metadata().colour_table;
  for (size_t i = 0; i < levels.size(); ++i) {
    std::copy_n(colours[levels.data()[i]].data(), 3, picture.data() + 3 * i);
  }
  picture.metadata() = levels.metadata();
  picture.metadata().colour_table.clear();
}

}  // namespace sureband::cli
