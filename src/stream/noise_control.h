// Decides what noise each frame is filtered for: as given, as measured ahead of the frame, as
// measured on earlier frames or, failing those, as measured on the frame's own rows so far.
#ifndef SUREBAND_SRC_STREAM_NOISE_CONTROL_H_
#define SUREBAND_SRC_STREAM_NOISE_CONTROL_H_

#include <optional>

#include "src/defects/cleaner.h"
#include "src/noise/meter.h"
#include "src/noise/stabiliser.h"
#include "src/noise/unevenness.h"
#include "src/stream/path.h"
#include "src/stream/plan.h"

namespace sureband::detail {

class NoiseControl {
 public:
  NoiseControl(const Plan& plan, const Noise& noise, Arena& arena);

  void set(const Noise& noise);
  void forget();

  // The caller has said that there is no noise.
  [[nodiscard]] bool is_absent() const;

  // Measures a whole frame ahead of its passes, if the noise is estimated.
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
  [[nodiscard]] const Unevenness& unevenness() const { return unevenness_; }
  // Of an unpacked component, at a value.
  [[nodiscard]] float sample_sigma(int component, float value) const;
  void describe(Report& report) const;

 private:
  struct Estimate {
    NoiseProfile profiles[SUREBAND_MAX_COMPONENTS];
    SensorModel model;
  };

  // What the meter's reading of a pass's rows is for.
  enum class Watch : uint8_t { nothing, for_later_frames, for_this_frame };

  [[nodiscard]] bool is_estimated() const {
    return noise_.kind == NoiseKind::estimated || noise_.kind == NoiseKind::sensor_estimated;
  }
  void begin_metering(bool rough);
  void meter_frame(const Source& source, Cleaner* cleaner);
  void meter_rows(const Source& source, RowRange rows);
  void adopt_measurement();
  [[nodiscard]] bool is_sensor() const;
  [[nodiscard]] Estimate given() const;
  [[nodiscard]] Estimate measured() const;
  void describe(const Estimate& estimate, Report& report) const;

  const Plan* plan_;
  Noise noise_;
  NoiseMeter meters_[kMaxGroups];
  Estimate history_{};
  Estimate current_{};
  std::optional<Stabiliser> stabiliser_;
  Watch watch_ = Watch::nothing;
  float* pieces_;
  Unevenness unevenness_;
  int blocks_at_refresh_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_NOISE_CONTROL_H_
