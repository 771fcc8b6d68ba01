// Overlapping shaded discs of many sizes: a model of the edges in photographs.
#ifndef SUREBAND_TESTS_SUPPORT_LEAVES_H_
#define SUREBAND_TESTS_SUPPORT_LEAVES_H_

#include "tests/support/picture.h"

namespace sureband::test {

// Mostly from 60 to 196.
Picture fallen_leaves(int width, int height, uint32_t seed);

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_SUPPORT_LEAVES_H_
