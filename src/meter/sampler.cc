#include "src/meter/sampler.h"

#include <algorithm>
#include <cmath>

#include "src/pixel/basis.h"
#include "src/pixel/fields.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/rows.h"
#include "src/transform/mend.h"

namespace sureband::detail {
namespace {

// A block that is clipped further than this shows too little of its noise.
constexpr float kMostClipped = 0.8F;

// Up to this share of a block's samples may repeat its least or greatest value by chance.
constexpr float kChanceTies = 0.05F;

// A site is about white if its low shells have less than this many times the energy of its high.
constexpr float kWhiteTilt = 2;

// Noise below this can be flattened in places, by rounding or by a codec.
float faint_variance(const Geometry& geometry) {
  return geometry.max_code * geometry.max_code / (64 * 64);
}

// Clipping a share p of Gaussian noise leaves about (1 - p)^1.58 of its variance.
float variance_left(float clipped) { return (1 - clipped) * (1 - 0.64F * clipped); }

float mean_of_shells(const float* energies, ptrdiff_t stride, int first, int end) {
  float sum = 0;
  float size = 0;
  for (int shell = first; shell < end; ++shell) {
    sum += kShellSizes[shell] * energies[shell * stride];
    size += kShellSizes[shell];
  }
  return sum / size;
}

int8_t to_code(float trait) {
  const float code = trait * Site::kTraitCodes;
  return static_cast<int8_t>(code > -127 ? std::lround(std::min(code, 127.0F)) : -127);
}

// More stand-ins than this in a row of a site would make it look the flattest.
constexpr int kMostHoles = kSiteSize / 4;

// The noise is not known yet, but it cannot much exceed the range of the other samples.
void fill_lone_zeros(Target target, float* row, int count) {
  const auto zeros = std::count(row, row + count, 0.0F);
  if (zeros == 0 || zeros > kMostHoles) return;
  float least = INFINITY;
  float greatest = -INFINITY;
  for (int x = 0; x < count; ++x) {
    if (row[x] == 0) continue;
    least = std::min(least, row[x]);
    greatest = std::max(greatest, row[x]);
  }
  Holes holes;
  fill_holes(target, row, count, 2 * (greatest - least), &holes);
}

}  // namespace

// Sums over those of a site's four blocks that have been measured.
struct SiteSampler::Sums {
  float figures[kLeastRange];
  float least_range;
  float low;  // These two are the low and high shells as they are, with no allowance for clipping.
  float high;
  float chequer;
  float quiet_low;
  float quiet_high;
  float busiest_low;
  uint8_t blocks;
  uint8_t blank;
  uint8_t counting;
};

SiteSampler::SiteSampler(const Geometry& geometry, int group, int components, int most_down,
                         Arena& arena)
    : geometry_(&geometry), group_(group), components_(components) {
  const int across = SiteGrid(geometry.groups[group].width, kSiteSize, 1).across();
  capacity_ = across * most_down;
  samples_ = arena.take<float>(components * kBlockRowFloats);
  sums_ = arena.take<Sums>(components * across);
  sites_ = arena.take<Site>(components * capacity_);
}

void SiteSampler::begin(int most_down) {
  const Group& group = geometry_->groups[group_];
  grid_ = SiteGrid(group.width, group.height, most_down);
  SUREBAND_ASSERT(grid_.across() * grid_.down() <= capacity_);
  row_ = 0;
  has_upper_blocks_ = false;
  has_three_values_ = false;
  lacks_data_ = 0;
}

SiteList SiteSampler::sites(int component) const {
  const int rows = std::max(row_, has_upper_blocks_ ? 1 : 0);
  return {sites_ + component * capacity_, rows * grid_.across(), grid_,
          row_ > 0 && !grid_.is_cramped()};
}

bool SiteSampler::take_row(Target target, const Source& source, int frame_row) {
  const Group& group = geometry_->groups[group_];
  if (is_finished() || !brings_samples(*geometry_, group, frame_row)) return false;
  const int y = frame_row / group.scale_y - grid_.top(row_);
  if (y < 0) return false;
  gather(target, source, frame_row, y % kBlockSize);
  if (y % kBlockSize < kBlockSize - 1 || !completes_row(*geometry_, group, frame_row)) return false;
  has_upper_blocks_ = y < kBlockSize;
  measure(target, has_upper_blocks_);
  // The first row is recorded early, so that a streamed frame need not wait for the rest of it.
  if (has_upper_blocks_ && row_ > 0) return false;
  for (int c = 0; c < components_; ++c) {
    for (int column = 0; column < grid_.across(); ++column)
      sites_[c * capacity_ + row_ * grid_.across() + column] = record(c, column);
  }
  if (!has_upper_blocks_ || group.height < kSiteSize) {
    ++row_;
    lacks_data_ = 0;
  }
  return true;
}

void SiteSampler::gather(Target target, const Source& source, int frame_row, int row_in_block) {
  const Group& group = geometry_->groups[group_];
  const uint8_t* const own = fields_of(*geometry_, group_, 0, frame_row).components;
  alignas(Arena::kAlignment) float pieces[SUREBAND_MAX_COMPONENTS][2 * kSiteSize];
  float* const rows[] = {pieces[0], pieces[1], pieces[2], pieces[3]};
  for (int column = 0; column < grid_.across(); ++column) {
    const int left = grid_.left(row_ * grid_.across() + column);
    const int first = left / kMaxLanes * kMaxLanes;
    const int count = std::min(2 * kSiteSize, group.width - first);
    unpack_row(target, *geometry_, source, {group_, frame_row, first, count}, rows);
    for (int c = 0; c < components_; ++c) {
      // A Bayer row holds only two of the components.
      if (geometry_->family == Family::bayer && c != own[0] && c != own[1]) continue;
      float* const from = rows[c] + (left - first);
      const int width = std::min(kSiteSize, group.width);
      if (geometry_->max_code == 0) {
        const auto is_nan = [](float value) { return std::isnan(value); };
        if (std::count_if(from, from + width, is_nan) > kMostHoles) lacks_data_ |= 1U << column;
        mend_dead_samples(target, rows[c], count);
      }
      if (may_have_zero_holes(*geometry_)) fill_lone_zeros(target, from, width);
      const float* const from_right = from + std::min(kBlockSize, group.width - kBlockSize);
      float* const to =
          samples_ + c * kBlockRowFloats + row_in_block * kBlockSize * kBlocksAcross + 2 * column;
      for (int x = 0; x < kBlockSize; ++x) {
        to[x * kBlocksAcross] = from[x];
        to[x * kBlocksAcross + 1] = from_right[x];
      }
    }
  }
}

void SiteSampler::note_ties(Target target, const float* samples, Ties& ties, Sums* sums) {
  find_ties(target, samples, geometry_->max_code, ties);
  for (int block = 0; block < 2 * grid_.across(); ++block) {
    has_three_values_ |= ties.between[block] > 0;
    if (ties.counts[block] == 0 || ties.clipped[block] + ties.tied[block] <= kChanceTies) continue;
    ++sums[block / 2].counting;
    ties.clipped[block] = ties.tied[block] = 0;
  }
}

// For RGB and Bayer, whose colours are clipped before they are mixed into components. Writes the
// factor that gives each block the variance that it had before clipping, or 0 if too much of it is
// clipped. A colour that is clipped throughout has no noise to restore.
void SiteSampler::find_unclipping(Target target, float* factors) {
  float left[kBlocksAcross] = {};
  std::fill_n(factors, kBlocksAcross, 0.0F);
  for (int c = 0; c < components_; ++c) {
    Ties ties;
    note_ties(target, samples_ + c * kBlockRowFloats, ties, sums_);
    const float* const clipped = ties.clipped;
    for (int block = 0; block < kBlocksAcross; ++block) {
      const bool lost = clipped[block] > kMostClipped;
      // A Bayer block without one of its colours would not have the variance of its brightness.
      if (lost && geometry_->family == Family::bayer) left[block] = INFINITY;
      factors[block] += lost ? 0.0F : 1.0F;
      left[block] += lost ? 0 : variance_left(clipped[block]);
    }
  }
  for (int block = 0; block < kBlocksAcross; ++block)
    factors[block] = left[block] > 0 ? factors[block] / left[block] : 0;
}

void SiteSampler::measure(Target target, bool upper) {
  const bool mixed = geometry_->family == Family::rgb || geometry_->family == Family::bayer;
  float* channels[SUREBAND_MAX_COMPONENTS] = {};
  for (int c = 0; c < components_; ++c) channels[c] = samples_ + c * kBlockRowFloats;
  if (upper) std::fill_n(sums_, components_ * grid_.across(), Sums{});
  float unclipping[kBlocksAcross];
  if (mixed) find_unclipping(target, unclipping);
  to_basis(target, geometry_->family, RgbLuma::weighted, channels, kBlockRowFloats);
  for (int c = 0; c < components_; ++c) {
    Sums* const sums = sums_ + c * grid_.across();
    Ties ties{};
    if (!mixed) note_ties(target, channels[c], ties, sums);
    measure_blocks(target, channels[c]);
    for (int block = 0; block < 2 * grid_.across(); ++block) {
      const auto figure = [&](int index) { return channels[c][index * kBlocksAcross + block]; };
      // Strong noise repeats a value only where it was clipped, at whatever level.
      const float high =
          mean_of_shells(channels[c] + block, kBlocksAcross, kFirstHighShell, kShells);
      const bool is_cut = high > faint_variance(*geometry_) && ties.tied[block] > kChanceTies;
      const float cut = std::max(ties.clipped[block], is_cut ? ties.tied[block] : 0);
      float factor = mixed ? unclipping[block] : cut > kMostClipped ? 0 : 1 / variance_left(cut);
      // A difference of colours is flat wherever both are clipped, and shows nothing of their
      // noise.
      if (mixed && c > 0 && factor > 1 && figure(kLeastRange) == 0) factor = 0;
      Sums& site = sums[block / 2];
      site.chequer += (block % 2 == 0) == upper ? figure(kBlockMean) : -figure(kBlockMean);
      add_block(channels[c] + block, factor, site);
    }
  }
}

void SiteSampler::add_block(const float* figures, float unclipping, Sums& sums) {
  for (int i = 0; i < kLeastRange; ++i)
    sums.figures[i] += figures[i * kBlocksAcross] * (i < kShells ? unclipping : 1);
  const float range = figures[kLeastRange * kBlocksAcross];
  if (sums.blocks == 0 || range < sums.least_range) sums.least_range = range;
  float low = mean_of_shells(figures, kBlocksAcross, 0, kFirstHighShell);
  float high = mean_of_shells(figures, kBlocksAcross, kFirstHighShell, kShells);
  sums.low += low;
  sums.high += high;
  low *= unclipping;
  high *= unclipping;
  // Beyond these bounds the high shells hold only a float's own rounding, or sums overflow.
  const float rounding = 3e-7F * figures[kBlockMean * kBlocksAcross];
  if (!(high > 1e-7F * low && high > rounding * rounding && low + high < 1e34F)) ++sums.blank;
  if (sums.blocks == 0 || low < sums.quiet_low) {
    sums.quiet_low = low;
    sums.quiet_high = high;
  }
  sums.busiest_low = std::max(sums.busiest_low, low);
  ++sums.blocks;
}

float SiteSampler::brightness(int component, int column) const {
  const auto mean = [&](int c) {
    const Sums& sums = sums_[c * grid_.across() + column];
    return sums.figures[kBlockMean] / static_cast<float>(sums.blocks);
  };
  if (geometry_->family != Family::bayer) return mean(0);
  return (mean(0) + (component == 1 ? mean(3) : component == 2 ? -mean(3) : 0)) / 2;
}

int8_t SiteSampler::ceiling_code(const Sums& sums) const {
  // White noise has flat squares by chance if it is clipped, or has few photons. Drawings are not
  // white.
  if (sums.low < kWhiteTilt * sums.high) return Site::kNoCeiling;
  const float high = sums.high / static_cast<float>(sums.blocks);
  const float faint = faint_variance(*geometry_);
  if (sums.blank > 0) return high > faint && sums.least_range == 0 ? 0 : Site::kNoCeiling;
  // A square that is exactly flat may be faint noise that was rounded to 8 bits.
  const float rounded =
      faint > 0 ? std::max(geometry_->max_code / 255, 1.0F) * faint / (faint + high) : 0;
  // In white Gaussian noise, the flattest of a site's squares has a range of about 1.2 sigma.
  constexpr float kTolerance = 3;
  const float sigma = kTolerance * (sums.least_range > 0 ? sums.least_range : rounded);
  const float energy =
      mean_of_shells(sums.figures, 1, 1, kShells) / static_cast<float>(sums.blocks);
  const float code = std::log(sigma * sigma / energy) * Site::kCeilingCodes;
  return static_cast<int8_t>(std::lround(code > -126 ? std::min(code, 126.0F) : -126));
}

Site SiteSampler::record(int component, int column) const {
  const Sums& sums = sums_[component * grid_.across() + column];
  const float* const figures = sums.figures;
  Site site;
  site.brightness = brightness(component, column);
  if ((lacks_data_ >> column & 1) != 0) return site;
  site.ceiling_code = ceiling_code(sums);
  site.counts_photons = 2 * sums.counting > sums.blocks && sums.low < kWhiteTilt * sums.high;
  if (sums.blank > 0) return site;
  const auto blocks = static_cast<float>(sums.blocks);
  const float energy = mean_of_shells(figures, 1, 1, kShells);
  site.energy = std::log(energy / blocks);
  // Detail on an exactly flat ground, and too strong to be rounded noise, is a drawing.
  constexpr float kFarBelow = 1.5F;
  if (sums.least_range == 0 && site.has_ceiling() && site.ceiling() < site.energy - kFarBelow) {
    site.energy = Site::kBlank;
    return site;
  }
  const auto relative = [&](float part) { return to_code(std::log(part / energy)); };
  for (int shell = 0; shell < kShells; ++shell) site.traits[shell] = relative(figures[shell]);
  site.traits[kLowEnergy] = relative(mean_of_shells(figures, 1, 0, kFirstHighShell));
  site.traits[kHighEnergy] = relative(mean_of_shells(figures, 1, kFirstHighShell, kShells));
  // One coefficient is often near 0, so a little of the first shell steadies its log.
  site.traits[kCoarseEnergy] = relative(64 * sums.chequer * sums.chequer + figures[0] / 4);
  site.traits[kQuietEnergy] = relative(blocks * sums.quiet_high);
  const auto peakedness = [&](BlockFigure mean, float squares) {
    constexpr float kOfGaussian =
        1.5708F;  // Its mean square over the square of its mean magnitude.
    return to_code(4 * std::log(squares / figures[mean] * blocks / figures[mean] / kOfGaussian));
  };
  const float across = figures[kMeanSquareAcross];
  const float down = figures[kMeanSquareDown];
  site.traits[kTwistPeakedness] = peakedness(kMeanTwist, figures[kMeanSquareTwist]);
  site.traits[kStepPeakedness] = peakedness(kMeanStep, (across + down) / 2);
  site.traits[kDirection] = to_code(std::log(across / down));
  site.slant = to_code(std::log(figures[kMeanSquareFalling] / figures[kMeanSquareRising]));
  const float cube = figures[kMeanCube] / blocks;
  site.traits[kSkew] = to_code(3 * cube / std::sqrt(1 + std::abs(cube)));
  site.traits[kSpread] = to_code(std::log(sums.busiest_low / sums.quiet_low));
  return site;
}

}  // namespace sureband::detail
