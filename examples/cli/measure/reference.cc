#include "examples/cli/measure/reference.h"

#include "examples/cli/error.h"
#include "examples/cli/formats/coded_video.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

bool names_a_header(const std::string& path) {
  const FileType* type = type_named(extension_of(path));
  return type != nullptr && type != type_named("raw");
}

// The advice for compressed video is about INPUT, so here it is an ordinary failure.
template <typename Step>
auto without_advice(const std::string& path, const Step& step) {
  try {
    return step();
  } catch (const CodedVideo& video) {
    throw Error(path + ": " + video.what() + " into Y4M");
  }
}

FrameInput open_reference(const Options& options) {
  const std::string& path = options.reference;
  return without_advice(path, [&] {
    return FrameInput(path, names_a_header(path) ? std::nullopt : options.headerless);
  });
}

}  // namespace

Reference::Reference(const Options& options) : file_(open_reference(options)) {}

const Frame& Reference::next() {
  const bool found = without_advice(file_.name(), [&] { return file_.read(frame_); });
  if (!found && file_.frames() != 1) {
    throw Error(file_.name() + ": the reference ends after " + counted(file_.frames(), "frame") +
                ", before the input does");
  }
  return frame_;
}

}  // namespace sureband::cli
