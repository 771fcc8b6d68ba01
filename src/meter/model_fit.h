// Turns the records of a frame's sites into a model of its noise, in four steps.
//
// 1. A network says how much of each site's energy is noise (site_reading.h).
// 2. A curve against brightness and a field over the frame are fitted to those readings
//    (unevenness_fit.h), and a second network says how much of each is noise and not texture.
// 3. Each site's energy is divided by the curve and the field there. Each component's spectrum is
//    then measured on the flattest sites, and corrected by a third network (spectrum_fit.h).
// 4. The answer is bounded by direct measurements (bound.h).
#ifndef SUREBAND_SRC_METER_MODEL_FIT_H_
#define SUREBAND_SRC_METER_MODEL_FIT_H_

#include <optional>

#include "src/meter/site_reading.h"
#include "src/meter/spectrum_fit.h"
#include "src/meter/unevenness_fit.h"
#include "src/noise/model.h"
#include "src/noise/sensor_fit.h"

namespace sureband::detail {

// The steps are public so that tests/fit/meter can stop before any network, and take its inputs.
// They are not inlined, so that their arrays do not share the stack at once.
class ModelFit {
 public:
  static constexpr int kTrustInputs = UnevennessFit::kFigures + kTraits + 3;

  // `scratch` holds kBlockRowFloats for each component that lies on the luma's sites.
  ModelFit(Target target, const MeterNetworks& networks, const FrameSites& frame, float* scratch,
           NoiseModel& model);

  void run();

  [[gnu::noinline]] void read_luma_sites();
  [[gnu::noinline]] void fit_unevenness();
  [[gnu::noinline]] void fit_spectra();

  // After read_luma_sites(), if those can be judged.
  [[nodiscard]] const PooledReadings& pooled() const { return pooled_; }
  void write_trust_inputs(const UnevennessFit& fit, float* inputs) const;

  // After fit_unevenness(). The luma must be summarised first, and the result of even_out() holds
  // until the next call of either.
  [[nodiscard]] EvenedSites even_out(int c) const;
  [[gnu::noinline]] void summarise(int c, SiteSummary& summary) const;
  [[nodiscard]] SpectrumQuestion question(int c, const SiteSummary& own,
                                          const SiteSummary* partner) const;

 private:
  [[nodiscard]] const SiteList& sites(int c) const { return frame_.components[c]; }
  [[nodiscard]] float belief_in_rows() const;
  [[nodiscard]] SiteReadings readings(int c) const;
  [[gnu::noinline]] SiteMeans read_component(int c) const;
  void pool_readings();
  [[gnu::noinline]] void fit_curve_and_field();
  void normalise_unevenness();
  void fit_line();
  [[nodiscard]] float field_at(int c, int site) const;
  [[nodiscard]] float curve_at(float brightness) const;
  [[nodiscard]] const float* expected_at_sites(int c, float variance);
  void settle_sensor();
  void limit_highlights();
  void place_mosaic_curve();
  [[nodiscard]] bool contradicts_line() const;
  [[gnu::noinline]] void bound_locally();

  Target target_;
  const MeterNetworks& networks_;
  const FrameSites& frame_;
  NoiseModel& model_;
  PooledReadings pooled_;
  float* further_scratch_;
  float contrast_;  // The log of the variance of the luma's brightness.
  SiteMeans luma_floor_;
  std::optional<SensorFit> line_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_MODEL_FIT_H_
