// The meter's three small perceptrons. Their weights are in meter_table.cc, which
// tests/fit/meter/fit generates.
#ifndef SUREBAND_SRC_METER_NETWORK_H_
#define SUREBAND_SRC_METER_NETWORK_H_

#include <cstdint>

#include "port/target.h"
#include "src/meter/bound.h"

namespace sureband::detail {

struct Layer {
  int inputs = 0;
  int outputs = 0;                  // A multiple of kMaxLanes.
  const int8_t* weights = nullptr;  // [input][output]
  const float* units = nullptr;     // For each input, what a weight of 1 stands for.
  const float* biases = nullptr;
};

// Each layer gives outputs = biases + weights x inputs. Between layers, negative values become 0.
struct Network {
  static constexpr int kLayers = 3;
  static constexpr int kMostHidden = 192;  // Outputs of all layers but the last.
  static constexpr int kOutputs = kMaxLanes;

  void run(Target target, const float* inputs, float (&outputs)[kOutputs]) const;
  // The same network with its last `count` inputs fixed, so that many runs share their cost. It
  // points to `biases`, which takes a float for each output of the first layer.
  [[nodiscard]] Network with_last_inputs(const float* inputs, int count, float* biases) const;

  Layer layers[kLayers];
};

struct MeterNetworks {
  static constexpr int kSiteWidth = 48;  // The most outputs of the site network's first layer.

  Network site;      // How much of a site's energy is picture, and how sure that is.
  Network trust;     // How much of the fitted curve and field is noise, and not texture.
  Network spectrum;  // What to correct a component's measured spectrum by.
  BoundWeights bound;
};

extern const MeterNetworks kFittedNetworks;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_METER_NETWORK_H_
