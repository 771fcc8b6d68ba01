// Sorts the probes by what their first component can say of the noise in one frame.
#ifndef SUREBAND_SRC_PROBES_WITNESSES_H_
#define SUREBAND_SRC_PROBES_WITNESSES_H_

#include "src/probes/probe_set.h"

namespace sureband::detail {

struct Witnesses {
  // Probes brighter than `brightest` are left out.
  Witnesses(const Probes& probes, float brightest);

  // Where a shift by a fraction of a sample explains much of a probe's change, aliasing and fine
  // detail leave some of it behind, which is no noise. If that is so in many probes, the others are
  // moving too. This is how much of a reading's change may be of that kind.
  [[nodiscard]] float doubt(const ProbeReading& reading) const;
  // From 1 if such shifts are rare, down to 0 if most probes have made one.
  [[nodiscard]] float stillness() const { return ramp(unrest, 0.7F, 0.3F); }

  // They have detail, and have not changed at all. A flat probe that has not changed is in neither
  // of these two sets, since it may be clipped, or lie on a bar.
  ProbeSet silent;
  ProbeSet changed;
  ProbeSet settled;  // Those of the changed that have changed by more than shifts may explain.
  // Those of the settled whose spectrum is like the floor's. Flames, water and whatever has not
  // been found again have more at low frequencies.
  ProbeSet like_floor;
  // Those of the changed that may hold noise alone. It is empty if too few have changed.
  ProbeSet pool;
  float floor = 0;    // Of the changes.
  float unrest = 0;   // The share of the changed that a fraction of a sample has plainly shifted.
  float in_step = 1;  // The share of the locked probes that have moved just as the camera has.
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_WITNESSES_H_
