// What a command line cannot arrange: video meta, and changes between one buffer and the next.
#include <doctest/doctest.h>
#include <gst/base/gstbasetransform.h>

#include <atomic>

#include "harness.h"

// Sanitizers bring a malloc of their own.
#if defined(__GLIBC__) && !SUREBAND_TEST_EMULATED
#define SUREBAND_COUNTS_ALLOCATIONS 1
static std::atomic<int> allocations{0};
extern "C" void* __libc_malloc(size_t size);  // NOLINT(*-reserved-identifier)
extern "C" void* malloc(size_t size) noexcept {
  ++allocations;
  return __libc_malloc(size);
}
#endif

namespace sureband::gst_test {
namespace {

bool next_frame_agrees(Clip& clip, Element& element, Reference& reference) {
  const Bytes frame = clip.next_frame();
  return element.denoise(frame) == reference.denoise(frame);
}

TEST_CASE("element: offsets and strides come from the video meta, and padding is kept") {
  for (Clip clip : {Clip("NV12", "nv12", 130, 98), Clip("I420", "yuv420p", 130, 98),
                    Clip("P010_10LE", "p010le", 130, 98), Clip("BGRx", "bgr0", 130, 98),
                    Clip("UYVY", "uyvy422", 130, 98), Clip("grbg", "SGRBG8", 130, 98)}) {
    INFO(clip.caps);
    clip.pad(38, 102);
    Element element(clip);
    Reference reference(clip);
    CHECK(next_frame_agrees(clip, element, reference));
  }
}

TEST_CASE("element: a buffer shorter than its video meta says is refused untouched") {
  for (Clip clip : {Clip("rggb", "SRGGB8", 64, 64), Clip("NV12", "nv12", 64, 64)}) {
    INFO(clip.caps);
    Bytes frame = clip.next_frame();
    clip.info.stride[GST_VIDEO_INFO_N_PLANES(&clip.info) - 1] += 4;
    Element element(clip);
    CHECK((element.denoise(frame, GST_FLOW_ERROR) == frame));
    CHECK(element.posted(GST_MESSAGE_ERROR));
  }
}

TEST_CASE("element: properties change between one frame and the next") {
  Clip clip("NV12", "nv12", 160, 96);
  Element element(clip);
  Reference reference(clip);
  CHECK(next_frame_agrees(clip, element, reference));
  float measured = 0;
  g_object_get(element.get(), "measured-sigma", &measured, nullptr);
  CHECK(measured == doctest::Approx(8).epsilon(0.15));

  element.set("strength", "0.5");
  clip.config.strength = {0.5F, 0.5F};
  REQUIRE(reference.denoiser.set_strength(clip.config.strength).ok());
  CHECK(next_frame_agrees(clip, element, reference));

  element.set("temporal-strength", "0.25");
  clip.config.strength.temporal = 0.25F;
  REQUIRE(reference.denoiser.set_strength(clip.config.strength).ok());
  CHECK(next_frame_agrees(clip, element, reference));

  element.set("sigma", "12");
  clip.config.noise = {NoiseKind::given, 12};
  REQUIRE(reference.denoiser.set_noise(clip.config.noise).ok());
  CHECK(next_frame_agrees(clip, element, reference));

  element.set("preset", "fast");
  element.set("threads", "2");
  clip.config.preset = Preset::fast;
  Reference fast(clip);
  CHECK(next_frame_agrees(clip, element, fast));
  CHECK_FALSE(element.posted(GST_MESSAGE_WARNING));

  // A sensor model does not fit YUV: the stream goes on as it was.
  element.set("shot-noise", "1");
  CHECK(next_frame_agrees(clip, element, fast));
  CHECK(element.posted(GST_MESSAGE_WARNING));

  element.set("shot-noise", "0");
  element.set("sigma", "0");
  const Bytes frame = clip.next_frame();
  CHECK((element.denoise(frame) == frame));
}

TEST_CASE("element: a refused property does not end the stream at its next change of caps") {
  Clip clip("NV12", "nv12", 160, 96);
  Element element(clip);
  element.denoise(clip.next_frame());
  element.set("shot-noise", "1");
  element.denoise(clip.next_frame());
  CHECK(element.posted(GST_MESSAGE_WARNING));

  Clip larger("I420", "yuv420p", 192, 128);
  element.renegotiate(larger);
  Reference reference(larger);
  CHECK(next_frame_agrees(larger, element, reference));
  CHECK_FALSE(element.posted(GST_MESSAGE_ERROR));

  // Once a format suits it, it takes effect.
  Clip grey("GRAY8", "gray", 160, 96);
  grey.config.noise.kind = NoiseKind::sensor_given;
  grey.config.noise.shot = 1;
  const Bytes frame = grey.next_frame();
  element.renegotiate(grey);
  CHECK((element.denoise(frame) == Reference(grey).denoise(frame)));
}

TEST_CASE("element: defects are removed on request") {
  Clip clip("grbg12le", "SGRBG12", 160, 96);
  Element element(clip);
  Bytes frame = clip.next_frame();
  frame[2001] = 0x0F;
  const Bytes kept = element.denoise(frame);
  element.set("remove", "hot-pixels+banding");
  clip.config.remove = {true, true};
  const Bytes mended = element.denoise(frame);
  CHECK((mended == Reference(clip).denoise(frame)));
  CHECK(mended[2001] < kept[2001]);
}

TEST_CASE("element: samples above the caps' depth draw one warning, which names a format") {
  Element element(Clip("bggr12le", "SBGGR12", 64, 64));
  element.denoise(Clip("bggr12le", "SBGGR12", 64, 64).next_frame());
  CHECK_FALSE(element.posted(GST_MESSAGE_WARNING));
  Clip deeper("bggr16le", "SBGGR16", 64, 64);
  element.denoise(deeper.next_frame());
  element.denoise(deeper.next_frame());
  CHECK(element.message(GST_MESSAGE_WARNING).find("format=bggr16le") != std::string::npos);
  CHECK_FALSE(element.posted(GST_MESSAGE_WARNING));
}

TEST_CASE("element: a flush forgets earlier frames") {
  Clip clip("GRAY8", "gray", 160, 96);
  Element element(clip);
  element.denoise(clip.next_frame());
  element.flush();
  Reference fresh(clip);
  CHECK(next_frame_agrees(clip, element, fresh));
}

#ifdef SUREBAND_COUNTS_ALLOCATIONS
TEST_CASE("element: only a change of preset, threads, copying or caps allocates") {
  Clip clip("NV12", "nv12", 160, 96);
  Element element(clip);
  element.set("threads", "2");
  Bytes frame = element.denoise(clip.next_frame());
  GstBuffer* buffer = wrap(frame);
  GstBaseTransform* transform = GST_BASE_TRANSFORM(element.get());
  const auto allocations_in_a_frame = [&] {
    const int before = allocations;
    const GstFlowReturn flow =
        GST_BASE_TRANSFORM_GET_CLASS(transform)->transform_ip(transform, buffer);
    const int count = allocations - before;
    CHECK(flow == GST_FLOW_OK);
    return count;
  };
  CHECK(allocations_in_a_frame() == 0);
  element.set("sigma", "5");
  element.set("strength", "2");
  CHECK(allocations_in_a_frame() == 0);
  element.set("preset", "best");
  CHECK(allocations_in_a_frame() > 0);
  CHECK(allocations_in_a_frame() == 0);
  element.set("copy", "true");
  CHECK(allocations_in_a_frame() > 0);
  CHECK(allocations_in_a_frame() == 0);
  gst_buffer_unref(buffer);
}
#endif

}  // namespace
}  // namespace sureband::gst_test
