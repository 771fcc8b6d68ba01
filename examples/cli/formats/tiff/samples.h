// How the numbers that a page stores become the samples of a frame, and go back.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_SAMPLES_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_SAMPLES_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "examples/cli/frame/frame.h"

namespace sureband::cli::tiff {

struct SampleCoding {
  // The stored number. Depths that are not whole bytes are packed from the highest bit down.
  [[nodiscard]] double load(const uint8_t* row, size_t index) const;
  void store(uint8_t* row, size_t index, double number) const;

  // Whether a frame holds the stored bytes as they are.
  [[nodiscard]] bool is_plain(const Shape& shape) const;
  [[nodiscard]] bool is_missing(double number) const;
  [[nodiscard]] double to_frame(double number, bool alpha) const;
  // What to store in place of `number`, now that its sample in the frame is `sample`. Only the
  // change is applied, so the digits that a frame has no room for stay.
  [[nodiscard]] double from_frame(double sample, double number, bool alpha) const;

  // The level of each stored code, if the codes are not linear. The levels need not rise.
  void set_linear_codes(const std::vector<uint64_t>& table);

  enum class Kind : uint8_t { unsigned_integer, signed_integer, real };
  Kind kind = Kind::unsigned_integer;
  uint32_t bits = 8;

  // For frames of integers.
  uint32_t white = 0;           // 0 for frames of floats.
  bool inverted = false;        // Zero is stored for white.
  bool marks_clipping = false;  // White means that the sensor was full.

  double origin = 0;              // For frames of floats: the number that becomes zero.
  std::optional<double> no_data;  // Marks a map's unknown values, or a sensor's dead pixels.

 private:
  [[nodiscard]] double nearest_code(double linear) const;
  [[nodiscard]] double storable(double number) const;

  std::vector<uint64_t> linear_codes_;
  std::vector<uint32_t> codes_by_level_;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_SAMPLES_H_
