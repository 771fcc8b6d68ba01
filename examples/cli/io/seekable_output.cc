#include "examples/cli/io/seekable_output.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <utility>

#include "examples/cli/error.h"

namespace sureband::cli {
namespace {

constexpr size_t kBlockBytes = 65536;

}  // namespace

SeekableOutput::SeekableOutput(Sink& sink, std::string name)
    : sink_(sink), name_(std::move(name)), descriptor_(sink.seekable_descriptor()) {
  if (descriptor_ >= 0) return;
  spool_.reset(std::tmpfile());
  if (!spool_) throw_system_error("cannot create a temporary file", errno);
  descriptor_ = fileno(spool_.get());
}

void SeekableOutput::fail() const {
  const int number = errno;
  throw_system_error(name_ + ": cannot write", number);
}

void SeekableOutput::write_at(uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) fail();
    bytes.remove_prefix(static_cast<size_t>(written));
    offset += static_cast<uint64_t>(written);
  }
}

size_t SeekableOutput::read_at(uint64_t offset, uint8_t* destination, size_t count) const {
  const ssize_t got = pread(descriptor_, destination, count, static_cast<off_t>(offset));
  if (got < 0) fail();
  return static_cast<size_t>(got);
}

void SeekableOutput::clear(uint64_t offset, uint64_t bytes) {
  static constexpr std::array<char, 4096> kZeros{};
  for (uint64_t done = 0; done < bytes; done += kZeros.size()) {
    const auto count = static_cast<size_t>(std::min<uint64_t>(kZeros.size(), bytes - done));
    write_at(offset + done, {kZeros.data(), count});
  }
}

void SeekableOutput::finish(std::optional<uint64_t> size) {
  if (size && ftruncate(descriptor_, static_cast<off_t>(*size)) != 0) fail();
  if (!spool_) return;
  std::rewind(spool_.get());
  std::array<char, kBlockBytes> block{};
  while (const size_t count = std::fread(block.data(), 1, block.size(), spool_.get())) {
    sink_.write(block.data(), count);
  }
  if (std::ferror(spool_.get()) != 0) throw_system_error("cannot read a temporary file", errno);
}

}  // namespace sureband::cli
