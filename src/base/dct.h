// The constants of dct-inl.h. Its transforms leave out each frequency's own factor, which saves a
// multiplication for every coefficient, so their callers fold the factors into tables of theirs.
#ifndef SUREBAND_SRC_BASE_DCT_H_
#define SUREBAND_SRC_BASE_DCT_H_

namespace sureband::detail {

// cos(pi * index / 32), by its series, since std::cos is not constexpr.
constexpr double cosine_of_32nds(int index) {
  const double angle = 3.14159265358979323846 * (index % 64 - 32) / 32;
  double term = 1;
  double sum = 1;
  for (int n = 2; n < 32; n += 2) {
    term *= -angle * angle / (n * (n - 1));
    sum += term;
  }
  return -sum;
}

struct DctPowers {
  constexpr DctPowers() {
    for (int i = 1; i < 16; ++i)
      of_16ths[i] = static_cast<float>(2 * cosine_of_32nds(i) * cosine_of_32nds(i));
  }
  float of_16ths[16] = {1};
};
inline constexpr DctPowers kDctPowers;

// For sizes of 4, 8 and 16: what turns the square of a coefficient into the orthonormal DCT's.
constexpr float dct_power(int frequency, int size) {
  return kDctPowers.of_16ths[frequency * (16 / size)] / static_cast<float>(size);
}

// The odd frequencies of a stage of kSize points. Each row is divided by its first entry.
template <int kSize>
struct OddRows {
  static constexpr auto kHalf = static_cast<unsigned>(kSize / 2);

  constexpr OddRows() {
    const auto basis = [](int k, int n) {
      return cosine_of_32nds((2 * k + 1) * (2 * n + 1) * 16 / kSize);
    };
    for (int row = 0; row < kSize / 2; ++row) {
      inverse_firsts[row] = static_cast<float>(2 * basis(0, 0) * basis(0, row));
      for (int i = 0; i < kSize / 2; ++i) {
        forward[row][i] = static_cast<float>(basis(row, i) / basis(row, 0));
        inverse[row][i] =
            static_cast<float>(basis(i, 0) * basis(i, row) / (basis(0, 0) * basis(0, row)));
      }
    }
  }

  float forward[kHalf][kHalf] = {};
  float inverse[kHalf][kHalf] = {};
  float inverse_firsts[kHalf] = {};
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_BASE_DCT_H_
