// An open libtiff handle whose failures become exceptions.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_FILE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_FILE_H_

#include <tiffio.h>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace sureband::cli {

// The text tags that are copied from page to page.
inline constexpr std::array<uint32_t, 8> kTiffTextTags = {
    TIFFTAG_ARTIST, TIFFTAG_COPYRIGHT, TIFFTAG_DATETIME, TIFFTAG_DOCUMENTNAME,
    TIFFTAG_MAKE,   TIFFTAG_MODEL,     TIFFTAG_PAGENAME, TIFFTAG_IMAGEDESCRIPTION};

class TiffFile {
 public:
  // For reading. The bytes must outlive this object.
  explicit TiffFile(std::string_view bytes);
  // For writing, through a copy of the descriptor.
  TiffFile(int descriptor, bool big, const std::string& name);
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;
  ~TiffFile();

  [[nodiscard]] TIFF* get() const { return tiff_; }

  // The tag's value, or else its default, or else zero.
  template <typename Value>
  [[nodiscard]] Value field(uint32_t tag) const {
    Value value{};
    TIFFGetFieldDefaulted(tiff_, tag, &value);
    return value;
  }

  template <typename... Values>
  void set(uint32_t tag, Values... values) const {
    require(TIFFSetField(tiff_, tag, values...) == 1);
  }

  // Throws with libtiff's first complaint since the last call.
  void require(bool success) const;

 private:
  static TiffFile& from(thandle_t handle) { return *static_cast<TiffFile*>(handle); }

  std::string context_;
  std::string_view bytes_;
  uint64_t position_ = 0;
  TIFF* tiff_ = nullptr;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_FILE_H_
