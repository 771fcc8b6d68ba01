// The one place that decides what noise a frame is filtered for. It is updated once a frame, from
// three sources; docs/video.md explains the rules.
//
// 1. If the caller states a sigma, that sigma is used.
// 2. The probes measure the differences between frames. While the camera is seen to be still, they
//    give whatever the caller has not stated, and the tracker is said to "believe the frames".
// 3. The single-frame meter is used at other times, and adds the fixed pattern, which cancels in a
//    difference. While the camera moves, its sigma is raised to what the aligned frames show.
#ifndef SUREBAND_SRC_TRACKER_TRACKER_H_
#define SUREBAND_SRC_TRACKER_TRACKER_H_

#include "src/defects/cleaner.h"
#include "src/meter/meter.h"
#include "src/probes/fresh_fit.h"
#include "src/tracker/frame_noise.h"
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
  // A first frame that is streamed has only its own rows to go by. Between steps, this writes the
  // FrameNoise again from the rows so far, and returns whether it has.
  bool revise();
  void end_frame(bool keeps_history, const AlignedNoise& aligned, Report& report);

 private:
  [[nodiscard]] std::optional<float> sensor_black() const;
  [[nodiscard]] int meter_interval() const;
  [[nodiscard]] bool is_meter_due() const { return meter_interval() > 0 && meter_rest_ <= 0; }
  [[nodiscard]] bool believes_frames() const { return belief_ > 0; }
  void forget_frames();
  void begin_metering(bool in_full);
  void meter_frame(const Source& source, Cleaner* cleaner, bool in_full);
  void take_meter_reading();
  void take_probe_readings();
  void take_aligned_reading(const AlignedNoise& aligned);
  void write_single_frame_model(const NoiseModel& measured);
  void write_frames_model();
  void bound_fresh_shares();
  void choose_rgb_luma();
  void describe(const NoiseModel& model, Report& report) const;

  const Geometry* geometry_;
  TrackerSettings settings_;
  int components_;
  StatedNoise stated_;
  FrameNoise* frame_noise_;
  NoiseModel* reading_;  // The latest fit, from the meter or from the probes.

  NoiseMeter meter_;
  NoiseModel* metered_;      // Its readings, smoothed.
  int meter_rest_ = 0;       // The frames that it may still skip.
  int steady_readings_ = 0;  // In a row, with no change of the floor.
  float floor_when_metered_[SUREBAND_MAX_COMPONENTS] = {};  // From detail_floor().

  Probes probes_;
  NoiseModel* fresh_;  // The fresh noise that they show, smoothed over frames.
  FreshTraits traits_;
  int belief_ = 0;              // For how many more frames `fresh_` and `traits_` hold.
  bool was_moving_ = false;     // The last reading did not show the camera to be still.
  bool was_as_before_ = false;  // The last reading agreed with `fresh_`.
  bool has_restarted_ = false;  // The noise changed abruptly at the last frame.
  float floor_when_believed_[SUREBAND_MAX_COMPONENTS] = {};

  // While the camera moves: the sigmas that aligned frames show, smoothed over frames.
  float aligned_sigmas_[SUREBAND_MAX_COMPONENTS] = {};
  float least_sigmas_[SUREBAND_MAX_COMPONENTS] = {};  // Those, as they stood when the frame began.

  // Fingerprints of the last frame that was seen ahead, and of the last that was filtered.
  uint64_t seen_frame_ = 0;
  uint64_t filtered_frame_ = 0;
  float last_sigmas_[SUREBAND_MAX_COMPONENTS] = {};  // Of the last filtered frame.

  // The state of a frame that is measured as its rows pass.
  bool is_watching_ = false;
  bool is_metering_ = false;
  bool has_revision_ = false;
  int sites_at_revision_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TRACKER_TRACKER_H_
