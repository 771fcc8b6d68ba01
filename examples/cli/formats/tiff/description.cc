#include "examples/cli/formats/tiff/description.h"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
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
  return trimmed(description.substr(0, description.find('\0')));
}

bool by_imagej(std::string_view text) {
  return starts_with(text, "ImageJ=") || starts_with(text, "SCIFIO=");
}

// The object in which tifffile states an array's shape, or null.
nlohmann::json tifffile_object(std::string_view description) {
  std::string text(description);
  // Python writes these in a user's metadata, although JSON has no such numbers.
  for (const std::string_view word : {"NaN", "Infinity"}) {
    for (size_t at = text.find(word); at != std::string::npos; at = text.find(word, at)) {
      text.replace(at, word.size(), "0" + std::string(word.size() - 1, ' '));
    }
  }
  nlohmann::json object = nlohmann::json::parse(text, nullptr, false);
  if (!object.is_object() || !object["shape"].is_array()) return nullptr;
  return object;
}

}  // namespace

bool describes_layout(std::string_view description) {
  description = text_of(description);
  return by_imagej(description) || !tifffile_object(description).is_null() ||
         description.find("<OME") != std::string_view::npos;
}

uint64_t pages_described(std::string_view description, uint64_t samples_in_page) {
  description = text_of(description);
  if (by_imagej(description)) {
    std::string lines(description);
    std::replace(lines.begin(), lines.end(), '\r', '\n');
    return parse_whole(value_after(lines, "\nimages=", "\n")).value_or(1);
  }
  nlohmann::json array = tifffile_object(description);
  if (array["truncated"] != true) return 1;
  uint64_t samples = 1;
  for (const nlohmann::json& number : array["shape"]) {
    const uint64_t side = number.is_number_unsigned() ? number.get<uint64_t>() : 0;
    if (side == 0 || samples > std::numeric_limits<uint64_t>::max() / side) {
      throw Error("this stack lists only its first page, and states a bad shape");
    }
    samples *= side;
  }
  return samples / samples_in_page;
}

}  // namespace sureband::cli::tiff
