#include "src/probes/probes.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "src/pixel/basis.h"
#include "src/pixel/group_rows.h"
#include "src/pixel/layouts.h"
#include "src/probes/probe_set.h"

namespace sureband::detail {
namespace {

constexpr int kReach = SurroundSearch::kReach;
constexpr int kLeastCell = 12;
// The scout covers this many times 2 kReach on each side of its place.
constexpr int kScoutTiles = 2;
// A search around a probe costs as much as following several, so only one in this many gets one.
constexpr int kProbesPerSearch = 12;
// The locked_share() of probes that have a firm hold on the picture.
constexpr float kLocked = 0.75F;

int distance(Point a, Point b) { return std::max(std::abs(a.x - b.x), std::abs(a.y - b.y)); }

uint8_t one_more(uint8_t count) { return static_cast<uint8_t>(std::min(count + 1, UINT8_MAX)); }

// Shaking reverses from frame to frame, so only a fast motion is expected to go on.
Point expected_shift(Point usual) { return distance(usual, {}) > kReach ? usual : Point(); }

// Swaps a patch with the one that is kept. Returns whether they are the same.
template <typename Code>
bool exchange(const float* latest, uint8_t* kept, float* last) {
  Code codes[kPatchSamples];
  std::memcpy(codes, kept, sizeof codes);
  for (int i = 0; i < kPatchSamples; ++i) last[i] = static_cast<float>(codes[i]);
  for (int i = 0; i < kPatchSamples; ++i) codes[i] = static_cast<Code>(latest[i]);
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): a repeated frame has the same bits.
  const bool is_same = std::memcmp(kept, codes, sizeof codes) == 0;
  std::memcpy(kept, codes, sizeof codes);
  return is_same;
}

}  // namespace

Probes::Probes(const Geometry& geometry, const RecentRows* rows, int most_down, Arena& arena)
    : geometry_(&geometry), rows_(rows), sample_bytes_(sample_bytes(geometry.format.bits)) {
  const Group& first = geometry.groups[0];
  across_ = std::clamp((first.width - kWindowWidth) / kLeastCell + 1, 0, kMostProbesAcross);
  down_ = std::clamp((first.height - kWindowHeight) / kLeastCell + 1, 0, most_down);
  // The workspace must not depend on the height, so there is room for every row.
  const int64_t most = int64_t{across_} * most_down;
  const int64_t patches = most * filtered_components(geometry);
  probes_ = arena.take<Probe>(most);
  surrounds_ = arena.take<Surround>(most);
  patches_ = arena.take<uint8_t>(patches * kPatchSamples * sample_bytes_);
  differences_ = arena.take<LastDifference>(patches);
  readings_ = arena.take<ProbeReading>(patches);
  search_ = arena.take<SurroundSearch>(1);
  scratch_ = arena.take<float>(int64_t{2} * SUREBAND_MAX_COMPONENTS * kPatchSamples);
  if (search_ != nullptr) new (search_) SurroundSearch(rows);
  const Group& last = geometry.groups[geometry.group_count - 1];
  if (count() < kQuorum || first.width < kWindowWidth || first.height < kWindowHeight ||
      last.width < kPatchSide)
    across_ = down_ = 0;
}

void Probes::forget() {
  if (count() == 0) return;
  std::fill_n(probes_, count(), Probe());
  std::fill_n(readings_, count() * filtered_components(*geometry_), ProbeReading());
  motion_ = {};
}

float Probes::detail_floor(int component) const {
  ProbeValues details;
  for (int i = 0; i < count(); ++i) {
    if (probes_[i].frames > 0 && reading(component, i).detail > 0)
      details.add(reading(component, i).detail);
  }
  return details.floor().level;
}

