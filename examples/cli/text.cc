#include "examples/cli/text.h"

#include <array>
#include <charconv>
#include <cmath>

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
