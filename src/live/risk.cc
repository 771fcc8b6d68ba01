#include "src/live/risk.h"

#include <algorithm>
#include <cstring>

#include "src/pixel/layouts.h"

namespace sureband::detail::live {
namespace {

// SURE is sampled at one quad in this many. It is odd, so as not to beat with a codec's blocks.
constexpr int kRiskQuads = 7;

template <typename T>
int item(const uint8_t* row, int index) {
  T value;
  std::memcpy(&value, row + index * static_cast<int>(sizeof value), sizeof value);
  return value;
}

template <typename T>
int sum_of_three(const uint8_t* row, int quad) {
  return item<T>(row, quad - 1) + item<T>(row, quad) + item<T>(row, quad + 1);
}

template <typename T>
uint64_t squared_residual(const RiskRows& rows, int quad) {
  const int64_t left = item<T>(rows.fused, 2 * quad) - item<T>(rows.output, 2 * quad);
  const int64_t right = item<T>(rows.fused, 2 * quad + 1) - item<T>(rows.output, 2 * quad + 1);
  return static_cast<uint64_t>(left * left + right * right);
}

int first_sampled(int quads) { return std::min(kRiskQuads / 2, quads - 1); }

}  // namespace

void RiskSums::add(const Tables& tables, const RiskRows& rows, int quads, int sample_bytes) {
  const bool words = kAllFormats && sample_bytes == 2;
  RiskSums sums;
  for (int quad = first_sampled(quads); quad < quads; quad += kRiskQuads) {
    sums.residual_ +=
        words ? squared_residual<uint16_t>(rows, quad) : squared_residual<uint8_t>(rows, quad);
    const int detail =
        words ? sum_of_three<int32_t>(rows.detail, quad) : sum_of_three<int16_t>(rows.detail, quad);
    const uint32_t smoothed =
        tables.smooth_share[std::clamp((detail >> kDetailBits) - tables.detail_start, 0, 15)];
    const int age = rows.states[quad] & QuadState::kAgeMask;
    const auto power = static_cast<uint32_t>(
        linear_sigma(std::max(rows.log_sigmas[quad] - tables.detail_drop[age], 0)));
    const uint64_t noise = power * power >> 8;
    ++sums.count_;
    const auto input_power = static_cast<uint32_t>(linear_sigma(rows.log_sigmas[quad]));
    sums.input_noise_ += input_power * input_power >> 8;
    sums.noise_ += noise;
    sums.smoothed_noise_ += noise * smoothed;
    sums.smoothed_ += smoothed;
    sums.past_ += uint64_t{tables.past_share[age]} * (256 - smoothed);
  }
  add(sums);
}

void RiskSums::add(const RiskSums& other) {
  count_ += other.count_;
  residual_ += other.residual_;
  input_noise_ += other.input_noise_;
  noise_ += other.noise_;
  smoothed_noise_ += other.smoothed_noise_;
  smoothed_ += other.smoothed_;
  past_ += other.past_;
}

Outcome RiskSums::outcome(const Tables& tables) const {
  if (count_ == 0) return {};
  const auto mean = [&](uint64_t sum) {
    return static_cast<float>(sum) / static_cast<float>(count_);
  };
  // SURE is residual^2 - variance + 2 variance derivative, and smoothing lowers the derivative
  // from 1.
  const float noise = 256 * mean(noise_) - 2 * (1 - tables.derivative) * mean(smoothed_noise_);
  // Where little error is left, SURE is a small difference of large terms. It is held to at least
  // the share of the noise's variance that the spatial filter leaves in a flat picture.
  constexpr float kLeastLeft = 0.03F;
  const float least = kLeastLeft * 256 * mean(noise_) * tables.variance_scale;
  return {std::max(mean(residual_) / 2 + noise * tables.variance_scale, least),
          mean(smoothed_) / 256, mean(past_) / 65536,
          256 * mean(input_noise_) * tables.variance_scale};
}

}  // namespace sureband::detail::live
