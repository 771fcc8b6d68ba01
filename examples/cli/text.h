// Numbers and names to and from text, the same in every locale.
#ifndef SUREBAND_EXAMPLES_CLI_TEXT_H_
#define SUREBAND_EXAMPLES_CLI_TEXT_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace sureband::cli {

// Each takes the whole text, less any blanks around it, or gives nothing.
std::optional<uint32_t> parse_whole(std::string_view text);
std::optional<float> parse_real(std::string_view text);                          // Finite only.
std::optional<std::pair<uint32_t, uint32_t>> parse_size(std::string_view text);  // "640x480"
std::optional<std::pair<float, float>> parse_real_pair(std::string_view text);   // "1.5,20"

std::optional<int64_t> parse_bit_rate(std::string_view text);  // "800k", "2.5M"
// "25", "29.97" or "30000/1001", as a ratio of positive numbers.
std::optional<std::pair<int, int>> parse_rate(std::string_view text);

// As the C libraries take them.
inline const unsigned char* as_bytes(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

bool is_blank(int character);
bool starts_with(std::string_view text, std::string_view prefix);
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

std::string fixed(double value, int decimals);
std::string significant(double value, int digits);
std::string shortest(float value);  // The fewest digits that read back as the same float.
std::string size_text(uint32_t width, uint32_t height);
std::string counted(uint64_t count, std::string_view noun);  // "1 frame", "2 frames"

// A short, printable, quoted form of text from a file, for a message.
std::string excerpt(std::string_view text);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_TEXT_H_
