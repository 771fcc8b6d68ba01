// The integer tables that the live kernels run on, and how they follow from a plane's noise.
//
// The kernels hold the noise's sigma as a logarithm, so that scaling it is an addition: sigma =
// 2^(log_sigma / 16) / 2 sigma units, each of which is 2^unit_bits steps of a sample's lane. A
// quad's age says how much of the past it holds: the new frame's share is 2^(-3 age / 16). Only +,
// -, *, / and sqrt turn floats into these tables, so they are the same on every CPU.
#ifndef SUREBAND_SRC_LIVE_TABLES_H_
#define SUREBAND_SRC_LIVE_TABLES_H_

#include <cstdint>

#include "src/tracker/frame_noise.h"

namespace sureband::detail::live {

inline constexpr int kMaxLogSigma = 127;
alignas(16) inline constexpr uint8_t kMantissas[16] = {128, 134, 140, 146, 152, 159, 166, 173,
                                                       181, 189, 197, 206, 215, 225, 235, 245};
alignas(16) inline constexpr uint8_t kOctaves[16] = {1, 2, 4, 8, 16, 32, 64, 128};

// Undoes the logarithm. The result is in 256ths of a sigma unit.
constexpr int linear_sigma(int log_sigma) {
  return kMantissas[log_sigma & 15] * kOctaves[log_sigma >> 4];
}

// The byte that the history keeps for each quad.
struct QuadState {
  static constexpr int kAgeMask = 15;
  // This bit is set if the last frame was darker around the quad than the history.
  static constexpr int kSignShift = 4;
  // The local rise, by which the noise here has been seen to exceed the tracker's model.
  static constexpr int kRiseShift = 5;
  static constexpr int kMostRise = 7;
  static constexpr int kLogStepsPerRise = 3;
};

// The curve of log_sigma against brightness is the sum of three tables: over the whole range, its
// lowest quarter and its lowest 32nd. A sensor's curve is steep only in the shadows.
inline constexpr int kCurveZoom[3] = {0, 2, 5};
inline constexpr int kCurveBias = 128;

inline constexpr int kFieldSize = 13;
inline constexpr int kDetailBits = 4;  // Fractional bits in a sum of detail.
inline constexpr int kMostDetail =
    INT16_MAX / 9;  // For one quad, so that a sum of nine fits 16 bits.

// The filter's constants. Sizes are in multiples of what noise alone gives the measure concerned.
// tests/fit/live.cc fitted these on BSDS500's training set and the clips that docs/video.md names.
struct Tuning {
  float near_radius = 1.35F;  // Of the range kernels of the near and far rings of taps.
  float far_radius = 1.29F;
  // The noise that fusion leaves, as a power of the new frame's share: for those radii, and for
  // SURE's weight. The fit gives 0.515 for the first, which leaves too much noise after a cut.
  float radius_power = 0.43F;
  float detail_power = 0.57F;
  // SURE gives the input a weight of 1 - floor^2 / size^2, where `size` is that of the residual and
  // `floor`, the size up to which all is taken for noise, allows for the filter's derivative.
  // Detail, motion and change each have such a curve, scaled by a gain and sampled in steps.
  float detail_floor = 0.78F;
  float detail_gain = 0.984F;
  float detail_step = 0.126F;
  float motion_floor = 1.58F;
  float motion_gain = 1.59F;
  float motion_step = 0.0731F;
  // These two are not fitted, since the clips have steady lighting. They let through 90% of a
  // brightness change of half a sigma.
  float change_floor = 0.21F;
  float change_gain = 1.25F;
  float ageing = 0.45F;  // In a still scene, what each frame adds to 1 / (the new frame's share).
  float derivative = 0.19F;  // Of the smoothed picture by the input; for the report's SURE.
  // The coarse scale's range kernel, and the share of its correction that is applied.
  float coarse_radius = 3.97F;
  float coarse_gain = 0.69F;
  // Luma has real detail at that scale, so it is left alone unless the noise in a bin is at least
  // this many times what white noise would give. It was chosen by trial, on SIDD crops.
  float coarse_from = 1.3F;
  // The share by which a motion vector must lower a block's difference, under white noise.
  float search_margin = 0.0345F;
  // Holds a vector's fraction toward zero, as a share of the block's difference.
  float search_stiffness = 0.122F;
};

// The constants for chroma, which is smoother. tests/fit/live.cc fits them when given --chroma.
inline constexpr Tuning kChromaTuning{1.61F,  1.82F, 0.572F, 0.584F, 0.897F, 1.06F,
                                      0.135F, 1.7F,  2.09F,  0.09F,  0.21F,  1.25F,
                                      0.595F, 0.08F, 2.72F,  0.71F,  0};

// What is known of the noise in one plane.
struct PlaneNoise {
  static constexpr int kLags = 6;

