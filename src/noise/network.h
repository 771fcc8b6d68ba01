// The meter's three small perceptrons. Their weights are in meter_table.cc, which tests/meter/fit
// generates.
#ifndef SUREBAND_SRC_NOISE_NETWORK_H_
#define SUREBAND_SRC_NOISE_NETWORK_H_

#include <cstdint>

#include "port/target.h"

namespace sureband::detail {

struct Layer {
  int inputs = 0;
  int outputs = 0;                  // A multiple of kMaxLanes.
  const int8_t* weights = nullptr;  // [input][output]
  const float* units = nullptr;     // Of each input's weights.
  const float* biases = nullptr;
};

// Negative values become 0 between its layers.
struct Network {
  static constexpr int kLayers = 3;
  static constexpr int kMostHidden = 192;  // Outputs of all layers but the last.
  static constexpr int kOutputs = kMaxLanes;

  void run(Target target, const float* inputs, float (&outputs)[kOutputs]) const;

  Layer layers[kLayers];
};

// Lets the program that fits the networks see what they are asked, and what came of it.
struct Observer {
  enum class Topic : int { site, trust, terms, factor, spectrum };

  void tell(Topic topic, int component, int site, const float* values, int count) const {
    if (note != nullptr) note(context, topic, component, site, values, count);
  }

  void (*note)(void* context, Topic topic, int component, int site, const float* values,
               int count) = nullptr;
  void* context = nullptr;
};

struct MeterNetworks {
  Network site;      // How much of a site's energy is picture, and how sure that is.
  Network trust;     // How much of the fitted curve and field is noise, and not texture.
  Network spectrum;  // What to correct a component's measured spectrum by.
  Observer observer;
};

extern const MeterNetworks kFittedNetworks;

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_NETWORK_H_
