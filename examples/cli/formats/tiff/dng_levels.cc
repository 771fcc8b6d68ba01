#include "examples/cli/formats/tiff/dng_levels.h"

#include <tiff.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "examples/cli/error.h"

namespace sureband::cli::tiff {
namespace {

constexpr uint32_t kOpcodeList1Tag = 51008;  // The opcodes for the samples as they are stored.
constexpr uint32_t kNoiseProfileTag = 51041;

// Adds the values' mean to `black`, and returns how far each is from it, unless none is.
std::vector<float> split_off_mean(const std::vector<double>& values, double& black) {
  if (values.empty()) return {};
  if (!std::all_of(values.begin(), values.end(), [](double v) { return std::abs(v) < 1e9; })) {
    throw Error("bad DNG: its black level is out of range");
  }
  const double mean =
      std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  black += mean;
  if (std::equal(values.begin() + 1, values.end(), values.begin())) return {};
  std::vector<float> offsets;
  offsets.reserve(values.size());
  for (const double value : values) offsets.push_back(static_cast<float>(value - mean));
  return offsets;
}

}  // namespace

void read_black(const Structure& structure, const Directory& raw, uint32_t width, uint32_t height,
                SensorTags& sensor) {
  double black = 0;
  BlackOffsets& offsets = sensor.black_offsets;
  offsets.pattern = split_off_mean(structure.reals(raw, TIFFTAG_BLACKLEVEL), black);
  offsets.by_column = split_off_mean(structure.reals(raw, TIFFTAG_BLACKLEVELDELTAH), black);
  offsets.by_row = split_off_mean(structure.reals(raw, TIFFTAG_BLACKLEVELDELTAV), black);
  sensor.black_level = static_cast<float>(std::max(black, 0.0));

  // A list of the wrong length does not say which sample each value is for. Its mean still serves.
  if (offsets.by_column.size() != width) offsets.by_column.clear();
  if (offsets.by_row.size() != height) offsets.by_row.clear();
  const std::vector<uint64_t> repeat = structure.wholes(raw, TIFFTAG_BLACKLEVELREPEATDIM);
  const size_t count = offsets.pattern.size();
  if (repeat.size() == 2 && count != 0 && std::max(repeat[0], repeat[1]) <= count &&
      repeat[0] * repeat[1] == count) {
    offsets.pattern_width = static_cast<size_t>(repeat[1]);
  } else {
    offsets.pattern.clear();
  }
}

double noise_reduction_applied(const Structure& structure, const Directory& directory) {
  const std::vector<double> amounts = structure.reals(directory, kNoiseReductionTag);
  return !amounts.empty() && amounts[0] > 0 ? amounts[0] : 0;
}

// The profile gives variance = scale * x + offset, with x from 0 at black to 1 at white, for all
// colours or for each.
void read_noise_profile(const Structure& structure, const Directory& raw, double range,
                        const std::vector<uint64_t>& colours, SensorTags& sensor) {
  // It describes the sensor, and no longer the samples once their noise has been reduced.
  const Directory& first = structure.directories()[0];
  if (noise_reduction_applied(structure, raw) + noise_reduction_applied(structure, first) > 0) {
    return;
  }
  std::vector<double> terms = structure.reals(raw, kNoiseProfileTag);
  if (terms.empty()) terms = structure.reals(first, kNoiseProfileTag);
  if (terms.size() < 2) return;
  std::array<NoiseLine, 4> profile;
  for (size_t place = 0; place < profile.size(); ++place) {
    const auto at =
        static_cast<size_t>(terms.size() == 6 && !colours.empty() ? 2 * colours[place] : 0);
    const double scale = terms[at];
    const double offset = terms[at + 1];
    if (!(scale > 1e-20 && scale < 1 && std::abs(offset) < 1)) return;  // Some phones write zeros.
    profile[place] = {static_cast<float>(scale * range),
                      static_cast<float>(std::max(offset, 0.0) * range * range)};
  }
  sensor.profile = profile;
}

// A list is a count, and then for each opcode its number, version, flags and the size of its
// parameters, which follow. All are big-endian words, whatever the file's byte order.
std::optional<double> dead_pixel_mark(const Structure& structure, const Directory& raw) {
  constexpr uint32_t kFixBadPixelsConstant = 4;
  constexpr uint64_t kHeaderBytes = 16;
  const std::string_view list = structure.bytes(raw, kOpcodeList1Tag);
  const auto word = [&](uint64_t at) {
    uint32_t value = 0;
    for (const char byte : list.substr(static_cast<size_t>(at), 4)) {
      value = value << 8 | static_cast<uint8_t>(byte);
    }
    return value;
  };
  uint64_t at = 4;
  for (uint32_t left = word(0); left > 0 && at + kHeaderBytes + 4 <= list.size(); --left) {
    if (word(at) == kFixBadPixelsConstant) return word(at + kHeaderBytes);
    at += kHeaderBytes + word(at + 12);
  }
  return std::nullopt;
}

}  // namespace sureband::cli::tiff
