// Decides what noise each frame is filtered for: as given, as measured ahead of the frame, as
// measured on earlier frames or, failing those, as measured on the frame's own rows so far.
#ifndef SUREBAND_SRC_STREAM_NOISE_CONTROL_H_
#define SUREBAND_SRC_STREAM_NOISE_CONTROL_H_

#include "src/noise/meter.h"
#include "src/noise/stabiliser.h"
#include "src/stream/plan.h"

namespace sureband::detail {

class NoiseControl {
 public:
  NoiseControl(const Plan& plan, const Noise& noise, Arena& arena);

  void set(const Noise& noise);
  void forget();

  [[nodiscard]] bool is_estimated() const {
    return noise_.kind == NoiseKind::estimated || noise_.kind == NoiseKind::sensor_estimated;
  }
  // The caller has said that there is no noise.
  [[nodiscard]] bool is_absent() const;

  [[nodiscard]] NoiseMeter& meter(int group) { return meters_[group]; }
  void begin_metering(bool rough = false);
  // Takes what the meters found over a whole frame into the estimate.
  void adopt_measurement();
  void describe_measurement(Report& report) const;

  // Starts a pass over a frame. `surveyed` says that the frame itself has just been adopted,
  // and `copying` that its rows will only pass through.
  void begin_pass(bool surveyed, bool copying);
  // Whether this pass's rows go to the meters.
  [[nodiscard]] bool is_metering() const { return metering_; }
  // Between steps: takes up the rows so far, where they are relied on. True if anything changed.
  bool refresh();
  void end_frame();

  // Null unless this pass's rows are stabilised.
  [[nodiscard]] const Stabiliser* stabiliser() const {
    return stabilised_ ? &stabiliser_ : nullptr;
  }
  // The noise in a component's working rows, and the sample units in one unit of those rows.
  [[nodiscard]] NoiseProfile working_profile(int component) const;
  [[nodiscard]] float working_unit() const;
  // Of an unpacked component, at a value.
  [[nodiscard]] float sample_sigma(int component, float value) const;
  void describe(Report& report) const;

 private:
  struct Estimate {
    NoiseProfile profiles[SUREBAND_MAX_COMPONENTS];
    SensorModel model;
  };

  [[nodiscard]] bool is_sensor() const;
  [[nodiscard]] Estimate given() const;
  [[nodiscard]] Estimate measured() const;
  void describe(const Estimate& estimate, Report& report) const;

  const Plan* plan_;
  Noise noise_;
  NoiseMeter meters_[kMaxGroups];
  Estimate history_{};
  Estimate current_{};
  Stabiliser stabiliser_;
  bool stabilised_ = false;
  bool metering_ = false;
  bool live_ = false;
  int blocks_at_refresh_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_NOISE_CONTROL_H_
