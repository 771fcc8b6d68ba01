"""Examples to fit on: what the meter records of a shot, beside the noise that is really in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np
from bridge import Frame, Meter
from cameras import HARD_KINDS, KINDS, SUBJECT_KINDS, Shot, copied, often
from coding import Sampling, dct_rows
from manifest import PictureSet
from numpy.random import Generator
from numpy.typing import NDArray
from scenes import Image, between, scene, turned
from subjects import document, texture

SHELL_SIZES = np.float32([3, 4, 7, 13, 8, 13, 15])
RGB_BASIS = np.float32([[1, 2, 1], [1, 0, -1], [1, -2, 1]]) / np.float32([[6], [2], [6]]) ** 0.5
BAYER_BASIS = np.float32([[1, 1, 1, 1], [1, 0, 0, -1], [0, 1, -1, 0], [1, -1, -1, 1]]) / np.float32([[4], [2], [2], [4]]) ** 0.5
# One simulated shot in this many shows a scene that is kept out of the fit, to measure it on.
KEPT_OUT = 8


@dataclass
class Truth:
    """Of one component."""

    picture: Image  # For each site, the log of its energy over its noise's,
    shape: Image  # and its noise's energy in each shell, over the mean of those.
    coarse: Image  # The logs of the noise at the two lowest knots, over that in the first shell.


@dataclass
class Example:
    kind: str
    is_kept_out: bool
    black: float | None
    is_white: bool
    is_even: bool
    has_tone_curve: bool | None
    truths: list[Truth]
    records: bytes = b""  # The meter's, packed.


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
    return Sampling().split(image)


def format_name(layout: str, bits: int) -> str:
    if layout == "bayer":
        return f"SRGGB{bits}"
    if layout == "gray":
        return {8: "gray", 32: "grayf32le"}.get(bits, f"gray{bits}le")
    return "yuv420p" if layout == "yuv" else {8: "rgb24", 32: "rgbf32le"}.get(bits, "rgb48le")


def measure(meter: Meter, rng: Generator, shot: Shot, layout: str, kind: str, is_kept_out: bool) -> tuple[Frame, Example]:
    size = (shot.noisy.shape[0] // 2 * 2, shot.noisy.shape[1] // 2 * 2)
    scale = np.float32(1 if shot.bits == 32 else 2 ** (shot.bits - 8))
    noisy, clean = (np.float32(image[: size[0], : size[1]]) * scale for image in (shot.noisy, shot.clean))
    is_white = shot.is_white or (layout == "yuv" and shot.has_white_planes)

    def coded(image: Image) -> Image:
        return image if shot.bits == 32 else np.clip(np.rint(image), 0, 2**shot.bits - 1)

    if layout == "yuv":
        planes = [coded(plane) for plane in to_planes(noisy, layout)]
        noisy = np.concatenate([plane.ravel() for plane in planes])
    else:
        noisy = coded(noisy)
        planes = to_planes(noisy, layout)
    frame = Frame(noisy.astype({8: "u1", 32: "<f4"}.get(shot.bits, "<u2")), format_name(layout, shot.bits), size,
                  int(rng.choice([32, 16, 6, 2], p=[0.66, 0.24, 0.07, 0.03])))
    records = meter.take_records(frame)
    truths = []
    for c, (plane, wanted) in enumerate(zip(planes, to_planes(clean, layout))):
        corners = records["corners"][c, : records["counts"][c]]
        seen, error = site_shells(plane, corners) + 1e-12, site_shells(plane - wanted, corners)
        if not is_white:  # Detail that a codec has dropped is error too, but no filter restores it.
            error = np.minimum(error, 1.5 * seen)
        error = np.maximum(error, 1e-4 * seen)
        slopes = np.zeros(2, np.float32) if is_white else coarse_slopes(plane - wanted)
        truths.append(Truth(np.log(site_energy(seen) / site_energy(error)), error / site_energy(error)[:, None], slopes))
    black = None if shot.black is None else float(shot.black * scale)
    return frame, Example(kind, is_kept_out, black, is_white, shot.is_even, shot.has_tone_curve, truths)


def crop(rng: Generator, shot: Shot, least: int) -> Shot:
    sides = [int(rng.integers(min(least, side), side + 1)) for side in shot.noisy.shape[:2]]
    place = tuple(slice(start := int(rng.integers(whole - side + 1)) // 2 * 2, start + side) for side, whole in zip(sides, shot.noisy.shape))
    return replace(shot, noisy=shot.noisy[place], clean=shot.clean[place])


def views(meter: Meter, rng: Generator, shot: Shot, kind: str, is_kept_out: bool) -> Iterator[tuple[Frame, Example]]:
    """The shot as it is and, since that costs little, a part of it in another layout."""
    layout = "bayer" if shot.is_mosaic else "gray" if shot.noisy.ndim == 2 else "rgb"
    yield measure(meter, rng, shot, layout, kind, is_kept_out)
    part = crop(rng, shot, 72)
    if layout == "rgb" and rng.random() < 0.3:
        luma = np.float32([0.3, 0.59, 0.11])
        part = replace(part, noisy=part.noisy @ luma, clean=part.clean @ luma, is_white=part.is_white or part.has_white_planes)
        layout = "gray"
    elif layout == "rgb" and shot.bits == 8:
        layout = "yuv"
    yield measure(meter, rng, part, layout, kind, is_kept_out)


def simulated_shots(sets: Sequence[PictureSet], seeds: Sequence[int], drawn_share: float = 0.24,
                    only: str | None = None) -> Iterator[tuple[str, bool, Shot, Generator]]:
    """Each with its kind, whether it is kept out of the fit, and its source of chance."""
    wanted = [s for s in sets if s.noisy is None and s.are_textures == (only == "texture")]
    pools = [[photo for s in wanted for photo in s.read_scenes(s.kept_out if out else s.fitted)] for out in (False, True)]
    for seed in seeds:
        rng = np.random.default_rng(seed)
        kind = only or str(rng.choice(list(KINDS), p=[share for share, _ in KINDS.values()]))
        size = (2 * int(between(rng, 100, 170)), 2 * int(between(rng, 100, 170)))
        is_kept_out = seed % KEPT_OUT == 0
        if kind == "texture" and not pools[is_kept_out]:
            continue
        if kind in SUBJECT_KINDS:
            shot = copied(rng, texture(rng, size, pools[is_kept_out]) if kind == "texture" else document(rng, size))
        elif kind in HARD_KINDS:
            shrink = between(rng, 1, 2)
            large = scene(rng, (int(size[0] * shrink), int(size[1] * shrink)), pools[is_kept_out], drawn_share)
            shot = HARD_KINDS[kind](rng, cv2.resize(large, size[::-1], interpolation=cv2.INTER_AREA))
        else:
            shot = KINDS[kind][1](rng, scene(rng, size, pools[is_kept_out], drawn_share))
        if shot.bits == 8 and not shot.is_white and shot.black is None and rng.random() < 0.1:  # Video's limited range.
            shot = replace(shot, noisy=16 + 0.86 * np.clip(shot.noisy, 0, 255), clean=16 + 0.86 * shot.clean)
        yield kind, is_kept_out, shot, rng


def real_shots(pairs: PictureSet, shots: int, least_side: int = 160) -> Iterator[tuple[bool, Shot, Generator]]:
    """Random parts of each pair, turned at random unless that would change a mosaic's pattern."""
    rng = np.random.default_rng(0)
    names = pairs.fitted + pairs.kept_out
    for name in names:
        noisy, clean, bits = pairs.read_pair(name)
        if noisy.ndim == 3 and bits > 8:  # RGB has no format of a depth between 8 and 16.
            noisy, clean, bits = noisy * 2 ** (16 - bits), clean * 2 ** (16 - bits), 16
        unit = 2 ** (bits - 8)
        is_mosaic = pairs.bayer is not None
        for _ in range(max(shots // len(names), 1)):
            black = (pairs.black or 0) / unit if is_mosaic or (pairs.black is not None and often(rng, 0.3)) else None
            one, other = (noisy, clean) if is_mosaic else turned(rng, noisy, clean)
            part = crop(rng, Shot(one, other, bits, is_mosaic, black, is_mosaic, has_tone_curve=pairs.has_tone_curve), least_side)
            yield name in pairs.kept_out, replace(part, noisy=part.noisy / unit, clean=part.clean / unit), rng


def examples(meter: Meter, sets: Sequence[PictureSet], shots: int, parts: int) -> Iterator[tuple[Frame, Example]]:
    for pairs in (s for s in sets if s.noisy is not None):
        for is_kept_out, shot, rng in real_shots(pairs, parts):
            yield from views(meter, rng, shot, pairs.folder.name, is_kept_out)
    extra = shots // 10
    batches: list[tuple[str | None, range]] = [(None, range(shots))]
    for name, tenths in (dict.fromkeys(HARD_KINDS, 1) | SUBJECT_KINDS).items():
        first = batches[-1][1].stop
        batches.append((name, range(first, first + tenths * extra)))
    for only, seeds in batches:
        for kind, is_kept_out, shot, rng in simulated_shots(sets, seeds, only=only):
            yield from views(meter, rng, shot, kind, is_kept_out)
