// Corrects the single-frame meter by what differences between frames show.
//
// The picture cancels in a difference, so the noise that changes is measured without guessing.
// Noise that repeats cancels too. What the single-frame meter finds beyond the changing noise is
// therefore kept, as far as even the plainest sites have detail that lasts.
#ifndef SUREBAND_SRC_TEMPORAL_DIFFERENCE_METER_H_
#define SUREBAND_SRC_TEMPORAL_DIFFERENCE_METER_H_

#include "src/temporal/difference_sites.h"

namespace sureband::detail {

// For one component.
class DifferenceMeter {
 public:
  static constexpr int kMostStrips = 48;

  void forget() {
    confidence_ = last_single_sigma_ = 0;
    waver_ = kFirstWaver;
    has_failed_ = false;
  }
  void begin_frame();
  // Where one of the frame's strips is to be measured into.
  [[nodiscard]] DifferenceSite* strip(int index) { return sites_ + index * kSitesInStrip; }
  // `sigma` is what the sites' levels were relative to, in sample units.
  void end_frame(float sigma);

  struct Verdict {
    NoiseProfile profile;
    float changing = 1;  // The share of its variance that is new in each frame.
    float trust = 0;     // How far it rests on differences.
  };
  // Before each frame. A profile that `is_given` stays as it is.
  Verdict judge(const NoiseProfile& single, float doubt, bool is_given);

 private:
  static constexpr float kFirstWaver = 0.05F;  // A reading has to show that it is steady.

  void drop_suspects();
  [[nodiscard]] float typical_change() const;
  [[nodiscard]] float least_lasting() const;

  DifferenceSite sites_[kMostStrips * kSitesInStrip];
  // Steadied over frames, in sample units squared.
  float change_[kDetailBands] = {};
  float lasting_ = 0;
  float confidence_ = 0;     // The sites that they rest on.
  bool has_failed_ = false;  // To match, in most of the last frame.
  float last_sigma_ = 0;     // Of the last verdict, if that rested on differences.
  float last_single_sigma_ = 0;
  float waver_ = kFirstWaver;  // The usual change in the log of that from one frame to the next.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_TEMPORAL_DIFFERENCE_METER_H_
