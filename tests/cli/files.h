// Files in memory, and generated pictures to put in them.
#ifndef SUREBAND_TESTS_CLI_FILES_H_
#define SUREBAND_TESTS_CLI_FILES_H_

#include <doctest/doctest.h>

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "examples/cli/formats/file_type.h"

#define CHECK_CONTAINS(text, part)                     \
  do {                                                 \
    const std::string whole_text(text);                \
    INFO(whole_text);                                  \
    CHECK(whole_text.find(part) != std::string::npos); \
  } while (false)

namespace sureband::cli::test {

using namespace std::string_literals;
using Codes = std::vector<uint32_t>;

std::vector<Frame> decode_all(std::string_view file);
Frame decode(std::string_view file);  // Requires exactly one frame.
// The message with which a file is refused, or "accepted".
std::string refusal(std::string_view file);
std::string encode(const char* type, const Frame& frame);

struct Rewritten {
  std::string file;
  std::string warnings;  // A line each.
};
// A file on its way from its reader to a writer of its type, with `change` in between.
Rewritten rewrite(std::string_view file, void (*change)(Frame&) = nullptr);

std::string bytes_of(const Frame& frame);
Codes codes_of(const Frame& frame);

// Blocks of two levels, with Gaussian noise of `sigma` (on a scale of 255) on every sample.
// For layouts whose samples are plain bytes, words or floats.
Frame make_frame(const Shape& shape, double sigma, unsigned seed = 1);

// A Y4M stream of noisy 64x48 frames.
std::string make_clip(unsigned frames);
inline constexpr size_t kClipFrameBytes = 6 + 64 * 48 * 3 / 2;

}  // namespace sureband::cli::test

#endif  // SUREBAND_TESTS_CLI_FILES_H_
