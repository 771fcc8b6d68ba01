#include "continuity.h"

#include <algorithm>
#include <utility>

namespace sureband::gst {

bool Continuity::is_broken_by(GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (type == GST_EVENT_SEGMENT) new_segment_ = true;
  return type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START;
}

// DISCONT alone says little: a leaky queue, QoS and a camera all set it after any dropped frame,
// which on a busy machine is most frames. A cut that goes unnoticed here is found by the library.
bool Continuity::is_broken_by(GstBuffer* buffer, GstClockTime frame_time) {
  const GstClockTime time = GST_BUFFER_PTS(buffer);
  const GstClockTime last_time = std::exchange(last_time_, time);
  const bool new_segment = std::exchange(new_segment_, false);
  if (!GST_BUFFER_IS_DISCONT(buffer)) return false;
  if (new_segment) return true;
  if (!GST_CLOCK_TIME_IS_VALID(time) || !GST_CLOCK_TIME_IS_VALID(last_time)) return false;
  const GstClockTime longest_drop = std::max<GstClockTime>(2 * GST_SECOND, 16 * frame_time);
  return time < last_time || time - last_time > longest_drop;
}

}  // namespace sureband::gst
