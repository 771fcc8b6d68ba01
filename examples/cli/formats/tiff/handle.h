// An open libtiff handle whose failures become exceptions.
#ifndef SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_HANDLE_H_
#define SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_HANDLE_H_

#include <tiffio.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace sureband::cli::tiff {

class Handle {
 public:
  // For reading. The bytes must outlive this object.
  explicit Handle(std::string_view bytes);
  // For writing, through a copy of the descriptor.
  Handle(int descriptor, const std::string& name);
  // For encoding alone: all that libtiff writes is added to `written`.
  Handle(std::string& written, bool big_endian);
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle();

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

  // Takes every read from this much further on: for pages that have no directory of their own.
  void shift_reads(uint64_t bytes) { shift_ = bytes; }

  // Throws with libtiff's first complaint since the last call.
  void require(bool success) const;

 private:
  static Handle& from(thandle_t handle) { return *static_cast<Handle*>(handle); }
  void open_in_memory(const char* mode);
  [[nodiscard]] uint64_t size() const { return written_ ? written_->size() : bytes_.size(); }

  std::string context_;
  std::string_view bytes_;
  std::string* written_ = nullptr;
  bool on_disk_ = false;
  uint64_t position_ = 0;
  uint64_t shift_ = 0;
  TIFF* tiff_ = nullptr;
};

}  // namespace sureband::cli::tiff

#endif  // SUREBAND_EXAMPLES_CLI_FORMATS_TIFF_HANDLE_H_
