#include "src/live/history.h"

#include <algorithm>
#include <cstring>

namespace sureband::detail::live {
namespace {

// When row pair p is read, those up to p - kLagPairs - 1 are overwritten. Only the last has a copy.
static_assert(MotionVector::kMostY / 2 <= kLagPairs + 1);

int border_pairs(const PlaneShape& shape) { return shape.border_steps() * shape.pairs_per_step; }

// Sets to[x] = from[x + shift] for x from `first` up to `end`, in rows of `length` bytes. What has
// just come into view has no past, so it keeps the samples that were in its place.
void copy_shifted(const uint8_t* from, int shift, int first, int end, int length, uint8_t* to) {
  if (first + shift < 0 || end + shift > length) {
    std::memcpy(to + first, from + first, static_cast<size_t>(end - first));
    first = std::max(first, -shift);
    end = std::min(end, length - shift);
    if (first >= end) return;
  }
  std::memcpy(to + first, from + first + shift, static_cast<size_t>(end - first));
}

// Most runs are too short to be worth a call of memcpy, so they are copied in chunks of samples.
constexpr int kChunkBytes = 32;

}  // namespace

History::History(const PlaneShape& shape, bool has_neighbours, Arena& arena)
    : pairs_(shape.pairs()),
      row_bytes_(2 * shape.quads() * shape.history_bytes),
      pair_bytes_(shape.history_per_pair()),
      reach_(shape.follows_motion() ? MotionVector::kMostY / 2 : 0),
      above_(has_neighbours ? reach_ : 0, pair_bytes_, arena),
      below_(has_neighbours ? border_pairs(shape) + reach_ : 0, pair_bytes_, arena),
      overwritten_(reach_ > 0 && shape.shift_y == 0 ? 1 : 0, pair_bytes_, arena) {}

void History::begin(uint8_t* stored, int first_pair, int end_pair) {
  stored_ = stored;
  first_pair_ = first_pair;
  end_pair_ = end_pair;
  overwritten_pair_ = -1;
}

void History::copy_borders(const PlaneShape& shape) const {
  const auto bytes = static_cast<size_t>(pair_bytes_);
  for (int pair = std::max(first_pair_ - reach_, 0); pair < first_pair_; ++pair)
    std::memcpy(above_[first_pair_ - 1 - pair], stored(pair), bytes);
  for (int pair = end_pair_; pair < std::min(end_pair_ + border_pairs(shape) + reach_, pairs_);
       ++pair)
    std::memcpy(below_[pair - end_pair_], stored(pair), bytes);
}

void History::read(const PlaneShape& shape, int pair, const BandMotion& motion,
                   uint8_t* const (&rows)[2], uint8_t* states) const {
  const int quads = shape.quads();
  if (!kWithLiveMotion || motion.runs == nullptr) {
    for (int y = 0; y < 2; ++y)
      std::memcpy(rows[y], old_row(2 * pair + y), static_cast<size_t>(row_bytes_));
    std::memcpy(states, old_pair(pair) + 2 * row_bytes_, static_cast<size_t>(quads));
    return;
  }
  // Chroma and states are subsampled, so they can be due to move by a fraction. Rounding it up and
  // down in turn keeps them with the first plane from frame to frame.
  const auto scaler = [&](int shift) {
    const auto rounding = static_cast<int>(motion.frame_number & ((1U << shift) - 1));
    return [=](int distance) { return (distance + rounding) >> shift; };
  };
  const auto columns = scaler(shape.shift_x);
  const auto lines = scaler(shape.shift_y);
  const auto quad_columns = scaler(shape.shift_x + 1);
  const auto quad_lines = scaler(shape.shift_y + 1);
  const int block_quads = motion.block_columns >> (shape.shift_x + 1);
  const int sample_bytes = shape.history_bytes;
  const int row_bytes = row_bytes_;
  uint8_t* const first_row = rows[0];
  uint8_t* const second_row = rows[1];
  constexpr int kReachQuads = MotionVector::kMostX / 2;
  constexpr int kChunkQuads = kChunkBytes / 2;
  const int quads_per_chunk = kChunkQuads / sample_bytes;
  const uint8_t* from[3] = {};
  int from_y = INT16_MAX;
  const MovedRun* next = motion.runs;
  for (int first = 0, end = 0; first < quads; first = end) {
    const MovedRun run = *next++;
    end = std::min(run.end_block * block_quads, quads);
    if (run.y != from_y) {
      from_y = int{run.y};
      from[0] = old_row(2 * pair + lines(from_y));
      from[1] = old_row(2 * pair + 1 + lines(from_y));
      from[2] = old_pair(pair + quad_lines(from_y)) + 2 * row_bytes;
    }
    const int shift = columns(run.x) * sample_bytes;
    const int quad_shift = quad_columns(run.x);
    const int left = 2 * first * sample_bytes;
    const int right = 2 * end * sample_bytes;
    if (first >= kReachQuads && end + kReachQuads + kChunkQuads <= quads) {
      // What a last chunk copies beyond its run is overwritten by the next run.
      for (ptrdiff_t x = left, quad = first; x < right; x += kChunkBytes, quad += quads_per_chunk) {
        std::memcpy(first_row + x, from[0] + shift + x, kChunkBytes);
        std::memcpy(second_row + x, from[1] + shift + x, kChunkBytes);
        std::memcpy(states + quad, from[2] + quad_shift + quad, kChunkQuads);
      }
    } else {
      copy_shifted(from[0], shift, left, right, row_bytes, first_row);
      copy_shifted(from[1], shift, left, right, row_bytes, second_row);
      copy_shifted(from[2], quad_shift, first, end, quads, states);
    }
  }
}

void History::read_fractions(const PlaneShape& shape, int pair, const BandMotion& motion,
                             const MotionKernels& kernels, uint8_t* const (&rows)[2]) const {
  const int sample_bytes = shape.history_bytes;
  const int block_bytes = motion.block_columns * sample_bytes;
  Interpolate job{{}, {rows[0], rows[1]}, 0, 0, 0, 0};
  int from_y = INT16_MAX;
  for (int i = 0; i < motion.fraction_count; ++i) {
    const FractionalBlock block = motion.fractions[i];
    if (block.y != from_y) {
      from_y = int{block.y};
      for (int y = 0; y < 4; ++y) job.past[y] = old_row(2 * pair + from_y + y - 1);
    }
    job.moved_offset = block.block * block_bytes;
    job.past_offset = job.moved_offset + block.x * sample_bytes;
    job.quarters_x = int{block.fraction.x};
    job.quarters_y = int{block.fraction.y};
    kernels.interpolate(job, block_bytes);
  }
}

uint8_t* History::overwrite(const PlaneShape& shape, int pair, const BandMotion& motion) {
  // Only the next pair to be read can still need this pair's old rows: for a new band's search, or
  // for a vector that reaches it. Interpolation reads one row further up.
  const bool begins_band = (pair + kLagPairs + 1) % (shape.band_steps * shape.pairs_per_step) == 0;
  const bool is_wanted = begins_band || motion.least_y - 1 < -2 * kLagPairs;
  if (shape.follows_motion() && shape.shift_y == 0 && is_wanted) {
    std::memcpy(overwritten_[0], stored(pair), static_cast<size_t>(pair_bytes_));
    overwritten_pair_ = pair;
  }
  return stored(pair);
}

}  // namespace sureband::detail::live
