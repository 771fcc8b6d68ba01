#include "src/meter/site.h"

#include <algorithm>

#include "src/noise/unevenness.h"

namespace sureband::detail {
namespace {

constexpr int kOffGrid = 3;

}  // namespace

SiteGrid::SiteGrid(int width, int height, int most_down) : width_(width), height_(height) {
  if (width < kBlockSize || height < kBlockSize) return;
  across_ = std::clamp((width - kOffGrid) / kSiteSize, 1, kMostSitesAcross);
  down_ = std::clamp((height - kOffGrid) / kSiteSize, 1, most_down);
}

int SiteGrid::left(int site) const {
  // Each site has a slot of its own, and successive rows take other places in it.
  const int column = site % across_;
  const int first = std::clamp(width_ - kSiteSize, 0, kOffGrid);
  const int slot = (width_ - first) / across_;
  const int play = std::max(slot - kSiteSize, 0);
  return first + column * (width_ - first) / across_ + site / across_ * 3 % 5 * play / 4;
}

int SiteGrid::top(int row) const {
  return row == 0 ? 0 : kOffGrid + row * (height_ - kSiteSize - kOffGrid) / (down_ - 1);
}

float SiteGrid::share_across(int site) const {
  return static_cast<float>(left(site) + kBlockSize) / static_cast<float>(width_);
}

float SiteGrid::share_down(int site) const {
  return static_cast<float>(top(site / across_) + kBlockSize) / static_cast<float>(height_);
}

SiteGrid::Node SiteGrid::node_before(int site) const {
  const auto before = [](float share) {
    return std::min(static_cast<int>(share * (kFieldNodes - 1)), kFieldNodes - 2);
  };
  return {before(share_across(site)), before(share_down(site))};
}

}  // namespace sureband::detail
