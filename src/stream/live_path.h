// The live preset as the stream sees it. Rows that are pushed use one thread. A whole frame is cut
// into a strip of rows for each thread, and the threads wait for one another twice.
#ifndef SUREBAND_SRC_STREAM_LIVE_PATH_H_
#define SUREBAND_SRC_STREAM_LIVE_PATH_H_

#include "src/live/strip.h"
#include "src/plan/plan.h"
#include "src/stream/path.h"
#include "src/tracker/frame_noise.h"

namespace sureband::detail {

// Fills in a plan that has its geometry and target.
Status plan_live(const Config& config, Plan& plan);

class LivePath final : public Path {
 public:
  LivePath(const Plan& plan, const FrameNoise* noise, Memory& memory);

  void forget() override;
  void begin_pass(const Pass& pass) override;
  void follow_noise() override;
  void take_rows(const Source& source, RowRange rows) override;
  void run_step(int step) override;
  void write_rows(const Destination& destination, RowRange rows) override;
  bool filter_frame(const Source& source, const Destination& destination) override;
  void end_frame(Report& report) override;

 private:
  const Plan* plan_;
  const FrameNoise* noise_;
  const live::Shapes* shapes_;
  live::Tables* tables_;
  PerPart<live::Strip> strips_;
  live::FrameJob job_;
  Pass pass_;
  int strips_in_use_ = 1;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_STREAM_LIVE_PATH_H_
