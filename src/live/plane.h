// Runs the live kernels over one component, a pair of rows at a time, and holds their rows.
//
// The kernels form a pipeline. When pair p arrives it is compared with the history, pair p - 1 is
// fused, p - 2 is filtered by the near ring, and p - 3 is finished in the rows where it arrived. A
// pair thus depends only on those within three of it, so threads can filter strips of the frame
// separately and get the same result.
#ifndef SUREBAND_SRC_LIVE_PLANE_H_
#define SUREBAND_SRC_LIVE_PLANE_H_

#include "src/live/history.h"
#include "src/live/risk.h"

namespace sureband::detail::live {

// What a plane is filtered with during a frame.
struct PlaneJob {
  const Tables* tables = nullptr;  // Null if the rows are only delayed, and not filtered.
  uint8_t* history = nullptr;      // Null if there is none.
  bool recalls = false;            // Whether the history holds an earlier frame.
  int first_pair = 0;              // The strip to finish.
  int end_pair = 0;
};

class Plane {
 public:
  static int scratch_rows(const PlaneShape& shape) { return shape.has_coarse_scale ? 4 : 2; }

  Plane() = default;
  // `scratch` has scratch_rows() rows, which hold nothing between calls, so planes can share them.
  // `has_neighbours` adds rows for the pairs just below a strip, which must be read before the
  // thread that owns them overwrites them.
  Plane(const PlaneShape& shape, Target target, bool filtered, bool has_neighbours,
        const Rows& scratch, Arena& arena);

  [[nodiscard]] const PlaneShape& shape() const { return shape_; }
  [[nodiscard]] const History& history() const { return history_; }
  [[nodiscard]] const RiskSums& risk() const { return risk_; }

  void begin(const PlaneJob& job);

  // Where row y arrives, and where it is found once finished.
  [[nodiscard]] uint8_t* row(int y) const { return samples_[2 * slot(y >> 1) + (y & 1)]; }

  // Once a pair's rows are in, call these three in order. The first pads an odd width or height.
  void complete(int pair) const;
  void find_log_sigmas(int pair, const uint8_t* brightness0, const uint8_t* brightness1) const;
  // Runs each kernel once. To drain the pipeline, call it for kLagPairs pairs past the end too.
  // `upcoming` is input to prefetch.
  void advance(int pair, const BandMotion& motion = {}, const uint8_t* upcoming = nullptr);

 private:
  static constexpr int kGuideRows = 4;
  static constexpr int kNearRows = 6;
  static_assert((kLagPairs & (kLagPairs + 1)) == 0, "It serves as the mask of a ring");

  // The two rows that a ColumnSums keeps, which take turns at being the older.
  struct Running {
    Rows rows;
    int older = 0;

    ColumnSums next(uint8_t* sum) {
      older = 1 - older;
      return {rows[1 - older], rows[older], sum};
    }
  };

  [[nodiscard]] int slot(int pair) const {
    if (pair >= job_.end_pair) return slots_ + pair - job_.end_pair;
    if (!kWithLiveMotion) return pair & (slots_ - 1);
    // This is pair % slots_. Every row's address needs it, and a division is slow.
    const uint32_t fraction = static_cast<uint32_t>(pair) * slots_inverse_;
    return static_cast<int>(uint64_t{fraction} * static_cast<uint32_t>(slots_) >> 32);
  }
  [[nodiscard]] int mirrored(int y) const;
  [[nodiscard]] uint8_t* past(int pair, int y) const { return past_[2 * (pair & 1) + y]; }
  [[nodiscard]] uint8_t* states(int pair) const {
    return states_[job_.history != nullptr ? pair & kLagPairs : 0];
  }
  [[nodiscard]] uint8_t* guide(int y) const { return guide_[y & (kGuideRows - 1)]; }
  [[nodiscard]] bool is_sampled(int pair) const;

  void recall(int pair, const BandMotion& motion) const;
  void compare(int pair);
  void fuse(int pair);
  void blur(int pair) const;
  void measure_detail(int pair);
  void smooth_near(int pair) const;
  void finish(int pair, const uint8_t* upcoming);
  void sum_bins(int pair);
  void remember(int pair, const BandMotion& motion);

  PlaneShape shape_;
  Target target_;
  const Kernels* kernels_ = nullptr;
  int slots_ = 0;
  uint32_t slots_inverse_ = 0;  // 2^32 / slots_, rounded up.
  Rows samples_;
  Rows log_sigmas_;
  Rows states_;
  Rows past_;
  Rows guide_;
  Rows near_;
  Rows radii_;
  Rows scratch_;
  Running change_;
  Running motion_;
  Running detail_;
  Running quad_sums_;
  int next_summed_ = -1;  // The pair that quad_sums_ is ready for.
  History history_;
  PlaneJob job_;
  RiskSums risk_;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_PLANE_H_
