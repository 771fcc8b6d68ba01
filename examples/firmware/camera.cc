#include "examples/firmware/camera.h"

namespace camera {
namespace {

uint8_t dma_buffer[kBandRows * kWidth];
uint32_t random_state = 1;
int frames_started = 0;

// A moving disc in front of a ramp, above a row of bars.
int scene(uint32_t index) {
  constexpr int kRadius = kHeight / 4;
  const auto x = static_cast<int>(index % kWidth);
  const auto y = static_cast<int>(index / kWidth);
  const int across = x - 2 * kRadius - 3 * frames_started;
  const int down = y - 3 * kRadius / 2;
  if (across * across + down * down < kRadius * kRadius) return 190;
  if (y > 3 * kRadius) return x / 16 % 2 == 0 ? 70 : 160;
  return 64 + x / 8;
}

// Near to Gaussian: the sum of four 5-bit numbers.
int noise() {
  random_state = random_state * 1664525 + 1013904223;
  int sum = -62;
  for (int shift = 12; shift < 32; shift += 5) sum += static_cast<int>(random_state >> shift & 31);
  return sum;
}

}  // namespace

void start_frame() { ++frames_started; }

const uint8_t* capture_band(uint32_t first_row) {
  for (uint32_t i = 0; i < sizeof dma_buffer; ++i) {
    dma_buffer[i] = static_cast<uint8_t>(scene(first_row * kWidth + i) + noise());
  }
  return dma_buffer;
}

uint64_t squared_error(const uint8_t* pixels, uint32_t first_row, uint32_t rows) {
  uint64_t sum = 0;
  for (uint32_t i = 0; i < rows * kWidth; ++i) {
    const int error = pixels[i] - scene(first_row * kWidth + i);
    sum += static_cast<uint32_t>(error * error);
  }
  return sum;
}

}  // namespace camera
