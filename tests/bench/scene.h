// Generated frames for the benchmark, in any layout and size.
#ifndef SUREBAND_TESTS_BENCH_SCENE_H_
#define SUREBAND_TESTS_BENCH_SCENE_H_

#include <vector>

#include "sureband/sureband.hpp"

namespace sureband::bench {

inline constexpr float kSigma = 25;  // Of the noise, in 8-bit codes.
inline constexpr int kWidth = 1920;
inline constexpr int kHeight = 1080;

enum class Content {
  clean,
  noisy,
  black,
  saturated,
  sparks,  // Lone bright pixels on black, whose tails in a recursion decay into denormals.
};

// Tight rows, one plane after another.
class Frame {
 public:
  Frame(const Config& config, Content content);

  [[nodiscard]] Source source() const { return image<const void>(bytes_.data()); }
  Destination destination() { return image<void>(bytes_.data()); }
  [[nodiscard]] const uint8_t* data() const { return bytes_.data(); }

 private:
  template <typename Void, typename Byte>
  BasicImage<Void> image(Byte* bytes) const {
    BasicImage<Void> result;
    for (uint32_t plane = 0; plane < needs_.planes; ++plane) {
      result.data[plane] = bytes;
      result.stride[plane] = static_cast<ptrdiff_t>(needs_.row_bytes[plane]);
      bytes += needs_.row_bytes[plane] * needs_.rows[plane];
    }
    return result;
  }

  Requirements needs_;
  std::vector<uint8_t> bytes_;
};

// The 1080p 8-bit grey frame on which denoisers are compared.
const Frame& noisy_grey();

// Of a denoised noisy_grey(), against its clean scene.
double psnr(const uint8_t* rows, ptrdiff_t stride);

}  // namespace sureband::bench

#endif  // SUREBAND_TESTS_BENCH_SCENE_H_
