#include "src/defects/speck_patch.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "src/defects/median.h"

namespace sureband::detail {
namespace {

int steps_out(int across, int down) { return std::max(std::abs(across), std::abs(down)); }

}  // namespace

template <typename Visit>
void SpeckPatch::for_each_within(int reach, const Visit& visit) const {
  for (int down = -reach; down <= reach; ++down) {
    for (int across = -reach; across <= reach; ++across) visit(across, down);
  }
}

SpeckPatch::SpeckPatch(const PlaneRows& plane, int x, int y, int reach)
    : plane_(&plane), x_(x), y_(y), reach_(reach) {
  float ring[8 * kMostReach] = {};
  float* end = ring;
  for (int down = -reach; down <= reach; ++down) {
    const float* const row = plane.rows[beside(y, down, plane.height)];
    for (int across = -reach; across <= reach; ++across) {
      const float value = row[beside(x, across, plane.width)];
      heights_[kMostReach + down][kMostReach + across] = value;
      if (steps_out(across, down) == reach) *end++ = value;
    }
  }
  background_ = median(ring, static_cast<int>(end - ring));
  for (auto& row : heights_) {
    for (float& value : row) value -= background_;
  }
}

float SpeckPatch::sum() const {
  float total = 0;
  for_each_within(reach_ - 1, [&](int across, int down) { total += height(across, down); });
  return total;
}

float SpeckPatch::roughness() const {
  float total = 0;
  for_each_within(reach_, [&](int across, int down) {
    if (steps_out(across, down) == reach_) total += height(across, down) * height(across, down);
  });
  return total / static_cast<float>(8 * reach_);
}

float SpeckPatch::symmetric_part(int across, int down) const {
  return (height(across, down) + height(-across, down) + height(across, -down) +
          height(-across, -down)) /
         4;
}

float SpeckPatch::asymmetry() const {
  float total = 0;
  for_each_within(reach_ - 1, [&](int across, int down) {
    const float rest = height(across, down) - symmetric_part(across, down);
    total += rest * rest;
  });
  return total;
}

void SpeckPatch::set_height(int across, int down, float height) const {
  const int x = x_ + across;
  const int y = y_ + down;
  if (x >= 0 && x < plane_->width && y >= 0 && y < plane_->height)
    plane_->rows[y][x] = background_ + height;
}

void SpeckPatch::remove_symmetric_part() const {
  // Less than this is as likely to be noise or texture.
  const float unremarkable = std::sqrt(roughness());
  for_each_within(reach_ - 1, [&](int across, int down) {
    const float part = symmetric_part(across, down);
    if (std::abs(part) > unremarkable) set_height(across, down, height(across, down) - part);
  });
}

void SpeckPatch::replace_outliers() const {
  const float unremarkable = 1.5F * std::sqrt(roughness());
  for_each_within(reach_ - 1, [&](int across, int down) {
    if (std::abs(height(across, down)) > unremarkable) set_height(across, down, 0);
  });
}

}  // namespace sureband::detail
