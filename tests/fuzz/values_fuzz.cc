// The small parsers: option values, format names, Exif orientation, and text on its way to JSON.
#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <string>

#include "examples/cli/formats/exif.h"
#include "examples/cli/text.h"
#include "sureband/sureband.hpp"
#include "tests/fuzz/harness.h"

namespace sureband::fuzz {
namespace {

using namespace cli;

void check_numbers(std::string_view text) {
  if (const auto whole = parse_whole(text)) {
    require(*whole == std::strtoull(std::string(text).c_str(), nullptr, 10),
            "agrees with strtoull");
  }
  if (const auto real = parse_real(text)) {
    require(*real == std::strtof(std::string(text).c_str(), nullptr), "agrees with strtof");
    require(parse_real(json_number(*real)) == real, "a printed number reads back");
  }
  if (const auto size = parse_size(text)) {
    require(parse_size(size_text(size->first, size->second)) == size, "a printed size reads back");
  }
  if (const auto pair = parse_real_pair(text)) {
    require(parse_real(text.substr(text.find(',') + 1)) == pair->second,
            "a pair splits at a comma");
  }
}

void check_format_name(const std::string& name) {
  Format format;
  if (!parse_format(name.c_str(), format).ok()) return;
  Config config;
  config.width = config.height = 8;
  config.format = format;
  Requirements requirements;
  require(query(config, requirements).ok(), "a named format can be denoised");
}

void check_exif(std::string_view block) {
  Metadata metadata;
  metadata.orientation = exif_orientation(block);
  require(metadata.orientation <= 8, "an orientation is in range");
  if (metadata.orientation <= 1) return;
  require(exif_orientation(exif_to_write(metadata)) == metadata.orientation,
          "a written orientation reads back");
}

void check_json(std::string_view text) {
  static const bool has_utf8 = std::setlocale(LC_CTYPE, "C.UTF-8") != nullptr;
  const std::string json = json_string(text);
  require(!has_utf8 || std::mbstowcs(nullptr, json.c_str(), 0) != static_cast<size_t>(-1),
          "JSON is UTF-8");
  size_t i = 1;
  for (; i < json.size() && json[i] != '"'; i += json[i] == '\\' ? 2U : 1U) {
    require(static_cast<uint8_t>(json[i]) >= ' ', "JSON has no control characters");
  }
  require(i == json.size() - 1, "a JSON string ends at its last quote");
}

}  // namespace
}  // namespace sureband::fuzz

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sureband::fuzz;
  const std::string_view text = as_text(data, size);
  check_numbers(text);
  check_format_name(std::string(text));
  check_exif(text);
  check_json(text);
  return 0;
}
