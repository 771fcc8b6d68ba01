// The clean frames of --reference.
#ifndef SUREBAND_EXAMPLES_CLI_MEASURE_REFERENCE_H_
#define SUREBAND_EXAMPLES_CLI_MEASURE_REFERENCE_H_

#include "examples/cli/io/frame_files.h"
#include "examples/cli/options.h"

namespace sureband::cli {

class Reference {
 public:
  // It is headerless if the input is, unless its extension names a type with a header.
  explicit Reference(const Options& options);

  // A reference of a single frame serves for every frame of a still scene.
  const Frame& next();

 private:
  FrameInput file_;
  Frame frame_;
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_MEASURE_REFERENCE_H_
