"""Generated frames, and what the command makes of them."""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np

HEIGHT, WIDTH = 48, 72


def scene(height=HEIGHT, width=WIDTH):
    y, x = np.mgrid[:height, :width]
    return 70.0 + 90 * ((y // 16 + x // 24) % 2)


def noisy(*shape, seed=0, dtype="u1", scale=1):
    """The shape starts with rows and columns. The noise is 10 codes before scaling."""
    shape = shape or (HEIGHT, WIDTH)
    clean = scene(*shape[:2]).reshape(shape[:2] + (1,) * (len(shape) - 2))
    return (scale * (clean + np.random.default_rng(seed).normal(0, 10, shape))).astype(dtype)


def clip(*shape, **options):
    return np.array([noisy(*shape, seed=seed, **options) for seed in range(3)])


def command(frames, name, size, *options):
    """Returns the frames that the command writes, and the last line of its report."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frames.raw")
        frames.tofile(path)
        line = ["sureband", path, path, "--format", name, "--size", "%dx%d" % size, *options]
        line += ["--report", "-", "--threads", 1, "-q"]
        report = subprocess.run(list(map(str, line)), check=True, stdout=subprocess.PIPE).stdout
        result = np.fromfile(path, frames.dtype).reshape(frames.shape)
    assert not np.array_equal(result, frames)
    return result, json.loads(report.splitlines()[-1])
