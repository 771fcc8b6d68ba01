// A file name with a place for a frame's number, such as in%04d.dng.
#ifndef SUREBAND_EXAMPLES_CLI_IO_NUMBERED_NAME_H_
#define SUREBAND_EXAMPLES_CLI_IO_NUMBERED_NAME_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace sureband::cli {

class NumberedName {
 public:
  // Gives nothing for the name of one file: a file that exists, or a name with no %d, %4d or %04d
  // after its folder. Throws UsageError if it has several.
  static std::optional<NumberedName> of(const std::string& path);
  // The same for a file that is made from `input`. If that is one file whose name only looks
  // numbered, so is this.
  static std::optional<NumberedName> of_output(const std::string& path, const std::string& input);

  [[nodiscard]] std::string path(uint64_t number) const;
  // The number that gives this name to a file in the folder, if any does.
  [[nodiscard]] std::optional<uint64_t> number_of(const std::string& file_name) const;
  // The numbers of the files that are there, in ascending order.
  [[nodiscard]] std::vector<uint64_t> list() const;

 private:
  static std::optional<NumberedName> parse(const std::string& path, bool in_doubt);
  [[nodiscard]] std::string file_name(uint64_t number) const;

  std::string folder_;  // With its last slash.
  std::string before_;
  std::string after_;
  size_t digits_ = 0;  // Shorter numbers get leading zeros.
};

// A line for each run of numbers that an ascending list skips, or for the first few.
std::vector<std::string> describe_gaps(const NumberedName& name,
                                       const std::vector<uint64_t>& numbers);

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_NUMBERED_NAME_H_
