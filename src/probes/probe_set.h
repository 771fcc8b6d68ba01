// Subsets of the probes, and quantiles over them, in fixed memory.
#ifndef SUREBAND_SRC_PROBES_PROBE_SET_H_
#define SUREBAND_SRC_PROBES_PROBE_SET_H_

#include <bitset>

#include "src/noise/floor.h"
#include "src/probes/probes.h"

namespace sureband::detail {

class ProbeSet {
 public:
  // std::bitset::set() could throw, which needs the C++ runtime.
  void add(int probe) { members_[static_cast<size_t>(probe)] = true; }
  [[nodiscard]] bool has(int probe) const { return members_[static_cast<size_t>(probe)]; }
  [[nodiscard]] int count() const { return static_cast<int>(members_.count()); }

  template <typename Visit>
  void for_each(const Visit& visit) const {
    for (int probe = 0; probe < kMostProbes; ++probe) {
      if (members_[static_cast<size_t>(probe)]) visit(probe);
    }
  }

 private:
  std::bitset<kMostProbes> members_;
};

// At most one value for each probe. The queries reorder them.
class ProbeValues {
 public:
  void add(float value) { values_[count_++] = value; }
  void clear() { count_ = 0; }
  [[nodiscard]] int count() const { return count_; }
  float quantile(float share) { return quantile_of(values_, count_, share); }
  float median() { return quantile(0.5F); }
  Floor floor() { return Floor::of(values_, count_); }

 private:
  float values_[kMostProbes];
  int count_ = 0;
};

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PROBES_PROBE_SET_H_
