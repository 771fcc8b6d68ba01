#include "examples/cli/formats/tiff/page.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <limits>

#include "examples/cli/error.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/frame/colour_table.h"
#include "examples/cli/text.h"

namespace sureband::cli::tiff {
namespace {

using Kind = SampleCoding::Kind;

// Past what any of libtiff's general-purpose codecs reaches on a blank page.
constexpr uint64_t kMaxCompressionRatio = 65536;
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
  if (format == SAMPLEFORMAT_IEEEFP && bits == 32) return StoredAs::it_is;
  if (format == SAMPLEFORMAT_IEEEFP && bits == 64) return StoredAs::float64;
  const char* kind = format == SAMPLEFORMAT_IEEEFP ? "floats" : "integers";
  throw Error(
      "TIFF samples must be unsigned with 1 to 16 or 32 bits, signed with 8, 16 or 32, or floats "
      "with 32 or 64; these are " +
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

double load_sample(const Frame& frame, size_t index) {
  if (!frame.shape().is_float()) return frame.code(index);
  float value = 0;
  std::memcpy(&value, frame.data() + index * sizeof value, sizeof value);
  return value;
}

void store_sample(Frame& frame, size_t index, double sample) {
  if (!frame.shape().is_float()) return frame.set_code(index, static_cast<uint32_t>(sample));
  const auto value = static_cast<float>(sample);
  std::memcpy(frame.data() + index * sizeof value, &value, sizeof value);
}

}  // namespace

Page::Page(const Handle& handle, const Structure& structure, const Directory& directory)
    : handle_(handle),
      directory_(directory),
      storage_(handle, structure, directory),
      area_{0, 0, storage_.width, storage_.height} {
  if (structure.is_dng()) {
    describe_raw(RawTags(structure, directory));
  } else {
    describe_picture(structure);
  }
  coding_.bits = storage_.bits;
  coding_.white = shape_.white;
  check_size(structure.file().size());
  if (!structure.is_dng() || !storage_.compressed()) return;
  // Lossless JPEG takes a bit or more for each sample.
  check_claim(shape_, uint64_t{storage_.width} * storage_.height / 8, structure.file().size());
  storage_ = lossless_.emplace(handle, structure.file(), storage_).as_one_strip();
}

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
        "a TIFF page must be grey, RGB with at most one alpha channel, or a palette; "
        "this one has " +
        counted(samples, "channel") + " and photometric interpretation " +
        std::to_string(photometric));
  }
  // Nobody quantises to more than 256 colours: a longer table only colours measured levels.
  if (indexed && storage_.bits <= 8) {
    colours_ = read_colours(handle_, storage_.bits);
    expanded_ = !is_ramp(colours_);
  }
  const uint32_t channels = expanded_ ? 3 : samples;
  const uint32_t white = codes ? (1U << (expanded_ ? 8 : storage_.bits)) - 1 : 0;
  shape_ = Shape::picture(area_.width, area_.height, bands_.empty() ? channels : 1, white);
  shape_.stored_as = stored;
  coding_.inverted = codes && photometric == PHOTOMETRIC_MINISWHITE;
  coding_.no_data = parse_no_data(structure.bytes(directory_, kNoDataTag));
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
  handle_.require(storage_.samples == 1 && storage_.bits >= 8 && storage_.bits <= 16 &&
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
  coding_.linear_codes = tags.linear_codes;
  coding_.marks_clipping = true;
  coding_.no_data = tags.dead_mark;
  sensor_ = tags.sensor;
}

void Page::check_size(uint64_t file_bytes) const {
  static_cast<void>(Arrangement(shape_));
  const uint64_t row_bytes = storage_.row_bytes();
  handle_.require(storage_.block_height != 0 && row_bytes != 0 &&
                  row_bytes <= (kMaxFrameBytes >> 1) / storage_.block_height);
  const double page_bytes =
      0.125 * storage_.bits * storage_.samples * storage_.width * storage_.height;
  const uint64_t stored_bytes = std::max(static_cast<uint64_t>(std::min(page_bytes, 0x1p62)),
                                         row_bytes * storage_.block_height);
  check_claim(shape_, stored_bytes / (storage_.compressed() ? kMaxCompressionRatio : 1),
              file_bytes);
}

void Page::decode(const Block& block, Buffer& samples) const {
  if (lossless_) return lossless_->decode(samples);
  decode_block(handle_, storage_, block, samples);
}

template <typename Visit>
void Page::for_each_run(const Block& block, Buffer& samples, const Visit& visit) const {
  const uint64_t left = std::max(block.x, area_.left);
  const uint64_t right =
      std::min<uint64_t>(uint64_t{block.x} + storage_.block_width, area_.left + area_.width);
  const uint64_t bottom =
      std::min<uint64_t>(uint64_t{block.y} + block.rows, area_.top + area_.height);
  if (left >= right || !has_samples_in(block)) return;
  const uint32_t together = storage_.block_samples;
  for (uint64_t y = std::max(block.y, area_.top); y < bottom; ++y) {
    uint8_t* row = samples.data() + (y - block.y) * storage_.row_bytes();
    const auto pixels = static_cast<size_t>(right - left);
    const auto first = static_cast<size_t>((left - block.x) * together);
    const auto pixel = static_cast<size_t>((y - area_.top) * shape_.width + (left - area_.left));
    if (band_) {
      visit(Run{row, pixels, first + *band_ - block.first_sample, together, pixel, 1});
    } else {
      visit(Run{row, pixels * together, first, 1, pixel * storage_.samples + block.first_sample,
                storage_.samples / together});
    }
  }
}

