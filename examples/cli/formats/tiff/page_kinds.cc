// The kinds of page that a frame can hold, and the shape of that frame for each.
#include <array>
#include <charconv>
#include <cmath>

#include "examples/cli/error.h"
#include "examples/cli/formats/tiff/page.h"
#include "examples/cli/frame/colour_table.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

using Kind = SampleCoding::Kind;

constexpr uint32_t kNoDataTag = 42113;  // GDAL's.

StoredAs stored_as(const Storage& storage) {
  const uint32_t bits = storage.bits;
  const uint16_t format = storage.sample_format;
  if (format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_VOID) {
    if (bits >= 1 && bits <= 16) return StoredAs::it_is;
    if (bits == 32) return StoredAs::uint32;
  }
  if (format == SAMPLEFORMAT_INT && bits == 8) return StoredAs::int8;
  if (format == SAMPLEFORMAT_INT && bits == 16) return StoredAs::int16;
  if (format == SAMPLEFORMAT_INT && bits == 32) return StoredAs::int32;
  if (format == SAMPLEFORMAT_IEEEFP && bits == 16) return StoredAs::float16;
  if (format == SAMPLEFORMAT_IEEEFP && bits == 32) return StoredAs::it_is;
  if (format == SAMPLEFORMAT_IEEEFP && bits == 64) return StoredAs::float64;
  const char* kind = format == SAMPLEFORMAT_IEEEFP ? "floats" : "integers";
  throw Error(
      "TIFF samples must be unsigned with 1 to 16 or 32 bits, signed with 8, 16 or 32, or floats "
      "with 16, 32 or 64; these are " +
      std::string(format > SAMPLEFORMAT_VOID ? "complex numbers" : kind) + " of " +
      counted(bits, "bit"));
}

