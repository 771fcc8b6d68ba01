#include "src/defects/spectrum.h"

#include <algorithm>
#include <cmath>

namespace sureband::detail {

RowSpectrum::RowSpectrum() {
  for (int i = 0; i < kTurn; ++i)
    cosines_[i] = std::cos(6.2831853F / kTurn * static_cast<float>(i));
}

int RowSpectrum::block_length(int count) {
  int length = kLongest;
  while (length > std::max(count, kShortest)) length /= 2;
  return length;
}

// Waves of an even number of turns are the same in both halves of a block, and the rest opposite.
RowSpectrum::Wave RowSpectrum::wave_in(const float* block, int length, int turns) const {
  const int step = turns * (kTurn / length);
  const float sign = turns % 2 == 0 ? 1 : -1;
  Wave wave;
  for (int i = 0; i < length / 2; ++i) {
    const float folded = block[i] + sign * block[i + length / 2];
    wave.cosine += folded * cosine(i * step);
    wave.sine += folded * sine(i * step);
  }
  return wave;
}

int RowSpectrum::octave_powers(const float* rises, int count, int span, float* powers) const {
  const int length = block_length(count);
  // The window is squared here, to Hann's, so that a strong peak leaks little into other bins.
  const float window_power = 0.375F * static_cast<float>(length);
  float block[kLongest] = {};
  int written = 0;
  for (int start = 0; start + length <= count; start += length / 2) {
    for (int i = 0; i < length; ++i)
      block[i] = rises[start + i] * window(i, length) * window(i, length);
    for (int turns = length / (4 * span); turns < length / (2 * span); ++turns) {
      const float gain_of_rising = 2 - 2 * cosine(turns * (kTurn / length));
      powers[written++] = wave_in(block, length, turns).power() / (window_power * gain_of_rising);
    }
  }
  return written;
}

void RowSpectrum::drop_peaks(const float* values, int count, float limit, float* result) const {
  const int length = block_length(count);
  const int half = length / 2;
  std::copy_n(values, count, result);
  float block[kLongest] = {};
  for (int start = -half; start < count; start += half) {
    const int first = std::max(-start, 0);
    const int end = std::min(count - start, length);
    float window_power = 0;
    std::fill_n(block, length, 0.0F);
    for (int i = first; i < end; ++i) {
      block[i] = values[start + i] * window(i, length);
      window_power += window(i, length) * window(i, length);
    }
    for (int turns = 0; turns < half - 1; ++turns) {
      const Wave wave = wave_in(block, length, turns);
      if (!(wave.power() > limit * window_power)) continue;
      const float scale = (turns == 0 ? 0.5F : 1.0F) / static_cast<float>(half);
      for (int i = first; i < end; ++i) {
        const int phase = i * turns * (kTurn / length);
        result[start + i] -=
            scale * window(i, length) * (wave.cosine * cosine(phase) + wave.sine * sine(phase));
      }
    }
  }
}

}  // namespace sureband::detail
