// One picture of a TIFF or DNG file, and how its blocks map to a frame.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGE_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "examples/cli/formats/tiff/blocks.h"
#include "examples/cli/formats/tiff/dng.h"
#include "examples/cli/formats/tiff/lossless_picture.h"
#include "examples/cli/formats/tiff/samples.h"

namespace sureband::cli::tiff {

class Page {
 public:
  // The handle must stay at this directory. Refuses a picture that no frame can hold.
  Page(const Handle& handle, const Structure& structure, const Directory& directory);

  // More than one if its channels are the bands of a map or the dyes of a microscope.
  [[nodiscard]] size_t band_count() const { return std::max<size_t>(bands_.size(), 1); }
  // Each band of the first slice, and then of the next if the page is a volume.
  [[nodiscard]] size_t frame_count() const { return band_count() * storage_.depth; }

  // Fills in the samples, and the metadata that says what they mean.
  void read(size_t index, Frame& frame);

  void decode(const Block& block, Buffer& samples) const;
  // Puts what has changed in a frame into a decoded block. Returns whether anything had.
  bool update(size_t index, const Frame& frame, const Block& block, Buffer& samples);

  // A palette of unrelated colours: the frame is RGB, and cannot go back into the blocks.
  [[nodiscard]] bool is_expanded() const { return expanded_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const Storage& storage() const { return storage_; }
  // If the file has it in lossless JPEG. storage() then describes the strip that this decodes to.
  [[nodiscard]] const std::optional<LosslessPicture>& lossless() const { return lossless_; }
  [[nodiscard]] const Directory& directory() const { return directory_; }

 private:
  // The samples that one row of a block has in the frame.
  struct Run {
    uint8_t* row;
    size_t count;
    size_t first, step;  // In samples, as are these:
    size_t frame_first, frame_step;

    [[nodiscard]] size_t in_row(size_t i) const { return first + i * step; }
    [[nodiscard]] size_t in_frame(size_t i) const { return frame_first + i * frame_step; }
  };

  void describe_picture(const Structure& structure);
  void describe_ycbcr(const Structure& structure);
  void find_bands(const Structure& structure);
  void describe_raw(const RawTags& tags);
  void select(size_t index);
  void check_size(uint64_t file_bytes) const;
  template <typename Visit>
  void for_each_run(const Block& block, Buffer& samples, const Visit& visit) const;
  template <typename Visit>
  void for_each_ycbcr_run(const Block& block, uint8_t* slice, const Visit& visit) const;
  template <typename Visit>
  void read_runs(const Visit& visit) const;
  [[nodiscard]] bool has_samples_in(const Block& block) const;
  [[nodiscard]] bool is_plain(const Run& run) const;
  [[nodiscard]] bool is_alpha(size_t frame_index) const;
  void choose_origin(Metadata& metadata);
  void place(const Run& run, Frame& frame) const;
  void mark_listed_pixels(std::vector<bool>& dead) const;
  void mark_dead_pixels(const Run& run, std::vector<bool>& dead) const;
  void fill_last_cells(Frame& frame) const;

  const Handle& handle_;
  const Directory& directory_;
  Storage storage_;
  std::optional<LosslessPicture> lossless_;
  Area area_;                     // The part that is denoised.
  std::vector<uint32_t> bands_;   // The channels that are each a frame, if any are.
  std::optional<uint32_t> band_;  // The one in hand.
  uint32_t slice_ = 0;            // Likewise.
  Shape shape_;
  uint8_t matrix_ = kUnspecifiedColour;
  SampleCoding coding_;
  ColourTable colours_;
  bool expanded_ = false;
  std::optional<SensorTags> sensor_;
  std::vector<Area> listed_dead_;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGE_H_
