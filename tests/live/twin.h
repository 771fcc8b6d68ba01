// The live preset written again, on whole planes of plain integers. It shares only the tables.
#ifndef SUREBAND_TESTS_LIVE_TWIN_H_
#define SUREBAND_TESTS_LIVE_TWIN_H_

#include <algorithm>
#include <vector>

#include "src/base/integer.h"
#include "src/live/tables.h"
#include "tests/pixel/frames.h"

namespace sureband::test {

struct Grid {
  Grid() = default;
  template <typename Function>
  Grid(int columns, int rows, const Function& value_at) : width(columns), height(rows) {
    values.reserve(static_cast<size_t>(width * height));
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) values.push_back(static_cast<int>(value_at(x, y)));
    }
  }

  // Mirrored beyond the edges.
  int operator()(int x, int y) const {
    return values[static_cast<size_t>(detail::mirror(y, height) * width +
                                      detail::mirror(x, width))];
  }

  int width = 0;
  int height = 0;
  std::vector<int> values;
};

class Twin {
 public:
  Twin(std::vector<detail::live::Tables> tables, bool temporal)
      : tables_(std::move(tables)),
        temporal_(temporal),
        pasts_(tables_.size()),
        ages_(tables_.size()) {}

  pixel_test::Frame process(pixel_test::Frame frame);

 private:
  [[nodiscard]] Grid filter(size_t plane, Grid samples, const Grid& brightness, int lane_bits,
                            bool narrow_history);

  std::vector<detail::live::Tables> tables_;
  bool temporal_;
  std::vector<Grid> pasts_;
  std::vector<Grid> ages_;
};

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_LIVE_TWIN_H_
