// Real gst-launch-1.0 pipelines, whose output must be the library's, byte for byte.
#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "clip.h"

namespace sureband::gst_test {
namespace {

// Runs pipelines in a folder of its own.
class Launcher {
 public:
  Launcher() {
    gchar* path = g_dir_make_tmp("sureband-XXXXXX", nullptr);
    REQUIRE(path != nullptr);
    folder_ = path;
    g_free(path);
  }
  ~Launcher() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  // Writes three frames to a file, and returns the start of a pipeline that plays them.
  std::string source(Clip& clip) {
    const std::string name = "in" + std::to_string(expected.size());
    std::ofstream file(folder_ / name, std::ios::binary);
    Reference reference(clip);
    for (int i = 0; i < 3; ++i) {
      const Bytes frame = clip.next_frame();
      std::copy(frame.begin(), frame.end(), std::ostreambuf_iterator<char>(file));
      expect(reference.denoise(frame));
    }
    return "filesrc location=" + name + " blocksize=" + std::to_string(clip.info.size) + " ! " +
           clip.caps;
  }

  void expect(const Bytes& frame) { expected.insert(expected.end(), frame.begin(), frame.end()); }

  bool run(const std::string& pipeline) {
    gchar** arguments = g_strsplit(("gst-launch-1.0 -q " + pipeline).c_str(), " ", 0);
    gchar* errors = nullptr;
    gint status = 0;
    const bool started = g_spawn_sync(folder_.c_str(), arguments, nullptr, G_SPAWN_SEARCH_PATH,
                                      nullptr, nullptr, nullptr, &errors, &status, nullptr) != 0;
    g_strfreev(arguments);
    REQUIRE_MESSAGE(started, "gst-launch-1.0 did not start; install gstreamer1.0-tools");
    messages = errors;
    g_free(errors);
    return status == 0;
  }

