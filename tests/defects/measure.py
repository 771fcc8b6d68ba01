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

# The picture's contrast, and the deviations of the noise and of the rows' offsets, in 8-bit codes.
CONDITIONS = {"dim": (0.4, 5.0, 4.0), "bright": (0.8, 3.0, 1.0)}


def plane_of(path: str, layout: str) -> np.ndarray:
    rgb = np.asarray(Image.open(path).convert("RGB"), float)
    y, x = np.indices((rgb.shape[0] // 2 * 2, rgb.shape[1] // 2 * 2))
    if layout == "gray":
        return rgb[y, x] @ [0.3, 0.59, 0.11]
    colour = y % 2 + x % 2
    return rgb[y, x, colour] * np.array([0.6, 1, 0.7])[colour]


def error_db(command: list[str], frame: np.ndarray, clean: np.ndarray) -> float:
    codes = np.clip(np.rint(frame), 0, 255).astype(np.uint8)
    size = ["--size", f"{clean.shape[1]}x{clean.shape[0]}"]
    done = subprocess.run(command + size, input=codes.tobytes(), stdout=subprocess.PIPE, check=True)
    return float(10 * np.log10(np.mean((np.frombuffer(done.stdout, np.uint8) - clean.ravel()) ** 2)))


def losses(tool: str, path: str, layout: str, condition: str, rng: np.random.Generator) -> list[float]:
    contrast, sigma, banding = CONDITIONS[condition]
    clean = contrast * plane_of(path, layout) + 20
    plain = rng.normal(clean, sigma)
    faults = {
        "hot-pixels": (rng.random(clean.shape) < 0.001) * rng.uniform(40, 120, clean.shape),
        "banding": rng.normal(0, banding, (len(clean), 1)),
    }
    command = [tool, "-", "-", "-q", "--preset", "fast", "--threads", "1", "--format", layout]
    usual = error_db(command, plain, clean)
    errors = []
    for name, fault in faults.items():
        removing = command + ["--remove", name]
        for options, frame in ((command, plain + fault), (removing, plain + fault), (removing, plain)):
            errors.append(error_db(options, frame, clean) - usual)
    return errors


def main(tool: str, *paths: str) -> None:
    rng = np.random.default_rng(1)
    print("| Frame | Hot pixels: left in | Removed | None there | Banding: left in | Removed | None there |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for layout in ("gray", "SRGGB8"):
        for condition in CONDITIONS:
            table = np.array([losses(tool, path, layout, condition, rng) for path in paths])
            cells = " | ".join(f"{column.mean():.2f} ({column.max():.2f})" for column in table.T)
            print(f"| `{layout}`, {condition} | {cells} |")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
