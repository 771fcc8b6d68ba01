// The command between real FFmpeg processes.
#include "tests/cli/shell.h"

namespace sureband::cli::test {
namespace {

constexpr const char* kFfmpeg = "ffmpeg -v error -y ";
constexpr const char* kPattern = "-f lavfi -i testsrc2=size=160x120:rate=10:duration=0.5 ";

}  // namespace

TEST_SUITE_BEGIN("ffmpeg");

TEST_CASE_FIXTURE(Shell, "a video is denoised between two FFmpeg processes") {
  succeed(kFfmpeg + (kPattern + "clean.y4m"s));
  succeed(kFfmpeg + "-i clean.y4m -vf noise=alls=25:allf=t -c:v mpeg4 -q:v 1 in.mp4"s);
  succeed(kFfmpeg + "-i in.mp4 -f yuv4mpegpipe - | sureband - - | "s + kFfmpeg +
          "-i - -c:v mpeg4 -q:v 1 out.mp4");
  CHECK(succeed("ffprobe -v error -count_frames -of csv=p=0 -show_entries "
                "stream=width,height,r_frame_rate,nb_read_frames out.mp4") == "160,120,10/1,5\n");
  const auto psnr = [&](const std::string& name) {
    const std::string log = run("ffmpeg -i " + name + " -i clean.y4m -lavfi psnr -f null -").err;
    return std::stod(log.substr(log.find("average:") + 8));
  };
  CHECK(psnr("out.mp4") > psnr("in.mp4") + 3);
}

TEST_CASE_FIXTURE(Shell, "FFmpeg's Y4M colour spaces hold the samples that it says they do") {
  for (const std::string format :
       {"gray", "gray16le", "yuv411p", "yuv422p", "yuv420p10le", "yuv444p12le", "yuva444p"}) {
    CAPTURE(format);
    succeed(kFfmpeg + (kPattern + "-s 70x45 -strict -1 -pix_fmt "s + format + " in.y4m"));
    CHECK(succeed("sureband in.y4m - --sigma 0") == read("in.y4m"));
    CHECK(succeed("sureband in.y4m - --sigma 0 --output-type raw") ==
          succeed(kFfmpeg + "-i in.y4m -f rawvideo -"s));
  }
}

TEST_CASE_FIXTURE(Shell, "full-range frames stay so in Y4M") {
  write("in.yuv", std::string(6, 'a'));
  const auto range = [&](const std::string& format) {
    return succeed("sureband in.yuv out.y4m --size 2x2 --format " + format +
                   "; ffprobe -v error -of csv=p=0 -show_entries stream=color_range out.y4m");
  };
  CHECK(range("yuvj420p") == "pc\n");
  CHECK(range("yuv420p") == "unknown\n");
}

TEST_CASE_FIXTURE(Shell, "FFmpeg reads our pictures, and we read its") {
  const std::pair<const char*, const char*> cases[] = {
      {"png", "rgba64le"}, {"tiff", "rgb48le"}, {"ppm", "rgb24"}, {"pgm", "gray16le"}};
  for (const auto& [type, format] : cases) {
    if (!type_named(type)->built_in()) continue;
    const std::string picture = "picture."s + type;
    const auto samples_in = [&, pixels = format](const std::string& name) {
      return succeed(kFfmpeg + ("-i " + name) + " -pix_fmt " + pixels + " -f rawvideo -");
    };
    succeed(kFfmpeg + (kPattern + "-frames:v 1 -pix_fmt "s + format + " " + picture));
    const std::string samples = samples_in(picture);
    CHECK_MESSAGE(bytes_of(decode(read(picture))) == samples, picture);
    succeed("sureband --sigma 0 picture."s + type + " out." + type);
    CHECK_MESSAGE(samples_in("out."s + type) == samples, picture);
  }
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
