// Usage: sureband_scene CLEAN.ppm NOISY.ppm [CLEAN.y4m NOISY.y4m]
// Draws the test scene of examples/run: a smooth sky, hard edges and fine texture. The clips are a
// pan across it.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <random>
#include <vector>

#include "examples/cli/io/frame_files.h"

namespace sureband::cli {
namespace {

constexpr uint32_t kWidth = 384;
constexpr uint32_t kHeight = 256;
constexpr uint32_t kFrames = 25;
constexpr uint32_t kPanSpeed = 2;  // Pixels a frame.
constexpr double kSigma = 25;
constexpr double kHorizon = 172;
constexpr double kSunX = 176;
constexpr double kSunY = 112;

using Colour = std::array<double, 3>;

Colour mix(Colour from, const Colour& to, double amount) {
  amount = std::clamp(amount, 0.0, 1.0);
  for (size_t c = 0; c < from.size(); ++c) from[c] += amount * (to[c] - from[c]);
  return from;
}

Colour shaded(const Colour& colour, double shadow) { return mix(colour, {24, 20, 48}, shadow); }

bool odd(double value) { return std::lround(std::floor(value)) % 2 != 0; }

// A line of peaks, from -1 to 1.
double ridge(double x) {
  const auto zigzag = [](double t) { return 2 * std::abs(std::remainder(t, 2)) - 1; };
  return 0.6 * zigzag(x) + 0.27 * zigzag(2.3 * x + 0.4) + 0.13 * zigzag(6.1 * x + 1.1);
}

Colour sky(double x, double y) {
  const Colour dusk =
      mix(mix({38, 66, 140}, {206, 120, 146}, y / 95), {246, 186, 112}, y / 55 - 1.5);
  const double from_sun = std::hypot(x - kSunX, y - kSunY);
  if (from_sun < 17) return {250, 238, 196};
  return mix(dusk, {250, 214, 150}, 0.8 * std::exp(-(from_sun - 17) / 26));
}

Colour with_balloon(const Colour& behind, double x, double y) {
  x -= 78;
  y -= 56;
  if (y > 47 && y < 54 && std::abs(x) < 4.5) return {84, 50, 44};
  if (y > 40 && y <= 47 && std::abs(std::abs(x) - 4) < 0.5) return {60, 40, 50};
  if (y < -30 || y > 40) return behind;
  const double radius = y < 16 ? std::sqrt(900 - y * y) : 25.4 - (y - 16) * 0.84;
  if (std::abs(x) >= radius) return behind;
  constexpr std::array<Colour, 4> kGores = {
      {{226, 62, 58}, {244, 200, 70}, {36, 160, 160}, {240, 232, 214}}};
  const double turn = std::asin(x / radius);
  return shaded(kGores[static_cast<size_t>(3.2 * turn + 8) % 4], 0.2 - 0.22 * turn);
}

Colour distance(double x, double y) {
  if (y > 163 + 5 * ridge(x / 70) + 3.5 * ridge(x / 3.1) - std::abs(x - kSunX) / 22) {
    return {34, 52, 76};
  }
  if (y > 146 + 13 * ridge(x / 47 + 3)) return mix({84, 70, 126}, {134, 96, 138}, (y - 135) / 40);
  if (y > 122 + 22 * ridge(x / 62 + 0.2))
    return mix({134, 96, 150}, {214, 146, 146}, (y - 105) / 55);
  return with_balloon(sky(x, y), x, y);
}

Colour lake(double x, double y) {
  const double depth = y - kHorizon;
  const double wave = std::sin(9 * std::sqrt(depth + 2) + 1.5 * std::sin(x / 23 + depth / 7));
  const Colour mirrored = distance(x + wave * depth / 16, kHorizon - 1.25 * depth + 2 * wave);
  return mix(mirrored, {28, 84, 124}, 0.3 + depth / 330 + 0.09 * wave);
}

Colour lighthouse(double x, double y, double radius) {
  const double shadow = 0.22 + 0.26 * x / radius;
  if (y < 66 || (y > 81 && y < 86)) return shaded({52, 56, 80}, shadow);
  if (y <= 81) return odd(x / 2.4 + 0.5) ? Colour{250, 228, 130} : Colour{120, 90, 70};
  if (std::abs(x + 1) < 2.5 && std::fmod(y - 86, 44) > 28 && std::fmod(y - 86, 44) < 38) {
    return {36, 40, 66};
  }
  return shaded(odd((y - 86) / 22) ? Colour{242, 234, 222} : Colour{216, 56, 52}, shadow);
}

Colour bricks(double x, double y) {
  const double course = std::floor(y / 9);
  const double along = x / 20 + course / 2;
  if (y - 9 * course < 1.6 || along - std::floor(along) < 0.08) return {58, 46, 58};
  const double tint = 0.5 + 0.5 * std::sin(12.9 * std::floor(along) + 7.3 * course);
  return shaded(mix({140, 88, 74}, {200, 148, 110}, tint), (y - 195) / 170);
}

Colour scene(double x, double y) {
  if (y >= 198 && x > 262 - (y - 198) / 3) return bricks(x, y);
  double radius = 11 + (y - 86) / 13;
  if (y < 86) radius = y > 81 ? 15 : 8.5;
  if (y < 66) radius = y - 54;
  if (y < 198 && std::abs(x - 318) < radius) return lighthouse(x - 318, y, radius);
  return y < kHorizon ? distance(x, y) : lake(x, y);
}

// The mean of a grid of points, so that edges are as soft as a lens would leave them.
Colour pixel(uint32_t x, uint32_t y) {
  Colour mean{};
  int count = 0;
  for (const double down : {0.125, 0.375, 0.625, 0.875}) {
    for (const double across : {0.125, 0.375, 0.625, 0.875}) {
      mean = mix(mean, scene(x + across, y + down), 1.0 / ++count);
    }
  }
  return mean;
}

using Canvas = std::vector<Colour>;

Canvas paint() {
  Canvas canvas;
  for (uint32_t i = 0; i < kWidth * kHeight; ++i) canvas.push_back(pixel(i % kWidth, i / kWidth));
  return canvas;
}

class Sensor {
 public:
  explicit Sensor(double sigma) : sigma_(sigma) {}

