#include "src/meter/network.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/meter/network.cc"
#include <hwy/foreach_target.h>

#include "src/base/vector-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sureband::detail::HWY_NAMESPACE {
namespace {

void run_layers(const Network& network, const float* inputs, float* outputs) {
  float hidden[Network::kMostHidden] = {};
  float* unused = hidden;
  for (int i = 0; i < Network::kLayers; ++i) {
    const Layer layer = network.layers[i];
    const bool is_last = i == Network::kLayers - 1;
    float* const results = is_last ? outputs : unused;
    for (int first = 0; first < layer.outputs; first += lanes()) {
      const int8_t* weights = layer.weights + first;
      const auto add = [&](int input, Vec sum) SUREBAND_LAMBDA {
        return hn::MulAdd(load_codes(weights + input * layer.outputs),
                          splat(inputs[input] * layer.units[input]), sum);
      };
      // Two sums, so that an addition need not wait for the one before.
      Vec even = layer.inputs % 2 == 0 ? zero() : add(layer.inputs - 1, zero());
      Vec odd = zero();
      for (int input = 0; input + 1 < layer.inputs; input += 2) {
        even = add(input, even);
        odd = add(input + 1, odd);
      }
      const Vec sum = hn::Add(hn::Add(even, odd), load(layer.biases + first));
      store(is_last ? sum : hn::Max(sum, zero()), results + first);
    }
    inputs = results;
    if (!is_last) unused += layer.outputs;
  }
}

}  // namespace
}  // namespace sureband::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sureband::detail {

HWY_EXPORT(run_layers);

void Network::run(Target target, const float* inputs, float (&outputs)[kOutputs]) const {
  SUREBAND_DISPATCH(target, run_layers)(*this, inputs, outputs);
}

Network Network::with_last_inputs(const float* inputs, int count, float* biases) const {
  Network rest = *this;
  Layer& first = rest.layers[0];
  first.inputs -= count;
  for (int output = 0; output < first.outputs; ++output) {
    biases[output] = first.biases[output];
    for (int i = 0, input = first.inputs; i < count; ++i, ++input) {
      const auto weight = static_cast<float>(first.weights[input * first.outputs + output]);
      biases[output] += weight * first.units[input] * inputs[i];
    }
  }
  first.biases = biases;
  return rest;
}

}  // namespace sureband::detail
#endif
