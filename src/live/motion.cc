#include "src/live/motion.h"

#include <algorithm>
#include <cstdlib>
#include <iterator>
#include <optional>

namespace sureband::detail::live {
namespace {

constexpr int kMostX = MotionVector::kMostX;
constexpr int kMostY = MotionVector::kMostY;
// A block at the side of the frame is judged this far in, so that it can follow a slow pan.
constexpr int kInset = 8;
constexpr int kMostDownhillSteps = 3;
// The least FrameMotion::agreement of a moving camera. Fixed ones stay under about 15%, even with
// people in view.
constexpr int kLeastAgreement = 25;
constexpr uint32_t kOutOfReach = INT32_MAX;  // More than any block can cost.

int band_rows(const PlaneShape& shape) { return 2 * shape.band_steps * shape.pairs_per_step; }

int block_count(const PlaneShape& shape) {
  return divide_up(2 * shape.quads(), MotionSearch::block_columns(band_rows(shape)));
}

MotionVector vector_of(int x, int y) { return {static_cast<int16_t>(x), static_cast<int16_t>(y)}; }

// Successive serial numbers spread evenly over the range: the R2 sequence, in 16-bit fractions.
MotionVector random_vector(uint32_t serial) {
  const auto pick = [&](uint32_t step, int most) {
    return (static_cast<int>(serial * step & 0xFFFF) * (2 * most + 1) >> 16) - most;
  };
  return vector_of(pick(49471, kMostX), pick(37345, kMostY));
}

// The rows of a band, which is one row of blocks, and of the history around it.
struct Band {
  const uint8_t* input[kMostBandRows];
  const uint8_t* past[kMostY + kMostBandRows + kMostY];
  int rows;
  int columns;    // Of a block.
  int last_left;  // The last column at which a block fits.
  const MotionKernels* kernels;
};

// The lowest point of the parabola through three costs a sample apart. Noise tilts a shallow one,
// so `stiffness`, in 256ths of the middle cost, is added to its curvature.
int8_t quarters_to_least(uint32_t before, uint32_t middle, uint32_t after, int stiffness) {
  const int64_t curvature = std::max<int64_t>(int64_t{before} + after - 2 * int64_t{middle}, 0);
  const int64_t divisor = 2 * curvature + int64_t{middle} * stiffness / 256;
  const int64_t eighths = 8 * std::abs(int64_t{before} - after);
  const int quarters = eighths > 3 * divisor ? 2 : eighths > divisor ? 1 : 0;
  return static_cast<int8_t>(before > after ? quarters : -quarters);
}

// The best vector so far for one block.
//
// Among many vectors, one fits the noise by chance. So all but the likeliest vectors have their
// cost raised by a margin, in 256ths of that cost.
class Match {
 public:
  Match(const Band& band, int left)
      : band_(&band),
        left_(left),
        still_cost_(band.kernels->difference(blocks_at({}))),
        cost_(still_cost_),
        score_(256 * uint64_t{cost_}) {}

  [[nodiscard]] MotionVector vector() const { return vector_; }
  // How much better the vector is than no motion, from 1 to 64.
  [[nodiscard]] uint32_t weight() const {
    return std::min<uint32_t>(16 * (still_cost_ - cost_) / (cost_ + 1) + 1, 64);
  }

  // Returns the vector's cost, or kOutOfReach.
  uint32_t consider(MotionVector vector, int margin) {
    if (vector == MotionVector()) return still_cost_;
    if (vector == vector_) return cost_;
    if (!is_in_reach(vector, 0)) return kOutOfReach;
    const uint32_t cost = band_->kernels->difference(blocks_at(vector));
    take_if_better(vector, cost, margin);
    return cost;
  }

  // Where a vector at random does as well as the best so far, the block is flat.
  bool is_flat(MotionVector random, int margin) {
    if (random == MotionVector() || random == vector_) return false;
    const uint32_t best = cost_;
    const uint32_t cost = consider(random, margin);
    const uint64_t gap = std::max(cost, best) - std::min(cost, best);
    return 256 * gap <= static_cast<uint64_t>(2 * margin) * best;
  }

