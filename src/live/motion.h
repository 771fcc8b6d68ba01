// The live preset's motion search: a vector for each block of the first plane, by the sum of
// absolute differences from the history. The sums on each side of the best give its fraction.
//
// A block tries a few likely vectors and walks downhill from the best: no motion, the last frame's
// dominant vector, its left neighbour's, and one at random. The random ones find a pan of any size
// somewhere in the frame, and the dominant and neighbours' vectors spread it. Nothing is taken from
// the row of blocks above, so the result does not depend on how threads divide the frame.
#ifndef SUREBAND_SRC_LIVE_MOTION_H_
#define SUREBAND_SRC_LIVE_MOTION_H_

#include "src/live/plane.h"

namespace sureband::detail::live {

// What a frame's search starts from.
struct FrameMotion {
  // Adopts a shift of the whole picture that the noise tracker's probes have seen in this frame.
  void follow_camera(Point shift);

  MotionVector dominant;
  // Of the blocks with texture, the percentage that move the same way as the one before them, less
  // those that move against it, over recent frames. Noise chooses either way alike.
  int agreement = 0;
  // No block is moved unless the camera is seen to move. A block that held a passer-by would drag
  // the background with it, and lose that background's long history.
  bool camera_moves = false;
  bool is_panning = false;    // The camera moves, and so did most of the last frame's blocks.
  uint32_t frame_number = 0;  // Counts the frames that have been searched.
};

// The vectors that a frame's blocks chose, each weighted by how much it helped.
class MotionVotes {
 public:
  void add(MotionVector vector, uint32_t weight);
  // The motions of a block with texture and of the last such in its band, in quarters of a sample.
  void add_textured(MotionVector quarters, MotionVector neighbour);
  void add(const MotionVotes& other);

  [[nodiscard]] FrameMotion after(const FrameMotion& last) const;

 private:
  uint32_t across_[2 * MotionVector::kMostX + 1] = {};
  uint32_t down_[2 * MotionVector::kMostY + 1] = {};
  int blocks_ = 0;
  int moved_ = 0;
  int textured_ = 0;
  int agreeing_ = 0;
};

class MotionSearch {
 public:
  // A band is a row of blocks. Short blocks are wider, so their sums still stand out of the noise.
  static constexpr int block_columns(int band_rows) { return band_rows < 8 ? 64 : 32; }

  MotionSearch(const PlaneShape& shape, Target target, Arena& arena);

  void begin() { votes_ = {}; }
  // All of the band's rows must be in `plane`, and none of them fused yet. `votes` is false for a
  // band that another thread owns. The result is valid until the next call.
  BandMotion search(const Plane& plane, int band, const Tables& tables, const FrameMotion& frame,
                    bool votes);
  [[nodiscard]] const MotionVotes& votes() const { return votes_; }

 private:
  const MotionKernels* kernels_;
  MovedRun* runs_;
  FractionalBlock* fractions_;
  MotionVotes votes_;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_MOTION_H_