  float sigma = 0;                 // In steps of a lane; zero if there is none.
  float correlation[kLags] = {1};  // At each lag along a row or a column.
  float history_code = 1;          // The step between the history's codes.
  TemporalNoise temporal;          // With the flicker and the fade in steps of a lane.
  bool is_repeat = false;          // The frame is a copy of the last one.
  float strength = 1;
  float temporal_strength = 1;
  int black = 0;
  // Factors of `sigma`: at curve_brightness(), and on a grid from corner to corner of the frame.
  float curve[3][16] = {};
  float field[kFieldSize][kFieldSize] = {};
  bool has_curve = false;
  bool has_field = false;
};

// The middle of an entry of the curve, above black, as a share of a lane's range.
constexpr float curve_brightness(int table, int entry) {
  return (static_cast<float>(entry) + 0.5F) / static_cast<float>(16 << kCurveZoom[table]);
}

struct alignas(16) Tables {
  uint8_t curve[3][16];
  // Indexed by a quad's age. The drops are what fusion has taken off its log_sigma.
  uint8_t age_after[16];
  uint8_t past_share[16];  // Shares are in 256ths.
  uint8_t radius_drop[16];
  uint8_t detail_drop[16];
  // Only if `is_even`: the two radii, and the low and high bytes of the factor for detail.
  uint8_t near_radii[16];
  uint8_t far_radii[16];
  uint8_t detail_factors[2][16];
  // Indexed by a measure of motion, change or detail, relative to the noise.
  uint8_t age_allowed[16];
  uint8_t age_if_repeated[16];
  // 0 or 2, for a quad's local rise to go down or up. The least of the two counts.
  uint8_t vote_if_quiet[16];
  uint8_t vote_if_moving[16];
  uint8_t change_share[16];  // In 4096ths of the sum of changes over 5x3 quads.
  uint8_t smooth_share[16];

  uint8_t field[kFieldSize][kFieldSize];  // Of log_sigmas.
  bool has_curve;
  bool has_field;
  // Samples are bytes, and every quad has the first log_sigma of the field. Whatever follows from
  // the noise is then a constant, or a look-up by age, which spares the kernels much of their work.
  bool is_even;
  int black;
  int unit_bits;
  // Radii and scales are factors in Q15. A start is the measure at a table's first entry.
  int near_radius;
  int far_radius;
  int detail_scale;
  int detail_start;
  int motion_scale;
  int motion_start;
  int change_scale;
  int coarse_share;      // Of the sum of 8 taps. Zero skips the coarse scale.
  int coarse_radius;     // In 32nds of the far ring's radius.
  int search_margin;     // In 256ths,
  int search_stiffness;  // as is this.
  int most_flicker;      // In the units of a sum of changes over 3x3 quads.
  int most_local_rise;   // The limit of QuadState's local rise.
  int least_vote;        // 0, or 1 to keep local rises from falling.
  float variance_scale;  // From the square of linear_sigma() to the noise's variance.
  float derivative;
};

Tables make_tables(const PlaneNoise& noise, int sample_bytes, const Tuning& tuning = {});

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_TABLES_H_
