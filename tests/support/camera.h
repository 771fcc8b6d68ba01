// A small colour camera, and colour pictures.
#ifndef SUREBAND_TESTS_SUPPORT_CAMERA_H_
#define SUREBAND_TESTS_SUPPORT_CAMERA_H_

#include <array>

#include "tests/support/session.h"

namespace sureband::test {

using Rgb = std::array<Picture, 3>;

// Tinted, with dark parts and bright.
Rgb colour_scene(int width, int height);

// Through a Bayer sensor that counts `photons` at white, demosaicing, a colour matrix and gamma.
// With no photons given there is no noise.
Rgb photographed(const Rgb& scene, float photons = 0);

// With the DCT of each 8x8 block rounded as a JPEG's is, more coarsely toward high frequencies.
Picture compressed(const Picture& picture, float finest_step);

// As 8-bit RGB.
Rgb denoise(Config config, const Rgb& input);
double psnr(const Rgb& a, const Rgb& b);

// The dB that denoising gains.
double gain(const Picture& input, const Picture& clean,
            const Config& config = grey(Preset::balanced));
double gain(const Rgb& input, const Rgb& clean);

// Blurred by (1 2 1) / 4 along both axes, that many times.
Picture smoothed(Picture picture, int times);

}  // namespace sureband::test

#endif  // SUREBAND_TESTS_SUPPORT_CAMERA_H_
