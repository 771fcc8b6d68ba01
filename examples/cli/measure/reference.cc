#include "examples/cli/measure/reference.h"

#include "examples/cli/error.h"
#include "examples/cli/text.h"

namespace sureband::cli {
namespace {

bool names_a_header(const std::string& path) {
  const FileType* type = type_named(extension_of(path));
  return type != nullptr && type != type_named("raw");
}

}  // namespace

Reference::Reference(const Options& options)
    : file_(options.reference,
            names_a_header(options.reference) ? std::nullopt : options.headerless) {}

const Frame& Reference::next() {
  if (!file_.read(frame_) && file_.frames() != 1) {
    throw Error(file_.name() + ": the reference ends after " + counted(file_.frames(), "frame") +
                ", before the input does");
  }
  return frame_;
}

}  // namespace sureband::cli
