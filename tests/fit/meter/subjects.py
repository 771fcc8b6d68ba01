"""Real textures and documents: fine detail that fills the frame, and is easily taken for noise.

Each is float RGB from 0 to 1, as in scenes.py.
"""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scenes import Image, Size, between, blur, cloud, colour

Page = NDArray[np.uint8]


def texture(rng: Generator, size: Size, photos: Sequence[NDArray[np.uint8]]) -> Image:
    """At any scale, angle, contrast and polarity, tinted, and sometimes unevenly lit."""
    grey = photos[rng.integers(len(photos))][..., 1].astype(np.float32) / 255
    if rng.random() < 0.5:
        rows, columns = grey.shape
        turn = cv2.getRotationMatrix2D((columns / 2, rows / 2), rng.uniform(0, 360), 1)
        grey = cv2.warpAffine(
            grey, turn, (columns, rows), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT
        )
    scale = rng.choice([1, 0.5, between(rng, 0.25, 0.9)], p=[0.15, 0.15, 0.7])
    grey = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    grey = np.rot90(grey, rng.integers(4))
    grey = np.pad(grey, [(0, max(size[i] - grey.shape[i], 0)) for i in (0, 1)], "reflect")
    top, left = (rng.integers(grey.shape[i] - size[i] + 1) for i in (0, 1))
    contrast = between(rng, 0.35, 1) * rng.choice([1, -1], p=[0.7, 0.3])
    relief = (grey[top : top + size[0], left : left + size[1]] - 0.5) * contrast
    light = 1 + rng.uniform(0, 0.25) * cloud(rng, size, 12) * (rng.random() < 0.3)
    tint = 1 - rng.uniform(0, 0.5) * rng.random(3)
    return np.clip(((0.5 + relief) * light)[..., None] * tint, 0, 1).astype(np.float32)


def paint(rng: Generator) -> list[float]:
    return [255 * value for value in colour(rng)]


def write(rng: Generator, page: Page, ink: list[float]) -> None:
    height, face = int(between(rng, 8, 30)), int(rng.choice([0, 2, 3, 4, 16]))
    for y in range(height, len(page) + height, int(height * rng.uniform(1, 1.6))):
        words = "".join(rng.choice(list("etaoinshrdlucmfwypvbgk0123    .,"), rng.integers(10, 150)))
        cv2.putText(page, words, (2, y), face, height / 32, ink, 1 + height // 20, cv2.LINE_AA)


def draw_lines(rng: Generator, page: Page, ink: list[float]) -> None:
    """Line art: scribbles, from a sketch to an engraving."""
    for _ in range(int(between(rng, 10, 400))):
        steps = rng.normal(0, between(rng, 1, 6), (40, 2)) + rng.normal(0, 3, 2)
        points = rng.integers(page.shape[1::-1]) + steps.cumsum(0)
        cv2.polylines(page, [points.astype(np.int32)], False, ink, 1, cv2.LINE_AA)


def draw_chart(rng: Generator, page: Page, ink: list[float]) -> None:
    """A grid, hatched bars and curves."""
    y, x = np.indices(page.shape[:2])
    pitch, bar = rng.integers(5, 40), rng.integers(12, 60)
    page[(x % pitch == 0) | (y % pitch == 0)] = (page[0, 0] + np.array(ink)) / 2
    tops = len(page) * rng.random(page.shape[1] // bar + 1)
    hatching = (x + rng.integers(-1, 2) * y) % rng.integers(3, 9) == 0
    page[(y > tops[x // bar]) & (x % bar > 3) & hatching] = ink
    for _ in range(rng.integers(8)):
        start = rng.integers(len(page))
        heights = start + rng.normal(0, between(rng, 1, 12), page.shape[1] // 3).cumsum()
        points = np.column_stack([3 * np.arange(len(heights)), heights])
        cv2.polylines(page, [points.astype(np.int32)], False, paint(rng), 1, cv2.LINE_AA)


def sheet(rng: Generator, size: Size) -> Page:
    paper, ink = ([255.0] * 3, [0.0] * 3) if rng.random() < 0.5 else (paint(rng), paint(rng))
    page = np.full((*size, 3), paper, np.uint8)
    (write, write, draw_lines, draw_chart)[rng.integers(4)](rng, page, ink)
    return page


def document(rng: Generator, size: Size) -> Image:
    """One sheet, or a screen of several windows."""
    page = sheet(rng, size)
    for _ in range(rng.choice([0, 0, 2, 5])):
        rows, columns = (int(rng.integers(side // 4, side)) for side in size)
        top, left = rng.integers(size[0] - rows), rng.integers(size[1] - columns)
        page[top : top + rows, left : left + columns] = sheet(rng, (rows, columns))
    return blur(page.astype(np.float32) / 255, rng.uniform(-0.8, 0.8))
