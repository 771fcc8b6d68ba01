// The paper's filters in double precision, straight from their definition.
#ifndef SUREBAND_TESTS_SUPPORT_DEFINITION_H_
#define SUREBAND_TESTS_SUPPORT_DEFINITION_H_

#include "tests/support/picture.h"

namespace sureband::test {

struct Definition {
  double sigma_s = 0;
  double sigma_r = 0;
  int box = 0;  // 0 for the standard filter.
};

struct Filtered {
  Picture estimate;
  Picture derivative;  // Leaves out a pixel's mirrored copies.
};

Filtered bilateral(const Picture& input, const Definition& filter);

// The blend of the standard filter and the robust one that minimises SURE.
Picture weighted_bilateral(const Picture& input, double sigma, const Definition& robust);

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_SUPPORT_DEFINITION_H_
