"""denoise() on other types of sample, on many channels, and on stacks."""

import unittest

import numpy as np
from frames import HEIGHT, WIDTH, clip, noisy, scene
from numpy.testing import assert_allclose, assert_array_equal

import sureband


def denoise(image, **options):
    return sureband.denoise(image, **{"preset": "fast", **options})


class TypeTest(unittest.TestCase):
    def test_every_type_comes_back_denoised(self):
        for dtype, scale, offset in (
            ("f8", 1 / 255, 0),
            ("f8", 1e-3, 1e9),
            ("f8", 1e-30, 0),
            (">f8", 1e200, 0),
            ("f2", 1, 0),
            ("i1", 1, -120),
            ("i2", 100, -12000),
            ("i4", 1, -(2**31)),
            ("u4", 1e6, 0),
            ("i8", 1, 2**50),
        ):
            for sigma in (None, 10 * scale):
                with self.subTest(dtype=dtype, scale=scale, sigma=sigma):
                    image = (offset + noisy(dtype="f8", scale=scale)).astype(dtype)
                    result = denoise(image, sigma=sigma)
                    self.assertEqual((result.dtype, result.shape), (image.dtype, image.shape))
                    error = (result.astype("f8") - offset) / scale - scene()
                    self.assertLess(np.sqrt(np.mean(error**2)), 4)
            assert_array_equal(denoise(image, sigma=0), image)
            assert_allclose(sureband.estimate_noise(image).sigma / scale, 10, rtol=0.15)

    def test_integers_do_not_wrap_and_keep_their_last_digits(self):
        image = np.clip(noisy(dtype="f8") - 30, None, 127).astype("i1")
        for preset in ("fast", "live"):
            self.assertGreater(denoise(image, preset=preset, strength=4).min(), 0)
        huge = np.iinfo("i8").max - noisy().astype("i8")
        assert_array_equal(denoise(huge, sigma=0), huge)

    def test_doubles_get_what_floats_get_even_beside_a_nan(self):
        image = noisy(dtype="f4")
        image[5, 5] = np.nan
        assert_array_equal(denoise(image.astype("f8")), denoise(image))


class StackTest(unittest.TestCase):
    def test_other_numbers_of_channels_are_each_denoised_alone(self):
        for channels in (1, 2, 7):
            image = noisy(HEIGHT, WIDTH, channels)
            wanted = np.dstack([denoise(image[..., c]) for c in range(channels)])
            assert_array_equal(denoise(image), wanted, strict=True)
            assert_array_equal(
                denoise(image.transpose(2, 0, 1), channel_axis=0), wanted.transpose(2, 0, 1)
            )

    def test_planes_of_colour_are_one_picture(self):
        image = noisy(HEIGHT, WIDTH, 3)
        result = denoise(image.transpose(2, 0, 1), channel_axis=0)
        assert_array_equal(result, denoise(image).transpose(2, 0, 1))

    def test_a_stack_of_separate_pictures(self):
        stack = clip(HEIGHT, WIDTH, 3)
        assert_array_equal(denoise(stack, stack_axis=0), [denoise(picture) for picture in stack])

    def test_each_channel_of_a_time_series_has_a_history(self):
        stack = clip(HEIGHT, WIDTH, 2)
        wanted = np.empty_like(stack)
        for channel in range(2):
            video = sureband.Denoiser(preset="fast")
            wanted[..., channel] = [video(frame) for frame in stack[..., channel]]
        assert_array_equal(denoise(stack, time_axis=0), wanted)
        moved = stack.transpose(3, 1, 2, 0)
        self.assertIs(denoise(moved, time_axis=-1, stack_axis=[0], out=moved), moved)
        assert_array_equal(stack, wanted)

    def test_out_may_overlap_the_stack(self):
        stack = clip()
        wanted = denoise(stack, stack_axis=0)
        denoise(stack, stack_axis=0, out=stack[::-1])
        assert_array_equal(stack[::-1], wanted)
