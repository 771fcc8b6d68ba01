// A window is a copy of a tile and its border in scratch memory, together with its guide: the
// smoothed picture from which a bilateral filter takes its range weights.
#ifndef SUREBAND_SRC_FILTER_WINDOW_H_
#define SUREBAND_SRC_FILTER_WINDOW_H_

#include "src/base/arena.h"
#include "src/base/integer.h"
#include "src/filter/candidate.h"

namespace sureband::detail {

// A separable mean. A box has ends of weight 1; radius 1 with ends of 0.5 is the binomial.
struct GuideKernel {
  int radius = 0;
  float end_weight = 1;

  [[nodiscard]] constexpr float weight(int offset) const {
    if (radius == 0 || offset < -radius || offset > radius) return offset == 0 ? 1.0F : 0.0F;
    const float total = static_cast<float>(2 * radius - 1) + 2 * end_weight;
    return (offset == radius || offset == -radius ? end_weight : 1) / total;
  }

  // The standard deviation of the noise in the guide, over that in the input.
  [[nodiscard]] float noise_gain(const NoiseProfile& noise) const;
  // Along one axis, the covariance of the guide at `offset` with the centre pixel's noise, over the
  // noise's variance.
  [[nodiscard]] float response(const NoiseProfile& noise, int offset) const;
};

inline constexpr GuideKernel kBinomialGuide{1, 0.5F};

// The pairs of opposite offsets in a square.
constexpr int pair_count(int radius) { return 2 * radius * (radius + 1); }

class Window {
 public:
  // A 3x3 guide may stand alone, for a filter that reads its few values where they are.
  enum class Planes { both, guide_alone };

  Window(TileShape shape, int border, Arena& arena, Planes planes = Planes::both)
      : planes_(planes),
        border_(border),
        stride_(stride_for(shape, border)),
        values_(arena.take<float>(
            planes == Planes::both ? int64_t{stride_} * (shape.rows + 2 * border) : 0)),
        guide_(arena.take<float>(int64_t{stride_} * (shape.rows + 2 * border))),
        column_sums_(arena.take<float>(
            planes == Planes::both ? stride_ + 2 * SUREBAND_MAX_BOX + kMaxLanes : 0)) {}

  static constexpr int stride_for(TileShape shape, int border) {
    return (shape.columns + round_up(2 * border, kMaxLanes)) | kMaxLanes;
  }

  // Fills columns [-border, right) and rows [-border, tile.rows + border), counted from the tile's
  // corner. The guide is multiplied by `guide_scale`.
  void fill(Target target, const Tile& tile, int right, GuideKernel kernel,
            float guide_scale) const;

  [[nodiscard]] Planes planes() const { return planes_; }
  [[nodiscard]] int border() const { return border_; }
  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] float* values(int y) const { return values_ + origin(y); }
  [[nodiscard]] float* guide(int y) const { return guide_ + origin(y); }
  [[nodiscard]] float* column_sums() const { return column_sums_; }

 private:
  [[nodiscard]] int origin(int y) const { return (y + border_) * stride_ + border_; }

  Planes planes_;
  int border_;
  int stride_;
  float* values_;
  float* guide_;
  float* column_sums_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_FILTER_WINDOW_H_
