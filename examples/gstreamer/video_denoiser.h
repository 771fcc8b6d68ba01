// A denoiser with its memory and threads, whose settings may change from frame to frame.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_VIDEO_DENOISER_H_
#define SUREBAND_EXAMPLES_GSTREAMER_VIDEO_DENOISER_H_

#include <memory>

#include "sureband/sureband.hpp"
#include "sureband/thread_pool.h"

namespace sureband::gst {

class VideoDenoiser {
 public:
  // New noise and strength keep what earlier frames taught; any other change starts afresh.
  // The executor is supplied here. After a failure the previous config still holds.
  Status configure(const Config& config);

  // The same, for a change of size alone. It costs nothing if there is none.
  Status resize(uint32_t width, uint32_t height);

  Status process_in_place(const Destination& frame);
  // The same result, but the frame is read once and written once, a whole row at a time. The
  // library reads a row several times and in small pieces, which is slow in uncached memory.
  Status process_copy(const Destination& frame);
  void reset() { denoiser_.reset(); }
  [[nodiscard]] const Requirements& needs() const { return needs_; }
  [[nodiscard]] Report report() const { return denoiser_.report(); }

 private:
  struct DestroyPool {
    void operator()(sureband_thread_pool* pool) const { sureband_thread_pool_destroy(pool); }
  };

  Status restart(Config config, const Requirements& needs);

  Config config_;
  Requirements needs_;
  Denoiser denoiser_;
  std::unique_ptr<uint8_t[]> workspace_;
  std::unique_ptr<uint8_t[]> history_;
  std::unique_ptr<uint8_t[]> copy_;
  size_t copy_bytes_ = 0;
  std::unique_ptr<sureband_thread_pool, DestroyPool> pool_;
};

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_VIDEO_DENOISER_H_
