// One picture of a TIFF or DNG file, and how its blocks map to a frame.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "examples/cli/formats/tiff/blocks.h"
#include "examples/cli/formats/tiff/dng.h"
#include "examples/cli/formats/tiff/samples.h"

namespace sureband::cli::tiff {

class Page {
 public:
  // The handle must stay at this directory. Refuses a picture that no frame can hold.
  Page(const Handle& handle, const Structure& structure, const Directory& directory);

  // Fills in the samples, and the metadata that says what they mean.
  void read(Frame& frame);

  // Decodes a block and puts in it what has changed in the frame. Returns whether anything had.
  bool update(const Block& block, const Frame& frame, Buffer& samples);

  // A palette of unrelated colours: the frame is RGB, and cannot go back into the blocks.
  [[nodiscard]] bool is_expanded() const { return expanded_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const Storage& storage() const { return storage_; }
  [[nodiscard]] const Directory& directory() const { return directory_; }

 private:
  // The samples that one row of a block has in the frame.
  struct Run {
    uint8_t* row;
    size_t first, count;             // In that row.
    size_t frame_first, frame_step;  // In samples.
  };

  void describe_picture(const Structure& structure);
  void describe_raw(const RawTags& tags);
  void check_size(uint64_t file_bytes) const;
  template <typename Visit>
  void for_each_run(const Block& block, Buffer& samples, const Visit& visit) const;
  template <typename Visit>
  void read_runs(const Visit& visit) const;
  [[nodiscard]] bool is_alpha(size_t frame_index) const;
  void choose_origin(Metadata& metadata);
  void place(const Run& run, Frame& frame) const;
  void fill_last_cells(Frame& frame) const;

  const Handle& handle_;
  const Directory& directory_;
  Storage storage_;
  Area area_;  // The part that is denoised.
  Shape shape_;
  SampleCoding coding_;
  ColourTable colours_;
  bool expanded_ = false;
  std::optional<SensorTags> sensor_;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGE_H_
