// The small parsers: option values, format names and Exif orientation.
#include <algorithm>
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
    require(parse_real(shortest(*real)) == real, "a printed number reads back");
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

}  // namespace
}  // namespace sureband::fuzz

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace sureband::fuzz;
  const std::string_view text = as_text(data, size);
  check_numbers(text);
  check_format_name(std::string(text));
  check_exif(text);
  return 0;
}
