// Decides what noise each frame is filtered for: as given, as measured ahead of the frame, as
// measured on earlier frames or, failing those, as measured on the frame's own rows so far.
#ifndef SUREBAND_SRC_STREAM_NOISE_CONTROL_H_
#define SUREBAND_SRC_STREAM_NOISE_CONTROL_H_

#include <optional>

#include "src/defects/cleaner.h"
#include "src/noise/meter.h"
#include "src/noise/stabiliser.h"
#include "src/noise/stated.h"
#include "src/stream/path.h"
#include "src/stream/plan.h"
#include "src/temporal/difference_meter.h"

namespace sureband::detail {

class NoiseControl {
 public:
  NoiseControl(const Plan& plan, const Noise& noise, Arena& arena);

  void set(const Noise& noise);
  void forget();

  [[nodiscard]] bool is_estimated() const { return stated_.is_estimated(); }
  // The caller has said that there is no noise.
  [[nodiscard]] bool is_absent() const { return stated_.is_absent(); }

  // Measures a whole frame ahead of its passes, if the meter has anything to add.
  void survey(const Source& source, Cleaner* cleaner);
  // Measures a whole frame for the report alone.
  void estimate(const Source& source, Cleaner* cleaner, Report& report);

  void begin_pass(Purpose purpose, bool surveyed);
  void watch_rows(const Source& source, RowRange rows);
  // Between steps: takes up the rows so far, where they are relied on. True if anything changed.
  bool revise();
  void end_frame();

  // Null unless this pass's rows are stabilised.
  [[nodiscard]] const Stabiliser* stabiliser() const {
    return stabiliser_ ? &*stabiliser_ : nullptr;
  }
  // The noise in a component's working rows, if any, and the sample units in one unit of those.
  [[nodiscard]] std::optional<NoiseProfile> working_profile(int component) const;
  [[nodiscard]] float working_unit() const;
  // That profile's sigma, or 0 if there is none.
  [[nodiscard]] float working_sigma(int component) const {
    return working_profile(component).value_or(NoiseProfile()).sigma;
  }
  [[nodiscard]] const Unevenness& unevenness() const { return current_->unevenness; }
  // With a history: what the temporal stage fills for the next frame's sake, and the share of a
  // component's variance that is new in each frame.
  [[nodiscard]] DifferenceMeter& differences(int component) const {
    return differences_[component];
  }
  [[nodiscard]] float changing_share(int component) const { return current_->changing[component]; }
  // Of an unpacked component, at a value.
  [[nodiscard]] float sample_sigma(int component, float value) const;
  void describe(Report& report) const { describe(*current_, report); }

 private:
  // What the meter's reading of a pass's rows is for.
  enum class Watch : uint8_t { nothing, for_later_frames, for_this_frame };

  [[nodiscard]] bool is_sensor() const;
  [[nodiscard]] bool follows_meter() const;
  [[nodiscard]] bool uses_meter() const;
  void begin_metering(bool in_full);
  void meter_frame(const Source& source, Cleaner* cleaner);
  void fit();
  void adopt(const NoiseModel& measured);
  void heed_differences();
  void describe(const NoiseModel& model, Report& report) const;

  const Plan* plan_;
  StatedNoise stated_;
  NoiseMeter meter_;
  NoiseModel* current_;                     // In force.
  NoiseModel* latest_;                      // The meter's last reading.
  NoiseModel* tracked_;                     // Its readings of whole frames, steadied.
  DifferenceMeter* differences_ = nullptr;  // One for each component.
  std::optional<Stabiliser> stabiliser_;
  Watch watch_ = Watch::nothing;
  int sites_at_fit_ = 0;
  bool has_news_ = false;  // `latest_` is yet to be put in force.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_NOISE_CONTROL_H_
