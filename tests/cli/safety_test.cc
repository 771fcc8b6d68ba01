// Whatever goes wrong, the cause is named and no good file is lost.
#include "tests/cli/shell.h"

namespace sureband::cli::test {
namespace {

// On data and not on address space, which FFmpeg's code would nearly fill. Sanitizers and emulators
// reserve far more than this for themselves.
const char* memory_cap() { return SUREBAND_TEST_EMULATED ? "" : "ulimit -d 262144; "; }

}  // namespace

TEST_SUITE_BEGIN("safety");

TEST_CASE_FIXTURE(Shell, "a failure leaves the existing output as it was, and no other file") {
  write("cut.pgm", read("noisy.pgm").substr(0, 5000));
  write("float.pfm", encode("pfm", decode(read("noisy.pgm"))));
  write("colour.ppm", "P3 1 1 255 1 2 3");
  write("clip.y4m", make_clip(1));
  write("out.pgm", "precious");
  const std::string files = succeed("ls -A");
  const std::pair<const char*, const char*> cases[] = {
      {"absent.pgm", "absent.pgm: cannot open: No such file"},
      {".", "Is a directory"},
      {"cut.pgm", "cut.pgm: truncated"},
      {"float.pfm", "PNM cannot hold floats"},
      {"clip.y4m", "PNM cannot hold YUV"},
      {"colour.ppm", "a .pgm file cannot hold"},
      {"colour.ppm --black-level 4", "grey or Bayer"},
      {"cut.pgm --format gray --size 100x100", "multiple of 10000 bytes"},
      {"cut.pgm --format gray --size 100x50 --stride 99", "--stride 99"},
      {"cut.pgm --format SRGGB8 --size 5x2", "even for a Bayer"},
      {"noisy.pgm --report absent/r.json", "absent/r.json: cannot create"},
      {"noisy.pgm --report /dev/full", "No space left"}};
  for (const auto& [arguments, message] : cases) {
    CHECK_CONTAINS(fail("sureband "s + arguments + " out.pgm"), message);
  }
  CHECK(read("out.pgm") == "precious");
  CHECK(succeed("ls -A") == files);
}

TEST_CASE_FIXTURE(Shell, "a truncated stream keeps its whole frames, and replaces nothing") {
  const std::string clip = make_clip(3);
  write("two.y4m", make_clip(2));
  const std::string wanted = succeed("sureband two.y4m -");
  for (const size_t missing : {size_t{1}, kClipFrameBytes - 6, kClipFrameBytes - 3}) {
    write("cut.y4m", clip.substr(0, clip.size() - missing));
    CHECK_CONTAINS(fail("rm -f out.y4m; sureband cut.y4m out.y4m"), "2 whole frames in out.y4m");
    CHECK(read("out.y4m") == wanted);
    CHECK_CONTAINS(fail("cat cut.y4m | sureband - - >piped.y4m"), "truncated");
    CHECK(read("piped.y4m") == wanted);
  }
  const std::string cut = read("cut.y4m");
  CHECK_CONTAINS(fail("sureband cut.y4m cut.y4m"), "in cut.y4m.partial");
  CHECK_CONTAINS(fail("sureband cut.y4m cut.y4m"), "in cut.y4m.partial2");
  CHECK(read("cut.y4m") == cut);
  CHECK(read("cut.y4m.partial") == wanted);
}

TEST_CASE_FIXTURE(Shell, "a raw file that does not fit says what length was expected") {
  write("in.raw", std::string(250, 'a'));
  const std::string message = fail("sureband in.raw out.raw --format gray --size 10x10");
  CHECK_CONTAINS(message, "multiple of 100 bytes");
  CHECK_CONTAINS(message, "the length is 250");
  CHECK(read("out.raw") == std::string(200, 'a'));
}

TEST_CASE_FIXTURE(Shell, "a tiny file that claims a huge picture fails within 256 MiB") {
  for (const char* file : {"P5 60000 60000 255\nab", "P2 60000 60000 255 1", "P4 60000 60000\nab",
                           "Pf 30000 30000 -1\nab", "YUV4MPEG2 W40000 H40000\nFRAME\nab"}) {
    write("huge", file);
    CHECK_CONTAINS(fail(memory_cap() + "sureband huge out"s), "huge: truncated");
    CHECK_CONTAINS(fail(memory_cap() + "cat huge | sureband - out"s), "standard input: ");
  }
}

TEST_CASE_FIXTURE(Shell, "a stream longer than the memory cap passes through a pipe") {
  if (SUREBAND_TEST_EMULATED) return;
  CHECK(succeed(memory_cap() + "head -c 300M /dev/zero | sureband - - --format gray "s +
                "--size 1024x1024 --preset fast --sigma 0 | wc -c") == "314572800\n");
}

TEST_CASE_FIXTURE(Shell, "a full disk is named, and the good file stays") {
  for (const FileType& type : file_types()) {
    if (!type.built_in()) continue;
    const std::string flags = " --sigma 0 --output-type " + std::string(type.name);
    write("out", "precious");
    CHECK_CONTAINS(fail("ulimit -f 1; sureband noisy.pgm out" + flags),
                   "out: cannot write: File too large");
    CHECK(read("out") == "precious");
    CHECK_CONTAINS(fail("sureband noisy.pgm /dev/full" + flags), "No space left");
  }
  CHECK(succeed("ls -A") == "clean.pgm\nnoisy.pgm\nout\n");
}

TEST_CASE_FIXTURE(Shell, "a closed pipe ends an endless stream with an error") {
  CHECK_CONTAINS(fail("sureband /dev/zero - --format gray --size 64x64 --sigma 0 | head -c 1"),
                 "standard output: cannot write: Broken pipe");
}

TEST_CASE_FIXTURE(Shell, "a signal keeps the frames of a recording, and the good file stays") {
  write("clip.y4m", make_clip(1));
  write("out.y4m", "precious");
  const std::string wanted = succeed("mkfifo feed; sureband clip.y4m -");
  const std::string files = succeed("ls -A");
  for (const auto& [name, status] : {std::pair{"INT", 130}, {"TERM", 143}}) {
    const Outcome outcome = run(R"(
        sureband feed out.y4m --threads 2 --report r.json &
        exec 3>feed
        cat clip.y4m >&3
        until [[ $(find . -name '.sureband-*' -size +0 | wc -l) == 2 ]]; do kill -0 $!; sleep 0.02; done
        kill -)"s + name + " $!; wait $!");
    CHECK(outcome.status == status);
    CHECK_CONTAINS(outcome.err, "interrupted; kept 1 whole frame in out.y4m.partial");
    CHECK(read("out.y4m") == "precious");
    CHECK(read("out.y4m.partial") == wanted);
    CHECK(succeed("rm out.y4m.partial r.json; ls -A") == files);
  }
}

TEST_CASE_FIXTURE(Shell, "a signal removes the temporary files of work that can be done again") {
  write("out.raw", "precious");
  succeed("truncate -s 1G long.raw");  // It takes no room, and far too long to finish.
  const std::string files = succeed("ls -A");
  const Outcome outcome = run(R"(
      sureband long.raw out.raw --format gray --size 64x64 --threads 2 --report r.json &
      until [[ $(find . -name '.sureband-*' -size +0 | wc -l) == 2 ]]; do kill -0 $!; sleep 0.02; done
      kill -INT $!; wait $!)");
  CHECK(outcome.status == 130);
  CHECK(read("out.raw") == "precious");
  CHECK(succeed("ls -A") == files);
}

TEST_CASE_FIXTURE(Shell, "the input may be the output") {
  write("clip.y4m", make_clip(4));
  const std::string wanted = succeed("sureband clip.y4m -");
  succeed("sureband clip.y4m ./clip.y4m");
  CHECK(read("clip.y4m") == wanted);
}

TEST_CASE_FIXTURE(Shell, "permissions, links, FIFOs and open descriptors stay what they are") {
  const std::string wanted = succeed("sureband noisy.pgm -");
  CHECK(succeed("umask 027; sureband noisy.pgm new.pgm; stat -c %a new.pgm") == "640\n");
  CHECK(succeed(R"(
      mkdir sub; echo old >sub/real.pgm; chmod 604 sub/real.pgm
      ln -s real.pgm sub/link.pgm; ln -s made.pgm sub/dangling.pgm
      sureband noisy.pgm sub/link.pgm; sureband noisy.pgm sub/dangling.pgm
      test -L sub/link.pgm -a -L sub/dangling.pgm; stat -c %a sub/real.pgm)") == "604\n");
  CHECK(read("sub/real.pgm") == wanted);
  CHECK(read("sub/made.pgm") == wanted);
  CHECK(succeed("mkfifo pipe; cat pipe & sureband noisy.pgm pipe; wait; test -p pipe") == wanted);
  CHECK(succeed("echo first; sureband noisy.pgm /dev/stdout") == "first\n" + wanted);
  succeed("sureband noisy.pgm closed.pgm 2>&-");
  CHECK(read("closed.pgm") == wanted);
}

TEST_SUITE_END();
}  // namespace sureband::cli::test
