#include "src/probes/witnesses.h"

#include <algorithm>

namespace sureband::detail {
namespace {

// Most of a frame may be lost in flames or water. The floor is then that of the probes which are
// known to be good, however few they are, so long as a quorum lies near it.
[[gnu::noinline]] float find_floor(const Probes& probes, const Witnesses& witnesses) {
  ProbeValues changes;
  const auto floor_of = [&](const ProbeSet& set, bool only_followed) {
    changes.clear();
    set.for_each([&](int i) {
      if (!only_followed || probes.has_followed(i)) changes.add(probes.reading(0, i).change);
    });
    return changes.count() < kQuorum / 2 ? INFINITY : changes.quantile(kFloorQuantile);
  };
  const float of_good =
      std::min(floor_of(witnesses.settled, false), floor_of(witnesses.settled, true));
  const float of_all = floor_of(witnesses.changed, false);
  const float of_quorum = changes.quantile((kQuorum - 0.5F) / static_cast<float>(changes.count()));
  return std::max(std::min(of_good, of_all), of_quorum / kPlainChange);
}

[[gnu::noinline]] float find_reach(const Probes& probes, const ProbeSet& changed) {
  ProbeValues changes;
  changed.for_each([&](int i) { changes.add(probes.reading(0, i).change); });
  return changes.floor().reach();
}

float find_share_in_step(const Probes& probes, const ProbeSet& changed) {
  const Point camera = probes.camera_shift();
  int locked = 0;
  int astray = 0;
  changed.for_each([&](int i) {
    if (probes[i].locks == 0) return;
    ++locked;
    astray += probes[i].shift == camera ? 0 : 1;
  });
  return 1 - static_cast<float>(astray) / static_cast<float>(std::max(locked, kQuorum));
}

}  // namespace

float Witnesses::doubt(const ProbeReading& reading) const {
  constexpr float kLeftOfShifted = 0.5F;
  constexpr float kLeftOfDetail = 0.2F;
  return kLeftOfShifted * reading.shifted +
         kLeftOfDetail * unrest * std::max(reading.detail - reading.change, 0.0F);
}

Witnesses::Witnesses(const Probes& probes, float brightest) {
  for (int i = 0; i < probes.count(); ++i) {
    const ProbeReading& reading = probes.reading(0, i);
    if (!probes[i].was_compared || reading.mean > brightest) continue;
    if (!probes[i].repeats && reading.change > 0) {
      changed.add(i);
    } else if (reading.detail > 0) {
      silent.add(i);
    }
  }
  if (changed.count() < kQuorum) return;
  changed.for_each([&](int i) {
    const ProbeReading& reading = probes.reading(0, i);
    if (4 * reading.shifted > reading.change) unrest += 1 / static_cast<float>(changed.count());
  });
  changed.for_each([&](int i) {
    if (doubt(probes.reading(0, i)) < probes.reading(0, i).change) settled.add(i);
  });
  in_step = find_share_in_step(probes, changed);
  floor = find_floor(probes, *this);

  const auto is_near = [&](int i) { return probes.reading(0, i).change <= kOtherNoise * floor; };
  Bands spectrum;
  int settled_near = 0;
  changed.for_each([&](int i) {
    const ProbeReading& reading = probes.reading(0, i);
    if (reading.change <= kPlainChange * floor) spectrum.add(reading.spectrum, 1);
    settled_near += is_near(i) && settled.has(i) ? 1 : 0;
  });
  settled.for_each([&](int i) {
    const Bands& own = probes.reading(0, i).spectrum;
    if (own.coarse() / spectrum.coarse() < 2 * own.fine() / spectrum.fine()) like_floor.add(i);
  });
  // A probe well above the floor counts if it changes as noise does. It must also be within the
  // noise's own spread, or else like the floor, as in a brighter or a noisier place. Those that are
  // not settled serve only for want of others, and give only an upper bound.
  const float reach = find_reach(probes, changed);
  changed.for_each([&](int i) {
    const ProbeReading& reading = probes.reading(0, i);
    const bool is_fresh = settled.has(i) && reading.freshness > 0.5F;
    if ((is_near(i) && (settled.has(i) || settled_near < kQuorum)) ||
        (is_fresh && (like_floor.has(i) || reading.change < reach * floor)))
      pool.add(i);
  });
}

}  // namespace sureband::detail