  // Returns where the lowest cost lies between the samples, if the walk has come to rest.
  MotionFraction walk_downhill(int margin, int stiffness) {
    for (int step = 0; step < kMostDownhillSteps; ++step) {
      const MotionVector centre = vector_;
      const MotionVector neighbours[] = {
          vector_of(centre.x - 1, centre.y), vector_of(centre.x + 1, centre.y),
          vector_of(centre.x, centre.y - 1), vector_of(centre.x, centre.y + 1)};
      if (!is_in_reach(centre, 1)) {
        for (const MotionVector next : neighbours) consider(next, margin);
        if (vector_ == centre) break;
        continue;
      }
      const Around around = band_->kernels->differences_around(blocks_at(centre));
      // Of equal costs the first wins, as it would if they were considered in turn.
      const auto least =
          static_cast<size_t>(std::min_element(around.begin(), around.end()) - around.begin());
      if (!take_if_better(neighbours[least], around[least], margin)) {
        return {quarters_to_least(around[0], cost_, around[1], stiffness),
                quarters_to_least(around[2], cost_, around[3], stiffness)};
      }
    }
    return {};
  }

 private:
  // Whether the vector is allowed, and all those within `spare` samples of it.
  [[nodiscard]] bool is_in_reach(MotionVector vector, int spare) const {
    const int from = left_ + vector.x;
    return std::abs(vector.x) + spare <= kMostX && std::abs(vector.y) + spare <= kMostY &&
           from >= spare && from + spare <= band_->last_left;
  }

  [[nodiscard]] BlockPair blocks_at(MotionVector vector) const {
    return {band_->input, band_->past + kMostY + vector.y, left_, left_ + vector.x, band_->columns,
            band_->rows};
  }

  bool take_if_better(MotionVector vector, uint32_t cost, int margin) {
    const uint64_t score = static_cast<uint64_t>(256 + margin) * cost;
    if (score >= score_) return false;
    score_ = score;
    cost_ = cost;
    vector_ = vector;
    return true;
  }

