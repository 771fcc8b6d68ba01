// The samples that a speck (a demosaiced hot or dead pixel) may cover, and a square ring around
// them that shows the background.
#ifndef SUREBAND_SRC_DEFECTS_SPECK_PATCH_H_
#define SUREBAND_SRC_DEFECTS_SPECK_PATCH_H_

#include "src/defects/float_rows.h"

namespace sureband::detail {

class SpeckPatch {
 public:
  static constexpr int kMostReach = 3;

  // The ring is `reach` samples from the centre.
  SpeckPatch(const PlaneRows& plane, int x, int y, int reach);

  // The centre's height. A sample's height is its value less the median of the ring.
  [[nodiscard]] float peak() const { return height(0, 0); }
  // The sum of the heights inside the ring.
  [[nodiscard]] float sum() const;
  // The mean square of the ring's heights.
  [[nodiscard]] float roughness() const;
  // The sum of the squares of what remove_symmetric_part() would leave within the ring.
  [[nodiscard]] float asymmetry() const;

  // Takes out what is the same when the patch is mirrored either way, and leaves the rest.
  void remove_symmetric_part() const;
  // Sets what stands out to the background. For subsampled chroma, where a speck is not symmetric.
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
