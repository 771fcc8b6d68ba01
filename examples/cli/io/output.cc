#include "examples/cli/io/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <tuple>
#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/io/signals.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

namespace fs = std::filesystem;

// Unlike fs::canonical, this also follows a link whose target is yet to be made.
fs::path follow_links(fs::path path) {
  constexpr int kMaxLinks = 40;
  for (int i = 0; i < kMaxLinks; ++i) {
    std::error_code not_a_link;
    const fs::path target = fs::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

// Such a name stands for a file that the caller has open, and would go on using after a rename.
bool names_a_descriptor(const std::string& path) {
  return path == "/dev/stdout" || path == "/dev/stderr" || starts_with(path, "/dev/fd/") ||
         starts_with(path, "/proc/self/fd/");
}

mode_t new_file_mode() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666 & ~mask;
}

}  // namespace

Output::Output(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (path == "-") {
    descriptor_ = dup(STDOUT_FILENO);
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_NOCTTY);
  } else if (names_a_descriptor(path)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_APPEND);
  } else if (exists ? access(path.c_str(), W_OK) == 0 : errno == ENOENT) {
    target_ = follow_links(path);
    open_temporary();
    // Best effort: only root may give a file away, and FAT has no modes.
    if (exists) std::ignore = fchown(descriptor_, status.st_uid, status.st_gid);
    fchmod(descriptor_, exists ? status.st_mode & 0777 : new_file_mode());
  }
  if (descriptor_ < 0) fail("cannot open for writing");
}

Output::~Output() {
  if (descriptor_ >= 0) close(descriptor_);
  if (temporary_.empty()) return;
  unlink(temporary_.c_str());
  keep_on_signal(temporary_.c_str());
}

void Output::open_temporary() {
  temporary_ = fs::path(target_).replace_filename(".sureband-XXXXXX");
  const SignalsDeferred deferred;
  descriptor_ = mkstemp(temporary_.data());
  if (descriptor_ < 0) fail("cannot create a file in its folder");
  remove_on_signal(temporary_.c_str());
}

void Output::fail(const char* action) const {
  const int number = errno;
  throw_system_error(name_ + ": " + action, number);
}

void Output::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<size_t>(written));
    } else if (errno != EINTR) {
      fail("cannot write");
    }
  }
}

int Output::seekable_descriptor() const { return temporary_.empty() ? -1 : descriptor_; }

bool Output::is_terminal() const { return isatty(descriptor_) != 0; }

void Output::flush() {
  if (descriptor_ < 0) return;
  if (!temporary_.empty() && fsync(descriptor_) != 0 && errno != EINVAL) fail("cannot write");
  if (close(std::exchange(descriptor_, -1)) != 0) fail("cannot write");
}

void Output::commit() {
  flush();
  if (temporary_.empty()) return;
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail("cannot replace");
  keep_on_signal(temporary_.c_str());
  temporary_.clear();
}

bool Output::would_replace() const {
  return !temporary_.empty() && fs::exists(fs::symlink_status(target_));
}

std::string Output::commit_without_replacing() {
  const std::string wanted = target_;
  for (int i = 1; would_replace(); ++i) {
    name_ = target_ = wanted + ".partial" + (i == 1 ? "" : std::to_string(i));
  }
  commit();
  return name_;
}

std::string resolved_path(const std::string& path) {
  std::error_code error;
  return fs::weakly_canonical(fs::absolute(follow_links(path), error), error);
}

bool same_file(const std::string& first, const std::string& second) {
  if (first.empty() || second.empty() || first == "-" || second == "-") return false;
  std::error_code error;
  if (fs::exists(first, error)) {
    return fs::is_regular_file(first, error) && fs::equivalent(first, second, error);
  }
  const std::string resolved = resolved_path(first);
  return !resolved.empty() && resolved == resolved_path(second);
}

}  // namespace sureband::cli
