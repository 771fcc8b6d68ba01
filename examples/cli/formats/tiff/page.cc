#include "examples/cli/formats/tiff/page.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "examples/cli/formats/codec.h"

namespace sureband::cli::tiff {
namespace {

// Past what any of libtiff's general-purpose codecs reaches on a blank page.
constexpr uint64_t kMaxCompressionRatio = 65536;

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
  } else if (storage_.photometric == PHOTOMETRIC_YCBCR) {
    describe_ycbcr(structure);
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

void Page::check_size(uint64_t file_bytes) const {
  static_cast<void>(Arrangement(shape_));
  const uint64_t row_bytes = storage_.row_bytes();
  handle_.require(storage_.block_height != 0 && row_bytes != 0 &&
                  row_bytes <=
                      (kMaxFrameBytes >> 1) / storage_.block_height / storage_.block_depth);
  const uint32_t pixels_in_unit = storage_.unit_width * storage_.unit_height;
  const double samples_a_pixel =
      storage_.is_subsampled() ? 1 + 2.0 / pixels_in_unit : storage_.samples;
  const double page_bytes =
      0.125 * storage_.bits * samples_a_pixel * storage_.width * storage_.height * storage_.depth;
  const uint64_t stored_bytes =
      std::max(static_cast<uint64_t>(std::min(page_bytes, 0x1p62)),
               row_bytes * (storage_.block_height / storage_.unit_height) * storage_.block_depth);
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
  uint8_t* slice = samples.data() + (slice_ - block.z) * storage_.slice_bytes(block);
  if (shape_.is_yuv()) return for_each_ycbcr_run(block, slice, visit);
  const uint32_t together = storage_.block_samples;
  for (uint64_t y = std::max(block.y, area_.top); y < bottom; ++y) {
    uint8_t* row = slice + (y - block.y) * storage_.row_bytes();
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

// The frame has a plane for each channel. A run is one of a unit's samples, from a row of units.
template <typename Visit>
void Page::for_each_ycbcr_run(const Block& block, uint8_t* slice, const Visit& visit) const {
  const size_t across = storage_.unit_width;
  const size_t down = storage_.unit_height;
  const size_t step = storage_.unit_samples();
  const size_t columns = std::min(storage_.block_width, shape_.width - block.x);
  const size_t rows = std::min(block.rows, shape_.height - block.y);
  const size_t chroma_width = (shape_.width + across - 1) / across;
  const size_t chroma_size = chroma_width * ((shape_.height + down - 1) / down);
  for (size_t top = 0; top < rows; top += down) {
    uint8_t* row = slice + top / down * storage_.row_bytes();
    for (size_t first = 0; first < step; ++first) {
      const size_t place = first + block.first_sample;
      if (place >= across * down) {
        const size_t plane =
            size_t{shape_.width} * shape_.height + (place - across * down) * chroma_size;
        visit(Run{row, (columns + across - 1) / across, first, step,
                  plane + (block.y + top) / down * chroma_width + block.x / across, 1});
      } else if (const size_t x = place % across, y = top + place / across; y < rows) {
        visit(Run{row, (columns + across - 1 - x) / across, first, step,
                  (block.y + y) * shape_.width + block.x + x, across});
      }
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
  if (slice_ < block.z || slice_ - block.z >= storage_.block_depth) return false;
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

void Page::mark_listed_pixels(std::vector<bool>& dead) const {
  for (const Area& area : listed_dead_) {
    dead.resize(size_t{shape_.width} * shape_.height);
    for (size_t y = area.top; y < area.top + area.height; ++y) {
      std::fill_n(dead.begin() + static_cast<ptrdiff_t>(y * shape_.width + area.left), area.width,
                  true);
    }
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

void Page::select(size_t index) {
  if (!bands_.empty()) band_ = bands_[index % bands_.size()];
  slice_ = static_cast<uint32_t>(index / band_count());
}

void Page::read(size_t index, Frame& frame) {
  select(index);
  coding_.origin = 0;
  frame.reshape(shape_);
  Metadata& metadata = frame.metadata();
  if (shape_.has_more_digits_than_floats()) choose_origin(metadata);
  metadata.sensor = sensor_;
  read_runs([&](const Run& run) {
    place(run, frame);
    if (metadata.sensor && coding_.no_data) mark_dead_pixels(run, metadata.sensor->dead);
  });
  if (metadata.sensor) mark_listed_pixels(metadata.sensor->dead);
  fill_last_cells(frame);
  metadata.video.matrix = matrix_;
  metadata.origin = coding_.origin;
  if (!expanded_) metadata.colour_table = colours_;
}

bool Page::update(size_t index, const Frame& frame, const Block& block, Buffer& samples) {
  select(index);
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
