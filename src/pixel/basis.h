// Luma and chroma bases. They gather the picture into one component, so that the others can be
// smoothed harder. Every axis has a length of 1, so white noise keeps its sigma.
#ifndef SUREBAND_SRC_PIXEL_BASIS_H_
#define SUREBAND_SRC_PIXEL_BASIS_H_

#include <cstdint>

#include "port/target.h"
#include "src/pixel/geometry.h"

namespace sureband::detail {

// The first component of RGB. The other two are always along R - B and R - 2G + B.
enum class RgbLuma : uint8_t {
  // Along R + 2G + B, as in YCoCg. A camera has twice as many green pixels, and its colour matrix
  // and its codec add noise mostly to chroma, so its noise is least near this axis.
  weighted,
  // Along R + G + B, which is the better axis if the three channels' noise is independent.
  mean,
};

// The first component of a grey pixel of value 1.
constexpr float grey_gain(Family family, RgbLuma luma) {
  if (family == Family::rgb) return luma == RgbLuma::mean ? 1.7320508F : 1.6329932F;
  return family == Family::bayer ? 2 : 1;
}

// In place on `count` columns of each row. Grey and YUV are left alone.
void to_basis(Target target, Family family, RgbLuma luma, float* const* rows, int count);
void from_basis(Target target, Family family, RgbLuma luma, float* const* rows, int count);

}  // namespace sureband::detail

#endif  // SUREBAND_SRC_PIXEL_BASIS_H_
