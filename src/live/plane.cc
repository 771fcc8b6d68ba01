#include "src/live/plane.h"

#include <algorithm>
#include <cstring>

#include "src/base/integer.h"
#include "src/live/transfer.h"
#include "src/pixel/layouts.h"

namespace sureband::detail::live {
namespace {

constexpr int kFieldRun = 16;  // Quads that share one value of the field.

// A place along `length`, as a node of the field and 256ths of the way to the next.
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

Rows::Rows(int count, int bytes, Arena& arena)
    : stride_(round_up(bytes, kVectorBytes) + kVectorBytes) {
  if (count == 0) return;
  auto* const block = arena.take<uint8_t>(int64_t{count} * stride_ + kVectorBytes);
  first_ = block != nullptr ? block + kVectorBytes : nullptr;
}

Plane::Plane(const PlaneShape& shape, Target target, bool filtered, bool looks_ahead, Arena& arena)
    : shape_(shape),
      target_(target),
      kernels_(&kernels_for(target, shape.sample_bytes)),
      slots_((kLagPairs + 1) * shape.pairs_per_step) {
  const int bytes = shape.row_bytes();
  const int ahead = looks_ahead ? kLagPairs * shape.pairs_per_step : 0;
  samples_ = Rows(2 * (slots_ + ahead), bytes, arena);
  if (!filtered) return;
  const bool temporal = shape.history_bytes > 0;
  log_sigmas_ = Rows(slots_ + ahead, shape.quads(), arena);
  states_ = Rows(temporal ? slots_ + ahead : 1, shape.quads(), arena);
  guide_ = Rows(kGuideRows, bytes, arena);
  near_ = Rows(kNearRows, bytes, arena);
  radii_ = Rows(2, bytes, arena);
  scratch_ = Rows(2, bytes, arena);
  detail_.rows = Rows(2, bytes, arena);
  if (!temporal) return;
  past_ = Rows(2 * (2 * shape.pairs_per_step + ahead), bytes, arena);
  change_.rows = Rows(2, bytes, arena);
  motion_.rows = Rows(2, bytes, arena);
}

void Plane::begin(const PlaneJob& job) {
  job_ = job;
  risk_ = {};
}

int Plane::mirrored(int y) const { return mirror(y, 2 * shape_.pairs()); }

bool Plane::is_sampled(int pair) const {
  return pair % kRiskPairs == std::min(kRiskPairs / 2, shape_.pairs() - 1) &&
         pair >= job_.first_pair && pair < job_.end_pair;
}

uint8_t* Plane::history_of(int pair) const {
  return job_.history + static_cast<size_t>(pair) * static_cast<size_t>(shape_.history_per_pair());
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

void Plane::recall(int pair) const {
  const auto quads = static_cast<size_t>(shape_.quads());
  if (!job_.recalls) {
    if (job_.history != nullptr) std::memset(states(pair), 0, quads);
    return;
  }
  const uint8_t* stored = history_of(pair);
  const size_t bytes = 2 * quads * static_cast<size_t>(shape_.history_bytes);
  for (int y = 0; y < 2; ++y, stored += bytes) {
    std::memcpy(past(pair, y), stored, bytes);
    if (kAllFormats && shape_.history_bytes < shape_.sample_bytes)
      widen_in_place(target_, past(pair, y), 2 * shape_.quads());
  }
  std::memcpy(states(pair), stored, quads);
}

void Plane::remember(int pair) const {
  const auto quads = static_cast<size_t>(shape_.quads());
  uint8_t* stored = history_of(pair);
  const size_t bytes = 2 * quads * static_cast<size_t>(shape_.history_bytes);
  for (int y = 2 * pair; y < 2 * pair + 2; ++y, stored += bytes) {
    const bool narrows = kAllFormats && shape_.history_bytes < shape_.sample_bytes;
    if (narrows) narrow(target_, row(y), 2 * shape_.quads(), scratch_[1]);
    std::memcpy(stored, narrows ? scratch_[1] : row(y), bytes);
  }
  std::memcpy(stored, states(pair), quads);
}

void Plane::advance(int pair, const uint8_t* upcoming) {
  if (job_.tables == nullptr) return;
  const int last = shape_.pairs() - 1;
  // Whether the strip needs a pair of a stage that is `lag` pairs behind.
  const auto due = [&](int lag) {
    const int reach = kLagPairs - lag;
    return pair - lag >= std::max(job_.first_pair - reach, 0) && pair - lag < job_.end_pair + reach;
  };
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
  if (due(3) && pair - 3 <= last) finish(pair - 3, upcoming);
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
  const int upcoming = std::min(pair + 2 + shape_.pairs_per_step, shape_.pairs() - 1);
  const uint8_t* const upcoming_past = job_.recalls ? history_of(upcoming) : scratch_[0];
  const int y = 2 * pair;
  kernels_->smooth_near({{row(mirrored(y - 1)), row(y), row(y + 1), row(mirrored(y + 2))},
                         {guide(y - 1), guide(y), guide(y + 1), guide(y + 2)},
                         scratch_[1],
                         {near_[y % kNearRows], near_[(y + 1) % kNearRows]},
                         upcoming_past},
                        shape_.row_bytes());
}

void Plane::finish(int pair, const uint8_t* upcoming) {
  if (job_.history != nullptr) remember(pair);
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
