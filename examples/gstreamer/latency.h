// The time that the element tells a live pipeline to allow for each frame.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_LATENCY_H_
#define SUREBAND_EXAMPLES_GSTREAMER_LATENCY_H_

#include <gst/gst.h>

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace sureband::gst {

// No frame is held back, so this is the time to filter one. An element that keeps up takes at most
// the time from frame to frame. One that does not must say so, or the sink drops all that it makes.
// Each change makes the pipeline share out its latency again, so changes are kept rare.
class Latency {
 public:
  // From any thread.
  [[nodiscard]] GstClockTime get() const { return latency_; }

  // These return whether it has changed.
  bool restart(GstClockTime frame_time) {
    slow_frames_ = 0;
    const auto latency = static_cast<uint32_t>(std::min(frame_time, kLongest));
    return latency_.exchange(latency) != latency;
  }

  bool add_frame(GstClockTime time_taken) {
    slow_frames_ = time_taken > latency_ ? slow_frames_ + 1 : 0;
    quickest_ = slow_frames_ > 1 ? std::min(quickest_, time_taken) : time_taken;
    if (slow_frames_ < kSlowFramesToRaise) return false;  // One stall is no reason.
    return restart(quickest_ + quickest_ / 4);
  }

 private:
  static constexpr int kSlowFramesToRaise = 3;
  static constexpr GstClockTime kLongest = GST_SECOND;

  // ARMv6 has no atomics of 64 bits, and kLongest fits 32.
  std::atomic<uint32_t> latency_{0};
  int slow_frames_ = 0;        // In a row,
  GstClockTime quickest_ = 0;  // and the least time that one of them took.
};

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_LATENCY_H_
