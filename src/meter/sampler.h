// Takes the records of sites (site.h) from the caller's rows as they pass, for one group of
// components. It holds only the eight rows of the blocks that it is about to measure.
#ifndef SUREBAND_SRC_METER_SAMPLER_H_
#define SUREBAND_SRC_METER_SAMPLER_H_

#include "src/base/arena.h"
#include "src/meter/site.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

class SiteSampler {
 public:
  SiteSampler() = default;
  SiteSampler(const Geometry& geometry, int group, int components, int most_down, Arena& arena);

  // Starts a frame, on at most as many rows of sites as there is room for.
  void begin(int most_down);
  // To be given every frame row in order. True if it has added to the records.
  bool take_row(Target target, const Source& source, int frame_row);

  [[nodiscard]] SiteList sites(int component) const;
  [[nodiscard]] bool is_finished() const { return row_ == grid_.down(); }
  // Whether any block so far has held more than two values.
  [[nodiscard]] bool has_three_values() const { return has_three_values_; }
  // The memory in which blocks are gathered: kBlockRowFloats for each component. Others may use it
  // from when take_row() returns true until it is next called.
  [[nodiscard]] float* spare_floats() const { return samples_; }

 private:
  struct Sums;

  void gather(Target target, const Source& source, int frame_row, int row_in_block);
  void note_ties(Target target, const float* samples, Ties& ties, Sums* sums);
  [[gnu::noinline]] void find_unclipping(Target target, float* factors);
  void measure(Target target, bool upper);
  static void add_block(const float* figures, float unclipping, Sums& sums);
  [[nodiscard]] float brightness(int component, int column) const;
  [[nodiscard]] int8_t ceiling_code(const Sums& sums) const;
  [[nodiscard]] Site record(int component, int column) const;

  const Geometry* geometry_ = nullptr;
  int group_ = 0;
  int components_ = 0;
  int capacity_ = 0;  // Sites in each component.
  SiteGrid grid_;
  int row_ = 0;  // The row of sites that is being taken.
  bool has_upper_blocks_ = false;
  bool has_three_values_ = false;
  uint32_t lacks_data_ = 0;  // A bit for each site of that row that lies in a hole.
  float* samples_ = nullptr;
  Sums* sums_ = nullptr;
  Site* sites_ = nullptr;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_SAMPLER_H_
