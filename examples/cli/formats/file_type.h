// The types of file that the command knows, and what each of them can hold.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_FILE_TYPE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_FILE_TYPE_H_

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "examples/cli/formats/codec.h"

namespace sureband::cli {

enum Trait : uint32_t {
  kDeep = 1U << 0,  // Integers of more than 8 bits.
  kFloats = 1U << 1,
  kAlpha = 1U << 2,
  kPremultipliedAlpha = 1U << 3,
  kProfileAndOrientation = 1U << 4,
  kManyFrames = 1U << 5,
  kVideo = 1U << 6,  // Holds YUV, and its frames follow one another in time.
  kExif = 1U << 7,
};

struct FileType {
  std::string_view name;  // As --output-type takes it.
  std::string_view title;
  std::string_view extensions;  // With a space before each.
  std::array<std::string_view, 6> signatures;
  uint32_t traits;
  std::string_view codec;  // The library that it needs. Without that, the functions are null.
  std::unique_ptr<Reader> (*reader)(Input&);
  std::unique_ptr<Writer> (*writer)(Sink&, const WriteSettings&);

  [[nodiscard]] bool has(Trait trait) const { return (traits & trait) != 0; }
  [[nodiscard]] bool built_in() const { return writer != nullptr; }
  void require_codec() const;
};

using FileTypes = std::array<FileType, 11>;
const FileTypes& file_types();

// Null if there is none. A name may also be an extension.
const FileType* type_named(std::string_view name);
// The input stays unread. Whatever has no signature that we know is left for FFmpeg to tell.
const FileType& type_of_content(Input& input);
// For a file that starts with these bytes, and that FFmpeg does not know either.
[[noreturn]] void refuse_unknown_content(std::string_view start);

// In lower case, without the dot.
std::string extension_of(const std::string& path);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_FILE_TYPE_H_
