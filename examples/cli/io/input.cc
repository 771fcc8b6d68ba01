#include "examples/cli/io/input.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <limits>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/io/signals.h"

namespace sureband::cli {
namespace {

// Small, because the part of a frame that is fetched along with its header is copied twice.
constexpr size_t kFetchBytes = 4096;

}  // namespace

Input::Input(const std::string& path)
    : descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY)) {
  if (descriptor_ < 0) throw_system_error("cannot open", errno);
}

Input::~Input() {
  forget_input(descriptor_);
  if (mapping_ != nullptr) munmap(mapping_, mapping_bytes_);
  if (descriptor_ >= 0) close(descriptor_);
}

size_t Input::read_once(void* destination, size_t count) const {
  if (descriptor_ < 0) return 0;
  for (;;) {
    const ssize_t got = ::read(descriptor_, destination, count);
    if (got >= 0) return static_cast<size_t>(got);
    if (errno != EINTR) throw_system_error("cannot read", errno);
  }
}

std::string_view Input::peek(size_t count) {
  while (descriptor_ >= 0 && ahead_.size() < count) {
    const size_t kept = ahead_.size();
    buffer_.erase(0, buffer_.size() - kept);
    const size_t wanted = std::clamp(kept, kFetchBytes, 16 * kFetchBytes);
    buffer_.resize(kept + wanted);
    buffer_.resize(kept + read_once(&buffer_[kept], wanted));
    ahead_ = buffer_;
    if (ahead_.size() == kept) break;
  }
  return ahead_.substr(0, count);
}

int Input::peek_byte() {
  const std::string_view next = peek(1);
  return next.empty() ? kEnd : static_cast<uint8_t>(next[0]);
}

int Input::get() {
  const int byte = peek_byte();
  if (byte != kEnd) skip(1);
  return byte;
}

size_t Input::read(uint8_t* destination, size_t count) {
  size_t done = std::min(count, ahead_.size());
  std::copy_n(ahead_.data(), done, destination);
  skip(done);
  while (done < count) {
    const size_t got = read_once(destination + done, count - done);
    if (got == 0) break;
    done += got;
  }
  return done;
}

size_t Input::read_some(uint8_t* destination, size_t count) {
  if (ahead_.empty()) return read_once(destination, count);
  return read(destination, std::min(count, ahead_.size()));
}

void Input::seek_from_end(uint64_t bytes) {
  if (lseek(descriptor_, -static_cast<off_t>(bytes), SEEK_END) < 0) {
    throw_system_error("cannot read", errno);
  }
  ahead_ = {};
}

void Input::end_on_signal() const {
  if (descriptor_ >= 0 && !remaining()) end_input_on_signal(descriptor_);
}

std::string_view Input::peek_rest() {
  // Mapping keeps a long stack of pages out of the heap.
  struct stat status {};
  const auto left = remaining();
  if (descriptor_ >= 0 && left && fstat(descriptor_, &status) == 0 &&
      *left == static_cast<uint64_t>(status.st_size) && *left == static_cast<size_t>(*left)) {
    mapping_bytes_ = static_cast<size_t>(*left);
    void* mapping = mmap(nullptr, mapping_bytes_, PROT_READ, MAP_PRIVATE, descriptor_, 0);
    if (mapping != MAP_FAILED) {
      mapping_ = mapping;
      close(std::exchange(descriptor_, -1));
      ahead_ = {static_cast<const char*>(mapping), mapping_bytes_};
    }
  }
  peek(std::numeric_limits<size_t>::max());
  if (descriptor_ >= 0) close(std::exchange(descriptor_, -1));
  return ahead_;
}

std::string_view Input::read_rest() {
  peek_rest();
  return std::exchange(ahead_, {});
}

std::optional<uint64_t> Input::remaining() const {
  if (descriptor_ < 0) return ahead_.size();
  struct stat status {};
  if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  const off_t position = lseek(descriptor_, 0, SEEK_CUR);
  if (position < 0 || position > status.st_size) return std::nullopt;
  return static_cast<uint64_t>(status.st_size - position) + ahead_.size();
}

}  // namespace sureband::cli
