"""Clean pictures for the simulator: crops of photographs, and drawn scenes of awkward kinds.

Each is float RGB from 0 to 1, gamma-encoded.
"""

from collections.abc import Callable, Sequence

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Image = NDArray[np.float32]
Size = tuple[int, int]  # Rows and columns.


def between(rng: Generator, low: float, high: float) -> float:
    """Evenly spread in the logarithm."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def blur(image: Image, sigma: float) -> Image:
    return cv2.GaussianBlur(image, (0, 0), sigma) if sigma > 0.25 else image


def normal(rng: Generator, shape: Sequence[int]) -> Image:
    return rng.standard_normal(shape, dtype=np.float32)


def turned(rng: Generator, *images: NDArray) -> list[NDArray]:
    """The same one of the eight flips and turns of each."""
    flip, turns = rng.random() < 0.5, int(rng.integers(4))
    return [np.rot90(image[::-1] if flip else image, turns) for image in images]


def photograph(rng: Generator, size: Size, photo: NDArray[np.uint8]) -> Image:
    """Shrunk, it has finer texture; enlarged, it is as soft as a large sensor's pixels."""
    photo = turned(rng, photo)[0]
    scale = rng.choice([1, between(rng, 0.35, 0.9), between(rng, 1.2, 4)], p=[0.43, 0.3, 0.27])
    rows, columns = (int(side / scale) for side in size)
    photo = cv2.copyMakeBorder(photo, 0, max(rows - photo.shape[0], 0), 0, max(columns - photo.shape[1], 0), cv2.BORDER_REFLECT)
    top, left = rng.integers(photo.shape[0] - rows + 1), rng.integers(photo.shape[1] - columns + 1)
    crop = np.float32(photo[top : top + rows, left : left + columns]) / 255
    method = cv2.INTER_AREA if scale < 1 and rng.random() < 0.5 else cv2.INTER_CUBIC
    image = cv2.resize(crop, size[::-1], interpolation=method)
    if rng.random() < 0.15:
        image += rng.uniform(0.3, 1.5) * (image - blur(image, 0.8))
    if rng.random() < 0.15:
        image *= 1 + cloth(rng, size)[..., None]
    return image


def colour(rng: Generator) -> list[float]:
    return np.clip(rng.uniform(0.05, 0.95) + rng.normal(0, 0.1, 3), 0, 1).tolist()


