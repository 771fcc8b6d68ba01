// A whole-frame strip of the live preset, which unlike a denoiser can be handed any tables.
#ifndef SUREBAND_TESTS_LIVE_RIG_H_
#define SUREBAND_TESTS_LIVE_RIG_H_

#include <vector>

#include "src/live/strip.h"

namespace sureband::detail::live {

class StripRig {
 public:
  StripRig(const Geometry& geometry, const Shapes& shapes, Target target, const Tables* tables)
      : geometry_(geometry), shapes_(shapes) {
    Arena counter;
    counter.make<Strip>(geometry_, shapes_, target, false, counter);
    memory_.resize(static_cast<size_t>(counter.used()) / sizeof(Line));
    Arena arena(memory_.data(), counter.used());
    strip_ = arena.make<Strip>(geometry_, shapes_, target, false, arena);
    job_.tables = tables;
    for (int p = 0; p < shapes_.filtered; ++p) {
      const int bytes = shapes_.planes[p].pairs() * shapes_.planes[p].history_per_pair();
      history_[p].resize(static_cast<size_t>(bytes));
      job_.history[p] = history_[p].data();
    }
  }

  void process(const Source& source, const Destination& destination) {
    strip_->begin(job_, 0, shapes_.steps);
    strip_->filter(source, destination);
    if (job_.searches) job_.motion = strip_->votes().after(job_.motion);
    job_.recalls = true;
    job_.searches = shapes_.planes[0].follows_motion();
  }

  [[nodiscard]] Outcome outcome() const { return strip_->risk(0).outcome(job_.tables[0]); }

 private:
  struct Line {
    uint64_t words[8];
  };

  Geometry geometry_;
  Shapes shapes_;
  std::vector<Line> memory_;
  std::vector<uint8_t> history_[kMaxPlanes];
  Strip* strip_ = nullptr;
  FrameJob job_;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_TESTS_LIVE_RIG_H_
