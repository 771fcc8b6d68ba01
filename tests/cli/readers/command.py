"""Runs the command on generated pictures, in a folder that lasts for one test."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

HEIGHT, WIDTH = 70, 90
SIGMA = 10.0


def scene(*leading: int, channels: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Clean and noisy blocks on a scale of 255. Each page and channel has levels of its own."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    count = int(np.prod(leading)) * max(channels, 1)
    planes = [60.0 + 7 * i + 70 * ((y // 24 + (x + 9 * i) // 32) % 2) for i in range(count)]
    clean = np.reshape(planes, (*leading, max(channels, 1), HEIGHT, WIDTH))
    clean = np.moveaxis(clean, -3, -1) if channels else clean[..., 0, :, :]
    return clean, clean + np.random.default_rng(1).normal(0, SIGMA, clean.shape)


def codes(levels: np.ndarray, dtype: str = "u1") -> np.ndarray:
    return np.rint(levels).astype(dtype, order="C")


class CommandTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_command(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        line = ["sureband", "-q", "--threads", "1", *map(str, arguments)]
        return subprocess.run(line, cwd=self.folder, capture_output=True, text=True, check=False)

    def denoise(self, source: Path, *options: object, warns: str = "", suffix: str = "") -> Path:
        """Requires success, and silence or else a warning with these words."""
        result = self.folder / f"out{suffix or source.suffix}"
        done = self.run_command(source, result, *options)
        self.assertEqual(done.returncode, 0, done.stderr)
        if warns:
            self.assertIn(warns, done.stderr)
        else:
            self.assertEqual(done.stderr, "")
        return result

    def report(self, source: Path, *options: object) -> dict:
        self.denoise(source, "--report", "report", *options)
        return json.loads((self.folder / "report").read_text())

    def assert_refused(self, source: Path, words: str, suffix: str = "") -> None:
        result = self.folder / f"refused{suffix or source.suffix}"
        done = self.run_command(source, result)
        self.assertEqual(done.returncode, 1)
        self.assertIn(words, done.stderr)
        self.assertFalse(result.exists())

    def assert_denoised(self, result: np.ndarray, clean: np.ndarray, sigma: float = SIGMA) -> None:
        self.assertEqual(result.shape, clean.shape)
        self.assertLess(np.sqrt(np.mean((result - clean) ** 2)), 0.55 * sigma)

    def assert_copies(self, source: Path) -> None:
        self.assertTrue(self.denoise(source, "--sigma", 0).read_bytes() == source.read_bytes())
