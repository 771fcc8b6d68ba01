// How the noise's variance departs from its NoiseProfile's: a curve against the brightness of the
// luma, times a smooth field over the frame. Every component shares them.
#ifndef SUREBAND_SRC_NOISE_UNEVENNESS_H_
#define SUREBAND_SRC_NOISE_UNEVENNESS_H_

namespace sureband::detail {

// A bin is a square of this many samples a side, which share one local sigma.
inline constexpr int kBinSize = 4;

inline constexpr int kCurveKnots = 9;
// A field that the meter fits or the caller states has kFieldNodes nodes each way, from edge to
// edge. A field from the probes has a node in the middle of each cell of their grid.
inline constexpr int kFieldNodes = 9;
inline constexpr int kMostFieldNodes = 12;

// The curve's knots are even in the root of brightness, since noise changes fastest near black.
struct BrightnessAxis {
  // `brightest` falls on this knot, which leaves one for highlights too small to be measured.
  static constexpr int kTopKnot = kCurveKnots - 2;

  static BrightnessAxis between(float darkest, float brightest);

  // In knots, from 0 to kCurveKnots - 1.
  [[nodiscard]] float position_of(float brightness) const;
  [[nodiscard]] float brightness_at(int knot) const;

  float darkest = 0;
  float scale = 0;  // Squared knots for each unit of brightness.
};

// Where a field's nodes lie along one side of the frame.
struct FieldAxis {
  static FieldAxis of_cells(int count) { return {count, static_cast<float>(count), 0.5F}; }

  // Converts a place from a share of the side to a position in nodes.
  [[nodiscard]] float position_of(float share) const { return share * scale - inset; }
  [[nodiscard]] float share_at(int node) const {
    return (static_cast<float>(node) + inset) / scale;
  }

  int nodes = kFieldNodes;
  float scale = kFieldNodes - 1;
  float inset = 0;
};

struct Unevenness {
  Unevenness();

  [[nodiscard]] float curve_at(float brightness) const;
  // At a place given in shares of the frame's width and height.
  [[nodiscard]] float field_at(float x, float y) const;

  // Where one of these is false, the curve or the field is 1 throughout.
  bool has_curve = false;
  bool has_field = false;
  BrightnessAxis axis;
  float curve[kCurveKnots];
  // Read noise grows with the square of a shading gain, and shot noise with the gain itself. So
  // this share of the curve is multiplied by the field twice.
  float read_share[kCurveKnots];
  FieldAxis across;
  FieldAxis down;
  float field[kMostFieldNodes][kMostFieldNodes];  // [down][across]
};

// Interpolates linearly among `count` values that lie at positions 0, 1, 2 and so on. Beyond the
// ends it gives the nearest value.
float interpolate(const float* values, int count, float position);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_UNEVENNESS_H_
