// Defects in what an ISP delivers.
#include <array>

#include "tests/defects/removal.h"

namespace sureband::test {
namespace {

constexpr int kWidth = 144;
constexpr int kHeight = 64;
constexpr const char* kColourFormats[] = {"rgb24", "yuv420p", "yuyv422", "yuv444p"};

using Rgb = std::array<Picture, 3>;

int colour_at(int x, int y) { return x % 2 + y % 2; }

// Bilinear, and then with `sharpness` of the pixel's own detail lent to its other two colours, as
// better methods do. That whitens a speck's centre, and rings it with dark echoes.
Rgb demosaiced(const Picture& mosaic, float sharpness) {
  const auto plane = [&](int colour) {
    return mosaic.map([&](float value, int x, int y) {
      if (colour_at(x, y) == colour) return value;
      float sum = 0;
      float count = 0;
      for (int i = 0; i < 9; ++i) {
        if (colour_at(x + 1 + i % 3, y + 1 + i / 3) != colour) continue;
        sum += mosaic.around(x + i % 3 - 1, y + i / 3 - 1);
        ++count;
      }
      const float around = mosaic.around(x - 2, y) + mosaic.around(x + 2, y) +
                           mosaic.around(x, y - 2) + mosaic.around(x, y + 2);
      return sum / count + sharpness * (value - around / 4);
    });
  };
  return {plane(0), plane(1), plane(2)};
}

Frame encoded(const char* format, const Rgb& rgb) {
  constexpr float kWeights[3][3] = {
      {0.299F, 0.587F, 0.114F}, {-0.169F, -0.331F, 0.5F}, {0.5F, -0.419F, -0.081F}};
  Frame frame(format, kWidth, kHeight);
  frame.fill([&](const Site& site) {
    const detail::Group& group = frame.geometry().groups[site.group];
    const int plane = site.group + site.component;
    const int cell = group.scale_x * group.scale_y;
    float value = site.group > 0 ? 128 : 0;
    for (int i = 0; i < cell; ++i) {
      for (int c = 0; c < 3; ++c) {
        const float weight = format[0] != 'r' ? kWeights[plane][c] : c == plane ? 1.0F : 0.0F;
        value += weight / static_cast<float>(cell) *
                 rgb[static_cast<size_t>(c)].at(site.x * group.scale_x + i % group.scale_x,
                                                site.y * group.scale_y + i / group.scale_x);
      }
    }
    return std::clamp(std::round(value), 0.0F, 255.0F);
  });
  return frame;
}

Frame cleaned(const char* format, const Frame& frame) {
  return Session(sized(removing(kHotPixels, format), Picture(kWidth, kHeight))).stream(frame, 0);
}

double squared_error(Frame a, Frame b) {
  double sum = 0;
  a.for_each_site([&](const Site& site) { sum += std::pow(a.get(site) - b.get(site), 2); });
  return sum;
}

Picture backdrop() {
  return noisy(
      Picture(kWidth, kHeight).map([](float, int x, int y) { return 60 + 0.3 * x + 0.2 * y; }), 2);
}

// Every colour of the mosaic comes in turn.
bool is_faulty(int x, int y) { return x % 13 == 8 && y % 11 == 5; }

TEST_CASE("specks: a hot pixel goes after demosaicing has spread it") {
  const Picture plain = backdrop();
  const Picture faulty =
      plain.map([](float value, int x, int y) { return is_faulty(x, y) ? 240 : value; });
  for (const float sharpness : {0.0F, 0.5F}) {
    const Rgb wanted = demosaiced(plain, sharpness);
    const Rgb speckled = demosaiced(faulty, sharpness);
    for (const char* format : kColourFormats) {
      INFO(std::string(format), ", sharpness ", sharpness);
      const Frame truth = encoded(format, wanted);
      const Frame input = encoded(format, speckled);
      CHECK(squared_error(cleaned(format, input), truth) < 0.05 * squared_error(input, truth));
      CHECK(squared_error(cleaned(format, truth), truth) < 0.001 * squared_error(input, truth));
    }
  }
}

TEST_CASE("specks: so do single black pixels") {
  const Rgb plain = demosaiced(backdrop(), 0);
  Rgb dotted = plain;
  for (Picture& plane : dotted)
    plane = plane.map([](float value, int x, int y) { return is_faulty(x, y) ? 0 : value; });
  for (const char* format : kColourFormats) {
    INFO(std::string(format));
    const Frame truth = encoded(format, plain);
    const Frame input = encoded(format, dotted);
    CHECK(squared_error(cleaned(format, input), truth) < 0.01 * squared_error(input, truth));
  }
}

TEST_CASE("defects: a sensor's rows and columns are levelled after demosaicing has spread them") {
  const Picture plain = backdrop();
  const Picture offsets = noisy(Picture(kWidth, 2), 5, 3);
  for (const bool rows : {true, false}) {
    const Rgb faulty = demosaiced(plain.map([&](float value, int x, int y) {
      return value + (rows ? offsets.at(y, 0) : offsets.at(x, 1));
    }),
                                  0);
    for (const char* format : {"rgb24", "yuyv422"}) {
      INFO(std::string(format), ", rows ", rows);
      const Frame truth = encoded(format, demosaiced(plain, 0));
      const Frame input = encoded(format, faulty);
      const Frame output = Session(sized(removing(kBanding, format), plain)).process(input);
      CHECK(squared_error(output, truth) < 0.65 * squared_error(input, truth));
    }
  }
}

TEST_CASE("specks: white glints, coloured lines and small coloured objects stay") {
  const Picture grey = backdrop();
  const auto plane = [&](bool red) {
    return grey.map([&](float value, int x, int y) {
      const int across = x % 13 - 8;
      const double glint = 150 * std::exp(-(across * across + (y - 9) * (y - 9)) / 1.5);
      const bool is_object = x % 17 >= 4 && x % 17 < 10 && y >= 25 && y < 30;
      return value + glint + (red && (is_object || y == 45) ? 120 : 0);
    });
  };
  for (const char* format : kColourFormats) {
    INFO(std::string(format));
    const Frame input = encoded(format, {plane(true), plane(false), plane(false)});
    CHECK(squared_error(cleaned(format, input), input) < 500);
  }
}

}  // namespace
}  // namespace sureband::test
