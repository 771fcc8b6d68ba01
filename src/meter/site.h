// The records that the meter keeps of a frame. It looks at a grid of sites, each of 16x16 pixels
// in 2x2 blocks, and keeps 24 bytes on each.
#ifndef SUREBAND_SRC_METER_SITE_H_
#define SUREBAND_SRC_METER_SITE_H_

#include <cmath>
#include <cstdint>
#include <optional>

#include "src/meter/blocks.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

inline constexpr int kSiteSize = 2 * kBlockSize;
inline constexpr int kMostSitesAcross = kBlocksAcross / 2;
inline constexpr int kMostSitesDown = 32;
inline constexpr int kMostSites = kMostSitesAcross * kMostSitesDown;

// What a site looks like, whatever its contrast. The first kShells + 4 are each the log of an
// energy over the site's own: first that of each shell (blocks.h), then the four named here.
enum Trait {
  kLowEnergy = kShells,  // Of all shells before the diagonal.
  kHighEnergy,           // Of all shells past it.
  kCoarseEnergy,         // Of the chequer that the four blocks' means make.
  kQuietEnergy,          // Of the high shells, in the block with the least in its low ones.
  kTwistPeakedness,      // About 0 for Gaussian noise, and more for sparse detail.
  kStepPeakedness,       // The same, of the differences between neighbours.
  kSpread,               // The log of the busiest block's low energy over the quietest's.
  kDirection,            // The log of the energy of differences across over that of those down.
  kSkew,                 // Positive for few photons, and negative after a tone curve.
  kTraits
};

struct Site {
  static constexpr float kTraitCodes = 16;  // In one unit of a trait.
  // These stand in place of the energy of a site that shows no noise.
  static constexpr float kBlank = -INFINITY;     // Flat, clipped or unusable.
  static constexpr float kLettering = INFINITY;  // Detail among exactly repeated values.

  [[nodiscard]] bool is_noisy() const { return std::isfinite(energy); }
  [[nodiscard]] float trait(int index) const {
    return static_cast<float>(traits[index]) / kTraitCodes;
  }

  float energy = kBlank;  // The log of the mean over all shells but the first.
  float brightness = 0;   // The luma's mean; in a Bayer frame, that of the component's own colours.
  int8_t traits[kTraits] = {};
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
  // Where a site's middle lies, in shares of the frame.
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

// The records of every component.
struct FrameSites {
  // Colours share their noise but not their texture, so each component is judged beside another:
  // the luma beside a chroma, and each chroma beside the luma.
  static constexpr int partner_of(int component) { return component == 0 ? 2 : 0; }

  // How many components, from the first, have their sites where the luma has.
  [[nodiscard]] int on_luma_sites() const { return family == Family::yuv ? 1 : component_count; }

  Family family = Family::gray;
  int component_count = 0;
  SiteList components[SUREBAND_MAX_COMPONENTS];
  bool is_finished = true;            // False while the frame's lower rows are still to come.
  std::optional<float> sensor_black;  // The black level, if the noise is known to be a sensor's.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_SITE_H_
