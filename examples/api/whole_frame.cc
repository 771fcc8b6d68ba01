// Denoises a whole 8-bit grey frame in place, with no settings.
#include <cmath>
#include <cstdio>
#include <random>
#include <sureband/sureband.hpp>
#include <vector>

namespace {

sureband::Status denoise(uint8_t* pixels, uint32_t width, uint32_t height, ptrdiff_t stride) {
  const sureband::Config config{width, height};  // 8-bit grey; the noise level is estimated.
  sureband::Requirements needs;
  if (auto status = sureband::query(config, needs); !status.ok()) return status;
  std::vector<uint8_t> workspace(needs.workspace_bytes);  // All the memory that it will use.
  sureband::Denoiser denoiser;
  if (auto status = denoiser.init(config, workspace.data(), workspace.size()); !status.ok()) {
    return status;
  }
  return denoiser.process({{pixels}, {stride}}, {{pixels}, {stride}});
}

constexpr int kWidth = 160;
constexpr int kHeight = 120;

double squares(size_t index) { return (index % kWidth / 40 + index / kWidth / 40) % 2 ? 170 : 85; }

double rms_error(const std::vector<uint8_t>& frame) {
  double sum = 0;
  for (size_t i = 0; i < frame.size(); ++i) sum += std::pow(frame[i] - squares(i), 2);
  return std::sqrt(sum / static_cast<double>(frame.size()));
}

}  // namespace

int main() {
  std::vector<uint8_t> frame(kWidth * kHeight);
  std::mt19937 random;
  std::normal_distribution<double> noise(0, 12);
  for (size_t i = 0; i < frame.size(); ++i) {
    frame[i] = static_cast<uint8_t>(std::lround(squares(i) + noise(random)));
  }

  const double before = rms_error(frame);
  if (const sureband::Status status = denoise(frame.data(), kWidth, kHeight, kWidth);
      !status.ok()) {
    std::fprintf(stderr, "%s\n", status.message);
    return 1;
  }
  const double after = rms_error(frame);
  std::printf("RMS error: %.1f before, %.1f after\n", before, after);
  return after < before / 2 ? 0 : 1;
}
