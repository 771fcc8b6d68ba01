// How the noise that the probes show differs with brightness and from place to place.
//
// Motion can only add to a difference, so the noise sets a floor, which is fitted as
//   curve(brightness) x region(place)
// by quantiles. The probes that lie on that floor count as noise, and refine it by their means.
#ifndef SUREBAND_SRC_PROBES_LEVEL_MAP_H_
#define SUREBAND_SRC_PROBES_LEVEL_MAP_H_

#include "src/noise/unevenness.h"
#include "src/probes/witnesses.h"

namespace sureband::detail {

class LevelMap {
 public:
  // The pool must hold a quorum. Writes a curve and a field whose product has a mean of 1 over the
  // probes that count.
  void fit(const Probes& probes, const Witnesses& witnesses, Unevenness& unevenness);

  // The curve times the field, and the field alone.
  [[nodiscard]] float expected(int probe) const { return curves_[probe] * fields_[probe]; }
  [[nodiscard]] float field(int probe) const { return fields_[probe]; }

  struct OnFloor {
    ProbeSet probes;
    float spacing = kWhiteSpacing;  // As in Floor.
  };
  [[nodiscard]] OnFloor on_floor(int component) const;

 private:
  [[nodiscard]] float change(int probe) const { return probes_->reading(0, probe).change; }
  template <typename Visit>
  void for_each_neighbour(int probe, const Visit& visit) const;
  int fit_floor(bool with_regions);
  // The steps are not inlined, so that their arrays do not share the stack at once.
  [[gnu::noinline]] void find_regions();
  [[nodiscard]] float vote(int probe) const;
  [[nodiscard]] int count_misfits() const;
  [[gnu::noinline]] void find_curve();
  void refine_curve(const ProbeSet& counted);
  [[gnu::noinline]] void refine_field(const OnFloor& floor);
  void look_up_curve();
  void normalise(const ProbeSet& counted);
  void write_field() const;

  const Probes* probes_ = nullptr;
  Unevenness* unevenness_ = nullptr;
  const Witnesses* witnesses_ = nullptr;
  // At each probe.
  float positions_[kMostProbes];  // On the curve's axis.
  float curves_[kMostProbes];
  float fields_[kMostProbes];
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_LEVEL_MAP_H_
