// A path is all that touches a frame's rows: FloatPath for most presets, and LivePath for `live`.
// The stream decides when each step runs, and the tracker what the noise is.
#ifndef SUREBAND_SRC_STREAM_PATH_H_
#define SUREBAND_SRC_STREAM_PATH_H_

#include "src/plan/pass.h"
#include "src/stream/image_check.h"
#include "src/tracker/frame_noise.h"

namespace sureband::detail {

class Path {
 public:
  // Drops all that earlier frames have taught, and any pass in progress.
  virtual void forget() = 0;

  // Whether the next frame cannot be streamed without prepare().
  [[nodiscard]] virtual bool needs_prepare() const { return false; }
  // prepare() makes dry runs, which write no output, for as long as these return true.
  virtual bool begin_dry_runs() { return false; }
  virtual bool end_dry_run() { return false; }

  virtual void begin_pass(const Pass& pass) = 0;
  // Called between steps, once the tracker has revised the noise.
  virtual void follow_noise() = 0;
  virtual void take_rows(const Source& source, RowRange rows) = 0;
  virtual void run_step(int step) = 0;
  virtual void write_rows(const Destination& destination, RowRange rows) = 0;
  // Filters a whole frame after begin_pass(), in place of take_rows(), run_step() and write_rows().
  // It returns false, having done nothing, if the path has no quicker way than those.
  virtual bool filter_frame(const Source& /*source*/, const Destination& /*destination*/) {
    return false;
  }
  // Adds what only the path knows to a report that already describes the noise.
  virtual void end_frame(Report& report) = 0;

 protected:
  ~Path() = default;  // A workspace is dropped, never destroyed.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_PATH_H_