  uint8_t read(double level) {
    return static_cast<uint8_t>(
        std::lround(std::clamp(level + sigma_ * noise_(random_), 0.0, 255.0)));
  }

 private:
  double sigma_;
  std::mt19937 random_;
  std::normal_distribution<double> noise_;
};

void write_scene(const Canvas& canvas, const char* path, Sensor sensor) {
  Frame frame;
  frame.reshape(Shape::picture(kWidth, kHeight, 3, 255));
  uint8_t* sample = frame.data();
  for (const Colour& colour : canvas) {
    for (const double level : colour) *sample++ = sensor.read(level);
  }
  FrameOutput output(path, *type_named("pnm"), {});
  output.write(frame);
  output.finish();
  output.file().commit();
}

void write_pan(const Canvas& canvas, const char* path, Sensor sensor) {
  constexpr uint32_t kViewWidth = kWidth - (kFrames - 1) * kPanSpeed;
  // BT.601: an offset, and the weights of red, green and blue.
  constexpr double kToYuv[3][4] = {
      {16, 0.257, 0.504, 0.098}, {128, -0.148, -0.291, 0.439}, {128, 0.439, -0.368, -0.071}};
  Frame frame;
  frame.reshape(Shape::video(kViewWidth, kHeight, {Layout::yuv444p, 8}));
  FrameOutput output(path, *type_named("y4m"), {});
  for (uint32_t time = 0; time < kFrames; ++time) {
    uint8_t* sample = frame.data();
    for (const auto& to : kToYuv) {
      for (uint32_t i = 0; i < kViewWidth * kHeight; ++i) {
        const Colour& rgb = canvas[i / kViewWidth * kWidth + i % kViewWidth + time * kPanSpeed];
        *sample++ = sensor.read(to[0] + to[1] * rgb[0] + to[2] * rgb[1] + to[3] * rgb[2]);
      }
    }
    output.write(frame);
  }
  output.finish();
  output.file().commit();
}

}  // namespace
}  // namespace sureband::cli

int main(int argc, char** argv) try {
  if (argc != 3 && argc != 5) {
    std::fputs("Usage: sureband_scene CLEAN.ppm NOISY.ppm [CLEAN.y4m NOISY.y4m]\n", stderr);
    return 2;
  }
  using namespace sureband::cli;
  const Canvas canvas = paint();
  write_scene(canvas, argv[1], Sensor(0));
  write_scene(canvas, argv[2], Sensor(kSigma));
  if (argc == 3) return 0;
  write_pan(canvas, argv[3], Sensor(0));
  write_pan(canvas, argv[4], Sensor(kSigma));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "sureband_scene: %s\n", error.what());
  return 1;
}
