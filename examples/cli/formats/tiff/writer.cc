// New TIFF and DNG files, for frames from other types: in strips, and without loss.
#include <optional>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/tiff/dng.h"
#include "examples/cli/formats/tiff/dng_levels.h"
#include "examples/cli/formats/tiff/handle.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/io/seekable_output.h"

namespace sureband::cli {
namespace tiff {
namespace {

// Each of these sets the tags of its type, and returns the code that white is to have.
using Describe = uint32_t (*)(const Handle& file, const Frame& frame, const std::string& name);

uint32_t describe_picture(const Handle& file, const Frame& frame, const std::string& /*name*/) {
  const Shape& shape = frame.shape();
  const Metadata& metadata = frame.metadata();
  file.set(TIFFTAG_SAMPLESPERPIXEL, (shape.is_rgb() ? 3 : 1) + (shape.has_alpha() ? 1 : 0));
  file.set(TIFFTAG_SAMPLEFORMAT, shape.is_float() ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
  file.set(TIFFTAG_PHOTOMETRIC, shape.is_rgb() ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  if (shape.has_alpha()) {
    const uint16_t kind = metadata.premultiplied ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA;
    file.set(TIFFTAG_EXTRASAMPLES, 1, &kind);
  }
  file.set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
  if (!shape.is_float()) file.set(TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
  return shape.is_float() ? 0 : full_white(shape);
}

void describe_colour_filter(const Handle& file, Layout layout) {
  const std::vector<uint64_t> colours = bayer_colours(layout);
  const std::vector<uint8_t> pattern(colours.begin(), colours.end());
  constexpr uint16_t kCell[] = {2, 2};
  file.set(TIFFTAG_CFAREPEATPATTERNDIM, kCell);
  file.set(TIFFTAG_CFAPATTERN, 4, pattern.data());
  // DNG requires a matrix from XYZ. The sensor's is unknown, so that of sRGB stands in.
  constexpr float kToSrgb[] = {3.2406F, -1.5372F, -0.4986F, -0.9689F, 1.8758F,
                               0.0415F, 0.0557F,  -0.2040F, 1.0570F};
  constexpr int kDaylightD65 = 21;
  file.set(TIFFTAG_COLORMATRIX1, 9, kToSrgb);
  file.set(TIFFTAG_CALIBRATIONILLUMINANT1, kDaylightD65);
  constexpr float kUnbalanced[] = {1, 1,
                                   1};  // That matrix's own white, since the light is unknown.
  file.set(TIFFTAG_ASSHOTNEUTRAL, 3, kUnbalanced);
}

void note_noise_reduction(const Handle& file, float amount) {
  static char name[] = "NoiseReductionApplied";  // Older versions of libtiff do not know it.
  static const TIFFFieldInfo kField = {kNoiseReductionTag, 1, 1, TIFF_RATIONAL,
                                       FIELD_CUSTOM,       1, 0, name};
  file.require(TIFFMergeFieldInfo(file.get(), &kField, 1) == 0);
  file.set(kNoiseReductionTag, double{amount});
}

uint32_t describe_raw(const Handle& file, const Frame& frame, const std::string& name) {
  const Shape& shape = frame.shape();
  if (shape.is_rgb()) {
    throw Error(name + ": DNG holds only Bayer and grey frames here, not " + shape.description());
  }
  file.set(TIFFTAG_SUBFILETYPE, 0);
  file.set(TIFFTAG_SAMPLESPERPIXEL, 1);
  file.set(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  file.set(TIFFTAG_PHOTOMETRIC, shape.is_bayer() ? PHOTOMETRIC_CFA : kLinearRawPhotometric);
  file.set(TIFFTAG_DNGVERSION, "\1\1\0\0");
  file.set(TIFFTAG_MAKE, "Unknown");
  file.set(TIFFTAG_MODEL, "sensor");
  file.set(TIFFTAG_UNIQUECAMERAMODEL, "Unknown sensor");
  file.set(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);  // DNG requires one.
  if (const float amount = frame.metadata().noise_reduction; amount > 0) {
    note_noise_reduction(file, amount);
  }
  file.set(TIFFTAG_WHITELEVEL, 1, &shape.white);
  file.set(TIFFTAG_BLACKLEVEL, 1, &frame.metadata().black_level);
  if (shape.is_bayer()) describe_colour_filter(file, shape.format.layout);
  return shape.white;
}

class NewFileWriter final : public Writer {
 public:
  NewFileWriter(Describe describe, Sink& sink, const std::string& name)
      : describe_(describe), name_(name), output_(sink, name) {}

  void write(const Frame& frame) override {
    const Handle& file = file_ ? *file_ : file_.emplace(output_.descriptor(), name_);
    const Shape& shape = frame.shape();
    const Metadata& metadata = frame.metadata();
    file.set(TIFFTAG_IMAGEWIDTH, shape.width);
    file.set(TIFFTAG_IMAGELENGTH, shape.height);
    file.set(TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * shape.sample_bytes()));
    file.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    PictureRows rows(frame, describe_(file, frame, name_));
    file.set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(file.get(), 0));
    if (!metadata.icc_profile.empty()) {
      file.set(TIFFTAG_ICCPROFILE, static_cast<uint32_t>(metadata.icc_profile.size()),
               metadata.icc_profile.data());
    }
    if (metadata.orientation != 0) file.set(TIFFTAG_ORIENTATION, metadata.orientation);
    for (uint32_t y = 0; y < shape.height; ++y) {
      file.require(TIFFWriteScanline(file.get(), rows.row(y), y, 0) == 1);
    }
    file.require(TIFFWriteDirectory(file.get()) == 1);
  }

  void finish() override {
    file_.reset();
    output_.finish();
  }

 private:
  Describe describe_;
  std::string name_;
  SeekableOutput output_;
  std::optional<Handle> file_;
};

}  // namespace
}  // namespace tiff

std::unique_ptr<Writer> tiff_writer(Sink& sink, const WriteSettings& settings) {
  if (!settings.original.empty()) return tiff_rewriter(sink, settings);
  return std::make_unique<tiff::NewFileWriter>(tiff::describe_picture, sink, settings.name);
}

std::unique_ptr<Writer> dng_writer(Sink& sink, const WriteSettings& settings) {
  if (!settings.original.empty()) return tiff_rewriter(sink, settings);
  return std::make_unique<tiff::NewFileWriter>(tiff::describe_raw, sink, settings.name);
}

}  // namespace sureband::cli
