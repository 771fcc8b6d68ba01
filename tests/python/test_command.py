"""The package gives the command's bits and its report."""

import dataclasses
import importlib.metadata
import subprocess
import unittest
from pathlib import Path

import numpy as np
from frames import HEIGHT, WIDTH, clip, command, noisy
from numpy.testing import assert_array_equal

import sureband

SIZE = (WIDTH, HEIGHT)


def flags(settings):
    line = []
    for name, value in settings.items():
        line.append("--" + name.replace("_", "-"))
        if value is not True:
            line.append(",".join(map(str, value)) if isinstance(value, tuple) else value)
    return line


class CommandTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        video = sureband.Denoiser()
        video(noisy())
        cls.simd = ("--simd", video.report().simd)

    def test_pictures_take_their_format_from_the_array(self):
        for name, image in {
            "gray": noisy(),
            "gray16": noisy(HEIGHT, WIDTH, 1, dtype="u2", scale=200),
            "grayf32": noisy(dtype="f4", scale=0.01),
            "rgb24": noisy(HEIGHT, WIDTH, 3),
            "rgba": noisy(HEIGHT, WIDTH, 4),
            "rgb48": noisy(HEIGHT, WIDTH, 3, dtype="u2", scale=200),
            "rgbaf32": noisy(HEIGHT, WIDTH, 4, dtype="f4"),
        }.items():
            with self.subTest(name):
                before = image.copy()
                result = sureband.denoise(image)
                wanted, _ = command(image, name, SIZE, "--temporal", "off", *self.simd)
                assert_array_equal(result, wanted, strict=True)
                assert_array_equal(image, before)

    def test_settings_and_reports(self):
        frames = clip()
        frames[:, 9, 9] = 255
        for settings in (
            {},
            {"preset": "live", "threads": 3},
            {"preset": "best", "sigma": 9.5, "strength": 0.5},
            {"preset": "fast", "noise_model": (0.5, 40), "black_level": 8},
            {"preset": "fast", "black_level": 8, "weights": "previous"},
            {"preset": "fast", "remove": ("hot-pixels", "banding")},
            {"filter": "rbf", "box": 2, "sigma_s": 1.5, "tune": True, "engine": "direct"},
            {"sigma_r": 30, "engine": "recursive", "kernel": "raised-cosine"},
        ):
            with self.subTest(settings):
                video = sureband.Denoiser(**settings)
                wanted, line = command(frames, "gray", SIZE, *flags(settings), *self.simd)
                assert_array_equal([video(frame) for frame in frames], wanted)
                report = dataclasses.asdict(video.report())
                for key in ("sigma", "correlation", "applied_sigma", "sure_mse", "weights"):
                    np.testing.assert_allclose(report[key], line[key], 1e-6)
                model = line.get("noise_model", 0)
                np.testing.assert_allclose(report["noise_model"] or 0, model, 1e-6)
                for key in ("engine", "simd", "latency_rows"):
                    self.assertEqual(report[key], line[key])
                self.assertEqual(list(report["candidates"]), line["candidates"])

    def test_padded_arrays_as_picamera2_gives_them(self):
        words = clip(HEIGHT, 96, dtype="<u2", scale=16)
        for name, stride, frames in (
            ("YUV420", 128, clip(HEIGHT * 3 // 2, 128)),
            ("YVU420", 96, clip(HEIGHT * 3 // 2, 96)),
            ("NV12", 96, clip(HEIGHT * 3 // 2, 96)),
            ("YUYV", 192, clip(HEIGHT, 96, 2)),
            ("SBGGR10_CSI2P", 96, clip(HEIGHT, 96)),
            ("SRGGB12_CSI2P", 128, clip(HEIGHT, 128)),
            ("SGRBG12", 192, words.view("u1")),
            ("SGRBG12", 192, words),
            ("XBGR8888", 320, clip(HEIGHT, 80, 4)),
            ("RGB888", 240, clip(HEIGHT, 80, 3)),
            ("YUV420", 128, clip(HEIGHT * 3 // 2, 128).reshape(3, -1)),
        ):
            with self.subTest(name, shape=frames.shape):
                settings = {"preset": "live", "chroma_strength": 0.75}
                options = ("--stride", stride, *flags(settings), *self.simd)
                wanted, _ = command(frames, name, SIZE, *options)
                if name in ("XBGR8888", "RGB888"):  # Their padding is sliced off.
                    frames, wanted = frames[:, :, :WIDTH], wanted[:, :, :WIDTH]
                video = sureband.Denoiser(format=name, size=SIZE, **settings)
                assert_array_equal([video(frame) for frame in frames], wanted)
                video.reset()
                for frame in frames:
                    self.assertIs(video(frame, out=frame), frame)
                assert_array_equal(frames, wanted)

    def test_planar_frames_of_odd_size_and_of_the_array_s_size(self):
        odd = noisy(1, 35 * 27 + 2 * 18 * 14)[0]
        for frame, size, given in ((odd, (35, 27), (35, 27)), (noisy(), (WIDTH, 32), None)):
            wanted, _ = command(frame, "yuv420p", size, "--temporal", "off", *self.simd)
            assert_array_equal(sureband.denoise(frame, format="yuv420p", size=given), wanted)


class PackageTest(unittest.TestCase):
    def test_it_is_typed_and_has_the_command_s_version(self):
        version = subprocess.run(["sureband", "--version"], capture_output=True, text=True).stdout
        self.assertEqual(version.split()[1], sureband.__version__)
        self.assertEqual(importlib.metadata.version("sureband"), sureband.__version__)
        self.assertTrue(Path(sureband.__file__).with_name("py.typed").is_file())

    def test_it_needs_no_library_of_the_build_but_its_own_copies(self):
        folder = Path(sureband.__file__).parent
        needed = subprocess.run(["ldd", folder / "libsureband.so"], capture_output=True, text=True)
        self.assertIn("libc.so", needed.stdout)
        for line in needed.stdout.splitlines():
            if "hwy" in line or "sureband" in line:
                self.assertIn(str(folder), line)
