// Sums and spectra of squares of 8x8 samples.
//
// The arithmetic is scalar, in a fixed order, and takes only roots from the library. So results are
// the same on every CPU, whether or not the compiler makes vectors of it.
#ifndef SUREBAND_SRC_PROBES_SQUARE_H_
#define SUREBAND_SRC_PROBES_SQUARE_H_

#include "src/noise/profile.h"

namespace sureband::detail {

inline constexpr int kSquareSamples = kBlockSize * kBlockSize;

// A square's frequencies fall into bands, one around each knot of a noise's spectrum. It is too
// small to show the lowest knots.
inline constexpr int kFirstBandKnot = 2;
inline constexpr int kBands = kSpectrumKnots - kFirstBandKnot;

// A variance in each band, from the coarsest to the finest.
struct Bands {
  // Of a spectrum's knots, each times `factor`.
  static Bands of(const float (&spectrum)[kSpectrumKnots], float factor);

  // Over the frequencies of bands [first, end), and over each half of the bands.
  [[nodiscard]] float mean(int first = 0, int end = kBands) const;
  [[nodiscard]] float coarse() const { return mean(0, kBands / 2); }
  [[nodiscard]] float fine() const { return mean(kBands / 2); }
  [[nodiscard]] float at_knot(int knot) const;
  void add(const Bands& other, float weight) {
    for (int band = 0; band < kBands; ++band) values[band] += weight * other.values[band];
  }

  float values[kBands] = {};
};

// The mean of term(i) over a square's samples.
template <typename Term>
float mean_of(const Term& term) {
  float columns[kBlockSize] = {};
#pragma GCC unroll 8
  for (int y = 0; y < kBlockSize; ++y) {
#pragma GCC unroll 8
    for (int x = 0; x < kBlockSize; ++x) columns[x] += term(y * kBlockSize + x);
  }
  float halves[kBlockSize / 2];
  for (int x = 0; x < kBlockSize / 2; ++x) halves[x] = columns[x] + columns[x + kBlockSize / 2];
  return ((halves[0] + halves[1]) + (halves[2] + halves[3])) * (1.0F / kSquareSamples);
}

float mean_product(const float* a, const float* b);
// Returns the mean that it has taken away.
float remove_mean(float* square);

// The orthonormal DCT, in place.
void transform_square(float* square);
// The covariance of two transformed squares.
Bands band_products(const float* a, const float* b);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_SQUARE_H_
