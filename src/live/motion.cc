#include "src/live/motion.h"

#include <algorithm>
#include <cstdlib>
#include <iterator>

namespace sureband::detail::live {
namespace {

constexpr int kMostX = MotionVector::kMostX;
constexpr int kMostY = MotionVector::kMostY;
// A block at the side of the frame is judged this far in, so that it can follow a slow pan.
constexpr int kInset = 8;
constexpr int kMostDownhillSteps = 3;
// Fixed cameras leave 70% or more of their blocks still, even with people in view, and a slow pan
// about 40%.
constexpr int kMostStillPercent = 55;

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

// The rows of a band and of the history around it.
struct Band {
  const uint8_t* input[MotionSearch::kMostBandRows];
  const uint8_t* past[kMostY + MotionSearch::kMostBandRows + kMostY];
  int rows;
  int columns;    // Of a block.
  int last_left;  // The last column at which a block fits.
  BlockDifference difference;
};

// The best vector so far for one block.
//
// Among many vectors, one fits the noise by chance. So each but the likeliest has a margin, in
// 256ths, added to its cost.
class Match {
 public:
  Match(const Band& band, int left)
      : band_(&band),
        left_(left),
        still_cost_(cost_of({})),
        cost_(still_cost_),
        score_(256 * uint64_t{cost_}) {}

  [[nodiscard]] MotionVector vector() const { return vector_; }
  // How much better it is than no motion, from 1 up.
  [[nodiscard]] uint32_t weight() const {
    return std::min<uint32_t>(16 * (still_cost_ - cost_) / (cost_ + 1) + 1, 64);
  }
  // Whether no vector has been better than none, even without a margin.
  [[nodiscard]] bool is_still() const { return is_still_; }

  // Returns whether it matched clearly better or worse than no motion, or was not compared.
  bool consider(MotionVector vector, int margin) {
    const int from = left_ + vector.x;
    if (vector == MotionVector() || vector == vector_ || std::abs(vector.x) > kMostX ||
        std::abs(vector.y) > kMostY || from < 0 || from > band_->last_left)
      return true;
    const uint32_t cost = cost_of(vector);
    is_still_ &= cost >= still_cost_;
    const uint64_t score = static_cast<uint64_t>(256 + margin) * cost;
    if (score < score_) {
      score_ = score;
      cost_ = cost;
      vector_ = vector;
    }
    const uint64_t gap = std::max(cost, still_cost_) - std::min(cost, still_cost_);
    return 256 * gap > static_cast<uint64_t>(2 * margin) * still_cost_;
  }

  void walk_downhill(int margin) {
    MotionVector last = vector_;
    for (int step = 0; step < kMostDownhillSteps; ++step) {
      const MotionVector centre = vector_;
      for (const MotionVector next :
           {vector_of(centre.x - 1, centre.y), vector_of(centre.x + 1, centre.y),
            vector_of(centre.x, centre.y - 1), vector_of(centre.x, centre.y + 1)}) {
        if (!(next == last)) consider(next, margin);
      }
      if (vector_ == centre) return;
      last = centre;
    }
  }

 private:
  [[nodiscard]] uint32_t cost_of(MotionVector vector) const {
    return band_->difference({band_->input, band_->past + kMostY + vector.y, left_,
                              left_ + vector.x, band_->columns, band_->rows});
  }

  const Band* band_;
  int left_;
  uint32_t still_cost_;
  uint32_t cost_;
  uint64_t score_;
  MotionVector vector_;
  bool is_still_ = true;
};

template <size_t kCount>
int most_voted(const uint32_t (&votes)[kCount]) {
  const uint32_t* const most = std::max_element(votes, votes + kCount);
  return *most == 0 ? 0 : static_cast<int>(most - votes) - static_cast<int>(kCount / 2);
}

}  // namespace

void MotionVotes::add(MotionVector vector, uint32_t weight, bool is_still) {
  ++blocks_;
  if (is_still) ++still_;
  if (vector == MotionVector()) return;
  ++moved_;
  across_[kMostX + vector.x] += weight;
  down_[kMostY + vector.y] += weight;
}

void MotionVotes::add(const MotionVotes& other) {
  for (size_t i = 0; i < std::size(across_); ++i) across_[i] += other.across_[i];
  for (size_t i = 0; i < std::size(down_); ++i) down_[i] += other.down_[i];
  blocks_ += other.blocks_;
  still_ += other.still_;
  moved_ += other.moved_;
  confirmed_ += other.confirmed_;
  refuted_ += other.refuted_;
}

FrameMotion MotionVotes::after(const FrameMotion& last) const {
  const auto recent = [&](int percent, int64_t part, int whole) {
    const auto now = static_cast<int>(100 * part / std::max(whole, 1));
    return last.frame_number == 0 ? now : (now + 2 * percent + 1) / 3;
  };
  FrameMotion next;
  next.dominant = vector_of(most_voted(across_), most_voted(down_));
  next.still_percent = recent(last.still_percent, still_, blocks_);
  next.confirmed_percent = recent(last.confirmed_percent, confirmed_, confirmed_ + refuted_);
  next.camera_moves = next.still_percent <= kMostStillPercent && next.confirmed_percent >= 50;
  next.is_panning = next.camera_moves && 2 * moved_ > blocks_;
  next.frame_number = last.frame_number + 1;
  return next;
}

MotionSearch::MotionSearch(const PlaneShape& shape, Target target, Arena& arena)
    : difference_(kernels_for(target, shape.sample_bytes).difference[shape.history_bytes - 1]),
      vectors_(arena.take<MotionVector>(block_count(shape))) {}

BandMotion MotionSearch::search(const Plane& plane, int band_index, const Tables& tables,
                                const FrameMotion& frame, bool votes) {
  const PlaneShape& shape = plane.shape();
  const int top = band_index * band_rows(shape);
  Band band{};
  band.rows = std::min(band_rows(shape), 2 * shape.pairs() - top);
  band.columns = block_columns(band_rows(shape));
  band.last_left = 2 * shape.quads() - band.columns;
  band.difference = difference_;
  for (int y = 0; y < band.rows; ++y) band.input[y] = plane.row(top + y);
  for (int y = -kMostY; y < band.rows + kMostY; ++y)
    band.past[kMostY + y] = plane.history().old_row(top + y);

  const int blocks = block_count(shape);
  const auto serial = static_cast<uint32_t>(band_index * blocks) + 7919 * frame.frame_number;
  const int margin = tables.search_margin;
  MotionVector chosen;
  bool any_moves = false;
  for (int block = 0; block < blocks; ++block) {
    Match match(band, std::clamp(block * band.columns, kInset, band.last_left - kInset));
    const auto margin_of = [&](MotionVector vector) {
      return frame.is_panning && vector == frame.dominant ? 0 : margin / 2;
    };
    match.consider(chosen, margin_of(chosen));
    if (votes && !(chosen == MotionVector())) votes_.add_second_opinion(!match.is_still());
    if (!(chosen == frame.dominant)) match.consider(frame.dominant, margin_of(frame.dominant));
    // Where any vector does as well as none, the block is flat, and walking would only fit noise.
    if (match.consider(random_vector(serial + static_cast<uint32_t>(block)), margin))
      match.walk_downhill(margin);
    vectors_[block] = chosen = match.vector();
    any_moves |= !(chosen == MotionVector());
    if (votes) votes_.add(chosen, match.weight(), match.is_still());
  }
  return {any_moves && frame.camera_moves ? vectors_ : nullptr, band.columns, frame.frame_number};
}

}  // namespace sureband::detail::live
