// The sweep's rule: no frame comes out worse than it went in.
#ifndef SUREBAND_TESTS_SWEEP_VERDICT_H_
#define SUREBAND_TESTS_SWEEP_VERDICT_H_

#include "tests/sweep/shot.h"

namespace sureband::sweep {

// A frame's mean squared errors in 8-bit codes, for each part that is judged on its own: luma and
// chroma, the shot's zones, or else the whole.
using Errors = std::vector<double>;

struct Verdict {
  std::vector<Errors> before;
  std::vector<Errors> after;
  double harm = -100;  // In dB, of the worst part of the worst frame. Above 0, it is spoiled.
  size_t worst_frame = 0;
  size_t worst_part = 0;
  std::string fault;           // Any other of the shot's demands that the output breaks.
  std::optional<double> gain;  // In dB, of the first part, unless the input was clean.

  [[nodiscard]] bool spoiled() const { return harm > 0 || !fault.empty(); }
};

Verdict judge(const Shot& shot, const std::vector<Planes>& output);

}  // namespace sureband::sweep

#endif  // SUREBAND_TESTS_SWEEP_VERDICT_H_
