// What a live pipeline brings: dropped frames, latency queries, and memory that is slow to read.
#include <doctest/doctest.h>

#include <condition_variable>
#include <mutex>

#include "examples/gstreamer/latency.h"
#include "harness.h"

namespace sureband::gst_test {
namespace {

constexpr GstClockTime kFrameTime = GST_SECOND / 30;

// Holds the streaming thread at a pad, so that a queue before it fills without any timing.
class Gate {
 public:
  explicit Gate(GstPad* pad) {
    gst_pad_add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER, hold, this, nullptr);
  }

  // Returns once the next buffer waits here.
  void await_buffer() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return arrived_ > released_; });
  }

  void release_buffer() {
    const std::lock_guard lock(mutex_);
    ++released_;
    changed_.notify_all();
  }

 private:
  static GstPadProbeReturn hold(GstPad* /*pad*/, GstPadProbeInfo* /*info*/, gpointer data) {
    auto& gate = *static_cast<Gate*>(data);
    std::unique_lock lock(gate.mutex_);
    ++gate.arrived_;
    gate.changed_.notify_all();
    gate.changed_.wait(lock, [&] { return gate.released_ >= gate.arrived_; });
    return GST_PAD_PROBE_OK;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  int arrived_ = 0;
  int released_ = 0;
};

TEST_CASE("element: behind a full leaky queue it keeps its history") {
  Clip clip("NV12", "nv12", 160, 96);
  Reference reference(clip);
  GstHarness* harness =
      gst_harness_new_parse("queue leaky=downstream max-size-buffers=1 ! sureband");
  GstElement* element = gst_harness_find_element(harness, "sureband");
  GstPad* pad = gst_element_get_static_pad(element, "sink");
  Gate gate(pad);
  gst_harness_set_src_caps_str(harness, clip.caps.c_str());
  const auto push = [&] {
    Bytes frame = clip.next_frame();
    GstBuffer* buffer = gst_harness_create_buffer(harness, frame.size());
    gst_buffer_fill(buffer, 0, frame.data(), frame.size());
    GST_BUFFER_PTS(buffer) = clip.frames_made * kFrameTime;
    CHECK(gst_harness_push(harness, buffer) == GST_FLOW_OK);
    return frame;
  };

  constexpr int kFrames = 6;
  Bytes waiting = push();
  for (int i = 0; i < kFrames; ++i) {
    gate.await_buffer();
    const Bytes expected = reference.denoise(waiting);
    // Of three more frames, the queue has room for the last.
    for (int pushed = 0; pushed < 3 && i + 1 < kFrames; ++pushed) waiting = push();
    gate.release_buffer();
    GstBuffer* result = gst_harness_pull(harness);
    REQUIRE(result != nullptr);
    CHECK(GST_BUFFER_PTS(result) == static_cast<GstClockTime>(1 + 3 * i) * kFrameTime);
    CHECK((i == 0 || GST_BUFFER_IS_DISCONT(result)));
    CHECK(gst_buffer_memcmp(result, 0, expected.data(), expected.size()) == 0);
    gst_buffer_unref(result);
  }
  gst_object_unref(pad);
  gst_object_unref(element);
  gst_harness_teardown(harness);
}

TEST_CASE("element: a discontinuity forgets earlier frames only if the stream has jumped") {
  constexpr GstClockTime kStart = 10 * GST_SECOND;
  struct Case {
    GstClockTime time;
    bool new_segment;
    bool forgets;
  };
  for (const Case& next :
       {Case{kStart + 20 * kFrameTime, false, false}, Case{GST_CLOCK_TIME_NONE, false, false},
        Case{kStart + 5 * GST_SECOND, false, true}, Case{kStart - kFrameTime, false, true},
        Case{kStart + kFrameTime, true, true}}) {
    CAPTURE(next.time);
    Clip clip("GRAY8", "gray", 160, 96);
    Element element(clip);
    Reference reference(clip);
    for (const GstClockTime time : {kStart, next.time}) {
      if (time != kStart && next.new_segment) element.new_segment();
      if (time != kStart && next.forgets) reference.denoiser.reset();
      Bytes frame = clip.next_frame();
      const Bytes expected = reference.denoise(frame);
      GstBuffer* buffer = element.with_meta(frame);
      GST_BUFFER_PTS(buffer) = time;
      GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);
      CHECK(element.push(buffer) == GST_FLOW_OK);
      CHECK((frame == expected));
    }
  }
}

TEST_CASE("element: it adds a frame's time to the latency, and tells the pipeline") {
  for (const Clip& clip : {Clip("GRAY8", "gray", 64, 64), Clip("rggb", "SRGGB8", 64, 64)}) {
    Element element(clip);
    CHECK(element.latency(5 * GST_MSECOND) == 5 * GST_MSECOND + kFrameTime);
    CHECK(element.asked_for_new_latency());
  }
}

TEST_CASE("latency: it rises for frames that keep taking longer, and not for a stall") {
  gst::Latency latency;
  CHECK(latency.restart(40));
  CHECK_FALSE(latency.restart(40));
  for (const GstClockTime time : {900U, 30U, 50U, 50U, 40U, 100U, 80U}) {
    CHECK_FALSE(latency.add_frame(time));
  }
  CHECK(latency.add_frame(120));
  CHECK(latency.get() == 100);
  for (int i = 0; i < 9; ++i) latency.add_frame(GST_SECOND * 60);
  CHECK(latency.get() == GST_SECOND);
}

TEST_CASE("element: by way of its own memory the result is the same, and padding is kept") {
  for (Clip clip : {Clip("YV12", "yuv420p", 130, 98), Clip("NV12", "nv12", 130, 98),
                    Clip("BGRx", "bgr0", 130, 98), Clip("grbg12le", "SGRBG12", 130, 98)}) {
    INFO(clip.caps);
    clip.pad(38, 102);
    Element element(clip);
    Reference reference(clip);
    for (const char* copy : {"true", "false", "true"}) {
      element.set("copy", copy);
      const Bytes frame = clip.next_frame();
      CHECK((element.denoise(frame) == reference.denoise(frame)));
    }
  }
}

}  // namespace
}  // namespace sureband::gst_test
