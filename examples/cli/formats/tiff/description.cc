#include "examples/cli/formats/tiff/description.h"

#include <algorithm>
#include <limits>
#include <string>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

// From the end of `key` to the first of `ends`; empty if the key is absent.
std::string_view value_after(std::string_view text, std::string_view key, std::string_view ends) {
  const size_t place = text.find(key);
  if (place == std::string_view::npos) return {};
  text.remove_prefix(place + key.size());
  return text.substr(0, text.find_first_of(ends));
}

std::string_view text_of(std::string_view description) {
  if (starts_with(description, "\xEF\xBB\xBF")) description.remove_prefix(3);
  return trimmed(description.substr(0, description.find('\0')));
}

bool by_imagej(std::string_view text) {
  return starts_with(text, "ImageJ=") || starts_with(text, "SCIFIO=");
}

bool by_tifffile(std::string_view text) {
  return starts_with(text, "{") && !value_after(text, "\"shape\"", "]").empty();
}

}  // namespace

bool describes_layout(std::string_view description) {
  description = text_of(description);
  return by_imagej(description) || by_tifffile(description) ||
         description.find("<OME") != std::string_view::npos;
}

uint64_t pages_described(std::string_view description, uint64_t samples_in_page) {
  description = text_of(description);
  if (by_imagej(description)) {
    std::string lines(description);
    std::replace(lines.begin(), lines.end(), '\r', '\n');
    return parse_whole(value_after(lines, "\nimages=", "\n")).value_or(1);
  }
  if (!by_tifffile(description) ||
      value_after(description, "\"truncated\"", ",}").find("true") == std::string_view::npos) {
    return 1;
  }
  uint64_t samples = 1;
  std::string_view sides = value_after(value_after(description, "\"shape\"", "]"), "[", "]");
  while (!sides.empty()) {
    const size_t length = std::min(sides.find(','), sides.size());
    const uint64_t side = parse_whole(sides.substr(0, length)).value_or(0);
    if (side == 0 || samples > std::numeric_limits<uint64_t>::max() / side) {
      throw Error("this stack lists only its first page, and states a bad shape: " +
                  excerpt(sides));
    }
    samples *= side;
    sides.remove_prefix(std::min(length + 1, sides.size()));
  }
  return samples / samples_in_page;
}

}  // namespace sureband::cli::tiff
