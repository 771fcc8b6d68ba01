"""What codecs and conversions do to a shot: subsampled chroma, and quantised transforms."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator
from scenes import Image, between, blur, cloud


def dct_rows(size: int, count: int) -> Image:
    """The first `count` basis functions of the orthonormal DCT."""
    k, n = np.indices((count, size))
    scale = np.sqrt(np.where(k == 0, 1, 2) / size)
    return (np.cos(np.pi * (n + 0.5) * k / size) * scale).astype(np.float32)


@dataclass
class Sampling:
    """A way from RGB of even size to Y, Cb and Cr, and back."""

    rows: int = 2  # Of pixels, for each row of chroma.
    enlargement: int = cv2.INTER_NEAREST

    @staticmethod
    def random(rng: Generator) -> "Sampling":
        methods = [cv2.INTER_NEAREST, cv2.INTER_LINEAR, cv2.INTER_CUBIC]
        rows = int(rng.choice([2, 1], p=[0.85, 0.15]))
        return Sampling(rows, int(rng.choice(methods, p=[0.7, 0.15, 0.15])))

    @property
    def is_repeated_420(self) -> bool:
        return self == Sampling()

    def split(self, image: Image) -> list[Image]:
        luma, *chroma = cv2.split(cv2.cvtColor(image / 255, cv2.COLOR_RGB2YCrCb) * 255)
        blue, red = (
            cv2.resize(plane, None, fx=0.5, fy=1 / self.rows, interpolation=cv2.INTER_AREA)
            for plane in chroma[::-1]
        )
        return [luma, blue, red]

    def join(self, planes: Sequence[Image]) -> Image:
        size = planes[0].shape[::-1]
        chroma = [cv2.resize(p, size, interpolation=self.enlargement) for p in planes[:0:-1]]
        return cv2.cvtColor(cv2.merge([planes[0], *chroma]) / 255, cv2.COLOR_YCrCb2RGB) * 255


def through_file(rng: Generator, image: Image, extension: str, quality: int) -> Image:
    """As a JPEG or WebP file gives it back."""
    flag = cv2.IMWRITE_JPEG_QUALITY if extension == ".jpg" else cv2.IMWRITE_WEBP_QUALITY
    codes = np.rint(image).astype(np.uint8)

    def through(picture: np.ndarray) -> np.ndarray:
        file = cv2.imencode(extension, picture, [flag, quality])[1]
        return cv2.imdecode(file, cv2.IMREAD_UNCHANGED)

    if extension != ".jpg" or rng.random() < 0.6:
        return through(codes[..., ::-1])[..., ::-1].astype(np.float32)
    planes = cv2.split(cv2.cvtColor(codes, cv2.COLOR_RGB2YCrCb))  # With chroma at full size.
    decoded = cv2.merge([through(plane) for plane in planes])
    return cv2.cvtColor(decoded, cv2.COLOR_YCrCb2RGB).astype(np.float32)


def to_blocks(plane: Image, size: int) -> Image:
    """Indexed by a block's row and column, then by those within it. Edges fill the last ones."""
    padded = np.pad(plane, [(0, -side % size) for side in plane.shape], "edge")
    return padded.reshape(len(padded) // size, size, -1, size).transpose(0, 2, 1, 3)


def from_blocks(blocks: Image, shape: tuple[int, ...]) -> Image:
    padded = blocks.transpose(0, 2, 1, 3).reshape(len(blocks) * blocks.shape[2], -1)
    return padded[: shape[0], : shape[1]]


def quantised(levels: Image, rounding: float) -> Image:
    """With a rounding under a half, there is a dead zone."""
    return np.trunc(levels + np.copysign(np.float32(rounding), levels))


def intra_coded(rng: Generator, planes: Sequence[Image], sigma: float) -> list[Image]:
    """As a frame of Motion JPEG, MPEG or H.264 that is coded by itself.

    The quantiser's steps are of the order of `sigma`, the noise's.
    """
    size = int(rng.choice([4, 8, 16], p=[0.2, 0.7, 0.1]))
    basis = dct_rows(size, size)
    frequency = np.add.outer(np.arange(size), np.arange(size)) * 8 / size
    finest, slope = sigma * between(rng, 0.3, 3), max(rng.uniform(-0.15, 0.4), 0)
    steps = (finest * (1 + slope * frequency) + 1).astype(np.float32)
    steps[0, 0] /= 2
    rounding = rng.uniform(0.3, 0.5)
    deblocking = rng.uniform(0.3, 0.6) * (rng.random() < 0.3)

    def code(plane: Image) -> Image:
        levels = quantised(basis @ to_blocks(plane, size) @ basis.T / steps, rounding)
        decoded = from_blocks(basis.T @ (levels * steps) @ basis, plane.shape)
        return np.clip(blur(decoded, deblocking), 0, 255)

    return [code(plane) for plane in planes]


def inter_coded(rng: Generator, frames: Sequence[Sequence[Image]], sigma: float) -> list[Image]:
    """The last of some frames, each coded as its difference from a prediction.

    A block is predicted from the frame before, or as flat. Some regions get coarser steps, so the
    noise, of deviation `sigma`, is wiped out in patches, as it is by a phone's encoder at night.
    """
    size = int(rng.choice([4, 8]))
    basis = dct_rows(size, size)
    step, rounding = sigma * between(rng, 0.8, 2.5) + 1, rng.uniform(0.15, 0.4)
    flat_bias, interpolation = rng.uniform(0.2, 0.8), rng.uniform(0, 0.45)
    regions = cloud(rng, (len(frames[0][0]), frames[0][0].shape[1]), rng.uniform(1.5, 2.5))
    coarsening = np.maximum(regions - rng.uniform(0, 1), 0) * rng.uniform(0.5, 3)
    deblocking = rng.uniform(0.3, 0.5) * (rng.random() < 0.3)

    def energy(blocks: Image) -> Image:
        return (blocks**2).sum((2, 3), keepdims=True)

    def code(planes: Sequence[Image]) -> Image:
        decoded = blur(planes[0], 1.5)
        rows, columns = to_blocks(decoded, size).shape[:2]
        by_block = cv2.resize(coarsening, (columns, rows), interpolation=cv2.INTER_AREA)
        steps = step * (1 + np.minimum(by_block, 2))[..., None, None]
        for plane in planes:
            blocks, past = to_blocks(plane, size), to_blocks(blur(decoded, interpolation), size)
            flat = blocks.mean((2, 3), keepdims=True)
            is_flat = energy(blocks - flat) < flat_bias * energy(blocks - past)
            prediction = np.where(is_flat, flat, past)
            levels = quantised(basis @ (blocks - prediction) @ basis.T / steps, rounding)
            decoded = from_blocks(prediction + basis.T @ (levels * steps) @ basis, plane.shape)
            decoded = np.clip(blur(decoded, deblocking), 0, 255)
        return decoded

    return [code(planes) for planes in zip(*frames)]
