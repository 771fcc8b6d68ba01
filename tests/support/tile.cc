#include "tests/support/tile.h"

#include <cmath>

#include "src/base/integer.h"
#include "src/filter/bilateral.h"

namespace sureband::test {

PaddedRows::PaddedRows(const Picture& picture, int margin)
    : margin_(margin),
      padded_(
          Picture(picture.width + 2 * (margin + detail::kReadSlack), picture.height + 2 * margin)
              .map([&](float, int x, int y) {
                return picture.around(x - margin - detail::kReadSlack, y - margin);
              })) {
  for (int y = 0; y < padded_.height; ++y)
    rows_.push_back(&padded_.at(margin + detail::kReadSlack, y));
}

Picture even_levels(const Picture& picture) {
  return {detail::divide_up(picture.width, detail::kBinSize),
          detail::divide_up(picture.height, detail::kBinSize), 1};
}

Picture uneven_levels(const Picture& picture) {
  Random random(5);
  return even_levels(picture).map([&](float, int, int) { return 0.5F + random.uniform(); });
}

Filtered filter_tile(detail::Target target, const detail::Candidate& candidate,
                     const detail::NoiseProfile& noise, const Picture& levels,
                     const Picture& input) {
  constexpr detail::TileShape kShape{128, 64};
  const detail::Needs needs = candidate.kind->needs(candidate.settings, kShape);
  PaddedRows input_rows(input, needs.reach_y + detail::kMaxLanes);
  PaddedRows level_rows(levels, detail::kBinSize);
  PaddedRows residual(Picture(kShape.columns, kShape.rows), 0);
  Picture derivative(kShape.columns, kShape.rows);
  std::vector<double> state(static_cast<size_t>(needs.state_bytes / 8));
  std::vector<float> scratch(static_cast<size_t>(needs.scratch_bytes / 4), NAN);
  std::vector<float> carry(
      static_cast<size_t>(needs.carry_floats * kShape.columns / detail::kTileAlignment), NAN);
  candidate.kind->configure(candidate.settings, kShape, noise, {state.data(), needs.state_bytes});
  detail::Tile tile;
  tile.input = input_rows.rows();
  tile.level = level_rows.rows();
  tile.residual = residual.rows();
  tile.derivative = derivative.samples.data();
  tile.columns = input.width;
  tile.rows = input.height;
  tile.at_top = true;
  tile.carry = carry.data();
  tile.scratch = {scratch.data(), needs.scratch_bytes};
  candidate.kind->filter(target, state.data(), tile);
  const int sharing = candidate.kind == &detail::kBilateralFilter ? 1 : detail::kBinSize;
  return {input.map([&](float value, int x, int y) { return value + tile.residual[y][x]; }),
          input.map([&](float, int x, int y) { return derivative.at(x, y / sharing); })};
}

}  // namespace sureband::test
