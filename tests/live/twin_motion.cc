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

// The quarter of a sample that is nearest to the parabola's lowest point, with ties going inward.
int quarters_between(int64_t before, int64_t middle, int64_t after, int stiffness) {
  const int64_t divisor =
      2 * std::max<int64_t>(before - 2 * middle + after, 0) + middle * stiffness / 256;
  int quarters = 0;
  while (quarters < 2 && 8 * std::abs(before - after) > (2 * quarters + 1) * divisor) ++quarters;
  return before > after ? quarters : -quarters;
}

}  // namespace

void TwinMotion::search(const Grid& input, const Grid& past, int rows, int margin, int stiffness) {
  constexpr Vector kNone;
  block_rows_ = rows;
  block_columns_ = rows == 4 ? 64 : 32;
  const int last_left = input.width - block_columns_;
  Votes votes[2];
  int blocks = 0, moved = 0, textured = 0, agreeing = 0;
  bool has_fraction = false;
  vectors_.clear();
  fractions_.clear();
  for (int top = 0; top < input.height; top += rows) {
    vectors_.emplace_back();
    fractions_.emplace_back();
    Vector neighbour;
    Vector last_quarters;
    bool has_last = false;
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
      const auto fits = [&](Vector vector) {
        const auto [x, y] = vector;
        return std::abs(x) <= 32 && std::abs(y) <= 8 && left + x >= 0 && left + x <= last_left;
      };
      const auto attempt = [&](Vector vector, int handicap) {
        if (!fits(vector) || vector == best) return;
        const int64_t found = cost(vector);
        if (found * (256 + handicap) >= score) return;
        score = found * (256 + handicap);
        best = vector;
      };
      attempt(neighbour, is_panning_ && neighbour == dominant_ ? 0 : margin / 2);
      attempt(dominant_, is_panning_ ? 0 : margin / 2);
      const int64_t serial = blocks + 7919 * frames_;
      const Vector random{static_cast<int>(serial * 49471 % 65536 * 65 / 65536) - 32,
                          static_cast<int>(serial * 37345 % 65536 * 17 / 65536) - 8};
      const bool is_flat = fits(random) && random != kNone && random != best &&
                           128 * std::abs(cost(random) - cost(best)) <= margin * cost(best);
      attempt(random, margin);
      Vector fraction;
      for (int step = 0; step < 3 && !is_flat; ++step) {
        const auto [x, y] = best;
        const Vector around[] = {{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}};
        for (const Vector& next : around) attempt(next, margin);
        if (best != Vector{x, y} || !std::all_of(around, around + 4, fits)) continue;
        fraction = {quarters_between(cost(around[0]), cost(best), cost(around[1]), stiffness),
                    quarters_between(cost(around[2]), cost(best), cost(around[3]), stiffness)};
        break;
      }
      vectors_.back().push_back(neighbour = best);
      const int end = column + block_columns_;
      const bool is_inside =
          column + best.first > 0 && end <= input.width && end + best.first < input.width;
      fractions_.back().push_back(is_inside ? fraction : kNone);
      has_fraction = has_fraction || (is_inside && fraction != kNone);
      if (!is_flat) {
        const Vector quarters{4 * best.first + fraction.first, 4 * best.second + fraction.second};
        textured += has_last;
        has_last = true;
        agreeing += std::clamp(
            quarters.first * last_quarters.first + quarters.second * last_quarters.second, -1, 1);
        last_quarters = quarters;
      }
      if (best == kNone) continue;
      ++moved;
      const int64_t weight = std::min<int64_t>(16 * (unmoved - cost(best)) / (cost(best) + 1), 63);
      votes[0][best.first] += weight + 1;
      votes[1][best.second] += weight + 1;
    }
  }
  if (!camera_moves_) vectors_.clear();
  frames_moved_ += camera_moves_ && moved > 0;
  frames_interpolated_ += camera_moves_ && has_fraction;

  const int percent = 100 * agreeing / std::max({textured, blocks / 4, 1});
  agreement_ = frames_ == 0 ? percent : (2 * agreement_ + percent + 1) / 3;
  camera_moves_ = agreement_ >= 25;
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

Grid TwinMotion::interpolated(const Grid& past, int unit, int most) const {
  Grid whole = moved(past, 1, 1, 2);
  if (vectors_.empty()) return whole;
  return {past.width, past.height, [&](int x, int y) {
            const auto row = static_cast<size_t>(y / block_rows_);
            const auto block = static_cast<size_t>(x / block_columns_);
            const Vector vector = vectors_.at(row).at(block);
            const Vector fraction = fractions_.at(row).at(block);
            if (fraction == Vector()) return whole(x, y);
            const auto at = [&](int across, int down) {
              return past(x + vector.first + across,
                          row_inside(y + vector.second + down, past.height, 2)) /
                     unit;
            };
            const auto rise = [&](int quarters, int before, int after) {
              return 4 * quarters * (after - before) +
                     quarters * quarters * (before - 2 * at(0, 0) + after);
            };
            const int sum = 32 * at(0, 0) + rise(fraction.first, at(-1, 0), at(1, 0)) +
                            rise(fraction.second, at(0, -1), at(0, 1));
            return unit * std::clamp((sum + 16) >> 5, 0, most / unit);
          }};
}

}  // namespace sureband::test
