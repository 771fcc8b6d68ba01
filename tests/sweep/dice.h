// Random choices. Make at most one in an expression, outside braces: compilers evaluate operands in
// different orders, and a seed must give the same case with each.
#ifndef SUREBAND_TESTS_SWEEP_DICE_H_
#define SUREBAND_TESTS_SWEEP_DICE_H_

#include <cmath>
#include <initializer_list>

#include "tests/sweep/shot.h"

namespace sureband::sweep {

inline constexpr float kTurn = 6.2831853F;

template <typename Value>
struct Named {
  const char* name;
  Value value;
};

class Dice : public Random {
 public:
  using Random::Random;

  float within(float low, float high) { return low + (high - low) * uniform(); }
  // Each octave is as likely as any other.
  float log_within(float low, float high) { return low * std::pow(high / low, uniform()); }
  bool chance(float probability) { return uniform() < probability; }
  uint32_t seed() { return static_cast<uint32_t>(between(0, 1 << 22)); }

  template <typename Value>
  Value pick(std::initializer_list<Value> values) {
    return values.begin()[between(0, static_cast<int>(values.size()) - 1)];
  }

  // Adds "key=name" to the traits.
  template <typename Value>
  Value pick(Traits& traits, const char* key, std::initializer_list<Named<Value>> choices) {
    const Named<Value> choice = pick(choices);
    traits.push_back(std::string(key) + "=" + choice.name);
    return choice.value;
  }
};

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_DICE_H_
