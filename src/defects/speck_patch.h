// The samples that a speck may cover, and around them a square ring that shows what lies behind it.
#ifndef SUREBAND_SRC_DEFECTS_SPECK_PATCH_H_
#define SUREBAND_SRC_DEFECTS_SPECK_PATCH_H_

#include "src/defects/float_rows.h"

namespace sureband::detail {

class SpeckPatch {
 public:
  static constexpr int kMostReach = 3;

  // The ring is `reach` samples from the centre.
  SpeckPatch(const PlaneRows& plane, int x, int y, int reach);

  // Heights are measured from the median of the ring.
  [[nodiscard]] float peak() const { return height(0, 0); }
  // Of the heights within the ring.
  [[nodiscard]] float sum() const;
  // The mean square of the ring's heights.
  [[nodiscard]] float roughness() const;
  // The sum of the squares of what remove_symmetric_part() would leave within the ring.
  [[nodiscard]] float asymmetry() const;

  // Takes out what is the same when the patch is mirrored either way, and leaves the rest.
  void remove_symmetric_part() const;
  // For chroma that is subsampled, in which a speck is not symmetric.
  void replace_outliers() const;

 private:
  [[nodiscard]] float height(int across, int down) const {
    return heights_[kMostReach + down][kMostReach + across];
  }
  [[nodiscard]] float symmetric_part(int across, int down) const;
  template <typename Visit>
  void for_each_within(int reach, const Visit& visit) const;
  void set_height(int across, int down, float height) const;

  const PlaneRows* plane_;
  int x_;
  int y_;
  int reach_;
  float background_ = 0;
  float heights_[2 * kMostReach + 1][2 * kMostReach + 1] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_SPECK_PATCH_H_
