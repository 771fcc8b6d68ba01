#include "examples/cli/io/job_output.h"

#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/frame/video_colour.h"
#include "examples/cli/text.h"

namespace sureband::cli {

JobOutput::JobOutput(const std::string& path, const FileType* type, const Encoding& encoding,
                     const FrameInput& input, Warn warn)
    : type_(type),
      encoding_(encoding),
      input_(input),
      warn_(std::move(warn)),
      numbered_(NumberedName::of_output(path, input.given_path())),
      name_(path == "-" ? "standard output" : path),
      frame_path_(path) {
  if (!numbered_) open(!input.is_numbered() || input.file_count() == 1);
}

void JobOutput::open(bool whole_original) {
  file_.emplace(frame_path_, type_ != nullptr ? *type_ : input_.type(), encoding_,
                FrameSource{&input_, whole_original},
                [this](const std::string& text) { warn_once(text); });
}

void JobOutput::warn_once(const std::string& text) {
  if (warned_.insert(text).second) warn_(name_ + ": " + text);
}

// Between two single files a change of colour model is refused, as any loss is. But a video in
// numbered pictures or in RGB has no other way to or from Y4M, and a picture in YCbCr shows as RGB.
bool JobOutput::needs_conversion(const Shape& shape) const {
  const FrameOutput& file = file_.value();
  if (shape.is_float() || file.edits_original()) return false;
  if (file.type().name == "y4m") {
    return (input_.is_numbered() || input_.video_source() != nullptr) && !shape.has_alpha() &&
           !shape.is_yuv() && !is_y4m_grey(shape);
  }
  return shape.is_yuv() && !file.type().has(kVideo) && (numbered_ || !input_.type().has(kVideo));
}

const Frame& JobOutput::converted(const Frame& frame) {
  const Shape& shape = frame.shape();
  if (!needs_conversion(shape)) return frame;
  if (shape.is_yuv()) {
    const char* matrix = YuvCoding(frame).matrix_name();
    if (matrix == nullptr) throw Error(name_ + ": cannot make RGB by this colour matrix; use .mkv");
    warn_once(std::string("YUV becomes RGB, by ") + matrix);
  }
  if (shape.is_rgb()) warn_once("RGB becomes YUV 4:4:4, by BT.601 in limited range");
  if (shape.is_bayer()) warn_once("the Bayer mosaic becomes grey");
  (shape.is_yuv() ? convert_to_rgb : convert_for_y4m)(frame, converted_);
  return converted_;
}

// A video file may change its size midway, which Y4M and headerless frames cannot.
const Frame& JobOutput::like_the_first(const Frame& frame) {
  const FileType& type = file_.value().type();
  if (numbered_ || input_.video_source() == nullptr || !type.has(kVideo) || type.name == "video") {
    return frame;
  }
  if (!first_shape_) first_shape_ = frame.shape();
  if (frame.shape() == *first_shape_) return frame;
  warn_once("cannot change size or format midway, so all frames become " +
            first_shape_->description());
#if SUREBAND_HAVE_FFMPEG
  scale_video_frame(frame, *first_shape_, scaled_);
#endif
  return scaled_;
}

void JobOutput::begin(const Frame& frame) {
  if (numbered_) {
    // As in FFmpeg, frames that have no numbers of their own count from 1.
    frame_path_ = numbered_->path(input_.number().value_or(input_.frames()));
    open(input_.is_numbered() || input_.original_is_one_frame());
  }
  if (!needs_conversion(frame.shape())) file_.value().check_fits(frame);
  file_.value().warn_of_losses(frame.metadata());
}

void JobOutput::write(const Frame& frame) {
  FrameOutput& file = file_.value();
  file.write(like_the_first(converted(frame)));
  if (!numbered_) return;
  file.finish();
  if (file.file().would_replace()) {
    replacements_.push_back(file.release_file());
  } else {
    file.file().commit();
  }
  file_.reset();
}

void JobOutput::finish(const Metadata& last) {
  if (!file_) return;
  file_->warn_of_losses(last);
  file_->finish();
}

void JobOutput::commit() {
  if (file_) file_->file().commit();
  for (const auto& file : replacements_) file->commit();
}

std::string JobOutput::commit_without_replacing() {
  if (file_) return file_->file().commit_without_replacing();
  std::string example;
  for (const auto& file : replacements_) example = file->commit_without_replacing();
  if (replacements_.empty()) return name_;
  return name_ + ", " + std::to_string(replacements_.size()) +
         " of them beside files that were there, as in " + example;
}

}  // namespace sureband::cli
