// A DNG's raw picture in strips or tiles of lossless JPEG, seen as one uncompressed strip. That is
// also how it is written back: LibRaw reads neither uncompressed tiles nor strips that lie apart.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_LOSSLESS_PICTURE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_LOSSLESS_PICTURE_H_

#include <string_view>
#include <vector>

#include "examples/cli/formats/tiff/blocks.h"

namespace sureband::cli::tiff {

class LosslessPicture {
 public:
  // Of the directory that the handle is at. The file must outlive this object.
  LosslessPicture(const Handle& handle, std::string_view file, const Storage& stored);

  [[nodiscard]] const Storage& as_one_strip() const { return strip_; }
  // Where the file has the compressed blocks.
  [[nodiscard]] const std::vector<Extent>& extents() const { return extents_; }
  void decode(Buffer& strip) const;

 private:
  std::string_view file_;
  Storage stored_;
  Storage strip_;
  std::vector<Extent> extents_;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_LOSSLESS_PICTURE_H_
