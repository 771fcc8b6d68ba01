// The meter looks at a grid of sites, each of 2x2 blocks, and keeps a short record of each.
#ifndef SUREBAND_SRC_NOISE_SITE_H_
#define SUREBAND_SRC_NOISE_SITE_H_

#include <cstdint>

#include "src/noise/blocks.h"

namespace sureband::detail {

inline constexpr int kSiteSize = 2 * kBlockSize;
inline constexpr int kMostSitesAcross = kBlocksAcross / 2;
inline constexpr int kMostSitesDown = 32;

// What a site looks like, whatever its contrast. The first kShells are the logs of the shells'
// energies, less the site's own.
enum Trait {
  kLowEnergy = kShells,  // Likewise, of all shells before the diagonal,
  kHighEnergy,           // of those past it,
  kCoarseEnergy,         // of the chequer in the blocks' means,
  kQuietEnergy,          // and of the high shells in the block with the least in its low ones.
  kTwistPeakedness,      // About 0 for Gaussian noise, and more for sparse detail.
  kStepPeakedness,
  kSpread,  // Between the busiest block and the quietest.
  kUniformity,
  kTraits
};

struct Site {
  static constexpr float kCodesInUnit = 16;

  enum class Content : uint8_t {
    blank,      // Flat, clipped or unusable.
    lettering,  // Detail among exactly repeated values, so without noise.
    noisy,
  };

  [[nodiscard]] bool is_noisy() const { return content == Content::noisy; }
  [[nodiscard]] float trait(int index) const {
    return static_cast<float>(traits[index]) / kCodesInUnit;
  }

  float energy = 0;      // The log of the mean over all shells but the first.
  float brightness = 0;  // The luma's mean; in a Bayer frame, that of the component's own colours.
  int8_t traits[kTraits] = {};
  Content content = Content::blank;
};

// Where a group's sites lie. They are spread from edge to edge, mostly off a codec's grid.
class SiteGrid {
 public:
  SiteGrid() = default;
  SiteGrid(int width, int height, int most_down);

  [[nodiscard]] int across() const { return across_; }
  [[nodiscard]] int down() const { return down_; }
  // Sites of a frame under 16 pixels either way hold some blocks twice.
  [[nodiscard]] bool is_cramped() const { return width_ < kSiteSize || height_ < kSiteSize; }

  // Sites are numbered row by row.
  [[nodiscard]] int left(int site) const;
  [[nodiscard]] int top(int row) const;
  // Of its middle, in shares of the frame.
  [[nodiscard]] float share_across(int site) const;
  [[nodiscard]] float share_down(int site) const;

 private:
  int width_ = 0;
  int height_ = 0;
  int across_ = 0;
  int down_ = 0;
};

// One component's records, as far as they have been taken.
struct SiteList {
  [[nodiscard]] const Site* begin() const { return sites; }
  [[nodiscard]] const Site* end() const { return sites + count; }
  const Site& operator[](int index) const { return sites[index]; }

  Site* sites = nullptr;
  int count = 0;
  SiteGrid grid;
  bool is_whole = true;  // False while only the upper blocks of the first row are in.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_SITE_H_
