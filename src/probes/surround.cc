#include "src/probes/surround.h"

#include <algorithm>

#include "src/pixel/group_rows.h"

namespace sureband::detail {
namespace {

constexpr int kSums = Surround::kRows * Surround::kColumns;
// The rows of the window at which the surround's sums start. They keep two rows clear of the
// square, whose noise may be correlated with theirs.
constexpr int kRowsOfSums[Surround::kRows] = {0, 2, 4, 18, 20, 22};
constexpr int kGreatestSum = 4 * UINT8_MAX;

constexpr int kMostSteps = 2;
constexpr int kAside = 3;  // How far to the side a match is compared, to see whether it is locked.
constexpr Point kWays[] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};

// Loops of a fixed length become vectors.
void add_quads_in_row(const uint8_t* __restrict above, const uint8_t* __restrict below,
                      int16_t* __restrict sums) {
  for (int x = 0; x < RecentRows::kMostColumns / 2; ++x)
    sums[x] =
        static_cast<int16_t>(above[2 * x] + above[2 * x + 1] + below[2 * x] + below[2 * x + 1]);
}

}  // namespace

bool SurroundSearch::can_see(Point place) const {
  return place.x >= 0 && place.x + kWindowWidth <= rows_->geometry().groups[0].width &&
         place.y >= rows_->first() && place.y + kWindowHeight <= rows_->end();
}

bool SurroundSearch::holds(Point place) const {
  return place.x >= first_.x && place.x <= last_.x && place.y >= first_.y && place.y <= last_.y;
}

// Reads the sum of the first group's components, and spreads its range over a byte.
void SurroundSearch::quantise(Point size) {
  float least[kAreaColumns];
  float most[kAreaColumns];
  std::fill_n(least, kAreaColumns, INFINITY);
  std::fill_n(most, kAreaColumns, -INFINITY);
  for (int y = 0; y < size.y; ++y) {
    float* const row = samples_[y];
    rows_->read(0, {first_.x, first_.y + y}, {size.x, 1}, row, kAreaColumns);
    std::fill(row + size.x, row + kAreaColumns, row[0]);
    for (int c = 1; c < filtered_in(rows_->geometry(), 0); ++c) {
      float* __restrict const other = samples_[y + c];
      std::fill(other + size.x, other + kAreaColumns, other[0]);
      for (int x = 0; x < kAreaColumns; ++x) row[x] += other[x];
    }
    for (int x = 0; x < kAreaColumns; ++x) {
      least[x] = row[x] < least[x] ? row[x] : least[x];
      most[x] = row[x] > most[x] ? row[x] : most[x];
    }
  }
  const float darkest = *std::min_element(least, least + kAreaColumns);
  unit_ = std::max((*std::max_element(most, most + kAreaColumns) - darkest) / UINT8_MAX, 1e-30F);
  const float scale = 1 / unit_;
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < kAreaColumns; ++x)
      bytes_[y][x] =
          // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative.
          static_cast<uint8_t>(static_cast<int>((samples_[y][x] - darkest) * scale + 0.5F));
    bytes_[y][kAreaColumns] = 0;
  }
}

// False if no place that near is in sight.
bool SurroundSearch::read_area(Point centre, int reach) {
  const int width = rows_->geometry().groups[0].width;
  const Point first{std::max(centre.x - reach, 0), std::max(centre.y - reach, rows_->first())};
  const Point last{std::min(centre.x + reach, width - kWindowWidth),
                   std::min(centre.y + reach, rows_->end() - kWindowHeight)};
  if (first.x > last.x || first.y > last.y) return false;
  if (holds(first) && holds(last)) return true;
  first_ = first;
  last_ = last;
  const Point size = last - first + Point{kWindowWidth, kWindowHeight};
  // Bytes are read where they lie, if the row is long enough for a whole area's worth.
  const bool is_direct = rows_->has_plain_bytes() && width > kAreaColumns;
  if (is_direct) {
    first_.x = std::min(first_.x, width - kAreaColumns - 1);
    unit_ = 1;
  } else {
    quantise(size);
  }
  const auto row = [&](int y) {
    return is_direct ? rows_->plain_bytes(first.y + y) + first_.x : bytes_[y];
  };
  const uint8_t* above = row(0);
  for (int y = 1; y < size.y; ++y) {
    const uint8_t* const below = row(y);
    add_quads_in_row(above, below, sums_[y - 1][0]);
    add_quads_in_row(above + 1, below + 1, sums_[y - 1][1]);
    above = below;
  }
  return true;
}

