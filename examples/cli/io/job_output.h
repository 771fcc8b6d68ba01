// Where the denoised frames go: into one file, or each into a numbered file of its own.
#ifndef SUREBAND_EXAMPLES_CLI_IO_JOB_OUTPUT_H_
#define SUREBAND_EXAMPLES_CLI_IO_JOB_OUTPUT_H_

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "examples/cli/io/frame_files.h"

namespace sureband::cli {

class JobOutput {
 public:
  // A null type is that of the input. `warn` hears once of each thing that is lost.
  JobOutput(const std::string& path, const FileType* type, const Encoding& encoding,
            const FrameInput& input, Warn warn);

  // For the frame that the input has just given, before any time is spent on it.
  void begin(const Frame& frame);
  void write(const Frame& frame);
  // `last` has what the input found after its last frame.
  void finish(const Metadata& last);

  // A numbered file that is new appears as soon as it is whole. No file is replaced before this.
  void commit();
  // For an input that broke off: no file is replaced at all. Returns where the frames are.
  std::string commit_without_replacing();

  [[nodiscard]] const std::string& name() const { return name_; }
  // False for a pipe or a device, which has each frame as soon as it is written.
  [[nodiscard]] bool waits_for_commit() {
    return !file_ || file_->file().seekable_descriptor() >= 0;
  }
  // The path of the file that the last frame went to.
  [[nodiscard]] const std::string& frame_path() const { return frame_path_; }

 private:
  void open(bool whole_original);
  void warn_once(const std::string& text);
  [[nodiscard]] bool needs_conversion(const Shape& shape) const;
  const Frame& converted(const Frame& frame);
  const Frame& like_the_first(const Frame& frame);

  const FileType* type_;
  const Encoding& encoding_;
  const FrameInput& input_;
  Warn warn_;
  std::optional<NumberedName> numbered_;
  std::string name_;
  std::string frame_path_;
  std::set<std::string> warned_;
  std::optional<FrameOutput> file_;
  std::vector<std::unique_ptr<Output>> replacements_;  // Whole, and still under temporary names.
  Frame converted_;
  std::optional<Shape> first_shape_;
  Frame scaled_;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_JOB_OUTPUT_H_
