#include "src/meter/sampler.h"

#include <algorithm>
#include <cmath>

#include "src/pixel/basis.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/rows.h"
#include "src/transform/mend.h"

namespace sureband::detail {
namespace {

// A block that is clipped further than this shows too little of its noise.
constexpr float kMostClipped = 0.8F;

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

}  // namespace

// Sums over those of a site's four blocks that have been measured.
struct SiteSampler::Sums {
  float figures[kUniformShare];
  float chequer;
  float quiet_low;
  float quiet_high;
  float busiest_low;
  uint8_t blocks;
  uint8_t blank;
  uint8_t lettered;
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
  if (!has_upper_blocks_ || group.height < kSiteSize) ++row_;
  return true;
}

void SiteSampler::gather(Target target, const Source& source, int frame_row,
                         int row_in_block) const {
  const Group& group = geometry_->groups[group_];
  alignas(Arena::kAlignment) float pieces[SUREBAND_MAX_COMPONENTS][2 * kSiteSize];
  float* const rows[] = {pieces[0], pieces[1], pieces[2], pieces[3]};
  for (int column = 0; column < grid_.across(); ++column) {
    const int left = grid_.left(row_ * grid_.across() + column);
    const int first = left / kMaxLanes * kMaxLanes;
    const int count = std::min(2 * kSiteSize, group.width - first);
    // A Bayer row writes only its own two components, and the others stay NaN.
    for (float* row : rows) row[0] = NAN;
    unpack_row(target, *geometry_, source, {group_, frame_row, first, count}, rows);
    for (int c = 0; c < components_; ++c) {
      if (geometry_->max_code == 0) mend_dead_samples(target, rows[c], count);
      if (std::isnan(rows[c][0])) continue;
      const float* const from = rows[c] + (left - first);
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

// For RGB and Bayer, whose colours are clipped before they are mixed into components. Writes the
// factor that gives each block the variance that it had before clipping, or 0 if too much of it is
// clipped. A colour that is clipped throughout has no noise to restore.
void SiteSampler::find_unclipping(Target target, float* factors) const {
  float left[kBlocksAcross] = {};
  std::fill_n(factors, kBlocksAcross, 0.0F);
  for (int c = 0; c < components_; ++c) {
    float clipped[kBlocksAcross] = {};
    if (geometry_->max_code > 0)
      find_clipped(target, samples_ + c * kBlockRowFloats, geometry_->max_code, clipped);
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

void SiteSampler::measure(Target target, bool upper) const {
  const float max_code = geometry_->max_code;
  const bool mixed = geometry_->family == Family::rgb || geometry_->family == Family::bayer;
  float* channels[SUREBAND_MAX_COMPONENTS] = {};
  for (int c = 0; c < components_; ++c) channels[c] = samples_ + c * kBlockRowFloats;
  float unclipping[kBlocksAcross];
  if (mixed) find_unclipping(target, unclipping);
  to_basis(target, geometry_->family, RgbLuma::weighted, channels, kBlockRowFloats);
  for (int c = 0; c < components_; ++c) {
    float clipped[kBlocksAcross] = {};
    if (!mixed && max_code > 0) find_clipped(target, channels[c], max_code, clipped);
    measure_blocks(target, channels[c]);
    Sums* const sums = sums_ + c * grid_.across();
    if (upper) std::fill_n(sums, grid_.across(), Sums{});
    for (int block = 0; block < 2 * grid_.across(); ++block) {
      const auto figure = [&](int index) { return channels[c][index * kBlocksAcross + block]; };
      // Lettering and drawings are told from noise by uniform patches of five samples. Faint
      // integer noise makes those by chance. Strong noise repeats a value only where a share p of
      // it was clipped, at whatever level, or counted no photon; about p^5 of its patches do then.
      const float faint = max_code / 64;
      const float high =
          mean_of_shells(channels[c] + block, kBlocksAcross, kFirstHighShell, kShells);
      const bool strong = high > faint * faint;
      const float tied = strong && figure(kTiedShare) > 0.05F ? figure(kTiedShare) : 0;
      const float cut = std::max(clipped[block], tied);
      const float by_chance = max_code > 0 ? 2 / (1 + 64 * high / (faint * faint)) : 0;
      const float usual_uniform = 0.05F + by_chance + 2 * cut * cut * cut * cut * cut;
      Sums& site = sums[block / 2];
      if (figure(kUniformShare) > usual_uniform || (strong && figure(kUniformShare) > 0.5F))
        ++site.lettered;
      const float factor = mixed                ? unclipping[block]
                           : cut > kMostClipped ? 0
                                                : 1 / variance_left(cut);
      site.chequer += (block % 2 == 0) == upper ? figure(kBlockMean) : -figure(kBlockMean);
      add_block(channels[c] + block, factor, site);
    }
  }
}

void SiteSampler::add_block(const float* figures, float unclipping, Sums& sums) {
  for (int i = 0; i < kUniformShare; ++i)
    sums.figures[i] += figures[i * kBlocksAcross] * (i < kShells ? unclipping : 1);
  const float low = unclipping * mean_of_shells(figures, kBlocksAcross, 0, kFirstHighShell);
  const float high = unclipping * mean_of_shells(figures, kBlocksAcross, kFirstHighShell, kShells);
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

Site SiteSampler::record(int component, int column) const {
  const Sums& sums = sums_[component * grid_.across() + column];
  const float* const figures = sums.figures;
  Site site;
  site.brightness = brightness(component, column);
  if (sums.lettered > 0) site.energy = Site::kLettering;
  if (sums.lettered > 0 || sums.blank > 0) return site;
  const auto blocks = static_cast<float>(sums.blocks);
  const float energy = mean_of_shells(figures, 1, 1, kShells);
  site.energy = std::log(energy / blocks);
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
  const float cube = figures[kMeanCube] / blocks;
  site.traits[kSkew] = to_code(3 * cube / std::sqrt(1 + std::abs(cube)));
  site.traits[kSpread] = to_code(std::log(sums.busiest_low / sums.quiet_low));
  return site;
}

}  // namespace sureband::detail
