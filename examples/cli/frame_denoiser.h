// Runs the library over frames in place, whatever their shapes.
#ifndef SUREBAND_EXAMPLES_CLI_FRAME_DENOISER_H_
#define SUREBAND_EXAMPLES_CLI_FRAME_DENOISER_H_

#include <memory>
#include <optional>

#include "examples/cli/even_sensor.h"
#include "examples/cli/formats/codec.h"
#include "examples/cli/frame/frame.h"
#include "examples/cli/options.h"
#include "sureband/sureband.hpp"
#include "sureband/thread_pool.h"

namespace sureband::cli {

class FrameDenoiser {
 public:
  // The frames of a video learn from those before them; other frames each stand alone, unless
  // --temporal on makes a video of them.
  FrameDenoiser(const Options& options, bool video, Warn warn);

  // Another with the same settings and threads, and no history yet.
  [[nodiscard]] std::unique_ptr<FrameDenoiser> sibling() const;

  void denoise(Frame& frame);
  Report estimate(Frame& frame);

  // These describe the last frame.
  [[nodiscard]] Report report() const { return sensor_.from_even(denoiser_.report()); }
  [[nodiscard]] const Requirements& requirements() const { return requirements_; }

 private:
  using Pool = std::shared_ptr<sureband_thread_pool>;
  FrameDenoiser(const Options& options, bool video, Warn warn, Pool pool);

  // Readies the denoiser, and returns the frame that holds the samples for it.
  Frame& begin(Frame& frame);
  Frame& adopt_noise(Frame& frame, std::optional<NoiseLine> profile);
  bool profile_holds(const Frame& frame, Frame& samples, NoiseLine profile);
  void configure(const Shape& shape, const Noise& noise);
  void stream_bands(const Source& source, const Destination& destination);

  const Options& options_;
  bool video_;
  Warn warn_;
  Pool pool_;
  Shape shape_;
  Noise noise_;
  NoiseLine checked_profile_;     // The last that a frame was compared with,
  bool profile_refuted_ = false;  // and whether any has been found wrong in this video.
  EvenSensor sensor_;
  Requirements requirements_;
  Buffer workspace_;
  Buffer history_;
  Denoiser denoiser_;
  Frame grey_;  // A grey frame without its interleaved alpha.
};

}  // namespace sureband::cli

#endif  // SUREBAND_EXAMPLES_CLI_FRAME_DENOISER_H_