std::optional<double> parse_no_data(std::string_view text) {
  text = trimmed(text.substr(0, text.find('\0')));
  if (starts_with(text, "+")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

ColourTable read_colours(const Handle& handle, uint32_t bits) {
  std::array<const uint16_t*, 3> map{};
  handle.require(TIFFGetField(handle.get(), TIFFTAG_COLORMAP, &map[0], &map[1], &map[2]) == 1);
  ColourTable colours(size_t{1} << bits);
  for (size_t i = 0; i < colours.size(); ++i) {
    for (size_t c = 0; c < 3; ++c) colours[i][c] = static_cast<uint8_t>(map[c][i] >> 8);
  }
  return colours;
}

}  // namespace

void Page::describe_picture(const Structure& structure) {
  const StoredAs stored = stored_as(storage_);
  if (storage_.sample_format == SAMPLEFORMAT_INT) coding_.kind = Kind::signed_integer;
  if (storage_.sample_format == SAMPLEFORMAT_IEEEFP) coding_.kind = Kind::real;
  const bool codes = coding_.kind == Kind::unsigned_integer && storage_.bits <= 16;
  const uint16_t photometric = storage_.photometric;
  const uint32_t samples = storage_.samples;
  const bool grey = photometric == PHOTOMETRIC_MINISBLACK || photometric == PHOTOMETRIC_MINISWHITE;
  const bool indexed = photometric == PHOTOMETRIC_PALETTE && samples == 1 && codes;
  if (grey) find_bands(structure);
  if (!grey && !indexed && !(photometric == PHOTOMETRIC_RGB && (samples == 3 || samples == 4))) {
    throw Error(
        "a TIFF page must be grey, RGB with at most one alpha channel, YCbCr or a palette; "
        "this one has " +
        counted(samples, "channel") + " and photometric interpretation " +
        std::to_string(photometric));
  }
  // Nobody quantises to more than 256 colours: a longer table only colours measured levels.
  if (indexed && storage_.bits <= 8) {
    colours_ = read_colours(handle_, storage_.bits);
    expanded_ = !is_ramp(colours_);
    if (expanded_ && storage_.depth * uint64_t{storage_.block_depth} > 1) {
      throw Error("a TIFF volume cannot have a palette of unrelated colours");
    }
  }
  const uint32_t channels = expanded_ ? 3 : samples;
  const uint32_t white = codes ? (1U << (expanded_ ? 8 : storage_.bits)) - 1 : 0;
  shape_ = Shape::picture(area_.width, area_.height, bands_.empty() ? channels : 1, white);
  shape_.stored_as = stored;
  coding_.inverted = codes && photometric == PHOTOMETRIC_MINISWHITE;
  coding_.no_data = parse_no_data(structure.bytes(directory_, kNoDataTag));
}

void Page::describe_ycbcr(const Structure& structure) {
  const Storage& stored = storage_;
  const uint32_t across = stored.unit_width;
  const uint32_t down = stored.unit_height;
  const bool whole_units =
      (stored.block_height % down == 0 || stored.block_height >= stored.height) &&
      (!stored.tiled || stored.block_width % across == 0);
  if (stored.samples != 3 || stored.bits != 8 || stored.sample_format != SAMPLEFORMAT_UINT ||
      across == 3 || (down != 1 && !(across == 2 && down == 2)) || !whole_units ||
      (stored.is_subsampled() &&
       (stored.block_samples != 3 || stored.predictor > PREDICTOR_NONE))) {
    throw Error(
        "YCbCr in a TIFF must be 8-bit 4:4:4, or else interleaved 4:2:2, 4:2:0 or 4:1:1 with no "
        "predictor");
  }
  Layout layout = across == 1 ? Layout::yuv444p : Layout::yuv411p;
  if (across == 2) layout = down == 2 ? Layout::yuv420p : Layout::yuv422p;
  shape_ = Shape::video(area_.width, area_.height, {layout, 8});
  const std::vector<double> levels = structure.reals(directory_, TIFFTAG_REFERENCEBLACKWHITE);
  shape_.full_range = levels.empty() || levels[0] < 8;  // Limited range has its black at 16.
  const std::vector<double> shares = structure.reals(directory_, TIFFTAG_YCBCRCOEFFICIENTS);
  if (!shares.empty() && std::abs(shares[0] - 0.2126) < 0.001) matrix_ = kBt709Matrix;
}

void Page::find_bands(const Structure& structure) {
  const std::vector<uint64_t> extras = structure.wholes(directory_, TIFFTAG_EXTRASAMPLES);
  const uint32_t samples = storage_.samples;
  if (samples == 1 || (samples == 2 && extras != std::vector<uint64_t>{EXTRASAMPLE_UNSPECIFIED}))
    return;
  for (uint32_t i = 0; i < samples; ++i) {
    const size_t from_end = samples - i;
    const bool alpha = i != 0 && from_end <= extras.size() &&
                       extras[extras.size() - from_end] != EXTRASAMPLE_UNSPECIFIED;
    if (!alpha) bands_.push_back(i);
  }
}

void Page::describe_raw(const RawTags& tags) {
  area_ = tags.active;
  // libtiff mends some directories, and may then disagree with the tags.
  handle_.require(storage_.samples == 1 && storage_.depth == 1 && storage_.block_depth == 1 &&
                  !storage_.is_subsampled() && storage_.bits >= 8 && storage_.bits <= 16 &&
                  tags.linear_codes.size() <= size_t{1} << storage_.bits &&
                  uint64_t{area_.left} + area_.width <= storage_.width &&
                  uint64_t{area_.top} + area_.height <= storage_.height);
  shape_ = Shape::picture(area_.width, area_.height, 1, tags.white);
  shape_.format.layout = tags.layout;
  if (shape_.is_bayer()) {
    if (area_.width < 2 || area_.height < 2) throw Error("bad DNG: it has no whole Bayer cell");
    shape_.width += shape_.width % 2;
    shape_.height += shape_.height % 2;
  }
  coding_.set_linear_codes(tags.linear_codes);
  coding_.marks_clipping = true;
  coding_.no_data = tags.dead_pixels.mark;
  sensor_ = tags.sensor;
  listed_dead_ = tags.dead_pixels.listed;
}

}  // namespace sureband::cli::tiff
