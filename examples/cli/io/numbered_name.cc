#include "examples/cli/io/numbered_name.h"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <string_view>

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

namespace fs = std::filesystem;

struct Placeholder {
  size_t length;
  size_t digits;
};

// Names such as 50%done.png and my%20dog.png are common. So a placeholder without a leading zero
// has at most one digit, and where `in_doubt` it must end a word.
std::optional<Placeholder> placeholder_at(std::string_view text, bool in_doubt) {
  const size_t end = text.find_first_not_of("0123456789", 1);
  if (text[0] != '%' || end == std::string_view::npos || text[end] != 'd') return std::nullopt;
  const std::string_view width = text.substr(1, end - 1);
  const std::string next = lower_case(text.substr(end + 1, 1));
  const bool ends_word = next.find_first_of("abcdefghijklmnopqrstuvwxyz0123456789") != 0;
  const bool padded = width.size() >= 2 && width.size() <= 3 && width[0] == '0';
  if (!padded && (width.size() > 1 || (in_doubt && !ends_word))) return std::nullopt;
  return Placeholder{end + 1, parse_whole(width).value_or(0)};
}

bool exists(const std::string& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

}  // namespace

std::optional<NumberedName> NumberedName::parse(const std::string& path, bool in_doubt) {
  NumberedName name;
  name.folder_ = path.substr(0, path.rfind('/') + 1);
  bool found = false;
  for (auto rest = std::string_view(path).substr(name.folder_.size()); !rest.empty();) {
    if (const auto placeholder = placeholder_at(rest, in_doubt)) {
      if (found) throw UsageError(path + ": a name may have only one place for a number");
      found = true;
      name.digits_ = placeholder->digits;
      rest.remove_prefix(placeholder->length);
    } else {
      (found ? name.after_ : name.before_) += rest[0];
      rest.remove_prefix(starts_with(rest, "%%") ? 2 : 1);
    }
  }
  return found ? std::optional(name) : std::nullopt;
}

std::optional<NumberedName> NumberedName::of(const std::string& path) {
  return exists(path) ? std::nullopt : parse(path, false);
}

std::optional<NumberedName> NumberedName::of_output(const std::string& path,
                                                    const std::string& input) {
  if (of(input)) return of(path);
  const std::string input_name = fs::path(input).filename();
  for (size_t i = 0; i < input_name.size(); ++i) {
    if (placeholder_at(std::string_view(input_name).substr(i), true)) return std::nullopt;
  }
  return exists(path) ? std::nullopt : parse(path, true);
}

std::string NumberedName::file_name(uint64_t number) const {
  const std::string text = std::to_string(number);
  return before_ + std::string(digits_ - std::min(digits_, text.size()), '0') + text + after_;
}

std::string NumberedName::path(uint64_t number) const { return folder_ + file_name(number); }

std::optional<uint64_t> NumberedName::number_of(const std::string& name) const {
  if (name.size() <= before_.size() + after_.size()) return std::nullopt;
  uint64_t number = 0;
  std::from_chars(name.data() + before_.size(), name.data() + name.size() - after_.size(), number);
  return name == file_name(number) ? std::optional(number) : std::nullopt;
}

std::vector<uint64_t> NumberedName::list() const {
  std::vector<uint64_t> numbers;
  std::error_code error;
  fs::directory_iterator entry(folder_.empty() ? "." : folder_, error);
  for (; !error && entry != fs::directory_iterator(); entry.increment(error)) {
    if (const auto number = number_of(entry->path().filename())) numbers.push_back(*number);
  }
  if (error) throw_system_error("cannot list the folder " + folder_, error.value());
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

std::vector<std::string> describe_gaps(const NumberedName& name,
                                       const std::vector<uint64_t>& numbers) {
  constexpr size_t kMostLines = 10;
  std::vector<std::string> lines;
  uint64_t unnamed = 0;
  for (size_t i = 1; i < numbers.size(); ++i) {
    const uint64_t first = numbers[i - 1] + 1;
    const uint64_t last = numbers[i] - 1;
    if (first > last) continue;
    if (lines.size() == kMostLines) {
      ++unnamed;
    } else {
      lines.push_back("a gap in the numbers: " + name.path(first) +
                      (first == last ? " is missing" : " to " + name.path(last) + " are missing"));
    }
  }
  if (unnamed != 0) lines.push_back("and " + counted(unnamed, "more gap"));
  return lines;
}

}  // namespace sureband::cli
