// Orthonormal luma and chroma bases. They gather the picture into one component and leave white
// noise as it was, so the others can be smoothed harder.
#ifndef SUREBAND_SRC_PIXEL_BASIS_H_
#define SUREBAND_SRC_PIXEL_BASIS_H_

#include "port/target.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

// In place on `count` columns of each row. Grey and YUV are left alone.
void to_basis(Target target, Family family, float* const* rows, int count);
void from_basis(Target target, Family family, float* const* rows, int count);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_BASIS_H_
