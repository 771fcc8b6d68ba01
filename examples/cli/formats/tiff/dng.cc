#include "examples/cli/formats/tiff/dng.h"

#include <tiff.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "examples/cli/error.h"
#include "examples/cli/formats/tiff/dng_levels.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

using Wholes = std::vector<uint64_t>;

constexpr uint32_t kSubTileBlockSizeTag = 50974;
constexpr uint32_t kRowInterleaveTag = 50975;
constexpr uint32_t kColumnInterleaveTag = 52547;

[[noreturn]] void refuse(const std::string& what) {
  throw Error(
      "DNG must be Bayer or mono integers, uncompressed or in lossless JPEG, but this one " + what);
}

std::string compression_name(uint64_t compression) {
  if (compression == COMPRESSION_ADOBE_DEFLATE) return "Deflate";
  if (compression == 34892) return "lossy JPEG";
  if (compression == 52546) return "JPEG XL";
  return "method " + std::to_string(compression);
}

class TagReader {
 public:
  TagReader(const Structure& structure, const Directory& directory)
      : structure_(structure), directory_(directory) {}

  [[nodiscard]] uint64_t whole(uint32_t tag, uint64_t absent) const {
    return structure_.whole(directory_, tag, absent);
  }
  [[nodiscard]] Wholes wholes(uint32_t tag) const { return structure_.wholes(directory_, tag); }
  [[nodiscard]] std::vector<double> reals(uint32_t tag) const {
    return structure_.reals(directory_, tag);
  }

  void require_plain_samples() const {
    if (whole(TIFFTAG_SAMPLESPERPIXEL, 1) != 1) refuse("is demosaiced (linear DNG)");
    if (whole(TIFFTAG_SAMPLEFORMAT, 1) != SAMPLEFORMAT_UINT) refuse("holds floats");
    const uint64_t compression = whole(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    if (compression != COMPRESSION_NONE && compression != COMPRESSION_JPEG) {
      refuse("is compressed with " + compression_name(compression));
    }
    const uint64_t bits = whole(TIFFTAG_BITSPERSAMPLE, 1);
    if (bits < 8 || bits > 16) refuse("has " + counted(bits, "bit") + " a sample, not 8 to 16");
    for (const uint32_t tag : {kSubTileBlockSizeTag, kRowInterleaveTag, kColumnInterleaveTag}) {
      for (const uint64_t factor : wholes(tag)) {
        if (factor != 1) refuse("has interleaved rows or columns");
      }
    }
  }

  [[nodiscard]] Layout layout() const {
    if (whole(TIFFTAG_PHOTOMETRIC, 0) != PHOTOMETRIC_CFA) return Layout::gray;
    if (whole(TIFFTAG_CFALAYOUT, 1) != 1) refuse("has a staggered colour filter");
    const Wholes size = wholes(TIFFTAG_CFAREPEATPATTERNDIM);
    Wholes colours = wholes(TIFFTAG_CFAPATTERN);
    if (colours.empty()) refuse("does not state its colour filter pattern");
    if (std::equal(colours.begin() + 1, colours.end(), colours.begin())) return Layout::gray;
    if (size == Wholes{6, 6}) refuse("has an X-Trans colour filter");
    if (size.size() == 2 && size != Wholes{2, 2}) {
      refuse("has a colour filter of " + std::to_string(size[1]) + "x" + std::to_string(size[0]));
    }
    const Wholes planes = wholes(TIFFTAG_CFAPLANECOLOR);
    for (const Layout bayer : {Layout::rggb, Layout::grbg, Layout::gbrg, Layout::bggr}) {
      if (planes.size() <= 3 && colours == bayer_colours(bayer)) return bayer;
    }
    refuse("has a colour filter that is not a Bayer pattern of red, green and blue");
  }

  [[nodiscard]] Area active_area() const {
    const auto width = static_cast<uint32_t>(whole(TIFFTAG_IMAGEWIDTH, 0));
    const auto height = static_cast<uint32_t>(whole(TIFFTAG_IMAGELENGTH, 0));
    const Wholes edges = wholes(TIFFTAG_ACTIVEAREA);  // Top, left, bottom and right.
    if (edges.empty()) return {0, 0, width, height};
    if (edges.size() != 4 || edges[0] >= edges[2] || edges[1] >= edges[3] || edges[2] > height ||
        edges[3] > width) {
      throw Error("bad DNG: its active area is not inside the picture");
    }
    const auto edge = [&](size_t i) { return static_cast<uint32_t>(edges[i]); };
    return {edge(1), edge(0), edge(3) - edge(1), edge(2) - edge(0)};
  }

 private:
  const Structure& structure_;
  const Directory& directory_;
};

}  // namespace

