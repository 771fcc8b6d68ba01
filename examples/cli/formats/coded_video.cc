#include "examples/cli/formats/coded_video.h"

#include <algorithm>
#include <array>
#include <filesystem>

#include "examples/cli/formats/file_type.h"
#include "examples/cli/io/numbered_name.h"
#include "examples/cli/io/output.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

using namespace std::string_view_literals;
using Kind = CodedVideo::Kind;

struct Description {
  const char* title;
  const char* demuxer;  // For a bare stream, which FFmpeg may not recognise and which has no sound.
};

Description describe(Kind kind) {
  constexpr std::array<Description, 6> kKinds = {{{"an MP4 or QuickTime file", nullptr},
                                                  {"a Matroska (MKV or WebM) file", nullptr},
                                                  {"an AVI file", nullptr},
                                                  {"a Motion JPEG stream", "mjpeg"},
                                                  {"a Motion JPEG stream", "mpjpeg"},
                                                  {"an H.264 stream", "h264"}}};
  return kKinds.at(static_cast<size_t>(kind));
}

bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), text) != words.end();
}

// One word for a shell, which neither program takes for an option or a protocol.
std::string word(std::string path) {
  if (path != "-" && path[0] != '/' && (path[0] == '-' || path.find(':') != std::string::npos)) {
    path = "./" + path;
  }
  const size_t special =
      lower_case(path).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789%+-./_");
  if (special == std::string::npos) return path;
  std::string quoted = "'";
  for (const char letter : path) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + "'";
}

std::string pipeline(Kind kind, const std::string& input, std::string output) {
  const char* demuxer = describe(kind).demuxer;
  std::string command = "ffmpeg ";
  if (demuxer != nullptr) command += std::string("-f ") + demuxer + " ";
  command += "-i " + word(input);
  // An AVI file may well hold RGB, which Y4M does not. Y4M of over 8 bits needs -strict.
  if (kind == Kind::avi) command += " -vf 'format=gray|yuv420p|yuv422p|yuv444p'";
  command += " -strict -1 -f yuv4mpegpipe - | sureband - ";
  if (output.empty()) return command + "--estimate";
  const std::string extension = extension_of(output);
  if (output == "-" || extension == "y4m" || extension == "yuv" || NumberedName::of(output)) {
    return command + word(output);
  }
  // FFmpeg cannot write the file that it is reading.
  const std::filesystem::path path(output);
  if (!names_coded_video(output)) {
    output = std::filesystem::path(path).replace_extension("mkv");
  }
  if (same_file(input, output)) {
    output = path.parent_path() / ("denoised-" + std::filesystem::path(output).filename().string());
  }
  command += "- | ffmpeg -i - ";
  if (demuxer == nullptr && input != "-") command += "-i " + word(input) + " -map 0:v -map '1:a?' ";
  return command + word(output);
}

}  // namespace

CodedVideo::CodedVideo(Kind kind)
    : Error(std::string("this is ") + describe(kind).title + ", which FFmpeg must decode"),
      kind_(kind) {}

std::string CodedVideo::advice(const std::string& input, const std::string& output) const {
  return (input == "-" ? "standard input" : input) + ": " + what() + ". Run:\n  " +
         pipeline(kind_, input, output);
}

void refuse_coded_video(std::string_view start) {
  const auto four_at = [&](size_t at) { return start.substr(std::min(at, start.size()), 4); };
  // These brands are still pictures in the same kind of file.
  if (four_at(4) == "ftyp" && is_one_of(four_at(8), {"heic", "heix", "mif1", "avif", "crx "})) {
    throw Error("HEIF, AVIF and CR3 pictures are not supported; convert it to PNG, TIFF or DNG");
  }
  if (is_one_of(four_at(4), {"ftyp", "styp", "moov", "mdat", "wide"})) throw CodedVideo(Kind::mp4);
  if (four_at(0) == "\x1A\x45\xDF\xA3") throw CodedVideo(Kind::matroska);
  if (four_at(0) == "RIFF" && four_at(8) == "AVI ") throw CodedVideo(Kind::avi);
  if (starts_with(trimmed(start), "--") &&
      lower_case(start).find("image/jpeg") != std::string::npos) {
    throw CodedVideo(Kind::multipart_jpeg);
  }
  // A start code, and then a sequence parameter set of some priority.
  if (four_at(0) == "\0\0\0\1"sv && is_one_of(start.substr(4, 1), {"\x27", "\x47", "\x67"})) {
    throw CodedVideo(Kind::h264);
  }
}

bool names_coded_video(const std::string& path) {
  return is_one_of(extension_of(path),
                   {"mp4", "m4v", "mov", "mkv", "webm", "avi", "mjpeg", "mjpg", "h264"});
}

std::string encoding_command(const std::string& input, const std::string& output) {
  const std::string extension = extension_of(input);
  if (extension == "avi") return pipeline(Kind::avi, input, output);
  if (starts_with(extension, "mjp")) return pipeline(Kind::motion_jpeg, input, output);
  if (names_coded_video(input)) return pipeline(Kind::mp4, input, output);
  return "sureband " + word(input) + " - --output-type y4m | ffmpeg -i - " + word(output);
}

}  // namespace sureband::cli
