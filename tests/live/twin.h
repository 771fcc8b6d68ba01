// The live preset written again, on whole planes of plain integers. It shares only the tables.
#ifndef SUREBAND_TESTS_LIVE_TWIN_H_
#define SUREBAND_TESTS_LIVE_TWIN_H_

#include <algorithm>
#include <array>
#include <vector>

#include "src/live/tables.h"
#include "tests/live/twin_motion.h"
#include "tests/pixel/frames.h"

namespace sureband::test {

using PlaneTables = std::array<detail::live::Tables, SUREBAND_MAX_COMPONENTS>;

class Twin {
 public:
  Twin(const PlaneTables& tables, bool temporal) : tables_(tables), temporal_(temporal) {}

  pixel_test::Frame process(pixel_test::Frame frame);
  [[nodiscard]] const TwinMotion& motion() const { return motion_; }

 private:
  [[nodiscard]] Grid filter(size_t plane, Grid samples, const Grid& brightness, int lane_bits,
                            bool narrow_history, bool has_colour);
  void follow_motion(const detail::Geometry& geometry, const Grid& first_plane);

  PlaneTables tables_;
  bool temporal_;
  TwinMotion motion_;
  Grid pasts_[SUREBAND_MAX_COMPONENTS];
  Grid states_[SUREBAND_MAX_COMPONENTS];
};

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_LIVE_TWIN_H_
