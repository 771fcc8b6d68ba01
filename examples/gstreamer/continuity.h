// Tells dropped frames, across which a history is still of use, from a jump to another scene.
#ifndef SUREBAND_EXAMPLES_GSTREAMER_CONTINUITY_H_
#define SUREBAND_EXAMPLES_GSTREAMER_CONTINUITY_H_

#include <gst/gst.h>

namespace sureband::gst {

class Continuity {
 public:
  // Each takes what arrives at the sink pad, and says whether to forget the earlier frames.
  bool is_broken_by(GstEvent* event);
  // `frame_time` is the caps' time from frame to frame, or 0 if they state none.
  bool is_broken_by(GstBuffer* buffer, GstClockTime frame_time);

 private:
  GstClockTime last_time_ = GST_CLOCK_TIME_NONE;
  bool new_segment_ = false;
};

}  // namespace sureband::gst

#endif  // SUREBAND_EXAMPLES_GSTREAMER_CONTINUITY_H_