  [[nodiscard]] Bytes read(const char* name) const {
    std::ifstream file(folder_ / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  void check(const std::string& pipeline) {
    const bool succeeded = run(pipeline);
    INFO(pipeline, "\n", messages);
    CHECK(succeeded);
    CHECK((read("out") == expected));
  }

  Bytes expected;
  std::string messages;

 private:
  std::filesystem::path folder_;
};

void check_element(Clip clip, const std::string& element) {
  Launcher launcher;
  launcher.check(launcher.source(clip) + " ! " + element + " ! filesink location=out");
}

TEST_CASE("gst-launch: every format gives the library's result") {
  const std::pair<const char*, const char*> formats[] = {{"GRAY8", "gray"},
                                                         {"GRAY16_LE", "gray16le"},
                                                         {"NV12", "nv12"},
                                                         {"NV21", "nv21"},
                                                         {"NV16", "nv16"},
                                                         {"NV61", "nv61"},
                                                         {"NV24", "nv24"},
                                                         {"YVYU", "yvyu"},
                                                         {"VYUY", "vyuy"},
                                                         {"I420_12LE", "yuv420p12le"},
                                                         {"Y444_16LE", "yuv444p16le"},
                                                         {"bggr10le", "SBGGR10"},
                                                         {"rggb12le", "SRGGB12"},
                                                         {"grbg14le", "SGRBG14"},
                                                         {"gbrg16le", "SGBRG16"},
                                                         {"I420", "yuv420p"},
                                                         {"YV12", "yuv420p"},
                                                         {"Y42B", "yuv422p"},
                                                         {"Y444", "yuv444p"},
                                                         {"Y41B", "yuv411p"},
                                                         {"YUY2", "yuyv422"},
                                                         {"UYVY", "uyvy422"},
                                                         {"P010_10LE", "p010le"},
                                                         {"P012_LE", "p012le"},
                                                         {"P016_LE", "p016le"},
                                                         {"I420_10LE", "yuv420p10le"},
                                                         {"I422_10LE", "yuv422p10le"},
                                                         {"Y444_10LE", "yuv444p10le"},
                                                         {"RGB", "rgb24"},
                                                         {"BGR", "bgr24"},
                                                         {"RGBA", "rgba"},
                                                         {"RGBx", "rgb0"},
                                                         {"BGRA", "bgra"},
                                                         {"BGRx", "bgr0"},
                                                         {"ARGB", "argb"},
                                                         {"xRGB", "0rgb"},
                                                         {"ABGR", "abgr"},
                                                         {"xBGR", "0bgr"},
                                                         {"rggb", "SRGGB8"},
                                                         {"grbg", "SGRBG8"},
                                                         {"gbrg", "SGBRG8"},
                                                         {"bggr", "SBGGR8"}};
  for (const auto& [gst_name, name] : formats) check_element({gst_name, name, 130, 98}, "sureband");
  check_element({"I420", "yuv420p", 131, 97}, "sureband");
}

TEST_CASE("gst-launch: properties reach the library") {
  Clip video("NV12", "nv12", 160, 96);
  video.config.preset = Preset::best;
  video.config.noise = {NoiseKind::given, 7};
  video.config.strength = {0.5F, 2};
  check_element(video, "sureband preset=best sigma=7 strength=0.5 chroma-strength=2 threads=3");
  video.config.temporal = false;
  video.config.strength = {};
  check_element(video, "sureband preset=best sigma=7 temporal=false");
  video.config.preset = Preset::paper;
  check_element(video, "sureband preset=paper sigma=7 threads=0");

  Clip raw("rggb", "SRGGB8", 160, 96);
  raw.config.noise = {NoiseKind::sensor_given, 0, 0.5F, 4, 16};
  check_element(raw, "sureband shot-noise=0.5 read-noise=4 black-level=16");
}

TEST_CASE("gst-launch: a change of caps is followed") {
  Launcher launcher;
  std::string pipeline = "concat name=joined ! sureband threads=2 ! filesink location=out";
  for (Clip clip : {Clip("NV12", "nv12", 96, 64), Clip("NV12", "nv12", 320, 120),
                    Clip("bggr", "SBGGR8", 128, 96), Clip("RGB", "rgb24", 65, 49)}) {
    pipeline += " " + launcher.source(clip) + " ! joined.";
  }
  launcher.check(pipeline);
}

TEST_CASE("gst-launch: a buffer shared with another branch is not changed under it") {
  Clip clip("I420", "yuv420p", 128, 96);
  clip.config.noise = {NoiseKind::given, 20};
  const std::string source = "videotestsrc num-buffers=1 ! " + clip.caps;
  Launcher launcher;
  REQUIRE(launcher.run(source + " ! filesink location=alone"));
  launcher.expect(Reference(clip).denoise(launcher.read("alone")));
  launcher.check(source +
                 " ! tee name=both ! sureband sigma=20 ! filesink async=false location=out"
                 " both. ! filesink async=false location=shared");
  CHECK((launcher.read("shared") == launcher.read("alone")));
}

// Played in this process, because gst-launch-1.0 can miss an error that comes before its main loop
// starts, and then waits for ever.
std::string first_error(const std::string& description) {
  gst_init(nullptr, nullptr);
  GstElement* pipeline = gst_parse_launch(description.c_str(), nullptr);
  REQUIRE(pipeline != nullptr);
  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  GstMessage* message =
      gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline), GST_CLOCK_TIME_NONE,
                                 static_cast<GstMessageType>(GST_MESSAGE_ERROR | GST_MESSAGE_EOS));
  std::string text = "no error";
  if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR) {
    GError* error = nullptr;
    gst_message_parse_error(message, &error, nullptr);
    text = std::string(GST_MESSAGE_SRC_NAME(message)) + ": " + error->message;
    g_error_free(error);
  }
  gst_message_unref(message);
  gst_element_set_state(pipeline, GST_STATE_NULL);
  gst_object_unref(pipeline);
  return text;
}

TEST_CASE("pipeline: a converter picks a format that the properties suit") {
  CHECK(first_error("videotestsrc num-buffers=2 ! video/x-raw,format=NV12 ! videoconvert ! "
                    "sureband shot-noise=1 ! fakesink") == "no error");
}

TEST_CASE("pipeline: what cannot be filtered stops the pipeline with the cause") {
  const std::pair<const char*, const char*> cases[] = {
      {"videotestsrc num-buffers=1 ! video/x-bayer,width=64,height=33 ! sureband",
       "height: must be even"},
      {"videotestsrc num-buffers=1 ! video/x-raw,format=NV12 ! sureband shot-noise=1", "noise"},
      {"fakesrc num-buffers=1 sizetype=fixed sizemax=4095 ! "
       "video/x-bayer,format=rggb,width=64,height=64 ! sureband",
       "buffer: too short"},
      {"fakesrc num-buffers=1 sizetype=fixed sizemax=4096 ! "
       "video/x-raw,format=NV12,width=64,height=64 ! sureband",
       "buffer: too short"},
  };
  for (const auto& [pipeline, cause] : cases) {
    const std::string error = first_error(std::string(pipeline) + " name=denoiser ! fakesink");
    CHECK_MESSAGE(error.find(std::string("denoiser: ") + cause) == 0, error);
  }
}

}  // namespace
}  // namespace sureband::gst_test
