// One thread's access to a plane's history: the last fused frame, and a state for each quad of 2x2
// samples. The thread's own rows are called its strip.
//
// The new frame replaces the old one in place, a pair of rows at a time, yet motion vectors point
// to old rows both above and below. So the few old pairs that are still wanted after this strip or
// a neighbour has overwritten them are read from copies.
#ifndef SUREBAND_SRC_LIVE_HISTORY_H_
#define SUREBAND_SRC_LIVE_HISTORY_H_

#include <algorithm>
#include <cstring>

#include "src/live/kernels.h"
#include "src/live/rows.h"

namespace sureband::detail::live {

// From a block of the first plane to the place in the history that shows the same, in samples.
struct MotionVector {
  static constexpr int kMostX = 32;
  static constexpr int kMostY = 8;

  bool operator==(MotionVector other) const { return std::memcmp(this, &other, sizeof other) == 0; }

  int16_t x = 0;
  int16_t y = 0;
};

// What a block's motion has beyond its vector, in quarters of a sample: from -2 to 2.
struct MotionFraction {
  [[nodiscard]] bool is_zero() const { return (x | y) == 0; }

  int8_t x = 0;
  int8_t y = 0;
};

// Neighbouring blocks mostly share their vector, and are then moved as one.
struct MovedRun {
  int8_t x;
  int8_t y;
  uint16_t end_block;  // A run starts where the one before it ends.
};

// A block whose motion has a fraction.
struct FractionalBlock {
  int8_t x;
  int8_t y;
  MotionFraction fraction;
  uint16_t block;
};

// The motion of the band, or row of blocks, that is being compared with the history.
struct BandMotion {
  const MovedRun* runs = nullptr;  // The runs cover the band. Null if nothing moves.
  const FractionalBlock* fractions = nullptr;
  int fraction_count = 0;
  int block_columns = 0;
  int least_y = 0;  // The least y of any vector.
  uint32_t frame_number = 0;
};

class History {
 public:
  History() = default;
  History(const PlaneShape& shape, bool has_neighbours, Arena& arena);

  // `stored` is the whole plane's history, of which this strip owns the given pairs.
  void begin(uint8_t* stored, int first_pair, int end_pair);
  // Must be called before any neighbouring strip writes.
  void copy_borders(const PlaneShape& shape) const;

  // Row y of the last frame. For a y outside the frame, a row of the nearest pair stands in.
  [[nodiscard]] const uint8_t* old_row(int y) const {
    return old_pair(y >> 1) + (y & 1) * row_bytes_;
  }
  // Copies a pair of old rows and their quads' states, with each block moved by its vector.
  void read(const PlaneShape& shape, int pair, const BandMotion& motion, uint8_t* const (&rows)[2],
            uint8_t* states) const;
  // After read(), reads the blocks that have a fraction again, from between the samples.
  void read_fractions(const PlaneShape& shape, int pair, const BandMotion& motion,
                      const MotionKernels& kernels, uint8_t* const (&rows)[2]) const;
  // Returns the place to write a pair of the new frame. Pairs must be written in order, and
  // `motion` is that of the pair that was last read.
  uint8_t* overwrite(const PlaneShape& shape, int pair, const BandMotion& motion);
  // Where a pair lies in the history itself, whether it holds the old frame or the new.
  [[nodiscard]] uint8_t* stored(int pair) const {
    return stored_ + static_cast<size_t>(pair) * static_cast<size_t>(pair_bytes_);
  }

 private:
  // Pairs further above than the copies are asked for only before any strip writes.
  [[nodiscard]] const uint8_t* old_pair(int pair) const {
    pair = std::clamp(pair, 0, pairs_ - 1);
    if (pair >= end_pair_) return below_[pair - end_pair_];
    if (pair < first_pair_ && pair >= first_pair_ - reach_) return above_[first_pair_ - 1 - pair];
    return pair == overwritten_pair_ ? overwritten_[0] : stored(pair);
  }

  int pairs_ = 0;
  int row_bytes_ = 0;
  int pair_bytes_ = 0;
  int reach_ = 0;  // How far up or down a motion vector can point, in pairs.
  Rows above_;     // Copies of the neighbours' pairs.
  Rows below_;
  Rows overwritten_;  // A copy of the latest pair that this strip has overwritten.
  uint8_t* stored_ = nullptr;
  int first_pair_ = 0;
  int end_pair_ = 0;
  int overwritten_pair_ = -1;
};

}  // namespace sureband::detail::live

#endif  // SUREBAND_SRC_LIVE_HISTORY_H_
