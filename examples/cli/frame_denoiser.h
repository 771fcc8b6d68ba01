// Runs the library over frames in place, whatever their shapes.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_DENOISER_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_DENOISER_H_

#include <memory>

#include "examples/cli/frame/frame.h"
#include "examples/cli/options.h"
#include "sureband/sureband.hpp"
#include "sureband/thread_pool.h"

namespace sureband::cli {

class FrameDenoiser {
 public:
  // The frames of a video learn from those before them; other frames each stand alone, unless
  // --temporal on makes a video of them.
  FrameDenoiser(const Options& options, bool video);

  void denoise(Frame& frame);
  Report estimate(Frame& frame);

  // These describe the last frame.
  [[nodiscard]] Report report() const { return denoiser_.report(); }
  [[nodiscard]] const Requirements& requirements() const { return requirements_; }

 private:
  // Readies the denoiser, and returns the frame that holds the samples for it.
  Frame& begin(Frame& frame);
  void configure(const Shape& shape, const Noise& noise);
  void stream_bands(const Source& source, const Destination& destination);

  const Options& options_;
  bool video_;
  std::unique_ptr<sureband_thread_pool, void (*)(sureband_thread_pool*)> pool_;
  Shape shape_;
  Requirements requirements_;
  Buffer workspace_;
  Buffer history_;
  Denoiser denoiser_;
  Frame grey_;  // A grey frame without its interleaved alpha.
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_DENOISER_H_
