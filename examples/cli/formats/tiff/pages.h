// Walks through the pictures of a TIFF or DNG file that are to be denoised.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGES_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGES_H_

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "examples/cli/formats/tiff/page.h"

namespace sureband::cli::tiff {

class Pages {
 public:
  // The bytes must outlive this object.
  explicit Pages(std::string_view file);

  // Null after the last. Each page ends the one before.
  Page* next();

  // Where the present page has a block.
  [[nodiscard]] Extent extent_of(const Block& block) const;
  [[nodiscard]] const Structure& structure() const { return structure_; }
  [[nodiscard]] bool has_unlisted_pages() const { return page_bytes_ != 0; }
  // Once a page has been given: how many there are, and which it is.
  [[nodiscard]] uint64_t count() const { return listed_.size() + unlisted_; }
  [[nodiscard]] uint64_t index() const { return next_listed_ - 1 + unlisted_ - unlisted_left_; }
  // Whether a second TIFF file follows this one.
  [[nodiscard]] bool has_joined_file() const;

 private:
  void count_unlisted_pages(const Page& first);

  Structure structure_;
  std::vector<const Directory*> listed_;
  Handle handle_;
  size_t next_listed_ = 0;
  uint64_t unlisted_ = 0;  // These follow the first page, with no directories of their own.
  uint64_t unlisted_left_ = 0;
  uint64_t page_bytes_ = 0;
  uint64_t shift_ = 0;
  std::optional<Page> page_;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_PAGES_H_
