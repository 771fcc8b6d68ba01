#include "examples/cli/path_check.h"

#include <algorithm>
#include <filesystem>
#include <map>

#include "examples/cli/error.h"
#include "examples/cli/io/numbered_name.h"
#include "examples/cli/io/output.h"

namespace sureband::cli {
namespace {

// The file or files that one argument names.
struct Argument {
  Argument(const char* argument_title, const std::string& argument_path,
           std::optional<NumberedName> name = std::nullopt)
      : title(argument_title), path(argument_path), numbered(std::move(name)) {
    if (!numbered) return;
    for (const uint64_t number : numbered->list()) {
      present.emplace(resolved_path(numbered->path(number)), number);
    }
  }

  // Whether a path leads to one of the numbered files, be it there yet or not.
  [[nodiscard]] bool covers(const std::string& other) const {
    if (!numbered || other.empty() || other == "-") return false;
    const std::string resolved = resolved_path(other);
    const auto number = numbered->number_of(std::filesystem::path(resolved).filename());
    return present.count(resolved) != 0 || (number && same_file(numbered->path(*number), other));
  }

  const char* title;
  std::string path;
  std::optional<NumberedName> numbered;
  std::multimap<std::string, uint64_t> present;  // By their resolved paths.
};

void keep_apart(const Argument& first, const Argument& second, bool streams) {
  const bool shared = std::any_of(first.present.begin(), first.present.end(),
                                  [&](const auto& file) { return second.covers(file.first); });
  if (shared || first.covers(second.path) || second.covers(first.path) ||
      same_file(first.path, second.path) || (streams && first.path == "-" && second.path == "-")) {
    throw UsageError(std::string(first.title) + " and " + second.title + " are the same file");
  }
}

void keep_frames_apart(const Argument& input, const Argument& output) {
  if (!input.numbered && !output.numbered) return;
  if (!input.numbered || !output.numbered) return keep_apart(input, output, false);
  for (const auto& file : input.present) {
    const std::string target = output.numbered->path(file.second);
    const auto [first, end] = input.present.equal_range(resolved_path(target));
    for (auto other = first; other != end; ++other) {
      if (other->second == file.second) continue;
      throw UsageError("OUTPUT's " + target + " would replace another frame of INPUT");
    }
  }
}

}  // namespace

void check_paths_apart(const Options& options) {
  const Argument input("INPUT", options.input, NumberedName::of(options.input));
  const Argument output("OUTPUT", options.output,
                        NumberedName::of_output(options.output, options.input));
  const Argument reference("--reference", options.reference, NumberedName::of(options.reference));
  const Argument report("--report", options.report);
  const Argument compare("--compare", options.compare);
  for (const Argument* extra : {&report, &compare}) {
    keep_apart(*extra, input, false);
    keep_apart(*extra, output, true);
    keep_apart(*extra, reference, false);
  }
  keep_apart(report, compare, true);
  keep_apart(reference, output, false);
  if (options.input == "-") keep_apart(reference, input, true);
  keep_frames_apart(input, output);
}

}  // namespace sureband::cli
