// TIFF pages in strips or tiles, with their channels together or in planes of their own.
#include <algorithm>
#include <cstring>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/formats/tiff_file.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

// Past what any of libtiff's general-purpose codecs reaches on a blank page.
constexpr uint64_t kMaxCompressionRatio = 65536;

// Below 8 bits and between 8 and 16, samples are packed with the first in the highest bits.
uint32_t packed_code(const uint8_t* row, size_t index, uint32_t bits) {
  uint32_t code = 0;
  for (uint64_t bit = uint64_t{index} * bits; bit < uint64_t{index + 1} * bits; ++bit) {
    code = code << 1 | (uint32_t{row[bit / 8]} >> (7 - bit % 8) & 1);
  }
  return code;
}

class Page {
 public:
  Page(const TiffFile& file, uint64_t file_bytes)
      : file_(file),
        tiff_(file.get()),
        bits_(file.field<uint16_t>(TIFFTAG_BITSPERSAMPLE)),
        samples_(file.field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL)),
        photometric_(photometric()),
        shape_(supported_shape()) {
    static_cast<void>(Arrangement(shape_));
    const bool tiled = TIFFIsTiled(tiff_) != 0;
    block_width_ = tiled ? file.field<uint32_t>(TIFFTAG_TILEWIDTH) : shape_.width;
    block_height_ = tiled ? file.field<uint32_t>(TIFFTAG_TILELENGTH)
                          : std::min(file.field<uint32_t>(TIFFTAG_ROWSPERSTRIP), shape_.height);
    const bool planar = file.field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    block_samples_ = planar ? 1 : samples_;
    const uint64_t row_bytes = (uint64_t{block_width_} * block_samples_ * bits_ + 7) / 8;
    file.require(block_height_ != 0 && row_bytes != 0 &&
                 row_bytes <= (kMaxFrameBytes >> 1) / block_height_);
    block_row_bytes_ = static_cast<size_t>(row_bytes);
    const uint64_t page_bytes = uint64_t{shape_.width} * shape_.height * samples_ * bits_ / 8;
    const bool compressed = file.field<uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE;
    const uint64_t stored_bytes = std::max(page_bytes, row_bytes * block_height_);
    check_claim(shape_, stored_bytes / (compressed ? kMaxCompressionRatio : 1), file_bytes);
  }

  void read(Frame& frame) {
    frame.reshape(shape_);
    block_.resize(block_row_bytes_ * block_height_);
    if (photometric_ == PHOTOMETRIC_PALETTE) {
      file_.require(
          TIFFGetField(tiff_, TIFFTAG_COLORMAP, &palette_[0], &palette_[1], &palette_[2]) == 1);
    }
    for (uint32_t first = 0; first < samples_; first += block_samples_) {
      for (uint64_t y = 0; y < shape_.height; y += block_height_) {
        for (uint64_t x = 0; x < shape_.width; x += block_width_) {
          read_block(static_cast<uint32_t>(x), static_cast<uint32_t>(y), first, frame);
        }
      }
    }
    frame.metadata() = metadata();
  }

 private:
  [[nodiscard]] uint16_t photometric() const {
    uint16_t value = samples_ < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB;
    TIFFGetField(tiff_, TIFFTAG_PHOTOMETRIC, &value);
    if (value != PHOTOMETRIC_YCBCR ||
        file_.field<uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_JPEG ||
        file_.field<uint16_t>(TIFFTAG_PLANARCONFIG) != PLANARCONFIG_CONTIG) {
      return value;
    }
    file_.set(TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    return PHOTOMETRIC_RGB;
  }

  [[nodiscard]] Shape supported_shape() const {
    const auto sample_format = file_.field<uint16_t>(TIFFTAG_SAMPLEFORMAT);
    const bool is_float = sample_format == SAMPLEFORMAT_IEEEFP && bits_ == 32;
    const bool is_unsigned =
        sample_format == SAMPLEFORMAT_UINT || sample_format == SAMPLEFORMAT_VOID;
    if (!is_float && (!is_unsigned || bits_ < 1 || bits_ > 16)) {
      throw Error(
          "TIFF samples must be unsigned with up to 16 bits, or 32-bit floats; these have " +
          counted(bits_, "bit") + " and sample format " + std::to_string(sample_format));
    }
    const bool grey = photometric_ == PHOTOMETRIC_MINISBLACK ||
                      (photometric_ == PHOTOMETRIC_MINISWHITE && !is_float);
    const bool indexed = photometric_ == PHOTOMETRIC_PALETTE && samples_ == 1 && bits_ <= 8;
    if (!(grey && (samples_ == 1 || samples_ == 2)) && !indexed &&
        !(photometric_ == PHOTOMETRIC_RGB && (samples_ == 3 || samples_ == 4))) {
      throw Error(
          "a TIFF page must be grey, RGB or a palette, with at most one alpha channel; "
          "this one has " +
          counted(samples_, "channel") + " and photometric interpretation " +
          std::to_string(photometric_));
    }
    uint8_t* dng_version = nullptr;
    if (TIFFGetField(tiff_, TIFFTAG_DNGVERSION, &dng_version) == 1) {
      throw Error("DNG is not supported; extract its Bayer frame and give --format and --size");
    }
    const uint32_t white = is_float ? 0 : (1U << (indexed ? 8 : bits_)) - 1;
    return Shape::picture(file_.field<uint32_t>(TIFFTAG_IMAGEWIDTH),
                          file_.field<uint32_t>(TIFFTAG_IMAGELENGTH), indexed ? 3 : samples_,
                          white);
  }

  void read_block(uint32_t x, uint32_t y, uint32_t first_sample, Frame& frame) {
    const uint32_t rows = std::min(block_height_, shape_.height - y);
    const auto plane = static_cast<uint16_t>(first_sample);
    const auto room = static_cast<tmsize_t>(block_.size());
    const tmsize_t got =
        TIFFIsTiled(tiff_) != 0
            ? TIFFReadEncodedTile(tiff_, TIFFComputeTile(tiff_, x, y, 0, plane), block_.data(),
                                  room)
            : TIFFReadEncodedStrip(tiff_, TIFFComputeStrip(tiff_, y, plane), block_.data(), room);
    file_.require(got >= static_cast<tmsize_t>(rows * block_row_bytes_));
    const size_t pixel_bytes = frame.arrangement().planes[0].row_bytes / shape_.width;
    for (uint32_t i = 0; i < rows; ++i) {
      place_row(block_.data() + i * block_row_bytes_, std::min(block_width_, shape_.width - x),
                first_sample, frame.row(y + i) + x * pixel_bytes);
    }
  }

  void place_row(const uint8_t* from, size_t pixels, uint32_t first_sample, uint8_t* to) const {
    const size_t bytes = shape_.sample_bytes();
    const bool whole_bytes = bits_ % 8 == 0;
    const bool direct = photometric_ == PHOTOMETRIC_MINISBLACK || photometric_ == PHOTOMETRIC_RGB;
    if (whole_bytes && direct && block_samples_ == samples_) {
      std::memcpy(to, from, pixels * samples_ * bytes);
      return;
    }
    for (size_t i = 0; i < pixels * block_samples_; ++i) {
      const size_t index = block_samples_ == samples_ ? i : i * samples_ + first_sample;
      if (shape_.is_float()) {
        std::memcpy(to + index * bytes, from + i * bytes, bytes);
        continue;
      }
      const uint32_t code =
          whole_bytes ? Frame::load_code(from, i, bytes) : packed_code(from, i, bits_);
      if (photometric_ == PHOTOMETRIC_PALETTE) {
        for (size_t c = 0; c < 3; ++c) to[3 * i + c] = static_cast<uint8_t>(palette_[c][code] >> 8);
      } else {
        const bool inverted = photometric_ == PHOTOMETRIC_MINISWHITE && index % samples_ == 0;
        Frame::store_code(to, index, bytes, inverted ? shape_.white - code : code);
      }
    }
  }

  [[nodiscard]] Metadata metadata() const {
    Metadata kept;
    uint32_t profile_bytes = 0;
    const char* text = nullptr;
    if (TIFFGetField(tiff_, TIFFTAG_ICCPROFILE, &profile_bytes, &text) == 1) {
      kept.icc_profile.assign(text, profile_bytes);
    }
    TIFFGetField(tiff_, TIFFTAG_ORIENTATION, &kept.orientation);
    uint16_t extra_count = 0;
    const uint16_t* extras = nullptr;
    TIFFGetField(tiff_, TIFFTAG_EXTRASAMPLES, &extra_count, &extras);
    kept.premultiplied = extra_count == 1 && extras[0] == EXTRASAMPLE_ASSOCALPHA;
    kept.tiff.big = TIFFIsBigTIFF(tiff_) != 0;
    kept.tiff.compression = file_.field<uint16_t>(TIFFTAG_COMPRESSION);
    kept.tiff.resolution_unit = file_.field<uint16_t>(TIFFTAG_RESOLUTIONUNIT);
    TIFFGetField(tiff_, TIFFTAG_XRESOLUTION, &kept.tiff.resolution[0]);
    TIFFGetField(tiff_, TIFFTAG_YRESOLUTION, &kept.tiff.resolution[1]);
    for (const uint32_t tag : kTiffTextTags) {
      if (TIFFGetField(tiff_, tag, &text) == 1) kept.tiff.texts.push_back({tag, text});
    }
    return kept;
  }

  const TiffFile& file_;
  TIFF* tiff_;
  uint32_t bits_;
  uint32_t samples_;
  uint16_t photometric_;
  Shape shape_;
  uint32_t block_width_ = 0;  // A block is a strip or a tile.
  uint32_t block_height_ = 0;
  uint32_t block_samples_ = 0;
  size_t block_row_bytes_ = 0;
  Buffer block_;
  const uint16_t* palette_[3] = {};
};