  const Band* band_;
  int left_;
  uint32_t still_cost_;
  uint32_t cost_;
  uint64_t score_;
  MotionVector vector_;
};

template <size_t kCount>
int most_voted(const uint32_t (&votes)[kCount]) {
  const uint32_t* const most = std::max_element(votes, votes + kCount);
  return *most == 0 ? 0 : static_cast<int>(most - votes) - static_cast<int>(kCount / 2);
}

}  // namespace

void FrameMotion::follow_camera(Point shift) {
  if (shift == Point()) return;
  dominant =
      vector_of(std::clamp(-shift.x, -kMostX, kMostX), std::clamp(-shift.y, -kMostY, kMostY));
  camera_moves = is_panning = true;
}

void MotionVotes::add(MotionVector vector, uint32_t weight) {
  ++blocks_;
  if (vector == MotionVector()) return;
  ++moved_;
  across_[kMostX + vector.x] += weight;
  down_[kMostY + vector.y] += weight;
}

void MotionVotes::add_textured(MotionVector quarters, MotionVector neighbour) {
  const int product = quarters.x * neighbour.x + quarters.y * neighbour.y;
  ++textured_;
  agreeing_ += product > 0 ? 1 : product < 0 ? -1 : 0;
}

void MotionVotes::add(const MotionVotes& other) {
  for (size_t i = 0; i < std::size(across_); ++i) across_[i] += other.across_[i];
  for (size_t i = 0; i < std::size(down_); ++i) down_[i] += other.down_[i];
  blocks_ += other.blocks_;
  moved_ += other.moved_;
  textured_ += other.textured_;
  agreeing_ += other.agreeing_;
}

FrameMotion MotionVotes::after(const FrameMotion& last) const {
  // On a plain scene, the few blocks that seem textured may agree by chance.
  const auto percent =
      static_cast<int>(100 * int64_t{agreeing_} / std::max({textured_, blocks_ / 4, 1}));
  FrameMotion next;
  next.dominant = vector_of(most_voted(across_), most_voted(down_));
  next.agreement = last.frame_number == 0 ? percent : (percent + 2 * last.agreement + 1) / 3;
  next.camera_moves = next.agreement >= kLeastAgreement;
  next.is_panning = next.camera_moves && 2 * moved_ > blocks_;
  next.frame_number = last.frame_number + 1;
  return next;
}

MotionSearch::MotionSearch(const PlaneShape& shape, Target target, Arena& arena)
    : kernels_(&kernels_for(target, shape.sample_bytes).motion[shape.history_bytes - 1]),
      runs_(arena.take<MovedRun>(block_count(shape))),
      fractions_(arena.take<FractionalBlock>(block_count(shape))) {}

BandMotion MotionSearch::search(const Plane& plane, int band_index, const Tables& tables,
                                const FrameMotion& frame, bool votes) {
  const PlaneShape& shape = plane.shape();
  const int top = band_index * band_rows(shape);
  Band band{};
  band.rows = std::min(band_rows(shape), 2 * shape.pairs() - top);
  band.columns = block_columns(band_rows(shape));
  band.last_left = 2 * shape.quads() - band.columns;
  band.kernels = kernels_;
  for (int y = 0; y < band.rows; ++y) band.input[y] = plane.row(top + y);
  for (int y = -kMostY; y < band.rows + kMostY; ++y)
    band.past[kMostY + y] = plane.history().old_row(top + y);

  const int blocks = block_count(shape);
  const auto serial = static_cast<uint32_t>(band_index * blocks) + 7919 * frame.frame_number;
  const int margin = tables.search_margin;
  const auto margin_of = [&](MotionVector vector) {
    return frame.is_panning && vector == frame.dominant ? 0 : margin / 2;
  };
  MotionVector chosen;
  std::optional<MotionVector> last_textured;  // In quarters of a sample.
  BandMotion motion{runs_, fractions_, 0, band.columns, 0, frame.frame_number};
  int run = -1;
  for (int block = 0; block < blocks; ++block) {
    const int left = block * band.columns;
    Match match(band, std::clamp(left, kInset, band.last_left - kInset));
    match.consider(chosen, margin_of(chosen));
    if (!(chosen == frame.dominant)) match.consider(frame.dominant, margin_of(frame.dominant));
    // On a flat block, walking would only fit noise.
    const bool is_flat =
        match.is_flat(random_vector(serial + static_cast<uint32_t>(block)), margin);
    const MotionFraction fraction =
        is_flat ? MotionFraction() : match.walk_downhill(margin, tables.search_stiffness);
    if (block == 0 || !(match.vector() == chosen)) ++run;
    chosen = match.vector();
    const auto x = static_cast<int8_t>(chosen.x);
    const auto y = static_cast<int8_t>(chosen.y);
    runs_[run] = {x, y, static_cast<uint16_t>(block + 1)};
    motion.least_y = std::min<int>(motion.least_y, chosen.y);
    // Interpolation reads one sample beyond each side of the block.
    const bool is_inside =
        left + chosen.x > 0 && std::max(left, left + chosen.x + 1) <= band.last_left;
    if (is_inside && !fraction.is_zero())
      fractions_[motion.fraction_count++] = {x, y, fraction, static_cast<uint16_t>(block)};
    if (!votes) continue;
    votes_.add(chosen, match.weight());
    if (is_flat) continue;
    const MotionVector quarters = vector_of(4 * chosen.x + fraction.x, 4 * chosen.y + fraction.y);
    if (last_textured) votes_.add_textured(quarters, *last_textured);
    last_textured = quarters;
  }
  const bool is_still = run == 0 && chosen == MotionVector() && motion.fraction_count == 0;
  return frame.camera_moves && !is_still ? motion : BandMotion();
}

}  // namespace sureband::detail::live
