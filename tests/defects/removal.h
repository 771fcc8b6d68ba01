// What the tests of defects share. With a sigma of zero, the output is the input less its defects.
#ifndef SUREBAND_TESTS_DEFECTS_REMOVAL_H_
#define SUREBAND_TESTS_DEFECTS_REMOVAL_H_

#include <cmath>

#include "tests/support/session.h"

namespace sureband::test {

inline constexpr Defects kHotPixels{true, false};
inline constexpr Defects kBanding{false, true};
inline constexpr Defects kBoth{true, true};
inline constexpr const char* kFormats[] = {"gray16le", "grayf32le", "SGRBG16"};

inline Config removing(Defects defects, const char* format) {
  Config config = grey(Preset::fast, 0);
  config.format = pixel_test::format_named(format);
  config.remove = defects;
  return config;
}

// For one of kFormats. The picture's samples are those of the plane, mosaic or not.
inline Picture through(const Config& config, const Picture& picture) {
  Frame frame(config.format.bits == 32 ? "grayf32le" : "gray16le", picture.width, picture.height);
  frame.fill([&](const Site& site) { return std::rint(64 * picture.at(site.x, site.y)); });
  Session session(sized(config, picture));
  REQUIRE(session.denoiser.process(frame.source(), frame.destination()).ok());
  return picture.map([&](float, int x, int y) { return frame.get({0, 0, x, y}) / 64; });
}

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_DEFECTS_REMOVAL_H_
