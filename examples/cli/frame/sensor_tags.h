// What a raw file states about its sensor, in the units of the frame.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_SENSOR_TAGS_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_SENSOR_TAGS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace sureband::cli {

// Variance = shot * (value - black) + read.
struct NoiseLine {
  float shot = 0;
  float read = 0;

  [[nodiscard]] double variance_at(double signal) const { return shot * signal + read; }
  bool operator==(const NoiseLine& other) const { return shot == other.shot && read == other.read; }
};

// How far each sample's black lies from the mean, as a sum of three terms. Each list is empty if
// its term is zero throughout, and repeats if it is shorter than the frame.
struct BlackOffsets {
  std::vector<float> by_row;
  std::vector<float> by_column;
  std::vector<float> pattern;  // Row by row.
  size_t pattern_width = 1;

  [[nodiscard]] bool empty() const {
    return by_row.empty() && by_column.empty() && pattern.empty();
  }
};

struct SensorTags {
  [[nodiscard]] bool has_profile() const { return profile[0].shot > 0; }
  [[nodiscard]] NoiseLine mean_profile() const {
    return {(profile[0].shot + profile[1].shot + (profile[2].shot + profile[3].shot)) / 4,
            (profile[0].read + profile[1].read + (profile[2].read + profile[3].read)) / 4};
  }

  float black_level = 0;  // The mean over the frame.
  BlackOffsets black_offsets;
  std::array<NoiseLine, 4> profile{};  // For each place in a 2x2 cell, row by row, or all zero.
  std::vector<bool> dead;              // For each sample, or empty if the file marks none.
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_SENSOR_TAGS_H_
