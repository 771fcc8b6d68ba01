// The one place that decides what noise a frame is filtered for. docs/sigma.md lists the steps.
//
// The level is the caller's, or else the single-frame meter's. With a history, the probes follow
// the picture from frame to frame, and what they show bounds that level (bounds.h).
#ifndef SUREBAND_SRC_TRACKER_TRACKER_H_
#define SUREBAND_SRC_TRACKER_TRACKER_H_

#include "src/base/features.h"
#include "src/defects/cleaner.h"
#include "src/meter/meter.h"
#include "src/probes/fall_watch.h"
#include "src/tracker/frame_noise.h"
#include "src/tracker/smoothing.h"
#include "src/tracker/stated.h"

namespace sureband::detail {

// What a preset can afford to measure.
struct TrackerSettings {
  int site_rows = 0;   // The rows of sites that the meter reads.
  int probe_rows = 0;  // The rows of probes, or 0 without a history.
  // The meter reads at least one frame in this many, or never for 0. The first applies when the
  // noise is estimated, and the second when a sigma is stated and only the spectrum's shape is
  // wanted.
  int meter_interval = 1;
  int shape_interval = 1;
};

class NoiseTracker {
 public:
  NoiseTracker(const Geometry& geometry, Target target, const TrackerSettings& settings,
               const Noise& noise, FrameNoise* frame_noise, Arena& arena);

  void set(const Noise& noise);
  void forget();
  // The caller has said that there is no noise.
  [[nodiscard]] bool is_absent() const { return stated_.is_absent(); }

  // Takes in a whole frame before it is filtered. The same frame again changes nothing.
  void look_ahead(const Source& source, Cleaner* cleaner);
  // Measures a whole frame for the report alone.
  void estimate(const Source& source, Cleaner* cleaner, Report& report);

  // Writes the FrameNoise. A frame that was not seen ahead is measured as its rows pass, for the
  // sake of the next one.
  void begin_pass(bool was_seen_ahead);
  void watch_row(const Source& source, int frame_row);
  // Between steps, writes the FrameNoise again if a streamed frame's own rows call for it, and
  // returns whether it has. They do if there was no reading to begin with, or if the noise has
  // fallen.
  bool revise();
  void end_frame(bool keeps_history, Report& report);

 private:
  // All that passes from frame to frame, beside what the probes and the fall watch keep.
  struct Memory {
    NoiseModel metered;  // The meter's readings, smoothed.
    FreshNoise fresh;    // And the probes'.
    int meter_rest = 0;  // The frames that the meter may still skip.
    Steadiness steadiness;
    Trust trust;
    int repeats = 0;  // Frames in a row that have only repeated the last.
  };
  // The same, but needed in a build with no meter too.
  struct LastFrame {
    uint64_t seen = 0;      // The fingerprint of the last frame that was seen ahead,
    uint64_t filtered = 0;  // and of the last that was filtered.
    float sigmas[SUREBAND_MAX_COMPONENTS] = {};
  };
  // A frame that is measured as its rows pass.
  struct Watch {
    bool is_on = false;
    bool meters = false;
    bool starts_afresh = false;  // There is no earlier reading, so it goes by its own rows.
    bool has_reading = false;    // The meter has a new one from the rows so far.
    int sites_at_reading = 0;
    float heeded_fall = 1;
  };

  [[nodiscard]] bool has_probes() const { return kWithMeter && probes_.count() > 0; }
  [[nodiscard]] std::optional<float> sensor_black() const;
  [[nodiscard]] int meter_interval() const;
  [[nodiscard]] bool is_meter_due() const {
    return meter_interval() > 0 && memory_->meter_rest <= 0;
  }
  void begin_metering(bool in_full);
  void meter_frame(const Source& source, Cleaner* cleaner, bool in_full);
  void take_meter_reading();
  void take_probe_readings();
  void write_model(const NoiseModel& metered);
  void heed_fall();
  void choose_rgb_luma();
  void describe(const NoiseModel& model, Report& report) const;

  const Geometry* geometry_;
  TrackerSettings settings_;
  int components_;
  StatedNoise stated_;
  FrameNoise* frame_noise_;
  NoiseMeter meter_;
  RecentRows* rows_ = nullptr;
  Probes probes_;
  FallWatch* fall_watch_ = nullptr;
  // Room for the latest fits.
  NoiseModel* meter_reading_ = nullptr;
  FreshNoise* probe_reading_ = nullptr;
  LevelMap* level_map_ = nullptr;

  Memory* memory_ = nullptr;
  LastFrame last_;
  Watch watch_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRACKER_TRACKER_H_