def cloud(rng: Generator, size: Size, slope: float) -> Image:
    """One plane of unit variance. Each octave is `slope` times as strong as the next finer."""
    total = np.zeros(size, np.float32)
    for octave in range(7):
        layer = normal(rng, [side // 2**octave + 2 for side in size])
        total += slope**octave * cv2.resize(layer, size[::-1], interpolation=cv2.INTER_CUBIC)
    return total / total.std()


def cloth(rng: Generator, size: Size) -> Image:
    """Patches of fine stripes and checks, bent as by folds."""
    y, x = np.indices(size, np.float32)
    x += rng.uniform(0, 12) * cloud(rng, size, 12)
    waves = np.zeros(size, np.float32)
    for _ in range(rng.integers(1, 4)):
        frequency, angle = rng.uniform(0.7, 3.6), rng.uniform(0, np.pi)
        phase = np.float32(frequency * np.cos(angle)) * x + np.float32(frequency * np.sin(angle)) * y
        patch = np.clip(3 * (cloud(rng, size, 8) - rng.uniform(-0.7, 1)), 0, 1)
        waves += between(rng, 0.03, 0.4) * patch * (np.cos(phase) + rng.uniform(0, 0.3) * np.cos(2 * phase))
    return waves


def with_pile(rng: Generator, image: Image) -> Image:
    """The scene as if made of felt or plush: soft, and covered in a grain that shades all colours alike."""
    size = image.shape[:2]
    grain = blur(normal(rng, size), between(rng, 0.5, 1.6))
    contrast = between(rng, 0.015, 0.1) * np.exp(rng.uniform(0.1, 0.6) * cloud(rng, size, 4))
    return np.clip(blur(image, rng.uniform(0, 4)) * (1 + contrast * grain / grain.std())[..., None], 0, 1, dtype=np.float32)


def shapes(rng: Generator, size: Size) -> Image:
    """Overlapping discs and bars, from a few to a heap of leaves, in uneven light."""
    image = np.full((*size, 3), colour(rng), np.float32)
    count = int(between(rng, 2, 1500))
    for _ in range(count):
        x, y = int(rng.integers(size[1])), int(rng.integers(size[0]))
        radius = int(between(rng, 2, 12) * max(1, 12 / count**0.4))
        if rng.random() < 0.7:
            cv2.circle(image, (x, y), radius, colour(rng), -1)
        else:
            cv2.rectangle(image, (x, y), (x + int(between(rng, 1, 40)), y + 4 * radius), colour(rng), -1)
    light = 1 + rng.uniform(0, 0.2) * cloud(rng, size, 4)
    return blur(image, rng.uniform(0, 1.2)) * light[..., None]


def stars(rng: Generator, size: Size) -> Image:
    """Points of light, or with a wide blur, a microscope's cells."""
    sky = np.zeros(size, np.float32)
    count = int(sky.size * between(rng, 0.0005, 0.2))
    np.add.at(sky, (rng.integers(size[0], size=count), rng.integers(size[1], size=count)), rng.pareto(rng.uniform(1, 3), count) + 1)
    sky = blur(sky, between(rng, 0.55, 3))
    if rng.random() < 0.4:
        sky *= np.maximum(cloud(rng, size, 3) + rng.uniform(-0.5, 1), 0)
    sky *= between(rng, 0.05, 1) / (np.quantile(sky[::3, ::3], 0.995) + 1e-6)
    return (sky + rng.uniform(0.01, 0.15))[..., None] * np.float32(rng.uniform(0.7, 1, 3))


def lettering(rng: Generator, size: Size) -> Image:
    paper = np.full((*size, 3), np.multiply(colour(rng), 255), np.uint8)
    height = int(between(rng, 8, 40))
    for y in range(height, size[0] + height, height):
        words = "".join(rng.choice(list("abcdefghijklmnopqrstuvwxyz    "), 90))
        ink = np.multiply(colour(rng), 255).tolist()
        cv2.putText(paper, words, (2, y), 0, height / 36, ink, 1 + height // 25, cv2.LINE_AA)
    return blur(np.float32(paper) / 255, rng.uniform(-0.8, 1))


def weave(rng: Generator, size: Size) -> Image:
    """Regular patterns at any frequency, over all or part of some shapes."""
    y, x = np.indices(size, np.float32)
    waves = np.zeros(size, np.float32)
    for _ in range(rng.integers(1, 4)):
        across, down = rng.choice([0, np.pi, *rng.uniform(-np.pi, np.pi, 3), *rng.uniform(-1, 1, 2)], 2)
        waves += between(rng, 0.02, 0.15) * np.cos(np.float32(across) * x + np.float32(down) * y)
    waves *= cloud(rng, size, 5) > rng.uniform(-3, 0.5)
    return 0.25 + 0.5 * shapes(rng, size) + waves[..., None]


def ground(rng: Generator, size: Size) -> Image:
    """Fractal texture whose contrast varies from place to place, as in grass or gravel."""
    contrast = between(rng, 0.01, 0.15) * np.exp(rng.uniform(0.3, 0.8) * cloud(rng, size, 1.6))
    texture = blur(contrast * cloud(rng, size, rng.uniform(1, 1.7)), rng.uniform(0, 0.8))
    return (1 + 2 * texture[..., None]) * np.float32(colour(rng))


DRAWN: tuple[Callable[[Generator, Size], Image], ...] = (shapes, shapes, stars, stars, lettering, weave, ground)


def scene(rng: Generator, size: Size, photos: Sequence[NDArray[np.uint8]], drawn_share: float) -> Image:
    if photos and rng.random() < 1 - drawn_share:
        image = photograph(rng, size, photos[rng.integers(len(photos))])
    else:
        image = DRAWN[rng.integers(len(DRAWN))](rng, size)
    if rng.random() < 0.3:
        grey = image.mean(2, keepdims=True)
        image = (grey + rng.uniform(0.2, 1.7) * (image - grey)) * rng.uniform(0.4, 1.3)
    return np.clip(image, 0, 1, dtype=np.float32)
