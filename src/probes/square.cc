#include "src/probes/square.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "src/base/dct.h"

namespace sureband::detail {
namespace {

constexpr int kSide = kBlockSize;
constexpr int kHalf = kSide / 2;

// The DCT's basis, and the band of each of its frequencies.
struct Transform {
  constexpr Transform() {
    for (int i = 0; i < kSquareSamples; ++i) {
      const int u = i % kSide;
      const int v = i / kSide;
      const double scale = u == 0 ? 0.3535533905932738 : 0.5;
      if (v < kHalf)
        basis[u % 2][v][u / 2] = static_cast<float>(scale * cosine_of_32nds(2 * u * (2 * v + 1)));
      int knot = kFirstBandKnot;
      for (; knot + 1 < kSpectrumKnots; ++knot) {
        const float edge = (kKnotFrequencies[knot] + kKnotFrequencies[knot + 1]) / 2;
        if (static_cast<float>(u * u + v * v) < edge * edge) break;
      }
      bands[i] = static_cast<uint8_t>(knot - kFirstBandKnot);
      if (i > 0) ++sizes[bands[i]];
    }
  }

  float basis[2][kHalf][kHalf] = {};  // [frequency % 2][sample][frequency / 2]
  uint8_t bands[kSquareSamples] = {};
  float sizes[kBands] = {};
};
constexpr Transform kTransform;

// Transforms the columns into rows, so that a second call completes the two-dimensional DCT. Even
// frequencies need only the sums of samples that mirror each other, and odd ones their differences.
void transform_columns(float* square) {
  float folded[2][kHalf][kSide];
#pragma GCC unroll 4
  for (int y = 0; y < kHalf; ++y) {
    for (int x = 0; x < kSide; ++x) {
      folded[0][y][x] = square[y * kSide + x] + square[(kSide - 1 - y) * kSide + x];
      folded[1][y][x] = square[y * kSide + x] - square[(kSide - 1 - y) * kSide + x];
    }
  }
  for (int x = 0; x < kSide; ++x) {
    const auto coefficient = [&](int parity, int index) {
      const auto term = [&](int y) {
        return folded[parity][y][x] * kTransform.basis[parity][y][index];
      };
      return term(0) + term(1) + term(2) + term(3);
    };
    for (int index = 0; index < kHalf; ++index) {
      square[x * kSide + 2 * index] = coefficient(0, index);
      square[x * kSide + 2 * index + 1] = coefficient(1, index);
    }
  }
}

}  // namespace

Bands Bands::of(const float (&spectrum)[kSpectrumKnots], float factor) {
  Bands bands;
  for (int band = 0; band < kBands; ++band)
    bands.values[band] = factor * spectrum[kFirstBandKnot + band];
  return bands;
}

// Flicker hides the lowest frequencies from the probes, so the spectrum's slope is carried on to
// them. It levels off, as that of any noise of a limited reach does.
float Bands::at_knot(int knot) const {
  if (knot >= kFirstBandKnot) return values[knot - kFirstBandKnot];
  const bool slopes = values[0] > values[1] && values[1] > 0;
  return slopes ? values[0] * std::sqrt(std::min(values[0] / values[1], 16.0F)) : values[0];
}

float Bands::mean(int first, int end) const {
  float sum = 0;
  float size = 0;
  for (int band = first; band < end; ++band) {
    sum += kTransform.sizes[band] * values[band];
    size += kTransform.sizes[band];
  }
  return sum / size;
}

float mean_product(const float* a, const float* b) {
  return mean_of([&](int i) { return a[i] * b[i]; });
}

float remove_mean(float* square) {
  const float mean = mean_of([&](int i) { return square[i]; });
  for (int i = 0; i < kSquareSamples; ++i) square[i] -= mean;
  return mean;
}

void transform_square(float* square) {
  transform_columns(square);
  transform_columns(square);
}

Bands band_products(const float* a, const float* b) {
  float sums[kBands] = {};
#pragma GCC unroll 64
  for (int i = 1; i < kSquareSamples; ++i) sums[kTransform.bands[i]] += a[i] * b[i];
  Bands products;
  for (int band = 0; band < kBands; ++band)
    products.values[band] = sums[band] / kTransform.sizes[band];
  return products;
}

}  // namespace sureband::detail
