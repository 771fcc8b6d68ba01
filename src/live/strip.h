// Filters a strip: the rows of a frame that one thread is given, which with one thread are all of
// them. It moves all the planes down together in steps, each of two or four frame rows.
#ifndef SUREBAND_SRC_LIVE_STRIP_H_
#define SUREBAND_SRC_LIVE_STRIP_H_

#include <cmath>

#include "src/live/row_converter.h"
#include "src/transform/mend.h"

namespace sureband::detail::live {

// What a frame is filtered with.
struct FrameJob {
  const Tables* tables = nullptr;  // One for each filtered plane, or null to copy the frame.
  uint8_t* history[kMaxPlanes] = {};
  bool recalls = false;
  bool searches = false;
  float highest_filtered = INFINITY;  // As in NoiseModel.
  float zero_reach = INFINITY;        // The `reach` of fill_holes(), in codes.
  FrameMotion motion;
};

class Strip {
 public:
  // `has_neighbours` reserves the extra memory of a strip that is less than the whole frame.
  Strip(const Geometry& geometry, const Shapes& shapes, Target target, bool has_neighbours,
        Arena& arena);

  // A strip must begin at the top of a motion block. `job` must last until the frame is finished.
  void begin(const FrameJob& job, int first_step, int end_step);

  // For rows that are pushed and pulled. A step finishes the rows that came in lag_steps()
  // earlier, and the last step finishes all that remain.
  void take_row(const Source& source, int frame_row) const;
  void run_step(int step);
  void write_rows(int first, int end, const Destination& destination) const;

  // For whole frames, which may be filtered in place. read_borders() reads what this strip needs of
  // its neighbours' rows and history. Once every strip has done so, filter() touches only its own.
  void read_borders(const Source& source);
  void filter(const Source& source, const Destination& destination);

  [[nodiscard]] const RiskSums& risk(int plane) const { return planes_[plane].risk(); }
  [[nodiscard]] const MotionVotes& votes() const { return search_->votes(); }

 private:
  [[nodiscard]] int plane_count() const { return kAllFormats ? shapes_->count : 1; }
  [[nodiscard]] int first_row(int step) const;
  [[nodiscard]] int rows_in_flight() const {
    return (shapes_->lag_steps() + 1) * shapes_->step_rows;
  }
  [[nodiscard]] Holes* holes_in(int y) const;
  [[nodiscard]] uint16_t* words_in(int y) const {
    return reinterpret_cast<uint16_t*>(planes_[0].row(y));
  }
  void take_step(const Source& source, int step) const;
  void admit(int step) const;
  void find_log_sigmas(int step) const;
  void find_chroma_log_sigmas(int step) const;
  [[nodiscard]] uint8_t* unfiltered(int plane, int y) const;
  void keep_unfiltered(int pair) const;
  void restore_highlights(int pair) const;
  void change_basis(int pair) const;
  void restore_basis(int pair) const;
  void take_band(const Source& source, int step) const;
  void advance(int step, const Source* whole = nullptr);

  const Geometry* geometry_;
  const Shapes* shapes_;
  Target target_;
  RowConverter converter_;
  Rows unfiltered_;         // A mosaic's unfiltered rows, from their arrival until they go out.
  Holes* holes_ = nullptr;  // Of the rows in flight; null if the format cannot mark holes.
  Plane planes_[kMaxPlanes];
  MotionSearch* search_ = nullptr;
  const FrameJob* job_ = nullptr;
  const Tables* tables_ = nullptr;
  BandMotion motion_;
  int first_step_ = 0;
  int end_step_ = 0;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_STRIP_H_
