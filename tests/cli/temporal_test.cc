// --temporal, on streams, stacks and noise that went through a real codec.
#include "tests/cli/shell.h"

namespace sureband::cli::test {
namespace {

double last_field(const std::string& lines, const std::string& key) {
  return json_field(lines.substr(lines.rfind('\n', lines.size() - 2) + 1), key);
}

}  // namespace

TEST_SUITE_BEGIN("command");

TEST_CASE_FIXTURE(Shell, "a history is kept for video, and for other frames when asked") {
  succeed("cat noisy.pgm noisy.pgm > two.pgm; sureband two.pgm two.raw --sigma 0");
  const std::string video = "sureband two.raw out.raw --format gray --size 96x96 --report - ";
  const std::string pictures = "sureband two.pgm out.pgm --report - ";
  const auto history = [&](const std::string& command) {
    return last_field(succeed(command), "history_bytes");
  };
  CHECK(history(video) > 96 * 96);
  CHECK(history(video + "--temporal off") == 0);
  CHECK(history(video + "--preset paper") == 0);
  CHECK(history(pictures) == 0);
  CHECK(history(pictures + "--temporal on") == history(video));
  CHECK(fail(video + "--preset paper --temporal on", 2).find("--temporal") != std::string::npos);
}

TEST_SUITE_END();
TEST_SUITE_BEGIN("ffmpeg");

TEST_CASE_FIXTURE(Shell, "a stack gains as a time series, and noise from H.264 costs nothing") {
  const std::string ffmpeg = "ffmpeg -v error -y ";
  succeed(ffmpeg +
          "-f lavfi -i mandelbrot=size=192x128 -vf 'loop=15:1,gblur=0.7' -frames:v 16 "
          "-pix_fmt yuv420p clean.y4m");
  succeed(ffmpeg + "-i clean.y4m -vf noise=alls=20:allf=t noisy.y4m");
  const auto psnr = [&](const std::string& files, const std::string& mode) {
    return last_field(succeed("sureband " + files + " --report - --temporal " + mode),
                      "psnr_after");
  };
  const auto code = [&](const std::string& quality) {
    succeed(ffmpeg + "-i noisy.y4m -c:v libx264 -crf " + quality + " -f h264 - | " + ffmpeg +
            "-i - coded.y4m");
  };
  for (const std::string quality : {"18", "26", "32"}) {
    CAPTURE(quality);
    code(quality);
    const std::string files = "coded.y4m out.y4m --reference clean.y4m";
    CHECK(psnr(files, "on") > psnr(files, "off") - 0.1);
  }
  if (!type_named("tiff")->built_in()) return;
  const auto make_stack = [&](const std::string& name) {
    succeed(ffmpeg + "-i " + name + ".y4m -c:v pgm -pix_fmt gray -f image2pipe - | sureband - " +
            name + ".tif --sigma 0");
  };
  make_stack("clean");
  make_stack("noisy");
  const std::string stack = "noisy.tif out.tif --reference clean.tif";
  CHECK(psnr(stack, "on") > psnr(stack, "auto") + 3);
  CHECK(psnr(stack, "on") > psnr(stack, "on --temporal-strength 0") + 2);
  CHECK_CONTAINS(fail("sureband noisy.tif out.tif --temporal-strength 2", 2),
                 "--temporal-strength");
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
