#include "examples/cli/formats/file_type.h"

#include <algorithm>
#include <filesystem>

#include "examples/cli/error.h"
#include "examples/cli/formats/coded_video.h"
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

namespace sureband::cli {
namespace {

using namespace std::string_view_literals;

constexpr uint32_t kAnySamples = kDeep | kFloats | kAlpha | kPremultipliedAlpha;

// clang-format off
constexpr std::array<FileType, 8> kFileTypes = {{
    {"png", "PNG", {"png"}, {"\x89PNG"},
     kDeep | kAlpha | kProfileAndOrientation | kExif, "libpng", SUREBAND_PNG_CODEC},
    {"jpeg", "JPEG", {"jpg", "jpeg", "jpe", "jfif"}, {"\xFF\xD8\xFF"},
     kProfileAndOrientation | kExif, "libjpeg-turbo", SUREBAND_JPEG_CODEC},
    {"tiff", "TIFF", {"tif", "tiff"}, {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv},
     kAnySamples | kProfileAndOrientation | kManyFrames, "libtiff", SUREBAND_TIFF_CODEC},
    {"dng", "DNG", {"dng"}, {},
     kDeep | kProfileAndOrientation, "libtiff", SUREBAND_DNG_CODEC},
    {"pnm", "PNM", {"pnm", "pbm", "pgm", "ppm"}, {"P1", "P2", "P3", "P4", "P5", "P6"},
     kDeep | kManyFrames, "", netpbm_reader, pnm_writer},
    {"pfm", "PFM", {"pfm"}, {"Pf", "PF"},
     kDeep | kFloats | kManyFrames, "", netpbm_reader, pfm_writer},
    {"y4m", "Y4M", {"y4m"}, {"YUV4MPEG"},
     kDeep | kAlpha | kManyFrames | kVideo, "", y4m_reader, y4m_writer},
    {"raw", "headerless data", {"raw", "yuv", "rgb", "bin"}, {},
     kAnySamples | kManyFrames | kVideo, "", nullptr, headerless_writer},
}};
// clang-format on

constexpr const FileType& kDng = kFileTypes[3];
static_assert(kDng.name == "dng");

}  // namespace

void FileType::require_codec() const {
  if (built_in()) return;
  throw Error("this build has no " + std::string(title) + " support, because " +
              std::string(codec) + " was absent; PNM, PFM, Y4M and headerless frames always work");
}

const std::array<FileType, 8>& file_types() { return kFileTypes; }

const FileType* type_named(std::string_view name) {
  if (name.empty()) return nullptr;
  for (const FileType& type : kFileTypes) {
    const auto& names = type.extensions;
    if (std::find(names.begin(), names.end(), name) != names.end()) return &type;
  }
  return nullptr;
}

const FileType& type_of_content(Input& input) {
  const std::string start(input.peek(8));
  for (const FileType& type : kFileTypes) {
    for (const std::string_view signature : type.signatures) {
      if (signature.empty() || !starts_with(start, signature)) continue;
      const bool dng = type.name == "tiff" && tiff::Structure(input.peek_rest()).is_dng();
      return dng ? kDng : type;
    }
  }
  if (start.empty()) throw Error("the input is empty");
  refuse_coded_video(input.peek(kCodedVideoSignatureBytes));
  if (start == "SIMPLE  ") throw Error("FITS is not supported; convert it to TIFF");
  throw Error("not a PNG, JPEG, TIFF, DNG, PNM, PFM or Y4M file (it starts with " + excerpt(start) +
              "); headerless frames need --format and --size");
}

std::string extension_of(const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension();
  return extension.empty() ? extension : lower_case(extension.substr(1));
}

}  // namespace sureband::cli
