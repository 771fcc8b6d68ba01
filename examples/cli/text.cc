#include "examples/cli/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace sureband::cli {
namespace {

template <typename Number>
std::optional<Number> parse(std::string_view text) {
  text = trimmed(text);
  if (starts_with(text, "+") && !starts_with(text, "+-")) text.remove_prefix(1);
  Number value{};
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc{} || result.ptr != end) return std::nullopt;
  return value;
}

template <typename Number>
std::optional<std::pair<Number, Number>> parse_pair(
    std::string_view text, std::string_view separators,
    std::optional<Number> (*parse_part)(std::string_view)) {
  const size_t split = text.find_first_of(separators);
  if (split == std::string_view::npos) return std::nullopt;
  const auto first = parse_part(text.substr(0, split));
  const auto second = parse_part(text.substr(split + 1));
  if (!first || !second) return std::nullopt;
  return std::pair{*first, *second};
}

template <typename... Arguments>
std::string print(Arguments... arguments) {
  std::array<char, 400> digits{};  // The largest double has 309 before the point.
  return {digits.data(),
          std::to_chars(digits.data(), digits.data() + digits.size(), arguments...).ptr};
}

}  // namespace

std::optional<uint32_t> parse_whole(std::string_view text) { return parse<uint32_t>(text); }

std::optional<float> parse_real(std::string_view text) {
  const auto value = parse<float>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::pair<uint32_t, uint32_t>> parse_size(std::string_view text) {
  return parse_pair(text, "xX", parse_whole);
}

std::optional<std::pair<float, float>> parse_real_pair(std::string_view text) {
  return parse_pair(text, ",", parse_real);
}

std::optional<int64_t> parse_bit_rate(std::string_view text) {
  const std::string lower = lower_case(trimmed(text));
  const size_t split = std::min(lower.find_first_of("km"), lower.size());
  const std::string suffix = lower.substr(split);
  const double unit = suffix.empty() ? 1 : (suffix == "k" ? 1e3 : 1e6);
  const double rate = unit * parse<double>(lower.substr(0, split)).value_or(0);
  if (suffix.size() > 1 || !(rate >= 1e3 && rate <= 2e9)) return std::nullopt;
  return std::llround(rate);
}

std::optional<std::pair<int, int>> parse_rate(std::string_view text) {
  std::pair<int, int> rate{0, 0};
  if (const auto terms = parse_pair(text, "/:", parse<int>)) {
    rate = *terms;
  } else if (const double value = parse<double>(text).value_or(0); value > 0 && value <= 1e6) {
    // 23.976, 29.97 and 59.94 stand for television's rates, which are 1000/1001 of whole ones.
    const double whole = std::ceil(value);
    rate = {static_cast<int>(std::lround(1000 * value)), 1000};
    if (whole >= 24 && std::abs(value - whole * 1000 / 1001) < 0.005) {
      rate = {static_cast<int>(whole) * 1000, 1001};
    }
  }
  if (rate.first <= 0 || rate.second <= 0) return std::nullopt;
  const int factor = std::gcd(rate.first, rate.second);
  return std::pair{rate.first / factor, rate.second / factor};
}

bool is_blank(int character) {
  return character == ' ' || (character >= '\t' && character <= '\r');
}

bool starts_with(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::string fixed(double value, int decimals) {
  return print(value, std::chars_format::fixed, decimals);
}

std::string significant(double value, int digits) {
  if (std::abs(value) >= std::pow(10, digits - 1)) return fixed(value, 0);
  return print(value, std::chars_format::general, digits);
}

std::string shortest(float value) { return print(value); }

std::string size_text(uint32_t width, uint32_t height) {
  return std::to_string(width) + "x" + std::to_string(height);
}

std::string counted(uint64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string excerpt(std::string_view text) {
  constexpr size_t kLongest = 24;
  std::string result = "'";
  for (const char letter : text.substr(0, kLongest)) {
    result += letter >= ' ' && letter <= '~' ? letter : '?';
  }
  return result + (text.size() > kLongest ? "...'" : "'");
}

}  // namespace sureband::cli
