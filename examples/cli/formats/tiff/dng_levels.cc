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

// Opcodes are in big-endian words, whatever the file's byte order.
uint32_t word_at(std::string_view bytes, uint64_t at) {
  uint32_t value = 0;
  for (const char byte :
       bytes.substr(static_cast<size_t>(std::min<uint64_t>(at, bytes.size())), 4)) {
    value = value << 8 | static_cast<uint8_t>(byte);
  }
  return value;
}

// The parameters are the Bayer phase, two counts, so many points (row, column) and so many
// rectangles (top, left, bottom, right). They count from the corner of the masked border.
void add_listed_pixels(std::string_view parameters, const Area& active, std::vector<Area>& listed) {
  const uint64_t rectangles_at = 12 + uint64_t{8} * word_at(parameters, 4);
  const uint64_t end = rectangles_at + uint64_t{16} * word_at(parameters, 8);
  if (end != parameters.size()) throw Error("bad DNG: its list of bad pixels has the wrong length");
  const auto edge = [&](uint64_t at, int64_t beyond, uint32_t origin, uint32_t size) {
    const int64_t place = static_cast<int32_t>(word_at(parameters, at)) + beyond - origin;
    return static_cast<uint32_t>(std::clamp<int64_t>(place, 0, size));
  };
  for (uint64_t at = 12; at < end; at += at < rectangles_at ? 8 : 16) {
    const int64_t point = at < rectangles_at ? 1 : 0;
    const uint64_t far_corner = point != 0 ? at : at + 8;
    const uint32_t top = edge(at, 0, active.top, active.height);
    const uint32_t left = edge(at + 4, 0, active.left, active.width);
    const uint32_t bottom = edge(far_corner, point, active.top, active.height);
    const uint32_t right = edge(far_corner + 4, point, active.left, active.width);
    if (top < bottom && left < right) listed.push_back({left, top, right - left, bottom - top});
  }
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
// parameters, which follow.
DeadPixels read_dead_pixels(const Structure& structure, const Directory& raw, const Area& active) {
  constexpr uint32_t kFixBadPixelsConstant = 4;
  constexpr uint32_t kFixBadPixelsList = 5;
  constexpr uint64_t kHeaderBytes = 16;
  const std::string_view list = structure.bytes(raw, kOpcodeList1Tag);
  DeadPixels dead;
  uint64_t at = 4;
  for (uint32_t left = word_at(list, 0); left > 0 && at + kHeaderBytes + 4 <= list.size(); --left) {
    const uint32_t bytes = word_at(list, at + 12);
    const std::string_view parameters = list.substr(static_cast<size_t>(at + kHeaderBytes), bytes);
    if (word_at(list, at) == kFixBadPixelsConstant && !dead.mark)
      dead.mark = word_at(parameters, 0);
    if (word_at(list, at) == kFixBadPixelsList) add_listed_pixels(parameters, active, dead.listed);
    at += kHeaderBytes + bytes;
  }
  double pixels = 0;
  for (const Area& area : dead.listed) pixels += static_cast<double>(area.width) * area.height;
  if (pixels > static_cast<double>(active.width) * active.height) {
    throw Error("bad DNG: it lists more bad pixels than it has pixels");
  }
  return dead;
}

}  // namespace sureband::cli::tiff
