// The size of one of the live preset's planes, and the padded rows that it is filtered in.
#ifndef SUREBAND_SRC_LIVE_ROWS_H_
#define SUREBAND_SRC_LIVE_ROWS_H_

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/live/kernels.h"

namespace sureband::detail::live {

// The pairs of rows by which a plane's output trails the input of its first kernel.
inline constexpr int kLagPairs = 3;

struct PlaneShape {
  int width = 0;
  int height = 0;
  int sample_bytes = 1;
  int history_bytes = 0;  // Of a sample there; zero without a history.
  int pairs_per_step = 1;
  // A band is the rows that share a row of motion vectors. It is one step if there is no search.
  int band_steps = 1;
  // The base 2 logarithms of the plane's subsampling, relative to the first plane.
  int shift_x = 0;
  int shift_y = 0;
  bool has_coarse_scale = false;

  [[nodiscard]] bool follows_motion() const { return kWithLiveMotion && band_steps > 1; }
  // An odd width or height is made even by repeating the last column or row.
  [[nodiscard]] int quads() const { return (width + 1) / 2; }
  [[nodiscard]] int pairs() const { return (height + 1) / 2; }
  [[nodiscard]] int row_bytes() const { return 2 * quads() * sample_bytes; }
  // The history holds each pair's two fused rows and then a QuadState for each quad.
  [[nodiscard]] int history_per_pair() const { return quads() * (4 * history_bytes + 1); }
  // How far a strip reads into each of its neighbours: the pipeline's reach, in whole bands.
  [[nodiscard]] int border_steps() const { return round_up(kLagPairs, band_steps); }
};

// Padded rows of one length.
class Rows {
 public:
  Rows() = default;
  Rows(int count, int bytes, Arena& arena) : stride_(round_up(bytes, kVectorBytes) + kVectorBytes) {
    if (count == 0) return;
    auto* const block = arena.take<uint8_t>(int64_t{count} * stride_ + kVectorBytes);
    first_ = block != nullptr ? block + kVectorBytes : nullptr;
  }

  uint8_t* operator[](int index) const { return first_ + index * stride_; }

 private:
  uint8_t* first_ = nullptr;
  ptrdiff_t stride_ = 0;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_ROWS_H_
