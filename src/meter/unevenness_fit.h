// The meter's second step: how the noise differs across the frame. The sites' readings are fitted
// as
//   log variance = base + curve(brightness) + radial x (distance from the middle)^2 + node(place)
// by iteratively reweighted least squares, with priors that keep the curve and the nodes smooth.
#ifndef SUREBAND_SRC_METER_UNEVENNESS_FIT_H_
#define SUREBAND_SRC_METER_UNEVENNESS_FIT_H_

#include "src/meter/site.h"
#include "src/noise/unevenness.h"

namespace sureband::detail {

// What each of the luma's sites says of the noise there, over all components that lie on it.
struct PooledReadings {
  SiteList sites;
  float* values = nullptr;   // The log of the noise's variance.
  float* weights = nullptr;  // The inverse of a value's variance; 0 for a site without one.
  float* picture = nullptr;  // The log of the site's energy over the noise's.
  float* spare = nullptr;    // A float for each site, which is an UnevennessFit's while one lives.
};

class UnevennessFit {
 public:
  // The parts of the fit, each of which can be trusted to a different degree. The last two are the
  // nodes above 0 and those below it.
  enum Term { kCurve, kRadial, kRise, kFall, kTerms };
  static constexpr int kFiguresOfTerm = 5;
  static constexpr int kFigures = kFiguresOfTerm * kTerms + 6;

  // Without `with_field`, only the curve is fitted.
  UnevennessFit(const PooledReadings& readings, bool with_field);

  void terms_at(int site, float (&terms)[kTerms]) const;
  // Writes kFigures on how large each term is, how well it is supported, and whether it follows
  // the picture's detail.
  void describe(float* figures) const;
  // A term's deviation over the sites, from those figures.
  static float size_of(const float* figures, int term);
  // With each term scaled by its trust. The result has no particular overall level.
  void apply(const float (&trust)[kTerms], Unevenness& unevenness) const;

 private:
  static constexpr int kKnots = BrightnessAxis::kTopKnot + 1;

  void locate_sites();
  [[nodiscard]] float residual(int site) const;
  [[nodiscard]] float weight(int site, float residual, bool robust) const;
  void fit_smooth_terms(bool with_radial, bool robust);
  void fit_nodes(bool robust);
  void relax_node(int across, int down, float pull, float weight);
  void flatten_peaks();

  const PooledReadings& readings_;
  // Every round asks where each site lies, and the grid takes several divisions to say.
  float* squared_radii_;
  uint8_t nearest_nodes_[kMostSites] = {};
  BrightnessAxis axis_;
  float base_ = 0;
  float curve_[kKnots] = {};
  float radial_ = 0;
  float nodes_[kFieldNodes * kFieldNodes] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_UNEVENNESS_FIT_H_
