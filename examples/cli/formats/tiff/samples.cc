#include "examples/cli/formats/tiff/samples.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

namespace sureband::cli::tiff {
namespace {

template <typename Number>
double load_as(const uint8_t* row, size_t index) {
  Number number = 0;
  std::memcpy(&number, row + index * sizeof number, sizeof number);
  return number;
}

// The bytes that a packed sample touches, and the bits that follow it in the last of them.
struct PackedPlace {
  PackedPlace(size_t index, uint32_t bits)
      : first(static_cast<size_t>(uint64_t{index} * bits / 8)),
        end(static_cast<size_t>((uint64_t{index + 1} * bits + 7) / 8)),
        shift(static_cast<uint32_t>(8 * uint64_t{end} - uint64_t{index + 1} * bits)),
        mask(((1U << bits) - 1) << shift) {}

  [[nodiscard]] uint32_t window(const uint8_t* row) const {
    uint32_t word = 0;
    for (size_t i = first; i < end; ++i) word = word << 8 | row[i];
    return word;
  }

  size_t first, end;
  uint32_t shift, mask;
};

double as_float(double number) {
  const bool overflows = std::abs(number) > std::numeric_limits<float>::max();
  return overflows ? number * std::numeric_limits<double>::infinity() : static_cast<float>(number);
}

// IEEE 754's 16-bit floats have a sign, 5 bits of exponent and 10 of fraction.
constexpr uint16_t kHalfSign = 0x8000;
constexpr uint16_t kHalfInfinity = 0x7C00;

double from_half(uint16_t half) {
  const int exponent = half >> 10 & 31;
  const int fraction = half & 1023;
  double size =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  if (exponent == 31) {
    size = fraction == 0 ? std::numeric_limits<double>::infinity()
                         : std::numeric_limits<double>::quiet_NaN();
  }
  return (half & kHalfSign) != 0 ? -size : size;
}

// The nearest that is finite.
uint16_t to_half(double number) {
  const double size = std::fmin(std::abs(number), from_half(kHalfInfinity - 1));
  const int exponent = std::max(std::ilogb(std::max(size, 0x1p-24)), -14);
  // A fraction that rounds up to 2048 carries into the exponent, as it should.
  const long bits = (exponent + 14) * 1024 + std::lrint(std::ldexp(size, 10 - exponent));
  return static_cast<uint16_t>(bits | (std::signbit(number) ? kHalfSign : 0));
}

}  // namespace

double SampleCoding::load(const uint8_t* row, size_t index) const {
  if (kind == Kind::real) {
    if (bits == 16) return from_half(static_cast<uint16_t>(load_as<uint16_t>(row, index)));
    return bits == 32 ? load_as<float>(row, index) : load_as<double>(row, index);
  }
  const bool is_signed = kind == Kind::signed_integer;
  if (bits == 8) return is_signed ? load_as<int8_t>(row, index) : row[index];
  if (bits == 16) return is_signed ? load_as<int16_t>(row, index) : load_as<uint16_t>(row, index);
  if (bits == 32) return is_signed ? load_as<int32_t>(row, index) : load_as<uint32_t>(row, index);
  const PackedPlace place(index, bits);
  return (place.window(row) & place.mask) >> place.shift;
}

void SampleCoding::store(uint8_t* row, size_t index, double number) const {
  const size_t bytes = bits / 8;
  if (kind == Kind::real && bits == 16)
    return Frame::store_code(row, index, bytes, to_half(number));
  if (kind == Kind::real) {
    const auto single = static_cast<float>(as_float(number));
    std::memcpy(row + index * bytes, bits == 32 ? static_cast<const void*>(&single) : &number,
                bytes);
    return;
  }
  const auto code = static_cast<uint32_t>(static_cast<int64_t>(number));
  if (bits % 8 == 0) {
    std::memcpy(row + index * bytes, &code, bytes);
    return;
  }
  const PackedPlace place(index, bits);
  uint32_t word = (place.window(row) & ~place.mask) | code << place.shift;
  for (size_t i = place.end; i > place.first; word >>= 8) row[--i] = static_cast<uint8_t>(word);
}

bool SampleCoding::is_plain(const Shape& shape) const {
  if (shape.stored_as != StoredAs::it_is || no_data || marks_clipping ||
      bits != 8 * shape.sample_bytes()) {
    return false;
  }
  return shape.is_float() || (white == (1U << bits) - 1 && !inverted && linear_codes_.empty());
}

bool SampleCoding::is_missing(double number) const {
  if (!no_data) return false;
  if (std::isnan(*no_data)) return std::isnan(number);
  if (kind == Kind::real && bits == 16) return number == from_half(to_half(*no_data));
  return number == (kind == Kind::real && bits == 32 ? as_float(*no_data) : *no_data);
}

double SampleCoding::to_frame(double number, bool alpha) const {
  if (white == 0) {
    // A mark far from the data would cost its neighbours their precision; a NaN is mended.
    const bool converted = kind != Kind::real || bits != 32;
    if (converted && is_missing(number)) return std::numeric_limits<double>::quiet_NaN();
    return as_float(number - origin);
  }
  if (!linear_codes_.empty()) {
    const size_t code = std::min(static_cast<size_t>(number), linear_codes_.size() - 1);
    number = static_cast<double>(linear_codes_[code]);
  }
  return inverted && !alpha ? white - number : std::min<double>(number, white);
}

void SampleCoding::set_linear_codes(const std::vector<uint64_t>& table) {
  linear_codes_ = table;
  codes_by_level_.resize(table.size());
  std::iota(codes_by_level_.begin(), codes_by_level_.end(), 0);
  std::stable_sort(codes_by_level_.begin(), codes_by_level_.end(),
                   [&](uint32_t a, uint32_t b) { return table[a] < table[b]; });
}

double SampleCoding::nearest_code(double linear) const {
  const auto wanted = static_cast<uint64_t>(linear);
  auto above = std::partition_point(codes_by_level_.begin(), codes_by_level_.end() - 1,
                                    [&](uint32_t code) { return linear_codes_[code] < wanted; });
  if (above != codes_by_level_.begin() &&
      2 * wanted < linear_codes_[above[-1]] + linear_codes_[above[0]]) {
    --above;
  }
  return *above;
}

double SampleCoding::storable(double number) const {
  if (kind == Kind::real) return bits == 16 ? from_half(to_half(number)) : number;
  const auto codes = static_cast<double>(uint64_t{1} << bits);
  const double least = kind == Kind::signed_integer ? -codes / 2 : 0;
  return std::clamp(std::rint(number), least, least + codes - 1);
}

double SampleCoding::from_frame(double sample, double number, bool alpha) const {
  const double before = to_frame(number, alpha);
  if (sample == before || is_missing(number) || !std::isfinite(sample)) return number;
  // A highlight that came out just below white would be developed as a colour. A hot pixel that
  // was mended falls further.
  if (marks_clipping && before == white && sample > white * (7.0 / 8)) return number;
  double result = inverted && !alpha ? white - sample : sample;
  if (!linear_codes_.empty()) result = nearest_code(result);
  if (white == 0) {
    // Beyond the range of floats nothing was filtered.
    if (std::isfinite(number) && !std::isfinite(before)) return number;
    const double residue = std::isfinite(number) ? number - origin - before : 0;
    result = origin + (sample + residue);
  }
  result = storable(result);
  if (!is_missing(result)) return result;
  // A sample must not turn into the mark for none.
  return kind == Kind::real ? number : result + (number > result ? 1 : -1);
}

}  // namespace sureband::cli::tiff
