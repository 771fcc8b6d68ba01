#include "src/live/plane.h"

#include <algorithm>
#include <cstring>

#include "src/base/integer.h"
#include "src/live/transfer.h"
#include "src/pixel/layouts.h"

namespace sureband::detail::live {
namespace {

constexpr int kFieldRun = 16;  // Quads that share one value of the noise's field over the frame.

// A place along one side of the frame, as a node of the field and 256ths of the way to the next.
struct FieldPlace {
  explicit FieldPlace(int in_256ths)
      : node(std::min(in_256ths >> 8, kFieldSize - 2)), beyond(in_256ths - 256 * node) {}

  [[nodiscard]] int between(int here, int next) const {
    return 256 * here + beyond * (next - here);
  }

  int node;
  int beyond;
};

void fill_with_field(const Tables& tables, const PlaneShape& shape, int pair, uint8_t* log_sigmas) {
  constexpr int kExtent = 256 * (kFieldSize - 1);
  const FieldPlace down((2 * pair + 1) * (kExtent / 2) / shape.pairs());
  int nodes[kFieldSize];
  for (int i = 0; i < kFieldSize; ++i)
    nodes[i] = down.between(tables.field[down.node][i], tables.field[down.node + 1][i]);
  const int quads = shape.quads();
  const int stride = (kExtent << 8) / divide_up(quads, kFieldRun);
  for (int quad = 0, place = stride / 2; quad < quads; quad += kFieldRun, place += stride) {
    const FieldPlace across(place >> 8);
    const int log_sigma = across.between(nodes[across.node], nodes[across.node + 1]);
    std::memset(log_sigmas + quad, (log_sigma + 32768) >> 16, kFieldRun);
  }
}

}  // namespace

Plane::Plane(const PlaneShape& shape, Target target, bool filtered, bool has_neighbours,
             const Rows& scratch, Arena& arena)
    : shape_(shape),
      target_(target),
      kernels_(&kernels_for(target, shape.sample_bytes)),
      slots_((kLagPairs + shape.band_steps) * shape.pairs_per_step),
      slots_inverse_(UINT32_MAX / static_cast<uint32_t>(slots_) + 1),
      scratch_(scratch) {
  const int bytes = shape.row_bytes();
  const int ahead = has_neighbours ? shape.border_steps() * shape.pairs_per_step : 0;
  samples_ = Rows(2 * (slots_ + ahead), bytes, arena);
  if (!filtered) return;
  const bool temporal = shape.history_bytes > 0;
  log_sigmas_ = Rows(slots_ + ahead, shape.quads(), arena);
  states_ = Rows(temporal ? kLagPairs + 1 : 1, shape.quads(), arena);
  guide_ = Rows(kGuideRows, bytes, arena);
  near_ = Rows(kNearRows, bytes, arena);
  radii_ = Rows(2, bytes, arena);
  detail_.rows = Rows(2, bytes, arena);
  if (shape.has_coarse_scale) quad_sums_.rows = Rows(2, bytes, arena);
  if (!temporal) return;
  history_ = History(shape, has_neighbours, arena);
  past_ = Rows(4, bytes, arena);
  change_.rows = Rows(2, bytes, arena);
  motion_.rows = Rows(2, bytes, arena);
}

void Plane::begin(const PlaneJob& job) {
  job_ = job;
  risk_ = {};
  next_summed_ = -1;
  history_.begin(job.history, job.first_pair, job.end_pair);
}

int Plane::mirrored(int y) const { return mirror(y, 2 * shape_.pairs()); }

bool Plane::is_sampled(int pair) const {
  const int interval = risk_interval(shape_.quads());
  return pair % interval == std::min(interval / 2, shape_.pairs() - 1) && pair >= job_.first_pair &&
         pair < job_.end_pair;
}

void Plane::complete(int pair) const {
  const auto bytes = static_cast<size_t>(shape_.row_bytes());
  const auto sample = static_cast<size_t>(shape_.sample_bytes);
  if (2 * pair + 1 == shape_.height) std::memcpy(row(2 * pair + 1), row(2 * pair), bytes);
  if (shape_.width % 2 == 0) return;
  for (uint8_t* samples : {row(2 * pair), row(2 * pair + 1)})
    std::memcpy(samples + bytes - sample, samples + bytes - 2 * sample, sample);
}

void Plane::find_log_sigmas(int pair, const uint8_t* brightness0,
                            const uint8_t* brightness1) const {
  const Tables& tables = *job_.tables;
  uint8_t* const log_sigmas = log_sigmas_[slot(pair)];
  if (tables.has_field) {
    fill_with_field(tables, shape_, pair, log_sigmas);
  } else {
    std::memset(log_sigmas, tables.field[0][0], static_cast<size_t>(shape_.quads()));
  }
  if (tables.has_curve)
    kernels_->apply_curve(tables, {{brightness0, brightness1}, log_sigmas}, shape_.row_bytes());
}

void Plane::recall(int pair, const BandMotion& motion) const {
  if (!job_.recalls) {
    std::memset(states(pair), 0, static_cast<size_t>(shape_.quads()));
    return;
  }
  uint8_t* const rows[] = {past(pair, 0), past(pair, 1)};
  history_.read(shape_, pair, motion, rows, states(pair));
  // Subsampled chroma is smooth enough to move by whole samples.
  if (kWithLiveMotion && motion.fraction_count > 0 && shape_.shift_x == 0) {
    history_.read_fractions(shape_, pair, motion, kernels_->motion[shape_.history_bytes - 1], rows);
  }
  if (kAllFormats && shape_.history_bytes < shape_.sample_bytes) {
    for (uint8_t* row : rows) widen_in_place(target_, row, 2 * shape_.quads());
  }
}

void Plane::remember(int pair, const BandMotion& motion) {
  const auto quads = static_cast<size_t>(shape_.quads());
  uint8_t* stored = history_.overwrite(shape_, pair, motion);
  const size_t bytes = 2 * quads * static_cast<size_t>(shape_.history_bytes);
  for (int y = 2 * pair; y < 2 * pair + 2; ++y, stored += bytes) {
    const bool narrows = kAllFormats && shape_.history_bytes < shape_.sample_bytes;
    if (narrows) narrow(target_, row(y), 2 * shape_.quads(), scratch_[1]);
    std::memcpy(stored, narrows ? scratch_[1] : row(y), bytes);
  }
  std::memcpy(stored, states(pair), quads);
}

void Plane::advance(int pair, const BandMotion& motion, const uint8_t* upcoming) {
  if (job_.tables == nullptr) return;
  const int last = shape_.pairs() - 1;
  // Whether this thread's strip needs the row pair that is `lag` pairs behind `pair`.
  const auto due = [&](int lag) {
    const int reach = kLagPairs - lag;
    return pair - lag >= std::max(job_.first_pair - reach, 0) && pair - lag < job_.end_pair + reach;
  };
  if (job_.history != nullptr && due(0) && pair <= last) recall(pair, motion);
  // Running sums count the first and last pairs twice, in place of those beyond the frame.
  if (job_.recalls && due(0) && pair <= last + 1) {
    if (pair == 0) compare(0);
    compare(std::min(pair, last));
  }
  if (due(1) && pair - 1 <= last + 1) {
    if (job_.recalls && pair - 1 <= last) fuse(pair - 1);
    blur(pair - 1);
  }
  if (due(2) && pair - 2 <= last + 1) {
    if (pair - 2 == 0) measure_detail(0);
    measure_detail(std::min(pair - 2, last));
    if (pair - 2 <= last) smooth_near(pair - 2);
  }
  if (pair - 3 > last) return;
  const bool is_coarse =
      kWithLiveCoarse && shape_.has_coarse_scale && job_.tables->coarse_share > 0;
  // The coarse scale's bins reach two pairs up.
  if (is_coarse && pair - 3 >= std::max(job_.first_pair - 2, 0) && pair - 3 < job_.end_pair)
    sum_bins(pair - 3);
  if (!due(3)) return;
  if (job_.history != nullptr) remember(pair - 3, motion);
  finish(pair - 3, upcoming);
  if (is_coarse) {
    const int y = 2 * (pair - 3);
    kernels_->smooth_coarse(
        *job_.tables, {scratch_[2], scratch_[3], radii_[(pair - 3) % 2], {row(y), row(y + 1)}},
        shape_.row_bytes());
  }
}

void Plane::compare(int pair) {
  kernels_->compare({{row(2 * pair), row(2 * pair + 1)},
                     {past(pair, 0), past(pair, 1)},
                     change_.next(scratch_[0]),
                     motion_.next(scratch_[1])},
                    shape_.row_bytes());
}

void Plane::fuse(int pair) {
  kernels_->fuse(*job_.tables,
                 {{row(2 * pair), row(2 * pair + 1)},
                  {past(pair, 0), past(pair, 1)},
                  scratch_[0],
                  scratch_[1],
                  motion_.rows[motion_.older],
                  log_sigmas_[slot(pair)],
                  states(pair)},
                 shape_.row_bytes());
}

// Makes the guides of the pair's first row and of the row above. Those of the rows just beyond the
// frame come out equal to their mirror images.
void Plane::blur(int pair) const {
  const int y = 2 * pair;
  kernels_->blur(
      {{row(mirrored(y - 2)), row(mirrored(y - 1)), row(mirrored(y)), row(mirrored(y + 1))},
       {scratch_[0], scratch_[1]},
       {guide(y - 1), guide(y)}},
      shape_.row_bytes());
}

void Plane::measure_detail(int pair) {
  kernels_->measure_detail(*job_.tables,
                           {{row(2 * pair), row(2 * pair + 1)},
                            {guide(2 * pair), guide(2 * pair + 1)},
                            log_sigmas_[slot(pair)],
                            states(pair),
                            scratch_[1],
                            radii_[pair % 2],
                            detail_.next(scratch_[0])},
                           shape_.row_bytes());
}

void Plane::smooth_near(int pair) const {
  // Prefetch the first rows of the history that the next motion search or comparison will read.
  const int ahead = shape_.band_steps * shape_.pairs_per_step + 2 + MotionVector::kMostY / 2;
  const uint8_t* const upcoming_past =
      job_.recalls ? history_.stored(std::min(pair + ahead, shape_.pairs() - 1)) : scratch_[0];
  const int y = 2 * pair;
  kernels_->smooth_near({{row(mirrored(y - 1)), row(y), row(y + 1), row(mirrored(y + 2))},
                         {guide(y - 1), guide(y), guide(y + 1), guide(y + 2)},
                         scratch_[1],
                         {near_[y % kNearRows], near_[(y + 1) % kNearRows]},
                         upcoming_past},
                        shape_.row_bytes());
}

// Below the frame, the bins repeat its last row of quads. Likewise, the first row to be summed
// stands in for those above it: at the top, or where a revised noise turns the coarse scale on.
void Plane::sum_bins(int pair) {
  SumBins rows{{}, {}, scratch_[3]};
  for (int i = 0; i < 6; ++i)
    rows.fused[i] = row(2 * std::min(pair + i / 2, shape_.pairs() - 1) + i % 2);
  for (int turn = pair == next_summed_ ? 1 : 3; turn > 0; --turn) {
    rows.above = quad_sums_.next(scratch_[2]);
    kernels_->sum_bins(rows, shape_.row_bytes());
  }
  next_summed_ = pair + 1;
}

void Plane::finish(int pair, const uint8_t* upcoming) {
  SmoothFar rows{{},
                 radii_[pair % 2],
                 scratch_[0],
                 {row(2 * pair), row(2 * pair + 1)},
                 upcoming != nullptr ? upcoming : scratch_[0]};
  for (int i = 0; i < 6; ++i) rows.near[i] = near_[mirrored(2 * pair - 2 + i) % kNearRows];
  const bool sampled = is_sampled(pair);
  if (sampled) std::memcpy(scratch_[1], rows.fused[0], static_cast<size_t>(shape_.row_bytes()));
  kernels_->smooth_far(*job_.tables, rows, shape_.row_bytes());
  if (sampled) {
    risk_.add(*job_.tables,
              {scratch_[1], rows.fused[0], rows.detail, log_sigmas_[slot(pair)], states(pair)},
              shape_.quads(), shape_.sample_bytes);
  }
}

}  // namespace sureband::detail::live
