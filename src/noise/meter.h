// Measures one group of components as its rows pass, on a sample of 8x8 blocks.
#ifndef SUREBAND_SRC_NOISE_METER_H_
#define SUREBAND_SRC_NOISE_METER_H_

#include "src/base/arena.h"
#include "src/noise/blocks.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

class NoiseMeter {
 public:
  NoiseMeter() = default;
  NoiseMeter(const Geometry& geometry, const Group& group, int components, Arena& arena);

  // Starts a frame, for sensor noise above `black` or for additive noise. A `rough` reading
  // takes a quarter of the blocks.
  void begin(bool sensor, float black, bool rough);

  // Rows are the group's own.
  [[nodiscard]] bool samples_row(int y) const {
    return y % period_ < kBlockSize && y - y % period_ + kBlockSize <= height_;
  }
  [[nodiscard]] bool ends_blocks(int y) const {
    return samples_row(y) && y % period_ == kBlockSize - 1;
  }

  // piece[0] is column `first`, as unpacked.
  void sample(int y, int component, const float* piece, int first, int count) const;
  // To be called after each row that ends_blocks().
  void measure(Target target);

  [[nodiscard]] int blocks_seen() const { return seen_; }
  // Of a component of the luma and chroma basis. For chroma, `luma` is what the luma showed.
  [[nodiscard]] NoiseProfile additive(int component, const NoiseProfile* luma) const;
  [[nodiscard]] SensorModel sensor() const;

 private:
  void merge_flaws(Target target);
  void record(int component);
  [[nodiscard]] float level_of(int component, int block) const;
  [[nodiscard]] int octave_of(float level);

  Family family_ = Family::gray;
  float max_code_ = 0;
  int components_ = 0;
  int height_ = 0;
  int period_ = 1;  // Rows from one row of blocks to the next.
  int across_ = 0;
  int spacing_ = 0;
  int play_ = 0;  // Columns by which a row of blocks can be shifted.
  float* samples_ = nullptr;
  BlockFlaws* flaws_ = nullptr;  // Those in force, then room for one more channel's.
  BlockEnergies* energies_ = nullptr;
  float* means_ = nullptr;  // [component][block]
  int histogram_floats_ = 0;
  float* histograms_ = nullptr;
  bool sensor_ = false;
  float black_ = 0;
  float top_level_ = 0;
  int seen_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_NOISE_METER_H_