// The middle of the probe's cell, moved a little so that its square straddles a codec's blocks.
Point Probes::home_of(int probe) const {
  const auto along = [](int index, int count, int length, int window) {
    const int square = (2 * index + 1) * length / (2 * count) - kBlockSize / 2;
    const int margin = (window - kBlockSize) / 2;
    return std::clamp(square / kBlockSize * kBlockSize + 3 - margin, 0, length - window);
  };
  const Group& group = geometry_->groups[0];
  return {along(probe % across_, across_, group.width, kWindowWidth),
          along(probe / across_, down_, group.height, kWindowHeight)};
}

// A fast motion will take it through its home in the next frame.
Point Probes::start_of(int probe) const {
  const Point place = home_of(probe) - expected_shift(motion_.usual);
  const Group& group = geometry_->groups[0];
  return {std::clamp(place.x, 0, group.width - kWindowWidth),
          std::clamp(place.y, 0, group.height - kWindowHeight)};
}

// The number of rows that must be in before a probe is attended to.
int Probes::due_row(int probe) const {
  const int top = probes_[probe].frames == 0
                      ? start_of(probe).y
                      : probes_[probe].place.y + expected_shift(motion_.usual).y + kReach;
  return std::min(top + kWindowHeight, geometry_->groups[0].height);
}

int Probes::scout_due_row() const {
  if (scout_.strip > kScoutTiles) return INT32_MAX;
  return std::min(scout_.place.y + (2 * scout_.strip + 1) * kReach + kWindowHeight,
                  geometry_->groups[0].height);
}

// The strongest of a few probes near the top, so that the rest of the frame gains by what it finds.
// They change from frame to frame, since one may lie on a caption or a passer-by.
void Probes::choose_scout() {
  scout_ = {};
  const int top =
      std::min(down_ / 3, 2 * kScoutTiles * kReach * down_ / geometry_->groups[0].height + 1);
  for (int i = 0; i < 3; ++i) {
    const auto turn = static_cast<int>((motion_.frame_number * 3 + static_cast<uint32_t>(i)) * 7 %
                                       static_cast<uint32_t>(2 * across_));
    const int probe = std::min(top * across_ + turn, count() - 1);
    if (probes_[probe].frames == 0 || surrounds_[probe].energy <= scout_.surround.energy) continue;
    scout_ = {surrounds_[probe], probes_[probe].place, -kScoutTiles, {}, INFINITY};
  }
}

void Probes::send_scout() {
  // While the probes hold on, it goes out only now and then, in case a pattern has misled them.
  const bool is_needed =
      motion_.locked_share < kLocked || misses_ > 0 || motion_.frame_number % 8 == 0;
  const Point expected = scout_.place + expected_shift(motion_.usual);
  for (int tile = -kScoutTiles; tile <= kScoutTiles && is_needed; ++tile) {
    const Match match = search_->around(
        scout_.surround, scout_.place + Point{2 * kReach * tile, 2 * kReach * scout_.strip});
    if (distance(match.place, expected) <= kReach)
      scout_.usual_cost = std::min(scout_.usual_cost, match.cost);
    if (match.is_locked && match.cost < scout_.best.cost) scout_.best = match;
  }
  if (++scout_.strip <= kScoutTiles) return;
  if (scout_.has_found_better()) motion_.usual = motion_.latest = scout_.best.place - scout_.place;
}

void Probes::begin_frame(bool may_count_photons) {
  if (count() == 0) return;
  motion_.lost_share = lost_share();
  ProbeValues energies;
  for (int i = 0; i < count(); ++i) {
    probes_[i].is_done = probes_[i].was_compared = false;
    if (probes_[i].frames > 0) energies.add(surrounds_[i].energy);
  }
  strong_energy_ = energies.quantile(0.75F);
  // Single photons are as sparse as snow, but leave no steady picture to lock on to. A step of a
  // code or two may be all that faint noise makes.
  least_outlier_ = may_count_photons && motion_.locked_share < kLocked / 2 ? INFINITY
                   : geometry_->max_code > 0                               ? 2.5F
                                                                           : 0;
  motion_.latest = motion_.usual;
  ++motion_.frame_number;
  searches_left_ = 3 * kProbesPerSearch;
  next_due_row_ = misses_ = 0;
  choose_scout();
}