template <typename Visit>
void Page::read_runs(const Visit& visit) const {
  Buffer samples;
  storage_.for_each_block([&](const Block& block) {
    if (!has_samples_in(block)) return;
    decode(block, samples);
    for_each_run(block, samples, visit);
  });
}

bool Page::has_samples_in(const Block& block) const {
  return !band_ || storage_.block_samples > 1 || block.first_sample == *band_;
}

bool Page::is_plain(const Run& run) const {
  return !expanded_ && run.step == 1 && run.frame_step == 1 && coding_.is_plain(shape_);
}

bool Page::is_alpha(size_t frame_index) const {
  return shape_.extra_alpha == ExtraAlpha::interleaved && frame_index % 2 == 1;
}

// The filter works in floats, so numbers that are close together and far from zero are moved there.
void Page::choose_origin(Metadata& metadata) {
  double least = std::numeric_limits<double>::infinity();
  double greatest = -least;
  std::vector<double> steps;  // Some of those between neighbours.
  read_runs([&](const Run& run) {
    for (size_t i = 0; i < run.count; ++i) {
      const double number = coding_.load(run.row, run.in_row(i));
      if (!std::isfinite(number) || coding_.is_missing(number)) continue;
      least = std::min(least, number);
      greatest = std::max(greatest, number);
      if (i % 61 != 4) continue;
      const double neighbour = coding_.load(run.row, run.in_row(i) - storage_.block_samples);
      if (std::abs(number - neighbour) > 0) steps.push_back(std::abs(number - neighbour));
    }
  });
  if (least > greatest) return;
  const double nearest = std::clamp(0.0, least, greatest);
  if (std::abs(nearest) / 16 > greatest - least) coding_.origin = nearest;
  if (steps.empty()) return;
  const auto middle = steps.begin() + static_cast<ptrdiff_t>(steps.size() / 2);
  std::nth_element(steps.begin(), middle, steps.end());
  const double reach = std::max(greatest - coding_.origin, coding_.origin - least);
  constexpr double kLeastSigma = 1e-17;  // The library's range.
  if (reach * std::numeric_limits<float>::epsilon() > *middle / 4 || *middle < kLeastSigma ||
      *middle > 1 / kLeastSigma) {
    metadata.warn(Occasion::always,
                  "the samples need more range or precision than the filter's 32-bit floats have, "
                  "so some are denoised coarsely or not at all");
  }
}

void Page::place(const Run& run, Frame& frame) const {
  const size_t bytes = shape_.sample_bytes();
  if (is_plain(run)) {
    std::memcpy(frame.data() + run.frame_first * bytes, run.row + run.first * bytes,
                run.count * bytes);
    return;
  }
  for (size_t i = 0; i < run.count; ++i) {
    const size_t index = run.in_frame(i);
    const double number = coding_.load(run.row, run.in_row(i));
    if (expanded_) {
      std::copy_n(colours_[static_cast<size_t>(number)].data(), 3, frame.data() + 3 * index);
    } else {
      store_sample(frame, index, coding_.to_frame(number, is_alpha(index)));
    }
  }
}

void Page::mark_dead_pixels(const Run& run, std::vector<bool>& dead) const {
  dead.resize(size_t{shape_.width} * shape_.height);
  for (size_t i = 0; i < run.count; ++i) {
    dead[run.in_frame(i)] = coding_.is_missing(coding_.load(run.row, run.in_row(i)));
  }
}

// The library takes whole Bayer cells, so an odd side is made even with samples of like colour.
void Page::fill_last_cells(Frame& frame) const {
  for (size_t y = 1; area_.width < shape_.width && y <= area_.height; ++y) {
    frame.set_code(y * shape_.width - 1, frame.code(y * shape_.width - 3));
  }
  if (area_.height == shape_.height) return;
  std::copy(frame.row(area_.height - 2), frame.row(area_.height - 1), frame.row(area_.height));
}

void Page::read(size_t index, Frame& frame) {
  if (!bands_.empty()) band_ = bands_[index];
  coding_.origin = 0;
  frame.reshape(shape_);
  Metadata& metadata = frame.metadata();
  if (shape_.has_more_digits_than_floats()) choose_origin(metadata);
  metadata.sensor = sensor_;
  read_runs([&](const Run& run) {
    place(run, frame);
    if (metadata.sensor && coding_.no_data) mark_dead_pixels(run, metadata.sensor->dead);
  });
  fill_last_cells(frame);
  metadata.origin = coding_.origin;
  if (!expanded_) metadata.colour_table = colours_;
}

bool Page::update(size_t index, const Frame& frame, const Block& block, Buffer& samples) {
  if (!bands_.empty()) band_ = bands_[index];
  coding_.origin = frame.metadata().origin;
  bool changed = false;
  for_each_run(block, samples, [&](const Run& run) {
    if (is_plain(run)) {
      const size_t bytes = shape_.sample_bytes();
      const uint8_t* from = frame.data() + run.frame_first * bytes;
      uint8_t* to = run.row + run.first * bytes;
      changed = changed || std::memcmp(to, from, run.count * bytes) != 0;
      std::memcpy(to, from, run.count * bytes);
      return;
    }
    for (size_t i = 0; i < run.count; ++i) {
      const size_t at = run.in_frame(i);
      const double number = coding_.load(run.row, run.in_row(i));
      const double result = coding_.from_frame(load_sample(frame, at), number, is_alpha(at));
      if (result == number || std::isnan(result)) continue;
      coding_.store(run.row, run.in_row(i), result);
      changed = true;
    }
  });
  return changed;
}

}  // namespace sureband::cli::tiff
