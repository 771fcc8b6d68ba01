#include "examples/cli/formats/file_type.h"

#include <algorithm>
#include <filesystem>

#include "examples/cli/error.h"
#include "examples/cli/formats/tiff/structure.h"
#include "examples/cli/text.h"

#if SUREBAND_HAVE_PNG
#define SUREBAND_PNG_CODEC png_reader, png_writer
#else
#define SUREBAND_PNG_CODEC nullptr, nullptr
#endif
#if SUREBAND_HAVE_JPEG
#define SUREBAND_JPEG_CODEC jpeg_reader, jpeg_writer
#else
#define SUREBAND_JPEG_CODEC nullptr, nullptr
#endif
#if SUREBAND_HAVE_TIFF
#define SUREBAND_TIFF_CODEC tiff_reader, tiff_writer
#define SUREBAND_DNG_CODEC tiff_reader, dng_writer
#else
#define SUREBAND_TIFF_CODEC nullptr, nullptr
#define SUREBAND_DNG_CODEC nullptr, nullptr
#endif
#if SUREBAND_HAVE_WEBP
#define SUREBAND_WEBP_CODEC webp_reader, webp_writer
#else
#define SUREBAND_WEBP_CODEC nullptr, nullptr
#endif
#if SUREBAND_HAVE_FFMPEG
#define SUREBAND_VIDEO_CODEC video_reader, video_writer
#else
#define SUREBAND_VIDEO_CODEC nullptr, nullptr
#endif

