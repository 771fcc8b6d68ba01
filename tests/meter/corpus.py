"""Examples to fit on: what the meter records of a shot, beside the noise that is really in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
from bridge import NOISY, Meter, pack
from cameras import KINDS, Shot
from numpy.random import Generator
from numpy.typing import NDArray
from scenes import Image, between, scene, turned

SHELL_SIZES = np.float32([3, 4, 7, 13, 8, 13, 15])
RGB_BASIS = np.float32([[1, 1, 1], [1, 0, -1], [1, -2, 1]]) / np.float32([[3], [2], [6]]) ** 0.5
BAYER_BASIS = np.float32([[1, 1, 1, 1], [1, 0, 0, -1], [0, 1, -1, 0], [1, -1, -1, 1]]) / np.float32([[4], [2], [2], [4]]) ** 0.5
# One picture in this many is kept out of every fit, to measure it on.
KEPT_OUT = 8


@dataclass
class Truth:
    """Of one component."""

    picture: Image  # For each site, the log of its energy over its noise's,
    shells: Image  # and its noise's energy in each shell.
    coarse: Image  # The logs of the noise at the two lowest knots, over that in the first shell.


@dataclass
class Example:
    kind: str
    is_kept_out: bool
    records: bytes
    black: float | None
    is_white: bool
    is_even: bool
    truths: list[Truth]


def dct_rows(size: int, count: int) -> Image:
    k, n = np.indices((count, size))
    return np.float32(np.cos(np.pi * (n + 0.5) * k / size) * np.sqrt(np.where(k == 0, 1, 2) / size))


def shell_masks() -> Image:
    v, u = np.indices((8, 8))
    shell = np.where(u + v >= 8, 5 + (u + v >= 10), np.searchsorted([2, 5, 13, 26], u * u + v * v))
    shell[0, 0] = -1
    return np.float32(shell.reshape(64, 1) == np.arange(7)) / SHELL_SIZES


BLOCK_DCT = np.kron(dct_rows(8, 8), dct_rows(8, 8)).T
SHELL_MASKS = shell_masks()


def site_shells(plane: Image, corners: NDArray) -> Image:
    sites = np.lib.stride_tricks.sliding_window_view(plane, (16, 16))[corners[:, 1], corners[:, 0]]
    blocks = sites.reshape(-1, 2, 8, 2, 8).transpose(0, 1, 3, 2, 4).reshape(-1, 64)
    return ((blocks @ BLOCK_DCT) ** 2 @ SHELL_MASKS).reshape(-1, 4, 7).mean(1)


def site_energy(shells: Image) -> Image:
    return shells[..., 1:] @ SHELL_SIZES[1:] / SHELL_SIZES[1:].sum()


def coarse_slopes(noise: Image) -> Image:
    rows, columns = (side // 32 for side in noise.shape)
    if rows * columns == 0:
        return np.zeros(2, np.float32)
    blocks = noise[: 32 * rows, : 32 * columns].reshape(rows, 32, columns, 32).transpose(0, 2, 1, 3)
    energy = ((dct_rows(32, 6) @ blocks @ dct_rows(32, 6).T) ** 2).mean((0, 1)) + 1e-9
    radius = np.hypot(*np.indices((6, 6)))
    lowest, low, first = (energy[(radius > a) & (radius < b)].mean() for a, b in ((0, 1.5), (1.5, 2.9), (3.9, 5.2)))
    return np.float32(np.clip(np.log([lowest / first, low / first]), -1, [2.5, 1.5]))


def to_planes(image: Image, layout: str) -> list[Image]:
    if layout == "gray":
        return [image]
    if layout == "rgb":
        return list(cv2.split(cv2.transform(image, RGB_BASIS)))
    if layout == "bayer":
        return list(cv2.split(cv2.transform(cv2.merge([image[y::2, x::2] for y in (0, 1) for x in (0, 1)]), BAYER_BASIS)))
    luma, *chroma = cv2.split(cv2.cvtColor(image / 255, cv2.COLOR_RGB2YCrCb) * 255)
    return [luma, *(cv2.resize(plane, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA) for plane in chroma[::-1])]


def measure(meter: Meter, rng: Generator, shot: Shot, layout: str, kind: str, is_kept_out: bool) -> Example:
    size = (shot.noisy.shape[0] // 2 * 2, shot.noisy.shape[1] // 2 * 2)
    scale = np.float32(16 if shot.bits == 12 else 1)
    noisy, clean = (np.float32(image[: size[0], : size[1]]) * scale for image in (shot.noisy, shot.clean))

    def coded(image: Image) -> Image:
        return image if shot.bits == 32 else np.clip(np.rint(image), 0, 2**shot.bits - 1)

    noisy = coded(noisy)
    planes = to_planes(noisy, layout)
    if layout == "yuv":
        planes = [coded(plane) for plane in planes]
        noisy = np.concatenate([plane.ravel() for plane in planes])
    name = {("gray", 8): "gray", ("gray", 12): "gray12le", ("gray", 32): "grayf32le", ("rgb", 8): "rgb24", ("rgb", 32): "rgbf32le",
            ("yuv", 8): "yuv420p", ("bayer", 8): "SRGGB8", ("bayer", 12): "SRGGB12"}[layout, shot.bits]
    frame = noisy.astype({8: "u1", 12: "<u2", 32: "<f4"}[shot.bits])
    records = meter.take_records(frame, name, size, int(rng.choice([32, 16, 6, 2], p=[0.66, 0.24, 0.07, 0.03])))
    truths = []
    for c, (plane, wanted) in enumerate(zip(planes, to_planes(clean, layout))):
        corners, sites = (records[field][c, : records["counts"][c]] for field in ("corners", "sites"))
        seen, error = site_shells(plane, corners) + 1e-12, site_shells(plane - wanted, corners)
        if not shot.is_white:  # Detail that a codec has dropped is error too, but no filter restores it.
            error = np.minimum(error, 1.5 * seen)
        error = np.maximum(error, 1e-4 * seen)
        # The meter makes up for clipping, and so must the truth.
        unclipping = np.where(sites["content"] == NOISY, np.exp(sites["energy"]) / site_energy(seen), 1)
        slopes = np.zeros(2, np.float32) if shot.is_white else coarse_slopes(plane - wanted)
        truths.append(Truth(np.log(site_energy(seen) / site_energy(error)), np.float32(error * unclipping[:, None]), slopes))
    black = None if shot.black is None else float(shot.black * scale)
    return Example(kind, is_kept_out, pack(records), black, shot.is_white, shot.is_even, truths)


def crop(rng: Generator, shot: Shot, least: int) -> Shot:
    sides = [int(rng.integers(min(least, side), side + 1)) for side in shot.noisy.shape[:2]]
    place = tuple(slice(start := int(rng.integers(whole - side + 1)) // 2 * 2, start + side) for side, whole in zip(sides, shot.noisy.shape))
    return replace(shot, noisy=shot.noisy[place], clean=shot.clean[place])


def views(meter: Meter, rng: Generator, shot: Shot, kind: str, is_kept_out: bool) -> Iterator[Example]:
    """The shot as it is and, since that costs little, a part of it in another layout."""
    layout = "bayer" if shot.is_mosaic else "gray" if shot.noisy.ndim == 2 else "rgb"
    yield measure(meter, rng, shot, layout, kind, is_kept_out)
    part = crop(rng, shot, 72)
    if layout == "rgb" and rng.random() < 0.3:
        luma = np.float32([0.3, 0.59, 0.11])
        part, layout = replace(part, noisy=part.noisy @ luma, clean=part.clean @ luma), "gray"
    elif layout == "rgb" and shot.bits == 8:
        layout = "yuv"
    yield measure(meter, rng, part, layout, kind, is_kept_out)


def read_picture(path: Path) -> NDArray[np.uint8]:
    picture = cv2.imread(str(path), cv2.IMREAD_COLOR | cv2.IMREAD_IGNORE_ORIENTATION)
    if picture is None:
        raise SystemExit(f"{path}: not a picture that OpenCV can read")
    return picture[..., ::-1]


def pictures_in(folder: Path, pattern: str = "*") -> list[Path]:
    paths = sorted(p for p in folder.glob(pattern) if p.suffix.lower() in (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".ppm", ".pgm"))
    if not paths:
        raise SystemExit(f"{folder}: no pictures named {pattern}")
    return paths


def simulated_shots(folder: Path, seeds: Sequence[int], drawn_share: float = 0.24, only: str | None = None) -> Iterator[tuple[str, bool, Shot, Generator]]:
    """Each with its kind, whether it is kept out of the fit, and its source of chance."""
    photos = [read_picture(path) for path in pictures_in(folder)]
    pools = [[photo for i, photo in enumerate(photos) if (i % KEPT_OUT == 0) == out] for out in (False, True)]
    for seed in seeds:
        rng = np.random.default_rng(seed)
        kind = only or str(rng.choice(list(KINDS), p=[share for share, _ in KINDS.values()]))
        size = (2 * int(between(rng, 100, 170)), 2 * int(between(rng, 100, 170)))
        is_kept_out = seed % KEPT_OUT == 0
        shot = KINDS[kind][1](rng, scene(rng, size, pools[is_kept_out], drawn_share))
        if shot.bits == 8 and not shot.is_white and rng.random() < 0.1:  # Video's limited range.
            shot = replace(shot, noisy=16 + 0.86 * np.clip(shot.noisy, 0, 255), clean=16 + 0.86 * shot.clean)
        yield kind, is_kept_out, shot, rng


def real_shots(folder: Path, shots: int, least_side: int = 160) -> Iterator[tuple[bool, Shot, Generator]]:
    """From files NAME_real, each with NAME_mean: the mean of many shots of the same scene."""
    paths = pictures_in(folder, "*_real.*")
    rng = np.random.default_rng(0)
    for i, path in enumerate(paths):
        noisy, clean = (np.float32(read_picture(p)) for p in (path, path.with_name(path.name.replace("_real", "_mean"))))
        is_grey = np.array_equal(noisy[..., 0], noisy[..., 1])
        if is_grey:  # A microscope's mean has a gain and an offset of its own.
            noisy, clean = noisy[..., 0], clean[..., 0]
            clean = np.polyval(np.polyfit(clean.ravel(), noisy.ravel(), 1), clean)
        for _ in range(max(shots // len(paths), 1)):
            yield i % KEPT_OUT == KEPT_OUT // 2, crop(rng, Shot(*turned(rng, noisy, clean)), least_side), rng


def examples(meter: Meter, scenes: Path, pairs: Sequence[Path], shots: int) -> Iterator[Example]:
    for kind, is_kept_out, shot, rng in simulated_shots(scenes, range(shots)):
        yield from views(meter, rng, shot, kind, is_kept_out)
    for folder in pairs:
        for is_kept_out, shot, rng in real_shots(folder, shots // 30):
            yield from views(meter, rng, shot, folder.name, is_kept_out)
