// Probes are squares of 8x8 samples at fixed places, which are kept from one frame to the next.
// Where nothing moves the picture cancels in their difference, and the noise is all that is left.
//
// The arithmetic is scalar and uses no library function, so readings are the same on every CPU.
#ifndef SUREBAND_SRC_PROBES_PROBES_H_
#define SUREBAND_SRC_PROBES_PROBES_H_

#include <cstdint>

#include "port/target.h"
#include "src/base/arena.h"
#include "src/noise/profile.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

inline constexpr int kMostProbesAcross = 12;
inline constexpr int kMostProbesDown = 16;
inline constexpr int kMostProbes = kMostProbesAcross * kMostProbesDown;

// Running means of a probe's readings rest on about this many frames.
inline constexpr int kFramesAveraged = 4;

// A probe is too small to show the lowest knots of a spectrum.
inline constexpr int kFirstProbeKnot = 2;
inline constexpr int kProbeKnots = kSpectrumKnots - kFirstProbeKnot;

// One component at one probe. All are variances, in sample units squared.
struct ProbeReading {
  // The noise at each knot of its spectrum, supposing that nothing else changed between frames.
  float spectrum[kProbeKnots] = {};
  // The same noise in total. It is 0 where the samples are clipped, repeated or not numbers.
  float change = 0;
  // Of the latest frame's fine detail, and of the part of it that recent frames
  // share: the picture, and any fixed pattern.
  float detail = 0;
  float lasting_detail = 0;
};

// What the first component shows of the picture and its motion at one probe.
struct ProbeScene {
  static constexpr int kLowFrequencies = 6;  // The mean comes first.

  float brightness = 0;
  // Between successive differences, at low frequencies and over recent frames. Noise that is fresh
  // in each frame gives -1/2 whatever its spectrum, and smooth motion gives more.
  float correlation = 0;
  // The share of the difference that a small shift of the picture explains, over recent frames. It
  // shows a shaking camera or fluttering leaves, whose successive differences correlate as noise's
  // do.
  float shifted = 0;
  float swing = 0;  // The mean's last difference less the one before, as DCT coefficients.
  float usual_brightness = 0;  // The mean of `brightness` over recent frames.
  float last_difference[kLowFrequencies] = {};
  uint8_t differences = 0;   // How many it has seen, up to twice kFramesAveraged.
  bool has_picture = false;  // What the last two frames share is well above their difference.
};

class Probes {
 public:
  Probes() = default;
  // A frame that is too small for a useful number of probes gets none.
  Probes(const Geometry& geometry, Target target, int most_down, Arena& arena);

  [[nodiscard]] int count() const { return across_ * down_; }
  [[nodiscard]] const ProbeScene& scene(int probe) const { return scenes_[probe]; }
  [[nodiscard]] const ProbeReading& reading(int component, int probe) const {
    return readings_[component * count() + probe];
  }
  // From the frame's middle, where 1 is a corner.
  [[nodiscard]] float squared_radius(int probe) const;

  // The variance of the fine detail at a component's plainer probes. It needs no earlier frame, and
  // it moves when the noise does, so it shows a change of gain or of camera at once.
  [[nodiscard]] float detail_floor(int component) const {
    return floor_of(component, &ProbeReading::detail);
  }
  // The same floor, but of the change since the last frame. A moving camera raises it.
  [[nodiscard]] float change_floor(int component) const {
    return floor_of(component, &ProbeReading::change);
  }

  // The next frame is compared with nothing.
  void forget() { has_last_frame_ = false; }
  // To be given every row of a frame, in order.
  void take_row(const Source& source, int frame_row);

 private:
  static constexpr int kSamples = kBlockSize * kBlockSize;
  using Square = float[kSamples];

  [[nodiscard]] float floor_of(int component, float ProbeReading::*field) const;
  [[nodiscard]] uint8_t* square(int component, int row, int column) const;
  void gather(const Source& source, int group, int frame_row, int row_in_probe) const;
  void gather_bytes(const Source& source, int group, int frame_row, int row_in_probe) const;
  void compare(int group, int row, int column) const;

  const Geometry* geometry_ = nullptr;
  Target target_;
  int across_ = 0;
  int down_ = 0;
  int sample_bytes_ = 0;
  int next_row_[kMaxGroups] = {};  // Of probes.
  bool has_last_frame_ = false;
  // The last frame's samples, at the format's own depth, and one more row of probes for the next's.
  uint8_t* squares_ = nullptr;
  ProbeScene* scenes_ = nullptr;
  ProbeReading* readings_ = nullptr;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_PROBES_H_
