// The records that the meter keeps of a frame. It looks at a grid of sites, each of 16x16 pixels
// in 2x2 blocks, and keeps 28 bytes on each.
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
  // The energy of a site that shows no noise: it is flat, clipped or unusable.
  static constexpr float kBlank = -INFINITY;
  static constexpr float kCeilingCodes = 4;  // In one unit of a log.
  static constexpr int8_t kNoCeiling = INT8_MAX;

  [[nodiscard]] bool is_noisy() const { return std::isfinite(energy) && !is_set_aside; }
  [[nodiscard]] float trait(int index) const {
    return static_cast<float>(traits[index]) / kTraitCodes;
  }

  [[nodiscard]] bool has_ceiling() const { return ceiling_code != kNoCeiling; }
  // The log of the most variance that white noise can have here, going by the site's flattest part.
  // A blank site that has a ceiling is a drawing on a flat ground, and allows none.
  [[nodiscard]] float ceiling() const {
    return energy + static_cast<float>(ceiling_code) / kCeilingCodes;
  }
  // Whether it looks like white Gaussian noise and nothing else.
  [[nodiscard]] bool is_plain() const {
    return std::isfinite(energy) && std::abs(trait(kLowEnergy) - trait(kHighEnergy)) < 0.35F &&
           trait(kTwistPeakedness) < 0.3F;
  }

  float energy = kBlank;  // The log of the mean over all shells but the first.
  float brightness = 0;   // The luma's mean; in a Bayer frame, that of the component's own colours.
  int8_t traits[kTraits] = {};
  int8_t slant = 0;  // Like kDirection, between the two diagonals.
  int8_t ceiling_code = kNoCeiling;
  bool counts_photons = false;  // Its samples are small counts, so a 0 was not clipped.
  bool is_set_aside = false;    // The fit has found that its noise is unlike the rest.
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
  // The field's node above and to the left of a site.
  struct Node {
    int across;
    int down;
  };
  [[nodiscard]] Node node_before(int site) const;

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
  // Of a mosaic's components, only the difference of the greens holds a single colour.
  [[nodiscard]] int single_colour() const { return family == Family::bayer ? 2 : 0; }

  Family family = Family::gray;
  int component_count = 0;
  SiteList components[SUREBAND_MAX_COMPONENTS];
  float full_scale = 0;               // The greatest code, or 0 for floats.
  bool is_finished = true;            // False while the frame's lower rows are still to come.
  bool has_three_values = false;      // False for a mask, or a scan of one bit.
  std::optional<float> sensor_black;  // The black level, if the noise is known to be a sensor's.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_SITE_H_
