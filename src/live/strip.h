// All the planes of a run of a frame's steps: the whole frame, or one thread's share of it.
#ifndef SUREBAND_SRC_LIVE_STRIP_H_
#define SUREBAND_SRC_LIVE_STRIP_H_

#include "src/live/row_converter.h"

namespace sureband::detail::live {

// What a frame is filtered with.
struct FrameJob {
  const Tables* tables = nullptr;  // One for each filtered plane, or null to copy the frame.
  uint8_t* history[kMaxPlanes] = {};
  bool recalls = false;
};

class Strip {
 public:
  // Only with `has_neighbours` can it be less than the whole frame.
  Strip(const Geometry& geometry, const Shapes& shapes, Target target, bool has_neighbours,
        Arena& arena);

  void begin(const FrameJob& job, int first_step, int end_step);

  // Streaming. A step finishes the rows of the one kLagPairs before it, and the last step all.
  void take_row(const Source& source, int frame_row) const {
    converter_.read(source, frame_row, planes_);
  }
  void run_step(int step);
  void write_rows(int first, int end, const Destination& destination) const;

  // Whole frames. The first reads all that is needed of other strips' rows and history, and writes
  // nothing. Once every strip has done so, the second touches only its own.
  void read_borders(const Source& source);
  void filter(const Source& source, const Destination& destination);

  [[nodiscard]] const RiskSums& risk(int plane) const { return planes_[plane].risk(); }

 private:
  [[nodiscard]] int plane_count() const { return kAllFormats ? shapes_->count : 1; }
  [[nodiscard]] int first_row(int step) const;
  void take_step(const Source& source, int step) const;
  void admit(int step) const;
  void find_levels(int step) const;
  void find_chroma_levels(int step) const;
  void change_basis(int pair) const;
  void restore_basis(int pair) const;
  void advance(int step, const Source* whole = nullptr);

  const Geometry* geometry_;
  const Shapes* shapes_;
  Target target_;
  RowConverter converter_;
  Plane planes_[kMaxPlanes];
  const Tables* tables_ = nullptr;
  int first_step_ = 0;
  int end_step_ = 0;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_STRIP_H_
