// Probes are small pieces of the picture that are followed from frame to frame, however the camera
// moves. In the difference between one's frames the picture cancels, and the noise is left.
//
// Each belongs to a cell of a grid over the frame. It starts afresh there once the picture has
// carried it away.
#ifndef SUREBAND_SRC_PROBES_PROBES_H_
#define SUREBAND_SRC_PROBES_PROBES_H_

#include <cstdint>

#include "src/noise/unevenness.h"
#include "src/probes/comparison.h"
#include "src/probes/surround.h"

namespace sureband::detail {

inline constexpr int kMostProbesAcross = kMostFieldNodes;
inline constexpr int kMostProbesDown = kMostFieldNodes;
inline constexpr int kMostProbes = kMostProbesAcross * kMostProbesDown;

// Places and shifts are in the first component's samples.
struct Probe {
  Point place;
  Point shift;                // From the last frame to this one.
  uint8_t frames = 0;         // That it has been followed for, up to 255; 0 if it has no place.
  uint8_t locks = 0;          // For how many of the latest frames its match was locked, up to 255.
  bool is_done = false;       // With this frame.
  bool was_compared = false;  // With the last frame, in this one. Otherwise its readings are old.
  bool repeats = false;       // Its samples are exactly those of the last frame.
};

class Probes {
 public:
  Probes() = default;
  // A frame that is too small for a useful number of probes gets none.
  Probes(const Geometry& geometry, const RecentRows* rows, int most_down, Arena& arena);

  [[nodiscard]] int across() const { return across_; }
  [[nodiscard]] int down() const { return down_; }
  [[nodiscard]] int count() const { return across_ * down_; }
  // Probes are numbered row by row.
  [[nodiscard]] const Probe& operator[](int probe) const { return probes_[probe]; }
  [[nodiscard]] const ProbeReading& reading(int component, int probe) const {
    return readings_[component * count() + probe];
  }
  // Whether a probe has locked on to the picture through three frames. The colours of a mosaic are
  // aliased, so their fine detail is new after a move, even where the match is good.
  [[nodiscard]] bool has_followed(int probe) const {
    return probes_[probe].locks >= 2 && reading(0, probe).has_three_frames &&
           (geometry_->family != Family::bayer || probes_[probe].shift == Point());
  }
  // Whether the frame only repeats the last one, and so shows nothing new.
  [[nodiscard]] bool is_repeat() const;
  // Whether most probes have suddenly lost the picture, as far as this frame's rows have shown.
  [[nodiscard]] bool is_cut() const;
  // The variance of the fine detail at a component's plainer probes. It needs no match, and it
  // moves when the noise does, so it shows a change of gain or of scene at once.
  [[nodiscard]] float detail_floor(int component) const;
  // The shift that most of the picture has made in this frame, as far as its rows have shown.
  [[nodiscard]] Point camera_shift() const;
  // Of the quarter of the probes with the strongest surrounds, the share that has been found again.
  [[nodiscard]] float locked_share() const;

  // The next frame is compared with nothing.
  void forget();
  void begin_frame(bool may_count_photons);
  // To be called whenever a row of the first component has come in. True if any probe was due.
  bool follow_rows();

 private:
  // What is known of the camera's motion.
  struct Motion {
    Point usual;   // The median of the last frame's locked shifts, or what the scout has found.
    Point latest;  // The shift of the probe that locked last.
    uint32_t frame_number = 0;
    float locked_share = 0;  // Of the last frame,
    float lost_share = 0;    // as is this.
  };
  // One probe in each frame is also looked for far and wide, one strip of rows at a time.
  struct Scout {
    // A pattern that repeats fits about as well in many places.
    [[nodiscard]] bool has_found_better() const { return 4 * best.cost < usual_cost; }

    Surround surround;
    Point place;
    int strip = INT8_MAX;
    Match best;
    float usual_cost = 0;  // Of the best match near where the probes look anyway.
  };

  [[nodiscard]] float lost_share() const;
  [[nodiscard]] Point home_of(int probe) const;
  [[nodiscard]] Point start_of(int probe) const;
  [[nodiscard]] int due_row(int probe) const;
  [[nodiscard]] int scout_due_row() const;
  void choose_scout();
  void send_scout();
  [[nodiscard]] Match find(int index);
  void follow(int index);
  void start(int index);
  void read_patches(int index, bool is_followed);

  const Geometry* geometry_ = nullptr;
  const RecentRows* rows_ = nullptr;
  int across_ = 0;
  int down_ = 0;
  int sample_bytes_ = 0;
  Probe* probes_ = nullptr;
  Surround* surrounds_ = nullptr;
  uint8_t* patches_ = nullptr;  // The last frame's samples, at the format's own depth.
  LastDifference* differences_ = nullptr;
  ProbeReading* readings_ = nullptr;
  SurroundSearch* search_ = nullptr;
  float* scratch_ = nullptr;

  Motion motion_;
  // These hold for one frame.
  Scout scout_;
  int next_due_row_ = 0;
  int searches_left_ = 0;
  int misses_ = 0;  // Searches that have found nothing.
  float strong_energy_ = 0;
  float least_outlier_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_PROBES_H_