Match Probes::find(int index) {
  const Probe& probe = probes_[index];
  const Surround& surround = surrounds_[index];
  const Point guesses[] = {motion_.latest, {}, probe.locks > 0 ? probe.shift : motion_.usual};
  Match best;
  for (int i = 0; i < 3 && !best.is_locked; ++i) {
    if (std::find(guesses, guesses + i, guesses[i]) != guesses + i) continue;
    const Match match = search_->near(surround, probe.place + guesses[i]);
    if (match.cost < best.cost) best = match;
  }
  ++searches_left_;
  const bool has_picture = probe.locks > 0 || surrounds_[index].energy >= strong_energy_;
  if (best.is_locked || !has_picture || searches_left_ < kProbesPerSearch) return best;
  searches_left_ -= kProbesPerSearch;
  const Match match = search_->around(surround, probe.place + expected_shift(motion_.usual));
  misses_ += match.is_locked ? 0 : 1;
  return match.is_locked && match.cost < best.cost ? match : best;
}

// Keeps the patches at a probe's place, and measures them unless it has a reading of this frame.
void Probes::read_patches(int index, bool is_followed) {
  Probe& probe = probes_[index];
  float* rows[SUREBAND_MAX_COMPONENTS];
  for (int c = 0; c < SUREBAND_MAX_COMPONENTS; ++c) rows[c] = scratch_ + 2 * c * kPatchSamples;
  const auto swap = sample_bytes_ == 1   ? exchange<uint8_t>
                    : sample_bytes_ == 2 ? exchange<uint16_t>
                                         : exchange<float>;
  const Group& first = geometry_->groups[0];
  const Point middle = probe.place + Point{kWindowWidth / 2, kWindowHeight / 2};
  const int bytes = kPatchSamples * sample_bytes_;
  bool repeats = is_followed;
  // Where there are plenty of probes, every second one is enough for chroma's level.
  const bool skips_chroma = count() >= 8 * kQuorum && (index / across_ + index % across_) % 2 != 0;
  for (int g = 0; g < (skips_chroma ? 1 : geometry_->group_count); ++g) {
    const Group& group = geometry_->groups[g];
    const Point corner{std::clamp(middle.x * first.scale_x / group.scale_x - kPatchSide / 2, 0,
                                  group.width - kPatchSide),
                       middle.y * first.scale_y / group.scale_y - kPatchSide / 2};
    rows_->read(g, corner, {kPatchSide, kPatchSide}, rows[0], 2 * kPatchSamples);
    const int components = filtered_in(*geometry_, g);
    for (int c = 0; c < components; ++c) {
      uint8_t* const kept = patches_ + ((g + c) * count() + index) * bytes;
      if (!is_followed) std::memset(kept, 0, static_cast<size_t>(bytes));
      repeats &= swap(rows[c], kept, rows[c] + kPatchSamples);
    }
    if (g == 0 && is_followed) probe.repeats = repeats;
    // The last difference is kept for the next frame that is new.
    if (repeats) continue;
    to_basis(rows_->target(), geometry_->family, RgbLuma::weighted, rows, 2 * kPatchSamples);
    for (int c = 0; c < components; ++c) {
      const int patch = (g + c) * count() + index;
      if (is_followed) {
        compare_patches(rows[c] + kPatchSamples, rows[c], least_outlier_, differences_[patch],
                        readings_[patch]);
        continue;
      }
      differences_[patch].exists = false;
      if (probe.was_compared) continue;
      readings_[patch] = {};
      describe_patch(rows[c], readings_[patch]);
    }
  }
}

