// The meter can take the fine texture of a bright picture for noise, and a true profile is then
// worth several dB. So a second witness is heard: the picture's flattest blocks, which texture
// can only make noisier. A profile is wrong if both say so.
#include "examples/cli/profile_check.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace sureband::cli {
namespace {

constexpr size_t kBlockSide = 12;  // In samples of one colour.
constexpr double kRoundingVariance = 1.0 / 12;
// Of pure noise, the flattest tenth of such blocks show this share of the variance, or less:
// the chi-squared distribution with 36 degrees of freedom.
constexpr double kFlattestShare = 0.712;

struct BlockLevels {
  double mean = 0;
  double variance = 0;  // Of the diagonal Haar detail, which edges along rows or columns leave out.
  uint32_t least = UINT32_MAX;
  uint32_t greatest = 0;
  size_t place = 0;  // Its colour's, in the 2x2 cell.
};

BlockLevels measure_block(const Frame& frame, size_t left, size_t top, size_t step) {
  const size_t width = frame.shape().width;
  BlockLevels block;
  block.place = top % 2 * 2 + left % 2;
  for (size_t y = 0; y < kBlockSide; y += 2) {
    for (size_t x = 0; x < kBlockSide; x += 2) {
      const size_t at = (top + y * step) * width + left + x * step;
      const uint32_t codes[] = {frame.code(at), frame.code(at + step),
                                frame.code(at + step * width),
                                frame.code(at + step * width + step)};
      const double detail = static_cast<double>(codes[0] + codes[3]) - (codes[1] + codes[2]);
      block.variance += detail * detail / (kBlockSide * kBlockSide);
      for (const uint32_t code : codes) {
        block.mean += static_cast<double>(code) / (kBlockSide * kBlockSide);
        block.least = std::min(block.least, code);
        block.greatest = std::max(block.greatest, code);
      }
    }
  }
  return block;
}

// Blocks from all over the frame, without those in which clipping has hidden some of the noise.
std::vector<BlockLevels> unclipped_blocks(const Frame& frame) {
  const Shape& shape = frame.shape();
  const size_t step = shape.is_bayer() ? 2 : 1;
  const size_t span = kBlockSide * step;
  constexpr size_t kMostAlongASide = 64;
  const auto spacing = [&](size_t side) { return span * (side / span / kMostAlongASide + 1); };
  std::vector<BlockLevels> blocks;
  uint32_t darkest = UINT32_MAX;
  for (size_t y = 0; y + span <= shape.height; y += spacing(shape.height)) {
    for (size_t x = 0; x + span <= shape.width; x += spacing(shape.width)) {
      for (size_t colour = 0; colour < step * step; ++colour) {
        blocks.push_back(measure_block(frame, x + colour % 2, y + colour / 2, step));
        darkest = std::min(darkest, blocks.back().least);
      }
    }
  }
  const auto is_clipped = [&](const BlockLevels& block) {
    return block.least == darkest || block.greatest >= shape.white || block.variance == 0;
  };
  blocks.erase(std::remove_if(blocks.begin(), blocks.end(), is_clipped), blocks.end());
  return blocks;
}

double quantile(std::vector<double>& values, size_t percent) {
  const auto at = values.begin() + static_cast<ptrdiff_t>(values.size() * percent / 100);
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

}  // namespace

std::optional<double> profile_error(const Frame& frame, float black_level, NoiseLine measured) {
  const SensorTags& tags = frame.metadata().sensor.value();
  const std::vector<BlockLevels> blocks = unclipped_blocks(frame);
  constexpr size_t kFewestBlocks = 10;
  if (blocks.size() < kFewestBlocks) return std::nullopt;

  // Both as shares of the profile's variance, at the levels that the picture has.
  std::vector<double> shown;
  std::vector<double> metered;
  for (const BlockLevels& block : blocks) {
    const double signal = std::max(block.mean - black_level, 0.0);
    const auto variance = [&](const NoiseLine& line) {
      return std::max(line.variance_at(signal), 0.0) + kRoundingVariance;
    };
    shown.push_back(block.variance / variance(tags.profile[block.place]));
    metered.push_back(variance(measured) / variance(tags.mean_profile()));
  }
  const double flattest = quantile(shown, 10) / kFlattestShare;
  const double meter = quantile(metered, 50);

  // Texture can pass for noise, but nothing hides noise, so a low profile gets more leeway.
  constexpr double kLeastShare = 0.7;
  if (std::max(flattest, meter) < kLeastShare) return 1 / std::max(flattest, meter);
  // Where the meter reads far more there is much texture, and even the flattest blocks have some.
  const double most_share = meter < 1.5 * flattest ? 2.5 : 6;
  if (std::min(flattest, meter) > most_share) return 1 / std::min(flattest, meter);
  return std::nullopt;
}

}  // namespace sureband::cli
