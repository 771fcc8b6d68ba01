// One random case of the sweep: a video or a single picture, with its truth.
#ifndef SUREBAND_TESTS_SWEEP_SHOT_H_
#define SUREBAND_TESTS_SWEEP_SHOT_H_

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "sureband/sureband.hpp"
#include "tests/support/picture.h"

namespace sureband::sweep {

using test::Picture;
using test::Random;

// One frame, in the format's codes: grey or a Bayer mosaic; Y, Cb and Cr; or R, G and B.
using Planes = std::vector<Picture>;
// Words such as "motion=shake", which describe a case and by which cases are chosen.
using Traits = std::vector<std::string>;

struct Shot {
  Traits traits;
  Config config;
  bool rows_alone = false;  // Rows are pushed and pulled, and the library never sees a whole frame.
  std::vector<Planes> input;
  std::vector<Planes> truth;
  // The first frames of a scene, which may be as bad as they are with no history.
  std::vector<int> opening_frames;
  float code = 1;  // The sample units that count as one 8-bit code when errors are judged.

  // What some kinds of picture ask besides.
  // For each sample of a one-plane picture, the number of the zone that it is judged with.
  std::optional<Picture> zones;
  bool zeros_are_holes = false;  // Then they must stay, as NaNs always must.
  bool keeps_bits = false;
  bool keeps_light = false;
};

// Each makes the same case from the same seed, or nothing if that case lacks a `wanted` trait.
std::optional<Shot> make_video(uint32_t seed, const Traits& wanted);
std::optional<Shot> make_picture(uint32_t seed, const Traits& wanted);

inline bool has_all(const Traits& traits, const Traits& wanted) {
  return std::all_of(wanted.begin(), wanted.end(), [&](const std::string& trait) {
    return std::find(traits.begin(), traits.end(), trait) != traits.end();
  });
}

inline float largest_code(const Format& format) {
  return static_cast<float>((uint64_t{1} << format.bits) - 1);
}

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_SHOT_H_
