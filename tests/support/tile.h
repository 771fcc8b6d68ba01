// Drives a candidate on its own, through the interface that the stream uses.
#ifndef SUREBAND_TESTS_SUPPORT_TILE_H_
#define SUREBAND_TESTS_SUPPORT_TILE_H_

#include "src/filter/candidate.h"
#include "tests/support/definition.h"

namespace sureband::test {

// A picture with `margin` mirrored samples on every side, as rows that take negative indices.
class PaddedRows {
 public:
  PaddedRows(const Picture& picture, int margin);
  [[nodiscard]] float* const* rows() { return rows_.data() + margin_; }

 private:
  int margin_;
  Picture padded_;
  std::vector<float*> rows_;
};

// One for each bin of a picture: 1 throughout, or drawn from 0.5 to 1.5.
Picture even_levels(const Picture& picture);
Picture uneven_levels(const Picture& picture);

// Filters a picture of at most 128x64 as one tile.
Filtered filter_tile(detail::Target target, const detail::Candidate& candidate,
                     const detail::NoiseProfile& noise, const Picture& levels,
                     const Picture& input);

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_SUPPORT_TILE_H_
