#!/usr/bin/python3
"""Usage: tests/defects/measure.py SUREBAND PHOTOGRAPH...

Prints what --remove leaves of each defect, and what it costs where there is none: the mean and the
worst loss in dB against the same noisy frame, without defects, denoised by `fast` alone.
Needs python3-numpy and python3-pil.
"""

import subprocess
import sys

import numpy as np
from PIL import Image

# The picture's contrast, and the deviations of the noise and of the offsets, in 8-bit codes.
CONDITIONS = {"dim": (0.4, 5.0, 4.0), "bright": (0.8, 3.0, 1.0)}
LAYOUTS = ("gray", "SRGGB8", "rgb24", "yuv420p")
TO_YUV = np.array([[0.299, 0.587, 0.114], [-0.169, -0.331, 0.5], [0.5, -0.419, -0.081]])


def sensor_of(path: str, layout: str) -> np.ndarray:
    rgb = np.asarray(Image.open(path).convert("RGB"), float)
    y, x = np.indices((rgb.shape[0] // 2 * 2, rgb.shape[1] // 2 * 2))
    if layout == "gray":
        return rgb[y, x] @ [0.3, 0.59, 0.11]
    colour = y % 2 + x % 2
    return rgb[y, x, colour] * np.array([0.6, 1, 0.7])[colour]


def delivered(sensor: np.ndarray, layout: str) -> np.ndarray:
    """The frame's samples in memory order. RGB and YUV are demosaiced bilinearly."""
    if layout in ("gray", "SRGGB8"):
        return sensor.ravel()
    height, width = sensor.shape
    y, x = np.indices(sensor.shape)
    own = (y % 2 + x % 2)[..., None] == np.arange(3)

    def blurred(planes: np.ndarray) -> np.ndarray:
        padded = np.pad(planes, ((1, 1), (1, 1), (0, 0)))
        rows = padded[:-2] + 2 * padded[1:-1] + padded[2:]
        return rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]

    rgb = np.where(own, sensor[..., None], blurred(own * sensor[..., None]) / blurred(own * 1.0))
    if layout == "rgb24":
        return rgb.ravel()
    yuv = rgb @ TO_YUV.T
    chroma = 128 + yuv[..., 1:].reshape(height // 2, 2, width // 2, 2, 2).mean((1, 3))
    return np.concatenate([yuv[..., 0].ravel(), chroma[..., 0].ravel(), chroma[..., 1].ravel()])


def losses(
    tool: str, path: str, layout: str, condition: str, rng: np.random.Generator
) -> list[float]:
    contrast, sigma, offsets = CONDITIONS[condition]
    clean = contrast * sensor_of(path, layout) + 20
    height, width = clean.shape
    plain = rng.normal(clean, sigma)
    command = [tool, "-", "-", "-q", "--preset", "fast", "--threads", "1", "--format", layout]
    command += ["--size", f"{width}x{height}"]

    def error_db(sensor: np.ndarray, *options: str) -> float:
        codes = np.clip(np.rint(delivered(sensor, layout)), 0, 255).astype(np.uint8)
        output = subprocess.check_output([*command, *options], input=codes.tobytes())
        error = np.frombuffer(output, np.uint8) - delivered(clean, layout)
        return float(10 * np.log10(np.mean(error**2)))

    faults = {
        "hot-pixels": [(rng.random(clean.shape) < 0.001) * rng.uniform(40, 120, clean.shape)],
        "banding": [rng.normal(0, offsets, (height, 1)), rng.normal(0, offsets, width)],
    }
    errors = []
    for name, patterns in faults.items():
        for pattern in patterns:
            errors += [error_db(plain + pattern), error_db(plain + pattern, "--remove", name)]
        errors.append(error_db(plain, "--remove", name))
    usual = error_db(plain)
    return [error - usual for error in errors]


def main(tool: str, *paths: str) -> None:
    rng = np.random.default_rng(1)
    print("| Frame | Hot pixels: left in | Removed | None there | Rows: left in | Removed "
          "| Columns: left in | Removed | No banding there |")
    print("|---" + "|--:" * 8 + "|")
    for layout in LAYOUTS:
        for condition in CONDITIONS:
            table = np.array([losses(tool, path, layout, condition, rng) for path in paths])
            cells = " | ".join(f"{column.mean():.2f} ({column.max():.1f})" for column in table.T)
            print(f"| `{layout}`, {condition} | {cells} |")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
