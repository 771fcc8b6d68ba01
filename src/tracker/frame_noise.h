// The noise that a frame is filtered for. The tracker writes it, and both paths only read it.
#ifndef SUREBAND_SRC_TRACKER_FRAME_NOISE_H_
#define SUREBAND_SRC_TRACKER_FRAME_NOISE_H_

#include <optional>

#include "src/noise/model.h"
#include "src/pixel/basis.h"
#include "src/pixel/point.h"
#include "src/transform/stabiliser.h"

namespace sureband::detail {

// How one component's noise behaves from frame to frame.
struct TemporalNoise {
  // The widest ratio of two variances that the fusion is given, which keeps its sums in range.
  static constexpr float kWidestRatio = 100;

  // The share of its variance that is new in each frame. The rest is a fixed pattern.
  float fresh_share = 1;
  // At least 1: how much more its energy scatters from place to place than that of white Gaussian
  // noise. It widens the tests for motion, and bounds what a place may learn of its own level.
  float scatter = 1;
  // The light may change the brightness this far from one frame to the next, in sample units.
  float flicker = 0;
  float fade = 0;  // The light has just changed it by this much, over most of the frame.
  // The last frame's variance over this one's, if the noise has fallen. A sigma that rises may only
  // be a better estimate, so the history gets no credit for that.
  float history_scale = 1;
};

struct FrameNoise {
  // Null unless rows are to be stabilised, as they are for a sensor's noise.
  [[nodiscard]] const Stabiliser* stabiliser() const { return transform ? &*transform : nullptr; }
  // Working rows are those that the filters see: stabilised, and in the colour basis. The first
  // gives the noise in a component's working rows, if there is any. The second gives the number of
  // sample units in one unit of those rows.
  [[nodiscard]] std::optional<NoiseProfile> working_profile(int component) const;
  [[nodiscard]] float working_unit() const;
  // That profile's sigma in sample units, or 0 if there is none.
  [[nodiscard]] float sigma(int component) const {
    return working_profile(component).value_or(NoiseProfile()).sigma * working_unit();
  }
  // The sigma of a component's samples as they are stored, where they have this value.
  [[nodiscard]] float sample_sigma(Family family, int component, float value) const;
  // As fill_holes() takes it: how far from 0 a sample can be, and still be clipped to 0 by its
  // noise.
  [[nodiscard]] float zero_reach(const Geometry& geometry) const;

  NoiseModel model;
  std::optional<Stabiliser> transform;
  // The noise is always measured on the weighted luma. This is the one that rows are filtered on.
  RgbLuma rgb_luma = RgbLuma::weighted;
  TemporalNoise temporal[SUREBAND_MAX_COMPONENTS];
  // How far the picture has moved since the last frame, in the first component's samples, as far as
  // the probes have seen. The searches for motion start from it.
  Point camera_shift;
  bool is_estimated = false;  // Otherwise the caller has stated it.
  bool is_repeat = false;     // The frame is a copy of the one before it.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRACKER_FRAME_NOISE_H_
