#include "examples/cli/io/job_output.h"

#include <utility>

#include "examples/cli/frame/video_colour.h"
#include "examples/cli/text.h"

namespace sureband::cli {

JobOutput::JobOutput(const std::string& path, const FileType* type, uint32_t jpeg_quality,
                     const FrameInput& input, Warn warn)
    : type_(type),
      jpeg_quality_(jpeg_quality),
      input_(input),
      warn_(std::move(warn)),
      numbered_(NumberedName::of_output(path, input.given_path())),
      name_(path == "-" ? "standard output" : path),
      frame_path_(path) {
  if (!numbered_) open(!input.is_numbered() || input.file_count() == 1);
}

void JobOutput::open(bool whole_original) {
  file_.emplace(frame_path_, type_ != nullptr ? *type_ : input_.type(), jpeg_quality_,
                FrameSource{&input_, whole_original},
                [this](const std::string& text) { warn_once(text); });
}

void JobOutput::warn_once(const std::string& text) {
  if (warned_.insert(text).second) warn_(name_ + ": " + text);
}

// Between two single files a change of colour model is refused, as any loss is. A video in
// numbered pictures has no other way to or from Y4M.
bool JobOutput::needs_conversion(const Shape& shape) const {
  if (shape.has_alpha() || shape.is_float()) return false;
  const FileType& type = file_.value().type();
  if (type.name == "y4m") return input_.is_numbered() && !shape.is_yuv() && !is_y4m_grey(shape);
  return numbered_ && shape.is_yuv() && !type.has(kVideo);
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
  const Shape& shape = frame.shape();
  if (!needs_conversion(shape)) {
    file.write(frame);
  } else {
    if (shape.is_yuv()) warn_once("YUV becomes RGB, by BT.601");
    if (shape.is_rgb()) warn_once("RGB becomes YUV 4:4:4, by BT.601 in limited range");
    if (shape.is_bayer()) warn_once("the Bayer mosaic becomes grey");
    (shape.is_yuv() ? convert_to_rgb : convert_for_y4m)(frame, converted_);
    file.write(converted_);
  }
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
