#include "tests/live/twin_motion.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <iterator>

namespace sureband::test {
namespace {

// Beyond the top and bottom, the nearest pair of rows repeats.
int row_inside(int y, int height, int rows_per_pair) {
  if (rows_per_pair == 1) return std::clamp(y, 0, height - 1);
  return 2 * std::clamp(y >> 1, 0, height / 2 - 1) + (y & 1);
}

// By one coordinate of the vector. Bare metal has no std::map.
class Votes {
 public:
  int64_t& operator[](int value) { return counts_[value + kReach]; }
  [[nodiscard]] int winner() const {
    const int64_t* const most = std::max_element(std::begin(counts_), std::end(counts_));
    return *most == 0 ? 0 : static_cast<int>(most - counts_) - kReach;
  }

 private:
  static constexpr int kReach = 32;
  int64_t counts_[2 * kReach + 1] = {};
};

}  // namespace

void TwinMotion::search(const Grid& input, const Grid& past, int rows, int margin) {
  constexpr Vector kNone;
  block_rows_ = rows;
  block_columns_ = rows == 4 ? 64 : 32;
  const int last_left = input.width - block_columns_;
  Votes votes[2];
  int blocks = 0, still = 0, moved = 0, asked = 0, confirmed = 0;
  vectors_.clear();
  for (int top = 0; top < input.height; top += rows) {
    vectors_.emplace_back();
    Vector neighbour;
    for (int column = 0; column < input.width; column += block_columns_, ++blocks) {
      const int left = std::clamp(column, 8, last_left - 8);
      const auto cost = [&](Vector vector) {
        int64_t sum = 0;
        for (int y = top; y < std::min(top + rows, input.height); ++y) {
          const int from = row_inside(y + vector.second, input.height, 2);
          for (int x = left; x < left + block_columns_; ++x)
            sum += std::abs(input(x, y) - past(x + vector.first, from));
        }
        return sum;
      };
      const int64_t unmoved = cost(kNone);
      int64_t score = 256 * unmoved;
      Vector best;
      bool improves = false;
      const auto fits = [&](Vector vector) {
        const auto [x, y] = vector;
        return std::abs(x) <= 32 && std::abs(y) <= 8 && left + x >= 0 && left + x <= last_left;
      };
      const auto attempt = [&](Vector vector, int handicap) {
        if (!fits(vector) || vector == best) return;
        const int64_t found = cost(vector);
        improves = improves || found < unmoved;
        if (found * (256 + handicap) >= score) return;
        score = found * (256 + handicap);
        best = vector;
      };
      attempt(neighbour, is_panning_ && neighbour == dominant_ ? 0 : margin / 2);
      asked += neighbour != kNone;
      confirmed += improves;
      attempt(dominant_, is_panning_ ? 0 : margin / 2);
      const int64_t serial = blocks + 7919 * frames_;
      const Vector random{static_cast<int>(serial * 49471 % 65536 * 65 / 65536) - 32,
                          static_cast<int>(serial * 37345 % 65536 * 17 / 65536) - 8};
      const bool is_flat = fits(random) && random != kNone && random != best &&
                           128 * std::abs(cost(random) - unmoved) <= margin * unmoved;
      attempt(random, margin);
      for (int step = 0; step < 3 && !is_flat; ++step) {
        const auto [x, y] = best;
        for (const Vector& next : {Vector{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}})
          attempt(next, margin);
      }
      vectors_.back().push_back(neighbour = best);
      still += !improves;
      if (best == kNone) continue;
      ++moved;
      const int64_t weight = std::min<int64_t>(16 * (unmoved - cost(best)) / (cost(best) + 1), 63);
      votes[0][best.first] += weight + 1;
      votes[1][best.second] += weight + 1;
    }
  }
  if (!camera_moves_) vectors_.clear();
  frames_moved_ += camera_moves_ && moved > 0;

  const auto follow = [&](int& mean, int now) {
    mean = frames_ == 0 ? now : (2 * mean + now + 1) / 3;
  };
  follow(still_percent_, 100 * still / std::max(blocks, 1));
  follow(confirmed_percent_, 100 * confirmed / std::max(asked, 1));
  camera_moves_ = still_percent_ <= 55 && confirmed_percent_ >= 50;
  is_panning_ = camera_moves_ && 2 * moved > blocks;
  dominant_ = {votes[0].winner(), votes[1].winner()};
  ++frames_;
}

Grid TwinMotion::moved(const Grid& past, int scale_x, int scale_y, int rows_per_pair) const {
  if (vectors_.empty()) return past;
  const auto reduced = [&](int distance, int scale) {
    return (distance + 64 * scale + (frames_ - 1) % scale) / scale - 64;
  };
  return {past.width, past.height, [&](int x, int y) {
            const Vector vector = vectors_.at(static_cast<size_t>(y * scale_y / block_rows_))
                                      .at(static_cast<size_t>(x * scale_x / block_columns_));
            const int from = x + reduced(vector.first, scale_x);
            return past(
                from >= 0 && from < past.width ? from : x,
                row_inside(y + reduced(vector.second, scale_y), past.height, rows_per_pair));
          }};
}

}  // namespace sureband::test
