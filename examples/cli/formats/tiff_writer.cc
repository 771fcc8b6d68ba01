// TIFF pages in strips, always without loss.
#include <cerrno>
#include <cstdio>
#include <optional>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/tiff_file.h"
#include "examples/cli/frame/channels.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

uint16_t choose_compression(const Metadata& metadata) {
  // ImageJ takes the pages of its own uncompressed stacks to lie end to end, as ours do not.
  for (const auto& text : metadata.tiff.texts) {
    if (starts_with(text.bytes, "ImageJ=")) return COMPRESSION_ADOBE_DEFLATE;
  }
  const uint16_t before = metadata.tiff.compression;
  const bool keep =
      before == COMPRESSION_NONE || before == COMPRESSION_LZW || before == COMPRESSION_PACKBITS;
  return keep ? before : COMPRESSION_ADOBE_DEFLATE;
}

void describe_samples(const TiffFile& file, const Frame& frame, uint32_t channels) {
  const Shape& shape = frame.shape();
  file.set(TIFFTAG_IMAGEWIDTH, shape.width);
  file.set(TIFFTAG_IMAGELENGTH, shape.height);
  file.set(TIFFTAG_SAMPLESPERPIXEL, channels);
  file.set(TIFFTAG_BITSPERSAMPLE, static_cast<int>(8 * shape.sample_bytes()));
  file.set(TIFFTAG_SAMPLEFORMAT, shape.is_float() ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_UINT);
  file.set(TIFFTAG_PHOTOMETRIC, shape.is_rgb() ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
  file.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  if (shape.has_alpha()) {
    const uint16_t kind =
        frame.metadata().premultiplied ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA;
    file.set(TIFFTAG_EXTRASAMPLES, 1, &kind);
  }
  const uint16_t compression = choose_compression(frame.metadata());
  file.set(TIFFTAG_COMPRESSION, compression);
  const bool predicts = compression == COMPRESSION_LZW || compression == COMPRESSION_ADOBE_DEFLATE;
  if (predicts && !shape.is_float()) file.set(TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
  file.set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(file.get(), 0));
}

void describe_metadata(const TiffFile& file, const Metadata& metadata) {
  if (!metadata.icc_profile.empty()) {
    file.set(TIFFTAG_ICCPROFILE, static_cast<uint32_t>(metadata.icc_profile.size()),
             metadata.icc_profile.data());
  }
  if (metadata.orientation != 0) file.set(TIFFTAG_ORIENTATION, metadata.orientation);
  if (metadata.tiff.resolution[0] > 0 && metadata.tiff.resolution[1] > 0) {
    file.set(TIFFTAG_RESOLUTIONUNIT, metadata.tiff.resolution_unit);
    file.set(TIFFTAG_XRESOLUTION, double{metadata.tiff.resolution[0]});
    file.set(TIFFTAG_YRESOLUTION, double{metadata.tiff.resolution[1]});
  }
  for (const auto& text : metadata.tiff.texts) file.set(text.name, text.bytes.c_str());
}

class TiffWriter final : public Writer {
 public:
  TiffWriter(Sink& sink, std::string name) : sink_(sink), name_(std::move(name)) {}

  void write(const Frame& frame) override {
    if (!file_) file_.emplace(seekable_descriptor(), frame.metadata().tiff.big, name_);
    const Shape& shape = frame.shape();
    PictureRows rows(frame, shape.is_float() ? 0 : full_white(shape));
    describe_samples(*file_, frame, rows.channels());
    describe_metadata(*file_, frame.metadata());
    for (uint32_t y = 0; y < shape.height; ++y) {
      file_->require(TIFFWriteScanline(file_->get(), rows.row(y), y, 0) == 1);
    }
    file_->require(TIFFWriteDirectory(file_->get()) == 1);
  }

  void finish() override {
    file_.reset();
    if (!spool_) return;
    std::rewind(spool_.get());
    std::array<char, 65536> block{};
    while (const size_t count = std::fread(block.data(), 1, block.size(), spool_.get())) {
      sink_.write(block.data(), count);
    }
    if (std::ferror(spool_.get()) != 0) throw_system_error("cannot read a temporary file", errno);
  }

 private:
  // libtiff goes back to link each page to the last, so a pipe gets a copy of a finished file.
  int seekable_descriptor() {
    if (sink_.seekable_descriptor() >= 0) return sink_.seekable_descriptor();
    spool_.reset(std::tmpfile());
    if (!spool_) throw_system_error("cannot create a temporary file", errno);
    return fileno(spool_.get());
  }

  Sink& sink_;
  std::string name_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> spool_{nullptr, std::fclose};
  std::optional<TiffFile> file_;
};

}  // namespace

std::unique_ptr<Writer> tiff_writer(Sink& sink, const WriteSettings& settings) {
  return std::make_unique<TiffWriter>(sink, settings.name);
}

}  // namespace sureband::cli
