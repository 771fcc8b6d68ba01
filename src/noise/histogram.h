// Sums of measurements over blocks, binned by how busy each block is. Choosing the flattest blocks
// afterwards then needs no list of them.
#ifndef SUREBAND_SRC_NOISE_HISTOGRAM_H_
#define SUREBAND_SRC_NOISE_HISTOGRAM_H_

#include "src/noise/profile.h"

namespace sureband::detail {

// Every histogram starts with these two columns: blocks, and their high frequencies' energy.
inline constexpr int kCount = 0;
inline constexpr int kHigh = 1;
inline constexpr int kFirstExtra = 2;

// Bins for each doubling of busyness.
inline constexpr float kOctave = 2;

class Histogram {
 public:
  static constexpr int kBins = 80;

  static constexpr int floats(int columns) { return 1 + kBins * columns; }

  // A view of floats(columns) floats, which are zero when it is empty.
  Histogram(float* storage, int columns) : storage_(storage), columns_(columns) {}

  // `busyness` is an energy above zero; `values` has one for each column.
  void add(float busyness, const float* values) const;

  // Positions run from 0 to kBins, and a bin's blocks are taken as spread evenly across it.
  [[nodiscard]] float position_of(float busyness) const;
  // Where this many blocks lie below.
  [[nodiscard]] float position_after(float blocks) const;
  [[nodiscard]] float sum(int column, float from, float to) const;
  // Zero where there are no blocks.
  [[nodiscard]] float mean(int column, float from, float to) const;
  [[nodiscard]] float blocks() const { return sum(kCount, 0, kBins); }

 private:
  // Bins are placed by the first block, so that scaling a picture moves no block to another bin.
  [[nodiscard]] float& anchor() const { return storage_[0]; }
  [[nodiscard]] float& at(int bin, int column) const {
    return storage_[1 + bin * columns_ + column];
  }

  float* storage_;
  int columns_;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_HISTOGRAM_H_
