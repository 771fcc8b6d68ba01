#include "tests/support/session.h"

namespace sureband::test {
namespace {

// Every sample is level + step * (0 to 15).
Report report_on(const char* format, int level, int step, bool estimate_only = false) {
  Frame frame(format, 38, 30, {1, 3, true});
  frame.fill([&](const Site& site) {
    return static_cast<float>(level + step * static_cast<int>(pixel_test::random_bits(site) % 16));
  });
  Session session({38, 30, frame.geometry().format, Preset::fast});
  Report report;
  if (estimate_only) {
    REQUIRE(session.denoiser.estimate_noise(frame.source(), report).ok());
    return report;
  }
  session.stream(frame, 3);
  Session whole({38, 30, frame.geometry().format, Preset::live});
  whole.process(frame);
  CHECK(whole.denoiser.report().above_depth == session.denoiser.report().above_depth);
  return session.denoiser.report();
}

TEST_CASE("depth: the report counts samples above the declared depth, and gives a likely one") {
  for (const char* format : {"SRGGB10", "R10", "yuv420p10le"}) {
    INFO(std::string(format));
    CHECK(report_on(format, 1008, 1).above_depth == 0);
    CHECK(report_on(format, 1008, 1).likely_bits == 10);
    CHECK(report_on(format, 1016, 1).above_depth == doctest::Approx(0.5).epsilon(0.1));
    CHECK(report_on(format, 1016, 1).likely_bits == 12);
    // A Raspberry Pi 5's dark frame would fit 14 bits, but its low bits give it away.
    CHECK(report_on(format, 4096, 16).above_depth == 1);
    CHECK(report_on(format, 4096, 16, true).likely_bits == 16);
  }
  CHECK(report_on("p010le", 1008, 1).above_depth == 0);
}

}  // namespace
}  // namespace sureband::test
