// Short Fourier transforms along one row. They tell a sensor's column stripes, whose spectrum is
// flat, from a periodic pattern in the scene, such as a fence.
#ifndef SUREBAND_SRC_DEFECTS_SPECTRUM_H_
#define SUREBAND_SRC_DEFECTS_SPECTRUM_H_

namespace sureband::detail {

class RowSpectrum {
 public:
  static constexpr int kShortest = 16;

  RowSpectrum();

  // Given the differences between successive values, writes each block's power at the periods from
  // 2 to 4 times `span`. Returns how many powers it wrote: at most half of `count`. White values of
  // variance 1 give a mean power of 1.
  int octave_powers(const float* rises, int count, int span, float* powers) const;

  // Copies `values`, less each wave in them whose power is over `limit`. An alternation from
  // each value to the next is never dropped.
  void drop_peaks(const float* values, int count, float limit, float* result) const;

 private:
  // Blocks overlap by half. They are this long unless the row is shorter.
  static constexpr int kLongest = 128;
  // The cosine table's steps in one period: enough for half a sample of the longest window.
  static constexpr int kTurn = 4 * kLongest;

  struct Wave {
    float cosine = 0;
    float sine = 0;

    [[nodiscard]] float power() const { return cosine * cosine + sine * sine; }
  };

  [[nodiscard]] static int block_length(int count);
  [[nodiscard]] float cosine(int steps) const { return cosines_[steps & (kTurn - 1)]; }
  [[nodiscard]] float sine(int steps) const { return cosine(steps + 3 * kTurn / 4); }
  // The window is half a period of a sine. Its squares sum to 1 over blocks that overlap by half.
  [[nodiscard]] float window(int i, int length) const {
    return sine((2 * i + 1) * kLongest / length);
  }
  [[nodiscard]] Wave wave_in(const float* block, int length, int turns) const;

  float cosines_[kTurn];
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_DEFECTS_SPECTRUM_H_