std::vector<uint64_t> bayer_colours(Layout layout) {
  if (layout == Layout::rggb || layout == Layout::rggb_csi2p) return {0, 1, 1, 2};
  if (layout == Layout::grbg || layout == Layout::grbg_csi2p) return {1, 0, 2, 1};
  if (layout == Layout::gbrg || layout == Layout::gbrg_csi2p) return {1, 2, 0, 1};
  if (layout == Layout::bggr || layout == Layout::bggr_csi2p) return {2, 1, 1, 0};
  return {};
}

RawTags::RawTags(const Structure& structure, const Directory& directory) {
  const TagReader tags(structure, directory);
  tags.require_plain_samples();
  layout = tags.layout();
  active = tags.active_area();

  const uint64_t codes = uint64_t{1} << tags.whole(TIFFTAG_BITSPERSAMPLE, 1);
  linear_codes = tags.wholes(TIFFTAG_LINEARIZATIONTABLE);
  if (linear_codes.size() > codes) linear_codes.resize(static_cast<size_t>(codes));
  const uint64_t top = linear_codes.empty()
                           ? codes - 1
                           : *std::max_element(linear_codes.begin(), linear_codes.end());
  if (top > 65535) throw Error("bad DNG: its linearization table goes past 16 bits");
  const auto greatest = static_cast<double>(top);
  const std::vector<double> whites = tags.reals(TIFFTAG_WHITELEVEL);
  const double stated_white = whites.empty() ? greatest : whites[0];
  const double usable_white = std::floor(std::min(stated_white, greatest));
  read_black(structure, directory, active.width, active.height, sensor);
  if (!(sensor.black_level + 1 <= usable_white)) {
    throw Error("bad DNG: its black level is not below its white level");
  }
  white = static_cast<uint32_t>(usable_white);
  read_noise_profile(structure, directory, std::min(stated_white, 65535.0) - sensor.black_level,
                     bayer_colours(layout), sensor);
  dead_pixels = read_dead_pixels(structure, directory, active);
}

std::vector<const Directory*> raw_directories(const Structure& structure) {
  std::vector<const Directory*> raws;
  std::vector<const Directory*> others;
  for (const Directory& directory : structure.directories()) {
    const TagReader tags(structure, directory);
    if (!directory.has(TIFFTAG_IMAGEWIDTH) || tags.whole(TIFFTAG_SUBFILETYPE, 0) != 0) continue;
    const uint64_t photometric = tags.whole(TIFFTAG_PHOTOMETRIC, 0);
    const bool is_raw = photometric == PHOTOMETRIC_CFA || photometric == kLinearRawPhotometric;
    // A Raspberry Pi can list its raw picture twice, as a SubIFD and as a page.
    const auto same_samples = [&](const Directory* other) {
      return directory.has(TIFFTAG_STRIPOFFSETS) &&
             structure.whole(*other, TIFFTAG_STRIPOFFSETS, 0) ==
                 tags.whole(TIFFTAG_STRIPOFFSETS, 0);
    };
    if (is_raw && (raws.empty() || !same_samples(raws.back()))) raws.push_back(&directory);
    if (photometric == PHOTOMETRIC_MINISBLACK) others.push_back(&directory);
  }
  // Some programs mark a mono sensor's samples as plain grey.
  return raws.empty() && structure.is_dng() ? others : raws;
}

}  // namespace sureband::cli::tiff
