// Named files of frames, of whatever type.
#ifndef SUREBAND_EXAMPLES_CLI_IO_FRAME_FILES_H_
#define SUREBAND_EXAMPLES_CLI_IO_FRAME_FILES_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "examples/cli/formats/file_type.h"
#include "examples/cli/io/numbered_name.h"
#include "examples/cli/io/output.h"

namespace sureband::cli {

// One file, or numbered files that hold a frame each.
class FrameInput {
 public:
  // With a shape the frames are headerless. Otherwise the content says what they are.
  FrameInput(const std::string& path, const std::optional<Shape>& headerless);

  // False after the last frame. A file with no frame at all is an error.
  bool read(Frame& frame);

  [[nodiscard]] const std::string& given_path() const { return given_path_; }
  [[nodiscard]] std::string name() const { return title_of(given_path_); }
  [[nodiscard]] uint64_t frames() const { return frames_; }
  [[nodiscard]] bool is_numbered() const { return numbered_.has_value(); }
  [[nodiscard]] size_t file_count() const { return numbered_ ? numbers_.size() : 1; }
  [[nodiscard]] std::vector<std::string> gaps() const;
  // From 0 to 1, unless the input has no known length.
  [[nodiscard]] std::optional<double> share_done() const;
  void end_on_signal() const { input_->end_on_signal(); }

  // These are of the file that is open: the first, and then that of the last frame.
  [[nodiscard]] const std::string& frame_path() const { return frame_path_; }
  [[nodiscard]] std::string frame_name() const { return title_of(frame_path_); }
  [[nodiscard]] std::optional<uint64_t> number() const { return number_; }
  [[nodiscard]] const FileType& type() const { return *type_; }
  [[nodiscard]] std::string_view original() const { return reader_->original(); }
  [[nodiscard]] bool original_is_one_frame() const { return reader_->original_is_one_frame(); }
  [[nodiscard]] video::Source* video_source() const { return reader_->video_source(); }

 private:
  static std::string title_of(const std::string& path) {
    return path == "-" ? "standard input" : path;
  }
  void open();
  bool read_from_file(Frame& frame, bool first);
  bool read_numbered(Frame& frame);

  std::string given_path_;
  std::optional<Shape> headerless_;
  std::optional<NumberedName> numbered_;
  std::vector<uint64_t> numbers_;
  std::optional<uint64_t> number_;
  std::string frame_path_;
  std::unique_ptr<Input> input_;
  uint64_t file_bytes_ = 0;
  const FileType* type_ = nullptr;
  std::unique_ptr<Reader> reader_;
  uint64_t frames_ = 0;
};

// Where the frames of an output come from.
struct FrameSource {
  const FrameInput* input = nullptr;
  bool whole = false;  // The output gets all the frames of the file that is open, and no others.
};

class FrameOutput {
 public:
  // `warn` hears of each thing that is lost on the way from the source.
  FrameOutput(
      const std::string& path, const FileType& type, const Encoding& encoding,
      FrameSource source = {}, Warn warn = [](const std::string&) {});

  // Refuses a next frame that would lose depth or alpha, or that there is no room for.
  void check_fits(const Frame& frame) const;
  void write(const Frame& frame);
  void warn_of_losses(const Metadata& metadata);
  // Ends the writing. The caller then commits file().
  void finish();

  [[nodiscard]] Output& file() { return *output_; }
  // After finish(), for a caller that will commit the file later.
  std::unique_ptr<Output> release_file();
  [[nodiscard]] const FileType& type() const { return type_; }
  [[nodiscard]] bool edits_original() const { return edits_original_; }

 private:
  [[nodiscard]] bool keeps_type() const;

  const FileType& type_;
  const FrameInput* source_;
  bool edits_original_;
  Warn warn_;
  std::unique_ptr<Output> output_;
  std::unique_ptr<Writer> writer_;
  bool has_frame_ = false;
  Frame coloured_;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_FRAME_FILES_H_