void Probes::follow(int index) {
  Probe& probe = probes_[index];
  const Match match = find(index);
  if (!match.is_in_sight()) {
    probe = {};
    return;
  }
  probe.shift = match.place - probe.place;
  probe.place = match.place;
  probe.locks = match.is_locked ? one_more(probe.locks) : 0;
  probe.frames = one_more(probe.frames);
  probe.was_compared = true;
  if (match.is_locked) motion_.latest = probe.shift;
  read_patches(index, true);
  search_->take(probe.place, surrounds_[index]);
  // It needs three frames for a whole reading. Probes leave in turn, so that most always have them.
  const Group& group = geometry_->groups[0];
  const Point away = probe.place - home_of(index);
  const int turn = (index + index / across_) % 4;
  const auto is_beyond = [&](int offset, int cell) {
    return 8 * std::abs(offset) > (2 + turn) * std::max(cell, 2 * kReach);
  };
  const bool has_left =
      is_beyond(away.x, group.width / across_) || is_beyond(away.y, group.height / down_);
  probe.is_done = !has_left || probe.frames < 3 + turn;
  if (!probe.is_done) probe.frames = 0;
}

void Probes::start(int index) {
  Probe& probe = probes_[index];
  probe.is_done = true;
  probe.place = start_of(index);
  if (!search_->can_see(probe.place)) return;
  probe.frames = 1;
  read_patches(index, false);
  search_->take(probe.place, surrounds_[index]);
}

bool Probes::follow_rows() {
  if (count() == 0 || rows_->end() < next_due_row_) return false;
  search_->forget_area();
  while (scout_due_row() <= rows_->end()) send_scout();
  next_due_row_ = scout_due_row();
  for (int i = 0; i < count(); ++i) {
    const Probe& probe = probes_[i];
    if (!probe.is_done && probe.frames > 0 && due_row(i) <= rows_->end()) follow(i);
    if (!probe.is_done && probe.frames == 0 && due_row(i) <= rows_->end()) start(i);
    if (!probe.is_done) next_due_row_ = std::min(next_due_row_, due_row(i));
  }
  next_due_row_ = std::min(next_due_row_, geometry_->groups[0].height);
  // The probes above the scout, which may be most, did not know of a fast motion that it found.
  if (rows_->end() < geometry_->groups[0].height) return true;
  motion_.locked_share = locked_share();
  if (!scout_.has_found_better()) motion_.usual = camera_shift();
  return true;
}

bool Probes::is_repeat() const {
  int compared = 0;
  for (int i = 0; i < count(); ++i) {
    if (!probes_[i].was_compared) continue;
    if (!probes_[i].repeats || !(probes_[i].shift == Point())) return false;
    ++compared;
  }
  return compared > 0;
}

// A lost probe is not locked, and its brightness has changed by more than its own detail explains.
float Probes::lost_share() const {
  int compared = 0;
  int lost = 0;
  for (int i = 0; i < count(); ++i) {
    if (!probes_[i].was_compared) continue;
    const ProbeReading& luma = reading(0, i);
    ++compared;
    lost += probes_[i].locks == 0 && luma.step * luma.step > 2 * luma.detail ? 1 : 0;
  }
  return compared < kQuorum ? 0 : static_cast<float>(lost) / static_cast<float>(compared);
}

// A fast pan loses many probes too, but frame after frame, and a jolt leaves others locked.
bool Probes::is_cut() const {
  return lost_share() > motion_.lost_share + 0.45F && locked_share() < kLocked / 4;
}

Point Probes::camera_shift() const {
  const auto median = [&](int Point::*axis) {
    ProbeValues shifts;
    for (int i = 0; i < count(); ++i) {
      if (probes_[i].was_compared && probes_[i].locks > 0)
        shifts.add(static_cast<float>(probes_[i].shift.*axis));
    }
    return shifts.count() < 3 ? 0 : static_cast<int>(shifts.median());
  };
  return {median(&Point::x), median(&Point::y)};
}

float Probes::locked_share() const {
  int strong = 0;
  int locked = 0;
  for (int i = 0; i < count(); ++i) {
    if (!probes_[i].was_compared || probes_[i].repeats || surrounds_[i].energy < strong_energy_)
      continue;
    ++strong;
    locked += probes_[i].locks > 0 ? 1 : 0;
  }
  return static_cast<float>(locked) / static_cast<float>(std::max(strong, 1));
}

}  // namespace sureband::detail
