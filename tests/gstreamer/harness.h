// The element by itself, fed one buffer at a time.
#ifndef SUREBAND_TESTS_GSTREAMER_HARNESS_H_
#define SUREBAND_TESTS_GSTREAMER_HARNESS_H_

#include <doctest/doctest.h>
#include <gst/check/gstharness.h>

#include "clip.h"

namespace sureband::gst_test {

inline GstBuffer* wrap(Bytes& frame) {
  return gst_buffer_new_wrapped_full({}, frame.data(), frame.size(), 0, frame.size(), nullptr,
                                     nullptr);
}

class Element {
 public:
  explicit Element(const Clip& clip) : info_(clip.info), harness_(gst_harness_new("sureband")) {
    gst_element_set_bus(harness_->element, bus_);
    gst_harness_set_src_caps_str(harness_, clip.caps.c_str());
    gst_harness_set_drop_buffers(harness_, TRUE);
  }
  ~Element() {
    gst_bus_set_flushing(bus_, TRUE);
    gst_harness_teardown(harness_);
    gst_object_unref(bus_);
  }

  GstElement* get() { return harness_->element; }

  void set(const char* property, const char* value) {
    gst_util_set_object_arg(G_OBJECT(get()), property, value);
  }

  // The result is read from the memory that was pushed, so it shows work done in place.
  Bytes denoise(Bytes frame, GstFlowReturn expected = GST_FLOW_OK) {
    CHECK(push(with_meta(frame)) == expected);
    return frame;
  }

  GstFlowReturn push(GstBuffer* buffer) { return gst_harness_push(harness_, buffer); }

  GstBuffer* with_meta(Bytes& frame) {
    GstBuffer* buffer = wrap(frame);
    gst_buffer_add_video_meta_full(
        buffer, GST_VIDEO_FRAME_FLAG_NONE, info_.finfo->format, static_cast<guint>(info_.width),
        static_cast<guint>(info_.height), info_.finfo->n_planes, info_.offset, info_.stride);
    return buffer;
  }

  void renegotiate(const Clip& clip) {
    info_ = clip.info;
    gst_harness_set_src_caps_str(harness_, clip.caps.c_str());
  }

  void new_segment() {
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    CHECK(gst_harness_push_event(harness_, gst_event_new_segment(&segment)));
  }

  void flush() {
    CHECK(gst_harness_push_event(harness_, gst_event_new_flush_start()));
    CHECK(gst_harness_push_event(harness_, gst_event_new_flush_stop(TRUE)));
    new_segment();
  }

  // The least latency that a sink would hear of, behind a source with that of `upstream`.
  GstClockTime latency(GstClockTime upstream) {
    gst_harness_set_upstream_latency(harness_, upstream);
    return gst_harness_query_latency(harness_);
  }

  bool asked_for_new_latency() {
    GstMessage* posted = gst_bus_pop_filtered(bus_, GST_MESSAGE_LATENCY);
    if (posted != nullptr) gst_message_unref(posted);
    return posted != nullptr;
  }

  // The text of the next error or warning, or nothing.
  std::string message(GstMessageType type) {
    GstMessage* posted = gst_bus_pop_filtered(bus_, type);
    if (posted == nullptr) return {};
    GError* error = nullptr;
    (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(
        posted, &error, nullptr);
    std::string text = error->message;
    g_error_free(error);
    gst_message_unref(posted);
    return text;
  }

  bool posted(GstMessageType type) { return !message(type).empty(); }

 private:
  GstVideoInfo info_;
  GstHarness* harness_;
  GstBus* bus_ = gst_bus_new();
};

}  // namespace sureband::gst_test

#endif  // SUREBAND_TESTS_GSTREAMER_HARNESS_H_