const int16_t* SurroundSearch::sums_at(Point place) const {
  const Point in_area = place - first_;
  return sums_[in_area.y][in_area.x & 1] + (in_area.x >> 1);
}

float SurroundSearch::cost_at(Point place) const {
  if (!holds(place)) return INFINITY;
  const int16_t* const corner = sums_at(place);
  int16_t differences[kSums];
#pragma GCC unroll 6
  for (int y = 0; y < Surround::kRows; ++y) {
    for (int x = 0; x < Surround::kColumns; ++x) {
      const int i = y * Surround::kColumns + x;
      differences[i] = static_cast<int16_t>(corner[kRowsOfSums[y] * kAreaColumns + x] - wanted_[i]);
    }
  }
  int sum = 0;
  int squares = 0;
#pragma GCC unroll 12
  for (const int16_t difference : differences) {
    sum += difference;
    squares += difference * difference;
  }
  const int64_t cost = int64_t{squares} * kSums - int64_t{sum} * sum;
  return static_cast<float>(cost) / kSums * unit_ * unit_;
}

// Brings a surround to the area's units.
void SurroundSearch::look_for(const Surround& surround) {
  if (surround.unit == unit_) {
    std::copy_n(surround.codes, kSums, wanted_);
    return;
  }
  const float scale = std::min(surround.unit / unit_, float{kGreatestSum});
  for (int i = 0; i < kSums; ++i) {
    const auto code = static_cast<int>(static_cast<float>(surround.codes[i]) * scale);
    wanted_[i] = static_cast<int16_t>(std::clamp(code, -kGreatestSum, kGreatestSum));
  }
}

Match SurroundSearch::near(const Surround& surround, Point guess) {
  if (!can_see(guess) || !read_area(guess, kMostSteps + kAside)) return {};
  look_for(surround);
  Match best{guess, cost_at(guess)};
  // Noise alone makes some neighbour fit a little better.
  constexpr float kChance = 0.82F;
  for (int step = 0; step < kMostSteps; ++step) {
    const Point centre = best.place;
    float to_beat = kChance * best.cost;
    for (const Point way : kWays) {
      const float cost = cost_at(centre + way);
      if (!(cost < to_beat)) continue;
      best = {centre + way, cost};
      to_beat = cost;
    }
    if (best.place == centre) break;
  }
  constexpr float kPlainly = 1.4F;
  constexpr float kMostLeft = 0.7F;
  best.is_locked = best.cost < kMostLeft * surround.energy;
  for (const Point way : kWays) {
    const Point aside{kAside * way.x, kAside * way.y};
    best.is_locked = best.is_locked && cost_at(best.place + aside) > kPlainly * best.cost;
  }
  return best;
}

Match SurroundSearch::around(const Surround& surround, Point guess) {
  if (!read_area(guess, kReach)) return {};
  look_for(surround);
  Match best;
  for (int y = guess.y - kReach; y <= guess.y + kReach; y += 2) {
    for (int x = guess.x - kReach; x <= guess.x + kReach; x += 2) {
      if (const float cost = cost_at({x, y}); cost < best.cost) best = {{x, y}, cost};
    }
  }
  return best.is_in_sight() ? near(surround, best.place) : best;
}

void SurroundSearch::take(Point place, Surround& surround) {
  read_area(place, 0);
  int16_t sums[kSums];
  for (int y = 0; y < Surround::kRows; ++y) {
    std::copy_n(sums_at(place) + kRowsOfSums[y] * kAreaColumns, Surround::kColumns,
                sums + y * Surround::kColumns);
  }
  int total = 0;
  for (const int16_t sum : sums) total += sum;
  const auto mean = static_cast<int16_t>(total / kSums);
  int squares = 0;
  for (int16_t& sum : sums) {
    sum = static_cast<int16_t>(sum - mean);
    squares += sum * sum;
  }
  std::copy_n(sums, kSums, surround.codes);
  surround.unit = unit_;
  surround.energy = static_cast<float>(squares) * unit_ * unit_;
}

}  // namespace sureband::detail
