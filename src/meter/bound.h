// The meter's last step: it bounds what the networks have answered by direct measurements, since
// they are as sure of a picture unlike any that they were fitted on. Noise that the measurements
// cannot vouch for is left in, which costs nothing that the picture had.
#ifndef SUREBAND_SRC_METER_BOUND_H_
#define SUREBAND_SRC_METER_BOUND_H_

#include "src/meter/flatness.h"
#include "src/noise/model.h"

namespace sureband::detail {

// How much each way of being unlike noise adds to Evidence::departure, and how much departure is
// borne. They are fitted with the networks, and lie in the same table.
struct BoundWeights {
  float direction_scatter;  // The sites are directional, each in its own way.
  float direction;          // They share a direction, which a readout's smear may also give.
  float sameness;           // Their blocks are more alike than chance would leave them.
  float peak;               // Their spectrum has one.
  float steepness;          // It still climbs at the lowest frequencies, where noise's levels out.
  float aliasing;           // How fast a departure takes away the white floor of a mosaic.
  float tolerance;          // Of sigma x departure, over the picture's contrast.
};

// What a component's flattest sites say for themselves.
struct Evidence {
  static constexpr float kGreatestDeparture = 6;

  Evidence() = default;
  // The means are over that many sites, and `white` is from measure_white().
  Evidence(const BoundWeights& weights, const SiteMeans& flattest, float sites, float white);

  // Lowers the variance that lies above the white floor to that share of itself.
  void keep_of_doubtful(float share, NoiseProfile& profile) const;

  // How unlike noise they are. It is 0 if they are Gaussian or Poisson, have no peak or direction,
  // and differ from block to block as much as chance would make them.
  float departure = kGreatestDeparture;
  float finest_sigma = 0;  // Of their finest detail, whatever that is.
  // The variance at which their spectrum levels out. Detail falls off with frequency, so this much
  // is noise whatever else they hold.
  float white_floor = 0;
  // The share of that floor which stands even if the frame is all texture.
  float firmness = 0;
};

// Codecs and in-camera smoothing also make noise depart from the ideal, but it then lies on a
// picture of much more contrast than its own. A texture that fills the frame has nothing beneath
// it. So each profile falls toward its white floor once sigma x departure exceeds that contrast.
void bound_by_likeness(const BoundWeights& weights, const FrameSites& frame,
                       const Evidence* evidence, NoiseProfile* profiles);

// Noise is in the flat parts too. Lowers the field wherever no site's flattest part shows as much
// as the model expects, as among text, and the profiles if that is so everywhere. `expected` is the
// variance at each of the luma's sites, over the profile's.
void bound_field(const FrameSites& frame, const float* expected, NoiseModel& model);

// Lowers the curve at any brightness where many sites hold less energy than it expects of noise, or
// where no site's flattest part shows as much.
void bound_curve(const SiteList& sites, const float* expected, NoiseModel& model);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_BOUND_H_
