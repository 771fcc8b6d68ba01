// Named files of frames, of whatever type.
#ifndef SUREBAND_EXAMPLES_CLI_IO_FRAME_FILES_H_
#define SUREBAND_EXAMPLES_CLI_IO_FRAME_FILES_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "examples/cli/formats/file_type.h"
#include "examples/cli/io/output.h"

namespace sureband::cli {

class FrameInput {
 public:
  // With a shape the frames are headerless. Otherwise the content says what they are.
  FrameInput(const std::string& path, const std::optional<Shape>& headerless);

  // False after the last frame. A file with no frame at all is an error.
  bool read(Frame& frame);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const FileType& type() const { return *type_; }
  [[nodiscard]] std::string_view original() const { return reader_->original(); }
  [[nodiscard]] uint64_t frames() const { return frames_; }

 private:
  std::string name_;
  std::unique_ptr<Input> input_;
  const FileType* type_ = nullptr;
  std::unique_ptr<Reader> reader_;
  uint64_t frames_ = 0;
};

class FrameOutput {
 public:
  // With a source, this is to get each of its frames, and `warn` hears once of each thing lost.
  FrameOutput(const std::string& path, const FileType& type, uint32_t jpeg_quality,
              const FrameInput* source = nullptr, Warn warn = {});

  // Refuses a next frame that would lose depth or alpha, or that there is no room for.
  void check_fits(const Frame& frame) const;
  void write(const Frame& frame);
  void warn_of_losses(const Metadata& metadata);
  // Ends the writing. The caller then commits file().
  void finish();

  [[nodiscard]] Output& file() { return output_; }
  [[nodiscard]] const FileType& type() const { return type_; }

 private:
  void warn_once(const std::string& text);

  const FileType& type_;
  bool same_type_;
  bool edits_original_;
  Warn warn_;
  std::set<std::string> warned_;
  Output output_;
  std::unique_ptr<Writer> writer_;
  bool has_frame_ = false;
  Frame coloured_;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_IO_FRAME_FILES_H_
