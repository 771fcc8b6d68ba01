#include "examples/cli/io/frame_files.h"

#include <utility>

#include "examples/cli/error.h"
#include "examples/cli/frame/colour_table.h"

namespace sureband::cli {
namespace {

// Puts the file's name before the message of any failure.
template <typename Step>
auto naming(const std::string& name, const Step& step) {
  try {
    return step();
  } catch (const CutShort& error) {
    throw CutShort(name + ": " + error.what());
  } catch (const Error& error) {
    throw Error(name + ": " + error.what());
  }
}

}  // namespace

FrameInput::FrameInput(const std::string& path, const std::optional<Shape>& headerless)
    : given_path_(path),
      headerless_(headerless),
      numbered_(NumberedName::of(path)),
      frame_path_(path) {
  if (numbered_) {
    numbers_ = numbered_->list();
    if (numbers_.empty()) {
      throw Error(path + ": there is no file with a name such as " + numbered_->path(1));
    }
  }
  open();
}

std::vector<std::string> FrameInput::gaps() const {
  return numbered_ ? describe_gaps(*numbered_, numbers_) : std::vector<std::string>();
}

std::optional<double> FrameInput::share_done() const {
  if (numbered_) return static_cast<double>(frames_) / static_cast<double>(numbers_.size());
  if (const auto share = reader_->share_done()) return share;
  if (!input_->can_seek() || file_bytes_ == 0) return std::nullopt;
  return 1 -
         static_cast<double>(input_->remaining().value_or(0)) / static_cast<double>(file_bytes_);
}

void FrameInput::open() {
  if (numbered_) {
    number_ = numbers_[static_cast<size_t>(frames_)];
    frame_path_ = numbered_->path(*number_);
  }
  naming(frame_name(), [&] {
    auto input = std::make_unique<Input>(frame_path_);
    file_bytes_ = input->remaining().value_or(0);
    const FileType* type = headerless_ ? type_named("raw") : &type_of_content(*input);
    type->require_codec();
    // FFmpeg may read seconds of a live stream before it gives the first frame.
    if (type->name == "video") input->end_on_signal();
    reader_ = headerless_ ? headerless_reader(*input, *headerless_) : type->reader(*input);
    input_ = std::move(input);
    type_ = type;
  });
}

bool FrameInput::read_from_file(Frame& frame, bool first) {
  return naming(frame_name(), [&] {
    const bool found = reader_->read(frame);
    if (first && !found) throw Error("there is no frame after the header");
    return found;
  });
}

bool FrameInput::read_numbered(Frame& frame) {
  if (frames_ == numbers_.size()) return false;
  try {
    if (frames_ > 0) open();
    frame.metadata() = {};
    read_from_file(frame, true);
    Frame rest;
    if (read_from_file(rest, false)) {
      throw Error(frame_name() + ": a numbered file must hold one frame, and this has more");
    }
    for (const Warning& warning : rest.metadata().warnings) {
      frame.metadata().warnings.push_back(warning);
    }
  } catch (const Error& error) {
    throw CutShort(error.what());  // The files before this one are good.
  }
  return true;
}

bool FrameInput::read(Frame& frame) {
  const bool found = numbered_ ? read_numbered(frame) : read_from_file(frame, frames_ == 0);
  if (found) ++frames_;
  return found;
}

FrameOutput::FrameOutput(const std::string& path, const FileType& type, const Encoding& encoding,
                         FrameSource source, Warn warn)
    : type_(type),
      source_(source.input),
      edits_original_(source.whole && &source_->type() == &type && !source_->original().empty()),
      warn_(std::move(warn)),
      output_(std::make_unique<Output>(path)) {
  naming(output_->name(), [&] {
    type.require_codec();
    if (output_->is_terminal()) throw Error("will not write a picture to a terminal");
  });
  writer_ = type.writer(*output_, {output_->name(), extension_of(path), encoding,
                                   edits_original_ ? source_->original() : std::string_view(),
                                   source.whole ? source_->video_source() : nullptr, warn_});
}

// A TIFF or DNG that is written afresh loses as much as a file of another type would.
bool FrameOutput::keeps_type() const {
  return edits_original_ ||
         (source_ != nullptr && &source_->type() == &type_ && source_->original().empty());
}

std::unique_ptr<Output> FrameOutput::release_file() {
  writer_.reset();
  return std::move(output_);
}

void FrameOutput::warn_of_losses(const Metadata& metadata) {
  const Occasion never = keeps_type() ? Occasion::other_type : Occasion::same_type;
  for (const auto& [occasion, text] : metadata.warnings) {
    if (occasion != never) warn_(text);
  }
  if (keeps_type()) return;
  const auto check = [&](bool present, Trait trait, const char* what) {
    if (present && !type_.has(trait)) warn_(std::string(type_.title) + " cannot hold the " + what);
  };
  check(!metadata.icc_profile.empty(), kProfileAndOrientation, "ICC profile");
  check(metadata.orientation > 1, kProfileAndOrientation, "orientation");
  if (!metadata.exif.empty() && !type_.has(kExif)) warn_("cannot keep the Exif data");
}

void FrameOutput::check_fits(const Frame& frame) const {
  const auto require = [&](bool needed, Trait trait, const char* what, const char* instead) {
    if (!needed || type_.has(trait)) return;
    throw Error(output_->name() + ": " + std::string(type_.title) + " cannot hold " + what +
                "; use " + instead);
  };
  const Shape& shape = frame.shape();
  if (edits_original_) return;  // Each frame goes back where it was.
  if (type_.name == "bmp" && !frame.metadata().bmp_file.empty() && !has_frame_)
    return;  // Likewise.
  if (shape.stored_as != StoredAs::it_is && type_.name == "tiff") {
    throw Error(output_->name() + ": " + shape.description() +
                " samples can only go back into their own TIFF; number both INPUT and OUTPUT, "
                "or neither");
  }
  if (shape.has_more_digits_than_floats() ||
      (shape.stored_as != StoredAs::it_is && type_.name != "pfm")) {
    throw Error(output_->name() + ": " + std::string(type_.title) + " cannot hold " +
                shape.description() + " samples; use .tif");
  }
  require(shape.is_yuv(), kVideo, "YUV frames",
          ".mp4, .y4m or a numbered name such as out%04d.png");
  require(shape.is_float(), kFloats, "floats", ".tif or .pfm");
  require(shape.format.bits > 8, kDeep, "more than 8 bits", ".png or .tif");
  require(shape.has_alpha(), kAlpha, "alpha", ".png or .tif");
  require(frame.metadata().premultiplied, kPremultipliedAlpha, "premultiplied alpha", ".tif");
  require(has_frame_, kManyFrames, "more than one frame",
          ".mp4, .tif, .y4m or a numbered name such as out%04d.png");
}

void FrameOutput::write(const Frame& frame) {
  check_fits(frame);
  const bool colour = !keeps_type() && !frame.metadata().colour_table.empty();
  if (colour) apply_colour_table(frame, coloured_);
  writer_->write(colour ? coloured_ : frame);
  has_frame_ = true;
}

void FrameOutput::finish() {
  writer_->finish();
  output_->flush();
}

}  // namespace sureband::cli
