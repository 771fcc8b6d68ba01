// What the live preset promises of chunking, threads, memory and refusals.
#include "tests/live/clips.h"

namespace sureband::test {
namespace {

// Runs the parts last to first, and counts the times that they meet.
void run_backwards(void* meetings, void (*task)(void*, uint32_t), void* work, uint32_t count) {
  ++*static_cast<int*>(meetings);
  while (count-- > 0) task(work, count);
}

Requirements needs_of(const char* format, uint32_t width, uint32_t height, bool temporal) {
  Config config{width, height, pixel_test::format_named(format), Preset::live};
  config.temporal = temporal;
  Requirements needs;
  REQUIRE(query(config, needs).ok());
  return needs;
}

TEST_CASE("live gives the same bits streamed, whole and in strips that work in place") {
  constexpr int kFrames = kEmulated ? 2 : 3;
  for (const char* format :
       {"gray", "nv12", "yuv420p10le", "yuyv422", "bgra", "SRGGB8", "SBGGR10_CSI2P"}) {
    for (const int height : {50, 77, 102}) {
      if (!pixel_test::holds(format, 40, height) || (kEmulated && height != 50)) continue;
      INFO(std::string(format), " ", height);
      const Config config = live_video(Frame(format, 40, height), kEmulated ? 10 : -1);
      Session whole(config);
      Session streamed(config, 0x5A);
      int meetings = 0;
      Config threaded = config;
      threaded.threads = 4;
      Session forwards(threaded);
      threaded.executor = {run_backwards, &meetings};
      Session backwards(threaded);
      for (int time = 0; time < kFrames; ++time) {
        Frame frame = clip_frame(format, 40, height, time);
        const Frame wanted = whole.process(frame);
        REQUIRE(!wanted.same_bytes(frame));
        REQUIRE(streamed.denoiser.prepare(frame.source()).ok());
        CHECK(streamed.stream(frame, static_cast<uint32_t>(time)).same_bytes(wanted));
        for (Session* session : {&forwards, &backwards}) {
          Frame in_place = frame;
          REQUIRE(session->denoiser.process(in_place.source(), in_place.destination()).ok());
          CHECK(in_place.same_bytes(wanted));
          CHECK(session->luma().sure_mse == whole.luma().sure_mse);
        }
      }
      CHECK(meetings == 2 * kFrames);
    }
  }
}

TEST_CASE("live gives the same bits streamed and in strips while the camera moves") {
  for (const char* format : {"nv12", "gray", "rgb24", "SRGGB8"}) {
    for (const int down : {8, -8}) {
      if (kEmulated && (down < 0 || format[0] != 'n')) continue;
      INFO(std::string(format), " ", down);
      Config config = live_video(Frame(format, 200, 102), 8);
      Session whole(config);
      Session streamed(config, 0x5A);
      int meetings = 0;
      config.threads = 4;
      Session forwards(config);
      config.executor = {run_backwards, &meetings};
      Session backwards(config);
      for (int time = 0; time < (kEmulated ? 4 : 8); ++time) {
        Frame frame =
            panned_frame(format, 200, 102, 3.4F * static_cast<float>(time), down * time, time);
        const Frame wanted = whole.process(frame);
        REQUIRE(streamed.denoiser.prepare(frame.source()).ok());
        CHECK(streamed.stream(frame, static_cast<uint32_t>(time)).same_bytes(wanted));
        for (Session* session : {&forwards, &backwards}) {
          Frame in_place = frame;
          REQUIRE(session->denoiser.process(in_place.source(), in_place.destination()).ok());
          CHECK(in_place.same_bytes(wanted));
        }
      }
    }
  }
}

TEST_CASE("live copies every layout when there is no noise or no strength") {
  for (const char* format : integer_formats()) {
    INFO(std::string(format));
    const Frame frame = clip_frame(format, 24, 10, 0);
    CHECK(Session(live_video(frame, 0)).process(frame).same_bytes(frame));
    Config weak = live_video(frame, 9);
    weak.strength = {0, 0};
    CHECK(Session(weak).stream(frame, 1).same_bytes(frame));
  }
}

TEST_CASE("live leaves a flat picture as it is") {
  for (const char* format : {"gray", "yuv420p10le", "gray16le", "rgb24", "SGRBG10"}) {
    INFO(std::string(format));
    Frame frame(format, 22, 10);
    frame.fill([&](const Site& site) {
      return frame.geometry().max_code - static_cast<float>(85 * site.component);
    });
    Session session(live_video(frame, 7));
    for (int time = 0; time < 3; ++time) CHECK(session.process(frame).same_bytes(frame));
  }
}

TEST_CASE("live forgets its history on reset, even in the middle of a frame") {
  Frame frame = clip_frame("gray", 48, 24, 0);
  Session session(live_video(frame, 10));
  const Frame first = session.process(frame);
  Frame next = clip_frame("gray", 48, 24, 1);
  CHECK(!session.process(next).same_bytes(Session(live_video(frame, 10)).process(next)));
  REQUIRE(session.denoiser.push(next.source(), session.denoiser.rows_wanted()).ok());
  session.denoiser.reset();
  CHECK(session.process(frame).same_bytes(first));
}

TEST_CASE("live keeps to its budgets") {
  const Requirements needs = needs_of("gray", 1920, 1080, true);
  CHECK(needs.workspace_bytes <= 330 * 1024);
  CHECK(needs.latency_rows <= 32);
  CHECK(needs_of("gray", 1920, 1080, false).latency_rows <= 8);
  CHECK(needs.history_bytes <= 1920 * 1080 * 13 / 10);
  CHECK(needs_of("gray", 1920, 3, true).workspace_bytes == needs.workspace_bytes);
}

TEST_CASE("the macros bound what live needs") {
  // The tracker's tables stop growing at some hundreds of columns, and the room is least there.
  std::vector<uint32_t> widths = {4, 68, 640, 4100, 65536};
  for (uint32_t width = 128; width <= 1600 && !kEmulated; width += 32)
    widths.insert(widths.end(), {width, width + 4});
  for (const char* format : integer_formats()) {
    for (const uint32_t width : widths) {
      INFO(std::string(format), " ", width);
      detail::Geometry geometry;
      REQUIRE(detail::describe(pixel_test::format_named(format), width, 6, geometry).ok());
      size_t components = 0;
      size_t history = 0;
      for (const detail::Group& group : geometry.groups) {
        components += static_cast<size_t>(group.components);
        history +=
            static_cast<size_t>(group.components) *
            SUREBAND_HISTORY_BOUND(Preset::live, group.width, group.height, geometry.format.bits);
      }
      const Requirements video = needs_of(format, width, 6, true);
      CHECK(needs_of(format, width, 6, false).workspace_bytes <=
            SUREBAND_WORKSPACE_BOUND(Preset::live, width, components));
      CHECK(video.workspace_bytes <=
            SUREBAND_VIDEO_WORKSPACE_BOUND(Preset::live, width, components));
      CHECK(video.latency_rows <= 32);
      CHECK(video.history_bytes <= history);
    }
  }
}

TEST_CASE("live refuses floats and other weights by name") {
  const auto refusal = [](const Config& config) {
    Requirements needs;
    return std::string(query(config, needs).message);
  };
  Config config = grey(Preset::live, 5, 16, 16);
  CHECK(refusal(config) == "format.bits: the live preset takes only unsigned 8 to 16 bits");
  config.format.bits = 8;
  config.weights = Weights::frame;
  CHECK(refusal(config).rfind("weights: ", 0) == 0);
}

}  // namespace
}  // namespace sureband::test
