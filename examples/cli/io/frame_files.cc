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
    : name_(path == "-" ? "standard input" : path) {
  naming(name_, [&] {
    input_ = std::make_unique<Input>(path);
    type_ = headerless ? type_named("raw") : &type_of_content(*input_);
    type_->require_codec();
    reader_ = headerless ? headerless_reader(*input_, *headerless) : type_->reader(*input_);
  });
}

bool FrameInput::read(Frame& frame) {
  return naming(name_, [&] {
    const bool found = reader_->read(frame);
    if (found) ++frames_;
    if (frames_ == 0) throw Error("there is no frame after the header");
    return found;
  });
}

FrameOutput::FrameOutput(const std::string& path, const FileType& type, uint32_t jpeg_quality,
                         const FrameInput* source, Warn warn)
    : type_(type),
      same_type_(source != nullptr && &source->type() == &type),
      edits_original_(same_type_ && !source->original().empty()),
      warn_(std::move(warn)),
      output_(path) {
  naming(output_.name(), [&] {
    type.require_codec();
    if (output_.is_terminal()) throw Error("will not write a picture to a terminal");
  });
  writer_ = type.writer(output_, {output_.name(), extension_of(path), jpeg_quality,
                                  edits_original_ ? source->original() : std::string_view(),
                                  [this](const std::string& text) { warn_once(text); }});
}

void FrameOutput::warn_once(const std::string& text) {
  if (warn_ && warned_.insert(text).second) warn_(output_.name() + ": " + text);
}

void FrameOutput::warn_of_losses(const Metadata& metadata) {
  const Occasion never = same_type_ ? Occasion::other_type : Occasion::same_type;
  for (const auto& [occasion, text] : metadata.warnings) {
    if (occasion != never) warn_once(text);
  }
  const auto check = [&](bool present, Trait trait, const char* what) {
    if (present && !type_.has(trait))
      warn_once(std::string(type_.title) + " cannot hold the " + what);
  };
  check(!metadata.icc_profile.empty(), kProfileAndOrientation, "ICC profile");
  check(metadata.orientation > 1, kProfileAndOrientation, "orientation");
  if (!metadata.exif.empty() && !type_.has(kExif)) warn_once("cannot keep the Exif data");
}

void FrameOutput::check_fits(const Frame& frame) const {
  const auto require = [&](bool needed, Trait trait, const char* what, const char* instead) {
    if (!needed || type_.has(trait)) return;
    throw Error(output_.name() + ": " + std::string(type_.title) + " cannot hold " + what +
                "; use " + instead);
  };
  const Shape& shape = frame.shape();
  if (edits_original_) return;  // Each frame goes back where it was.
  if (shape.has_more_digits_than_floats() ||
      (shape.stored_as != StoredAs::it_is && type_.name != "pfm")) {
    throw Error(output_.name() + ": " + std::string(type_.title) + " cannot hold " +
                shape.description() + " samples; use .tif");
  }
  require(shape.is_yuv(), kVideo, "YUV frames", ".y4m or .yuv");
  require(shape.is_float(), kFloats, "floats", ".tif or .pfm");
  require(shape.format.bits > 8, kDeep, "more than 8 bits", ".png or .tif");
  require(shape.has_alpha(), kAlpha, "alpha", ".png or .tif");
  require(frame.metadata().premultiplied, kPremultipliedAlpha, "premultiplied alpha", ".tif");
  require(has_frame_, kManyFrames, "more than one frame", ".tif or .y4m");
}

void FrameOutput::write(const Frame& frame) {
  check_fits(frame);
  const bool colour = !same_type_ && !frame.metadata().colour_table.empty();
  if (colour) apply_colour_table(frame, coloured_);
  writer_->write(colour ? coloured_ : frame);
  has_frame_ = true;
}

void FrameOutput::finish() {
  writer_->finish();
  output_.flush();
}

}  // namespace sureband::cli