class TiffReader final : public Reader {
 public:
  explicit TiffReader(std::string_view bytes) : file_(bytes), file_bytes_(bytes.size()) {}

  bool read(Frame& frame) override {
    if (started_) {
      if (TIFFLastDirectory(file_.get()) != 0) return false;
      file_.require(TIFFReadDirectory(file_.get()) == 1);
    } else {
      refuse_unlisted_pages();
    }
    started_ = true;
    Page(file_, file_bytes_).read(frame);
    // A classic file ends at 4 GiB, and the result may pack less well than the input did.
    if (file_bytes_ > kMaxFrameBytes / 4) frame.metadata().tiff.big = true;
    return true;
  }

 private:
  // ImageJ can list the first page alone, and state the number of the others in its description.
  void refuse_unlisted_pages() const {
    const char* text = file_.field<const char*>(TIFFTAG_IMAGEDESCRIPTION);
    const std::string_view description = text == nullptr ? "" : text;
    if (TIFFLastDirectory(file_.get()) != 0 && starts_with(description, "ImageJ=") &&
        description.find("\nimages=") != std::string_view::npos &&
        description.find("\nimages=1\n") == std::string_view::npos) {
      throw Error("this ImageJ stack lists only its first page; save it as BigTIFF or raw data");
    }
  }

  TiffFile file_;
  uint64_t file_bytes_;
  bool started_ = false;
};

}  // namespace

std::unique_ptr<Reader> tiff_reader(Input& input) {
  return std::make_unique<TiffReader>(input.read_rest());
}

}  // namespace sureband::cli
