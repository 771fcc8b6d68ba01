// Compressed video, which the command leaves to FFmpeg: how to tell it, and what to type instead.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_CODED_VIDEO_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_CODED_VIDEO_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "examples/cli/error.h"

namespace sureband::cli {

class CodedVideo : public Error {
 public:
  enum class Kind : uint8_t { mp4, matroska, avi, motion_jpeg, multipart_jpeg, h264 };

  explicit CodedVideo(Kind kind);

  // The message, with a shell command that denoises this input into this output.
  [[nodiscard]] std::string advice(const std::string& input, const std::string& output) const;

 private:
  Kind kind_;
};

inline constexpr size_t kCodedVideoSignatureBytes = 128;

// Throws CodedVideo if a file that starts with these bytes is one.
void refuse_coded_video(std::string_view start);

// Whether the name ends as those of compressed video do.
bool names_coded_video(const std::string& path);

// A shell command that denoises the input into an output with such a name.
std::string encoding_command(const std::string& input, const std::string& output);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_CODED_VIDEO_H_
