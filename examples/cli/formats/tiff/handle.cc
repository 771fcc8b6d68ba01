#include "examples/cli/formats/tiff/handle.h"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdarg>
#include <cstdio>

#include "examples/cli/error.h"

namespace sureband::cli::tiff {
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

// Without mapping, and without cutting a long strip into short ones.
Handle::Handle(std::string_view bytes) : context_("bad TIFF"), bytes_(bytes) {
  open_in_memory("rmc");
}

Handle::Handle(std::string& written, bool big_endian)
    : context_("cannot encode TIFF"), written_(&written) {
  open_in_memory(big_endian ? "wb" : "wl");
}

Handle::Handle(int descriptor, const std::string& name)
    : context_(name + ": cannot write"), on_disk_(true) {
  listen();
  const int copy = dup(descriptor);
  tiff_ = TIFFFdOpen(copy, "TIFF", "w");
  if (tiff_ == nullptr) close(copy);
  require(tiff_ != nullptr);
}

void Handle::open_in_memory(const char* mode) {
  listen();
  const auto read = [](thandle_t handle, void* destination, tmsize_t count) -> tmsize_t {
    Handle& file = from(handle);
    const uint64_t start = file.position_ + file.shift_;
    if (start >= file.bytes_.size()) return 0;
    const size_t copied = file.bytes_.copy(static_cast<char*>(destination),
                                           static_cast<size_t>(count), static_cast<size_t>(start));
    file.position_ += copied;
    return static_cast<tmsize_t>(copied);
  };
  const auto write = [](thandle_t handle, void* source, tmsize_t count) -> tmsize_t {
    std::string* written = from(handle).written_;
    if (written == nullptr) return -1;
    try {
      written->append(static_cast<const char*>(source), static_cast<size_t>(count));
    } catch (const std::exception&) {
      return -1;  // An exception must not pass through libtiff.
    }
    return count;
  };
  const auto seek = [](thandle_t handle, toff_t offset, int origin) -> toff_t {
    Handle& file = from(handle);
    if (origin == SEEK_CUR) offset += file.position_;
    if (origin == SEEK_END) offset += file.size();
    return file.position_ = offset;
  };
  tiff_ = TIFFClientOpen(
      "TIFF", mode, this, read, write, seek, [](thandle_t) { return 0; },
      [](thandle_t handle) -> toff_t { return from(handle).size(); }, nullptr, nullptr);
  require(tiff_ != nullptr);
}

Handle::~Handle() { TIFFClose(tiff_); }

void Handle::require(bool success) const {
  const std::string cause = complaint[0] == '\0' ? "damaged or truncated" : complaint.data();
  const int number = complaint[0] == '\0' ? 0 : complaint_errno;
  complaint[0] = '\0';
  errno = 0;
  if (success) return;
  if (on_disk_ && number != 0) throw_system_error(context_, number);
  throw Error(context_ + ": " + cause);
}

}  // namespace sureband::cli::tiff
