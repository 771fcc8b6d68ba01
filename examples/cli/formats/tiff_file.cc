#include "examples/cli/formats/tiff_file.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdarg>
#include <cstdio>

#include "examples/cli/error.h"

namespace sureband::cli {
namespace {

// Before 4.5, libtiff has only one error handler for the whole process.
std::array<char, 256> complaint{};
int complaint_errno = 0;

__attribute__((format(printf, 2, 0))) void on_error(const char* /*module*/, const char* format,
                                                    va_list arguments) {
  if (complaint[0] != '\0') return;
  complaint_errno = errno;
  std::vsnprintf(complaint.data(), complaint.size(), format, arguments);
}

void listen() {
  TIFFSetErrorHandler(on_error);
  TIFFSetWarningHandler(nullptr);
  complaint[0] = '\0';
  errno = 0;
}

}  // namespace

TiffFile::TiffFile(std::string_view bytes) : context_("bad TIFF"), bytes_(bytes) {
  listen();
  const auto read = [](thandle_t handle, void* destination, tmsize_t count) -> tmsize_t {
    TiffFile& file = from(handle);
    if (file.position_ >= file.bytes_.size()) return 0;
    const size_t copied =
        file.bytes_.copy(static_cast<char*>(destination), static_cast<size_t>(count),
                         static_cast<size_t>(file.position_));
    file.position_ += copied;
    return static_cast<tmsize_t>(copied);
  };
  const auto seek = [](thandle_t handle, toff_t offset, int origin) -> toff_t {
    TiffFile& file = from(handle);
    if (origin == SEEK_CUR) offset += file.position_;
    if (origin == SEEK_END) offset += file.bytes_.size();
    return file.position_ = offset;
  };
  tiff_ = TIFFClientOpen(
      "TIFF", "rm", this, read, [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; }, seek,
      [](thandle_t) { return 0; },
      [](thandle_t handle) -> toff_t { return from(handle).bytes_.size(); }, nullptr, nullptr);
  require(tiff_ != nullptr);
}

TiffFile::TiffFile(int descriptor, bool big, const std::string& name)
    : context_(name + ": cannot write") {
  listen();
  const int copy = dup(descriptor);
  tiff_ = TIFFFdOpen(copy, "TIFF", big ? "w8" : "w");
  if (tiff_ == nullptr) close(copy);
  require(tiff_ != nullptr);
}

TiffFile::~TiffFile() { TIFFClose(tiff_); }

void TiffFile::require(bool success) const {
  const std::string cause = complaint[0] == '\0' ? "damaged or truncated" : complaint.data();
  const int number = complaint[0] == '\0' ? 0 : complaint_errno;
  complaint[0] = '\0';
  errno = 0;
  if (success) return;
  if (bytes_.empty() && number != 0) throw_system_error(context_, number);
  throw Error(context_ + ": " + cause);
}

}  // namespace sureband::cli
