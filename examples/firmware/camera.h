// A stand-in for a sensor and its DMA channel. On a board, this is the part to replace.
#ifndef SUREBAND_EXAMPLES_FIRMWARE_CAMERA_H_
#define SUREBAND_EXAMPLES_FIRMWARE_CAMERA_H_

#include <cstdint>

#ifndef CAMERA_WIDTH
#define CAMERA_WIDTH 640
#define CAMERA_HEIGHT 480
#endif

namespace camera {

inline constexpr uint32_t kWidth = CAMERA_WIDTH;
inline constexpr uint32_t kHeight = CAMERA_HEIGHT;
inline constexpr uint32_t kBandRows = 2;
static_assert(kHeight % kBandRows == 0);

// The deviation of its noise, in codes. A real sensor's is measured once for each gain.
inline constexpr float kSigma = 18.5F;

void start_frame();

// Returns kBandRows noisy rows, which stay valid until the next call. On a core with a data cache,
// invalidate the rows once DMA has written them. They must be in Normal memory, which an STM32's
// SDRAM is not until the MPU says so.
const uint8_t* capture_band(uint32_t first_row);

// Compares rows with the scene as it is without noise.
uint64_t squared_error(const uint8_t* pixels, uint32_t first_row, uint32_t rows);

}  // namespace camera

#endif  // SUREBAND_EXAMPLES_FIRMWARE_CAMERA_H_
