// Denoises video on a bare Cortex-M, two rows at a time. It is built twice: for VGA, whose frame is
// ten times the size of its RAM, and for a quarter of that with a history.
#include <algorithm>
#include <cmath>
#include <sureband/sureband.hpp>

#include "examples/firmware/camera.h"
#include "port/cortex_m/semihosting.h"

#ifndef FIRMWARE_TEMPORAL
#define FIRMWARE_TEMPORAL false
#endif

extern volatile uint32_t stack_bottom[];  // From the linker script.

namespace {

using camera::kBandRows;
using camera::kHeight;
using camera::kWidth;

constexpr sureband::Preset kPreset = sureband::Preset::live;
constexpr bool kTemporal = FIRMWARE_TEMPORAL;
constexpr int kFrames = kTemporal ? 6 : 2;
constexpr float kLeastGainDb = kTemporal ? 13 : 10;  // In the last frame.
constexpr uint32_t kGuardWords = 64;
constexpr uint32_t kGuard = 0xC7C7C7C7;

uint8_t workspace[SUREBAND_SMALL_WORKSPACE_BOUND(kWidth, kTemporal)];
uint8_t history[kTemporal ? SUREBAND_HISTORY_BOUND(kPreset, kWidth, kHeight, 8) : 1];
uint8_t output_row[kWidth];

void check(sureband::Status status) {
  if (status.ok()) return;
  semihosting::print(status.message);
  semihosting::print("\n");
  semihosting::exit(1);
}

float psnr(uint64_t squared_error) {
  return 10 * std::log10(255.0F * 255 * kWidth * kHeight / static_cast<float>(squared_error));
}

void print_decibels(const char* label, float decibels) {
  const auto tenths = static_cast<int>(std::clamp(decibels * 10 + 0.5F, 0.0F, 999.0F));
  const auto digit = [&](int place) { return static_cast<char>('0' + tenths / place % 10); };
  const char text[] = {digit(100), digit(10), '.', digit(1), '\0'};
  semihosting::print(label);
  semihosting::print(text);
}

// Returns the gain in PSNR.
float denoise_frame(sureband::Denoiser& denoiser) {
  uint64_t error_before = 0;
  uint64_t error_after = 0;
  uint32_t rows_out = 0;
  camera::start_frame();
  for (uint32_t first_row = 0; first_row < kHeight; first_row += kBandRows) {
    const uint8_t* band = camera::capture_band(first_row);
    error_before += camera::squared_error(band, first_row, kBandRows);
    for (uint32_t left = kBandRows; left > 0;) {
      const uint32_t rows = std::min(left, denoiser.rows_wanted());
      check(denoiser.push({{band}, {kWidth}, first_row}, rows));
      left -= rows;
      for (; denoiser.rows_ready() > 0; ++rows_out) {
        check(denoiser.pull({{output_row}, {kWidth}, rows_out}, 1));
        error_after += camera::squared_error(output_row, rows_out, 1);
      }
    }
  }
  print_decibels("PSNR ", psnr(error_before));
  print_decibels(" dB before, ", psnr(error_after));
  semihosting::print(" dB after\n");
  return rows_out == kHeight ? psnr(error_after) - psnr(error_before) : 0;
}

}  // namespace

int main() {
  std::fill_n(stack_bottom, kGuardWords, kGuard);
  sureband::Config config{kWidth, kHeight};
  config.preset = kPreset;
  config.noise = {sureband::NoiseKind::given, camera::kSigma};
  config.temporal = kTemporal;
  sureband::Denoiser denoiser;
  check(denoiser.init(config, workspace, sizeof workspace, history, sizeof history));
  float gain = 0;
  for (int frame = 0; frame < kFrames; ++frame) gain = denoise_frame(denoiser);
  if (gain < kLeastGainDb) return 1;
  if (std::count(stack_bottom, stack_bottom + kGuardWords, kGuard) == kGuardWords) return 0;
  semihosting::print("The stack ran out.\n");
  return 1;
}
