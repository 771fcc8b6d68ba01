"""The measurement of real footage, on a generated clip whose clean copy is known."""

import tempfile
import unittest
from pathlib import Path

import numpy as np

import footage


class FootageTest(unittest.TestCase):
    def setUp(self):
        y, x = np.indices((128, 224))
        self.clean = np.float32(110 + 40 * np.sin(x / 3) * np.sin(y / 5))
        noise = np.random.default_rng(0).normal(0, 6, (40, *self.clean.shape))
        frames = np.rint(self.clean + noise).astype(np.uint8)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "clip.y4m")
            body = b"".join(b"FRAME\n" + frame.tobytes() for frame in frames)
            path.write_bytes(b"YUV4MPEG2 W224 H128 F30:1 Cmono\n" + body)
            self.clip = footage.Clip(path)

    def test_it_finds_the_true_gain_without_the_clean_copy(self):
        self.assertAlmostEqual(self.clip.sigma, 6, delta=0.15)
        output = self.clip.sureband(footage.COMMAND, "fast")(self.clip.input)
        true_gain = 10 * np.log10(36 / np.mean((output[-4:] - self.clean) ** 2))
        self.assertAlmostEqual(self.clip.gain(output), true_gain, delta=1)

    def test_the_references_move_with_the_window(self):
        for name, motion in footage.MOTIONS.items():
            view = self.clip.moved(motion)
            clean = footage.through_window(np.array([self.clean] * len(view.input)), motion)
            self.assertAlmostEqual(view.sigma, (view.input - clean).std(), delta=0.2, msg=name)
            self.assertEqual(np.array_equal(clean[0], clean[1]), name == "At rest")

    def test_a_blur_counts_as_error(self):
        self.assertLess(self.clip.gain(footage.blurred(self.clip.input, 3)), 0)

    def test_a_plain_mean_of_frames_shows_a_ghost(self):
        result = self.clip.measure(lambda frames: (frames + np.roll(frames, 1, axis=0)) / 2)
        self.assertAlmostEqual(result.kept, 0.5, delta=0.01)
        self.assertAlmostEqual(result.ghost, 0.5, delta=0.01)


if __name__ == "__main__":
    unittest.main()
