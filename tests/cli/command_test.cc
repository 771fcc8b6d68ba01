// What the flags do, seen from outside the process.
#include <algorithm>

#include "examples/cli/names.h"
#include "tests/cli/shell.h"

namespace sureband::cli::test {
namespace {

std::string report_of(const Shell& shell, const std::string& flags) {
  return shell.succeed("sureband noisy.pgm out.pgm --report - " + flags);
}

Codes every_other(const Codes& codes, size_t first) {
  Codes result;
  for (size_t i = first; i < codes.size(); i += 2) result.push_back(codes[i]);
  return result;
}

}  // namespace

TEST_SUITE_BEGIN("command");

TEST_CASE_FIXTURE(Shell, "with no flags a picture is measured, denoised and summed up in a line") {
  const Outcome outcome = run("sureband noisy.pgm out.pgm --reference clean.pgm --report r.json");
  REQUIRE(outcome.status == 0);
  CHECK_CONTAINS(outcome.err, "noisy.pgm -> out.pgm: 96x96 8-bit grey, sigma 1");
  CHECK(std::count(outcome.err.begin(), outcome.err.end(), '\n') == 1);
  CHECK_CONTAINS(outcome.out, "PSNR 24.");
  const std::string line = read("r.json");
  CHECK_CONTAINS(line, R"("preset":"balanced")");
  CHECK_CONTAINS(line, R"("simd":")"s + simd_target(0));
  CHECK_CONTAINS(line, R"("weights":[)");
  CHECK_CONTAINS(line, R"("engine":")");
  CHECK(json_field(line, "sigma") == doctest::Approx(15).epsilon(0.1));
  CHECK(json_field(line, "psnr_after") > json_field(line, "psnr_before") + 6);
  CHECK(json_field(line, "sure_mse") < 15 * 15);
  CHECK(json_field(line, "workspace_bytes") > 0);
  CHECK(json_field(line, "latency_rows") > 0);
  CHECK(run("sureband noisy.pgm out.pgm --quiet").err.empty());
}

TEST_CASE_FIXTURE(Shell, "the command gives the library's bits, for any bands and threads") {
  Frame frame = decode(read("noisy.pgm"));
  Config config;
  config.width = config.height = 96;
  Requirements needs;
  REQUIRE(query(config, needs).ok());
  std::vector<uint8_t> workspace(needs.workspace_bytes);
  Denoiser denoiser;
  REQUIRE(denoiser.init(config, workspace.data(), workspace.size()).ok());
  REQUIRE(denoiser.process({{frame.data()}, {96}}, {{frame.data()}, {96}}).ok());
  for (const char* flags : {"", "--threads 1", "--threads 3", "--band-rows 1", "--band-rows 7"}) {
    CHECK_MESSAGE(succeed("sureband noisy.pgm - "s + flags) == encode("pnm", frame), flags);
  }
  write("clip.y4m", make_clip(3));
  CHECK(succeed("sureband clip.y4m - --band-rows 3") == succeed("sureband clip.y4m -"));
}

TEST_CASE_FIXTURE(Shell, "each setting reaches the library") {
  CHECK(succeed("sureband noisy.pgm - --sigma 0") == read("noisy.pgm"));
  CHECK(succeed("sureband noisy.pgm - --strength 0") == read("noisy.pgm"));
  write("colour.ppm", encode("pnm", make_frame(Shape::picture(48, 48, 3, 255), 15)));
  std::vector<std::string> results;
  for (const char* flags :
       {"", "--preset fast", "--preset BEST", "--sigma 8", "--strength 0.5",
        "--strength 0.5 --chroma-strength 1", "--weights frame", "--preset paper", "--filter sbf",
        "--filter rbf", "--filter rbf --box 2", "--sigma-s 1.1", "--sigma-r 9", "--tune",
        "--engine recursive --kernel raised-cosine"}) {
    results.push_back(succeed("sureband colour.ppm - "s + flags));
    CHECK_MESSAGE(std::count(results.begin(), results.end(), results.back()) == 1, flags);
  }
  const std::string paper = report_of(*this, "--sigma-s 2.5 --engine recursive");
  CHECK_CONTAINS(paper, R"("preset":"paper","engine":"recursive")");
  CHECK(json_field(paper, "sigma_s") == 2.5);
  CHECK_CONTAINS(report_of(*this, "--noise-model 2,30 --black-level 4"),
                 R"("noise_model":[2.0,30.0],"black_level":4.0)");
  CHECK_CONTAINS(report_of(*this, "--black-level 4"), R"("noise_model":[)");
  for (uint32_t i = 0; simd_target(i) != nullptr; ++i) {
    CHECK_CONTAINS(succeed("sureband --list-simd"), simd_target(i));
    CHECK_CONTAINS(report_of(*this, "--simd "s + simd_target(i)), '"' + (simd_target(i) + "\""s));
  }
}

TEST_CASE_FIXTURE(Shell, "--estimate describes each frame and writes no picture") {
  write("clip.y4m", make_clip(2));
  CHECK_CONTAINS(succeed("sureband clip.y4m --estimate"), "\nframe 1: sigma 1");
  const std::string line = succeed("sureband noisy.pgm --estimate --report -");
  CHECK(json_field(line, "sigma") == doctest::Approx(15).epsilon(0.1));
  CHECK(line.find('\n') == line.size() - 1);
  CHECK(succeed("ls -A") == "clean.pgm\nclip.y4m\nnoisy.pgm\n");
}

TEST_CASE_FIXTURE(Shell, "--reference gives the PSNR of a known error") {
  write("a.pgm", "P2 2 1 100 10 20");
  write("b.pgm", "P2 2 1 1000 200 100");
  CHECK(succeed("sureband a.pgm out.pgm --sigma 0 --reference b.pgm") ==
        "PSNR 20.00 dB before, 20.00 dB after\n");
  CHECK_CONTAINS(succeed("sureband a.pgm out.pgm --sigma 0 --reference a.pgm --report -"),
                 R"("psnr_after":null)");
  CHECK_CONTAINS(fail("sureband noisy.pgm out.pgm --reference a.pgm"), "does not match");
}

TEST_CASE_FIXTURE(Shell, "--compare draws before, after and what was removed") {
  const Frame after = decode(succeed("sureband noisy.pgm - --compare look.pgm"));
  const Frame before = decode(read("noisy.pgm"));
  const Frame look = decode(read("look.pgm"));
  REQUIRE(look.shape() == Shape::picture(3 * 96, 96, 1, 255));
  for (uint32_t x = 0; x < 96; ++x) {
    CHECK(look.row(50)[x] == before.row(50)[x]);
    CHECK(look.row(50)[96 + x] == after.row(50)[x]);
    CHECK((look.row(50)[192 + x] > 128) == (before.row(50)[x] > after.row(50)[x]));
  }
}

TEST_CASE_FIXTURE(Shell, "headerless frames of every listed format keep their layout") {
  const std::string samples = bytes_of(make_frame(Shape::picture(8 * 8 * 2, 4, 4, 255), 9));
  for (const auto& line : format_names()) {
    for (const std::string& name : {line.front(), line.back()}) {
      Format format;
      REQUIRE(parse_format(name.c_str(), format).ok());
      const std::string frames =
          samples.substr(0, 2 * Arrangement(Shape::video(8, 8, format)).bytes);
      write("in.raw", frames);
      const std::string flags = " --size 8x8 --format " + name;
      CHECK_MESSAGE(succeed("sureband in.raw - --sigma 4" + flags).size() == frames.size(), name);
    }
  }
}

TEST_CASE_FIXTURE(Shell, "--remove takes either defect or both") {
  std::string frame(size_t{64} * 64, 'd');
  frame[1000] = '\xFF';
  write("in.raw", frame);
  const std::string command = "sureband in.raw - --size 64x64 --sigma 0 --format ";
  CHECK(succeed(command + "R8 --remove banding") == frame);
  frame[1000] = 'd';
  CHECK(succeed(command + "SRGGB8 --remove hot-pixels,banding") == frame);
  CHECK(succeed(command + "R8 --remove hot-pixels --remove banding") == frame);
  CHECK_CONTAINS(fail(command + "R8 --remove banding,stars", 2), "--remove must be");
}

TEST_CASE_FIXTURE(Shell, "a wrong or unusable format is told what to use instead") {
  write("in.raw", std::string(size_t{64} * 64 * 2, '\x40'));
  const std::string command = "sureband in.raw out.raw -q --size 64x64 --format ";
  CHECK_CONTAINS(run(command + "SGBRG12").err, "likely SGBRG16");
  CHECK_CONTAINS(run(command + "R10").err, "gray16le (R16)");
  CHECK(run(command + "SGBRG16").err.empty());
  CHECK_CONTAINS(fail(command + "BGGR_PISP_COMP1", 2), "--mode W:H:bits:U");
}

TEST_CASE_FIXTURE(Shell, "row padding passes through and changes nothing") {
  const std::string tight = bytes_of(decode(read("noisy.pgm")));
  const auto padded = [](const std::string& rows) {
    std::string result;
    for (size_t y = 0; y < 96; ++y) result += rows.substr(y * 96, 96) + "pad";
    return result;
  };
  write("in.raw", padded(tight));
  const std::string command = "sureband in.raw - --format GRAY --size 96x96 --stride 99";
  const std::string wanted = succeed("sureband noisy.pgm -");
  CHECK(succeed(command) == padded(bytes_of(decode(wanted))));
  CHECK(succeed(command + " --output-type pgm") == wanted);
}

TEST_CASE_FIXTURE(Shell, "a small maxval is kept, and never passed") {
  write("in.pgm", encode("pnm", make_frame(Shape::picture(64, 64, 1, 100), 90)));
  CHECK(decode(succeed("sureband in.pgm - --strength 0.3")).shape().white == 100);
}

TEST_CASE_FIXTURE(Shell, "the alpha plane of Y4M passes through") {
  const std::string planes = bytes_of(make_frame(Shape::picture(32, 4 * 32, 1, 255), 15));
  write("in.y4m", "YUV4MPEG2 W32 H32 C444alpha\nFRAME\n" + planes);
  const std::string result = bytes_of(decode(succeed("sureband in.y4m - --sigma 15")));
  CHECK(result.substr(2 * 1024, 1024) != planes.substr(2 * 1024, 1024));
  CHECK(result.substr(3 * 1024) == planes.substr(3 * 1024));
}

TEST_CASE_FIXTURE(Shell, "depth, alpha, profile and orientation pass from type to type") {
  if (!type_named("png")->built_in() || !type_named("tiff")->built_in()) {
    CHECK_CONTAINS(fail("sureband noisy.pgm a.png; sureband noisy.pgm a.tif"), "was absent");
    return;
  }
  Frame frame = make_frame(Shape::picture(48, 48, 2, 65535), 15);
  frame.metadata().icc_profile = "a profile";
  frame.metadata().orientation = 6;
  write("png.jpg", encode("png", frame));  // The content decides, not the name.
  succeed("sureband png.jpg a.TIF && sureband a.TIF b.png --sigma 0");
  const Frame result = decode(read("b.png"));
  REQUIRE(result.shape() == frame.shape());
  CHECK(result.metadata().icc_profile == "a profile");
  CHECK(result.metadata().orientation == 6);
  CHECK(every_other(codes_of(result), 1) == every_other(codes_of(frame), 1));
  Frame grey;
  grey.reshape(Shape::picture(48, 48, 1, 65535));
  for (size_t i = 0; i < grey.code_count(); ++i) grey.set_code(i, frame.code(2 * i));
  grey.metadata() = frame.metadata();
  write("grey.png", encode("png", grey));
  CHECK_CONTAINS(run("sureband grey.png grey.pgm").err, "PNM cannot hold the ICC profile");
  CHECK(every_other(codes_of(result), 0) == codes_of(decode(read("grey.pgm"))));
  CHECK_CONTAINS(fail("sureband b.png c.pgm"), "PNM cannot hold alpha");
}

#if SUREBAND_HAVE_JPEG
TEST_CASE_FIXTURE(Shell, "--jpeg-quality sets the size of the file") {
  succeed(
      "sureband noisy.pgm a.jpg --sigma 0; sureband noisy.pgm b.jpg --sigma 0 --jpeg-quality 30");
  CHECK(read("b.jpg").size() < read("a.jpg").size() / 2);
}
#endif

TEST_CASE_FIXTURE(Shell, "a report has a line for each frame, with any file name escaped") {
  write("caf\xC3\xA9 \"\xFF\".y4m", make_clip(3));
  const std::string report = succeed("LC_ALL=de_DE.UTF-8 sureband caf*.y4m /dev/null --report -");
  CHECK(std::count(report.begin(), report.end(), '\n') == 3);
  CHECK_CONTAINS(report, "{\"input\":\"caf\xC3\xA9 \\\"\xEF\xBF\xBD\\\".y4m\",");
  CHECK_CONTAINS(report, R"("frame":2,)");
  CHECK_CONTAINS(report, R"(]},{"sigma":)");
  const std::string copy =
      succeed("sureband clean.pgm copy.pgm --sigma 0 --reference clean.pgm --report -");
  CHECK_CONTAINS(copy, R"("psnr_after":null,)");  // JSON has no infinity.
}

TEST_CASE_FIXTURE(Shell, "a terminal gets a progress line, and no picture") {
  write("clip.y4m", make_clip(2));
  CHECK_CONTAINS(succeed("script -qec 'sureband clip.y4m out.y4m' /dev/null"), " fps\r");
  CHECK(run("sureband clip.y4m out.y4m").err.find("fps") == std::string::npos);
  CHECK_CONTAINS(run("script -qec 'sureband clip.y4m -' /dev/null").out, "to a terminal");
}

TEST_CASE_FIXTURE(Shell, "help, version and lists need no files") {
  CHECK_CONTAINS(succeed("sureband --help"), "Examples:\n  sureband ");
  CHECK(succeed("sureband --version") == version_text());
  CHECK_CONTAINS(succeed("sureband --list-formats"), "SRGGB10_CSI2P");
}

TEST_CASE_FIXTURE(Shell, "a bad command line is refused by the flag at fault") {
  const std::pair<const char*, const char*> cases[] = {
      {"", "OUTPUT is missing"},
      {"out.pgm --sigma nan", "--sigma must be"},
      {"out.pgm --sigma=-1", "--sigma must be"},
      {"out.pgm --sigma 1,5", "--sigma must be"},
      {"out.pgm --sigma-s 65", "--sigma-s must be a finite number above 0 up to 64"},
      {"out.pgm --strength 5", "--strength must be"},
      {"out.pgm --threads 0", "--threads must be"},
      {"out.pgm --band-rows 0", "--band-rows must be"},
      {"out.pgm --preset quick", "one of paper, fast, balanced, best"},
      {"out.pgm --preset fast --tune", "--tune belongs to --preset paper"},
      {"out.pgm --noise-model 3", "--noise-model must be"},
      {"out.pgm --noise-model 3,4 --sigma 2", "cannot be used together"},
      {"out.pgm --estimate", "cannot be used together"},
      {"out.pgm --simd abacus", "--list-simd"},
      {"out.raw --format gray", "both --format and --size"},
      {"out.raw --format grey7 --size 4x4", "--list-formats"},
      {"out.pgm --sharpen", "--sharpen"},
      {"out.gif", "extension 'gif'"},
      {"out.pgm --report ./noisy.pgm", "--report and INPUT are the same file"},
      {"out.pgm --compare ./out.pgm", "--compare and OUTPUT are the same file"},
      {"clean.pgm --reference clean.pgm", "--reference and OUTPUT are the same file"},
      {"- --report -", "--report and OUTPUT are the same file"}};
  for (const auto& [flags, message] : cases) {
    CHECK_CONTAINS(fail("sureband noisy.pgm "s + flags, 2), message);
  }
  CHECK(succeed("ls -A") == "clean.pgm\nnoisy.pgm\n");
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
