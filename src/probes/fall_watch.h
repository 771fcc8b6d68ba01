// A frame that is only streamed is filtered for the noise of the frames before it. This watches its
// rows for a fall in that noise, as at a cut or a step of gain, so that the rest of the frame is
// not blurred for noise that has gone.
//
// The picture can only add to what a square of samples holds. So in neither half of the spectrum
// can the noise exceed what the plainer squares show.
#ifndef SUREBAND_SRC_PROBES_FALL_WATCH_H_
#define SUREBAND_SRC_PROBES_FALL_WATCH_H_

#include "src/noise/model.h"
#include "src/probes/recent_rows.h"

namespace sureband::detail {

class FallWatch {
 public:
  void begin_frame();
  // To be called whenever a row of the first component has come in. `model` is what the frame began
  // with, but its variance has been multiplied by `heeded`.
  void follow_rows(const RecentRows& rows, const NoiseModel& model, float heeded);

  // The new scene's texture may hide how little noise it has.
  void heed_cut();

  // The variance that the rows allow, over the one that the frame began with. It is at most 1.
  [[nodiscard]] float fall() const { return fall_; }

 private:
  static constexpr int kSquaresAcross = 16;
  static constexpr int kLooks = 8;  // Each at one row of squares.

  void read_square(const RecentRows& rows, int left, const NoiseModel& model, float heeded);

  // Of each square's energy to the noise's, in the coarse half of the spectrum and in the fine.
  float ratios_[2][kLooks * kSquaresAcross] = {};
  int count_ = 0;
  int look_ = 0;
  float last_floors_[kLooks] = {};  // As variances, at each look in the last frame.
  float fall_ = 1;
  alignas(Arena::kAlignment) float samples_[SUREBAND_MAX_COMPONENTS][kBlockSize * kBlockSize] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_FALL_WATCH_H_