namespace sureband::cli {
namespace {

using namespace std::string_view_literals;

constexpr uint32_t kAnySamples = kDeep | kFloats | kAlpha | kPremultipliedAlpha;

// clang-format off
constexpr FileTypes kFileTypes = {{
    {"png", "PNG", " png", {"\x89PNG"},
     kDeep | kAlpha | kProfileAndOrientation | kExif, "libpng", SUREBAND_PNG_CODEC},
    {"jpeg", "JPEG", " jpg jpeg jpe jfif", {"\xFF\xD8\xFF"},
     kProfileAndOrientation | kExif, "libjpeg-turbo", SUREBAND_JPEG_CODEC},
    {"tiff", "TIFF", " tif tiff", {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv},
     kAnySamples | kProfileAndOrientation | kManyFrames, "libtiff", SUREBAND_TIFF_CODEC},
    {"dng", "DNG", " dng", {},
     kDeep | kProfileAndOrientation, "libtiff", SUREBAND_DNG_CODEC},
    {"bmp", "BMP", " bmp", {"BM"},
     kAlpha, "", bmp_reader, bmp_writer},
    {"webp", "WebP", " webp", {"RIFF"},
     kAlpha | kProfileAndOrientation | kExif, "libwebp", SUREBAND_WEBP_CODEC},
    {"pnm", "PNM", " pnm pbm pgm ppm", {"P1", "P2", "P3", "P4", "P5", "P6"},
     kDeep | kManyFrames, "", netpbm_reader, pnm_writer},
    {"pfm", "PFM", " pfm", {"Pf", "PF"},
     kDeep | kFloats | kManyFrames, "", netpbm_reader, pfm_writer},
    {"y4m", "Y4M", " y4m", {"YUV4MPEG"},
     kDeep | kAlpha | kManyFrames | kVideo, "", y4m_reader, y4m_writer},
    {"raw", "headerless data", " raw yuv rgb bin", {},
     kAnySamples | kManyFrames | kVideo, "", nullptr, headerless_writer},
    {"video", "video",
     " mp4 m4v mov 3gp mkv webm avi wmv asf flv ogv nut mxf dv ts mts m2ts mpg mpeg vob"
     " mjpeg mjpg h264 264 h265 265 hevc ivf", {},
     kDeep | kAlpha | kManyFrames | kVideo, "FFmpeg", SUREBAND_VIDEO_CODEC},
}};
// clang-format on

constexpr const FileType& kDng = kFileTypes[3];
constexpr const FileType& kVideoFile = kFileTypes.back();
static_assert(kDng.name == "dng" && kVideoFile.name == "video");

// A video has neither Exif data nor a list of its pictures, and a second picture follows its first.
bool is_motion_jpeg(Input& input) {
  constexpr uint8_t kEndOfImage = 0xD9;
  constexpr size_t kLookAhead = 4096;
  for (size_t at = 2;;) {
    const std::string_view bytes = input.peek(at + kLookAhead);
    if (bytes.size() < at + 8) return false;
    if (bytes[at] != '\xFF') {
      at = std::min(bytes.find('\xFF', at), bytes.size());
      continue;
    }
    const auto byte = [&](size_t i) { return static_cast<uint8_t>(bytes[at + i]); };
    if (byte(1) == kEndOfImage) {
      const size_t next = std::min(bytes.find_first_not_of('\0', at + 2), bytes.size());
      return starts_with(bytes.substr(next), "\xFF\xD8\xFF");
    }
    // Padding, an escape within the coded samples, or a restart marker: none has a length.
    if (byte(1) == 0xFF || byte(1) == 0 || (byte(1) & 0xF8) == 0xD0) {
      ++at;
      continue;
    }
    const std::string_view label = bytes.substr(at + 4, 4);
    if (label == "Exif" || label == "MPF\0"sv) return false;
    at += 2 + (size_t{byte(2)} << 8 | byte(3));
  }
}

// These are in the same kind of file as MP4.
bool is_heif_picture(std::string_view start) {
  constexpr std::array kBrands = {"ftypheic", "ftypheix", "ftypmif1", "ftypavif", "ftypcrx "};
  return start.size() >= 12 && std::count(kBrands.begin(), kBrands.end(), start.substr(4, 8)) != 0;
}

}  // namespace

void FileType::require_codec() const {
  if (built_in()) return;
  throw Error("this build has no " + std::string(title) + " support, because " +
              std::string(codec) + " was absent; PNM, PFM, Y4M and headerless frames always work");
}

const FileTypes& file_types() { return kFileTypes; }

const FileType* type_named(std::string_view name) {
  if (name.empty()) return nullptr;
  for (const FileType& type : kFileTypes) {
    const std::string list = std::string(type.extensions) + " ";
    const bool listed = name.find(' ') == std::string_view::npos &&
                        list.find(" " + std::string(name) + " ") != std::string::npos;
    if (listed || name == type.name) return &type;
  }
  return nullptr;
}

const FileType& type_of_content(Input& input) {
  const std::string start(input.peek(12));
  for (const FileType& type : kFileTypes) {
    for (const std::string_view signature : type.signatures) {
      if (signature.empty() || !starts_with(start, signature)) continue;
      if (type.name == "webp" && start.find("WEBP") != 8) continue;  // AVI is RIFF too.
      if (type.name == "jpeg" && is_motion_jpeg(input)) return kVideoFile;
      const bool dng = type.name == "tiff" && tiff::Structure(input.peek_rest()).is_dng();
      return dng ? kDng : type;
    }
  }
  if (start.empty()) throw Error("the input is empty");
  if (is_heif_picture(start)) {
    throw Error("HEIF, AVIF and CR3 pictures are not supported; convert it to PNG, TIFF or DNG");
  }
  if (starts_with(start, "SIMPLE  ")) throw Error("FITS is not supported; convert it to TIFF");
  if (!kVideoFile.built_in()) refuse_unknown_content(start);
  return kVideoFile;
}

void refuse_unknown_content(std::string_view start) {
  throw Error(
      "not a PNG, JPEG, TIFF, DNG, BMP, WebP, PNM, PFM, Y4M or video file (it starts with " +
      excerpt(start.substr(0, 8)) + "); headerless frames need --format and --size" +
      (SUREBAND_HAVE_FFMPEG ? "" : ", and video needs a build with FFmpeg"));
}

std::string extension_of(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension();
  return extension.empty() ? extension : lower_case(extension.substr(1));
}

}  // namespace sureband::cli
