"""A broad camera simulator. Each kind of camera turns a scene into a shot and its noise-free twin."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from coding import Sampling, inter_coded, intra_coded, through_file
from numpy.random import Generator
from scenes import Image, between, blur, cloud, normal, stars, with_pile

Step = Callable[[Image], Image]


@dataclass
class Shot:
    noisy: Image  # Grey, RGB or a mosaic, from 0 to 255.
    clean: Image
    bits: int = 8  # 32 for floats that are neither rounded nor clipped.
    is_mosaic: bool = False
    black: float | None = None  # Set for noise that may be declared a sensor's.
    is_white: bool = False
    is_even: bool = False
    has_white_planes: bool = False  # Its noise is white once it is 4:2:0 again.
    has_tone_curve: bool | None = False  # After the noise arose; None if that is not known.


def often(rng: Generator, chance: float) -> bool:
    return bool(rng.random() < chance)


def squared_radius(shape: tuple[int, ...]) -> Image:
    y, x = (np.linspace(-1, 1, side, dtype=np.float32) for side in shape[:2])
    return (y[:, None] ** 2 + x**2) / 2


def shading(rng: Generator, shape: tuple[int, ...]) -> Image:
    """The gain that undoes a lens's fall-off."""
    return 1 + (between(rng, 1.2, 5) - 1) * (rng.random() < 0.35) * squared_radius(shape)


def uneven_gain(rng: Generator, shape: tuple[int, ...]) -> Image:
    """Of a deviation: a rise to the corners, a drift, or a region that is quieter or clean."""
    form = rng.integers(4)
    if form == 0:
        return 0.4 + rng.uniform(0.2, 1.5) * squared_radius(shape)
    if form == 1:
        return np.exp(rng.uniform(0.1, 0.4) * cloud(rng, shape[:2], 8))
    gain = np.ones(shape[:2], np.float32)
    inner = tuple(slice(*(np.sort(rng.choice([0, 1, *rng.random(2)], 2, replace=False)) * side).astype(int)) for side in shape[:2])
    low = rng.choice([0, between(rng, 0.02, 0.7)], p=[0.25, 0.75])
    gain[inner] = low
    return gain if form == 2 else 1 + low - gain


def added(rng: Generator, scene: Image, noise: Image, is_white: bool) -> Shot:
    is_even = bool(rng.random() < 0.75)
    if not is_even:
        noise = noise * uneven_gain(rng, scene.shape)[..., None]
    if rng.random() < 0.5:
        scene, noise = scene @ np.float32([0.3, 0.59, 0.11]), noise[..., 0]
    clean = 255 * scene
    return Shot(clean + between(rng, 1.2, 60) * noise, clean, int(rng.choice([8, 32])), is_white=is_white, is_even=is_even)


def white(rng: Generator, scene: Image) -> Shot:
    noise = normal(rng, scene.shape)
    if rng.random() < 0.25:
        noise *= np.float32(rng.uniform(0.3, 1, 3))
    if rng.random() < 0.2:
        noise = rng.uniform(0.1, 1) * noise + normal(rng, (*scene.shape[:2], 1))
    return added(rng, scene, noise, True)


def faint(rng: Generator, scene: Image) -> Shot:
    """Little noise in grey, where texture misleads most and a mistake costs most."""
    clean = 255 * scene @ np.float32([0.3, 0.59, 0.11])
    return Shot(clean + between(rng, 1.5, 9) * normal(rng, clean.shape), clean, is_white=True, is_even=True)


def copied(rng: Generator, scene: Image) -> Shot:
    """How a texture or a document mostly arrives: with little noise, as a JPEG file, or from a camera."""
    form = rng.random()
    if form < 0.15:
        return isp(rng, scene, often(rng, 0.3), False, ".jpg" if often(rng, 0.5) else None)
    if form < 0.22:
        return sharp_raw(rng, scene)
    clean = 255 * scene
    noisy = clean + between(rng, 1, 25 if form < 0.35 else 6) * normal(rng, clean.shape)
    is_white = form < 0.85
    if not is_white:
        noisy = through_file(rng, clean if often(rng, 0.5) else noisy, ".jpg", int(rng.integers(70, 98)))
    if often(rng, 0.65):
        noisy, clean = noisy[..., 1], clean[..., 1]
    return Shot(noisy, clean, is_white=is_white, is_even=is_white)


def deep_sky(rng: Generator, scene: Image) -> Shot:
    """Stars of a range that takes 16 bits. Crowded ones look like noise, far above the true noise."""
    clean = 255 * np.minimum(stars(rng, (len(scene), scene.shape[1]))[..., 1], between(rng, 1, 30))
    return Shot(clean + between(rng, 0.05, 4) * normal(rng, clean.shape), clean, 32, is_white=True, is_even=True)


def filtered(rng: Generator, scene: Image) -> Shot:
    noise = normal(rng, scene.shape)
    if often(rng, 0.5):  # As demosaicing leaves it, the colours share much of their noise.
        noise += rng.uniform(0, 1.5) * normal(rng, (*scene.shape[:2], 1))
    noise = blur(noise, rng.uniform(0.4, 1.3))
    noise = noise / noise.std() + between(rng, 0.01, 0.5) * normal(rng, scene.shape)
    return added(rng, scene, 0.6 * noise, False)


def streaked(rng: Generator, scene: Image) -> Shot:
    """Noise that is correlated along one axis, as an analogue link or a slow amplifier leaves it."""
    kernel = cv2.getGaussianKernel(17, between(rng, 0.5, 2.5), cv2.CV_32F)
    along = kernel.T if often(rng, 0.8) else kernel
    noise = normal(rng, scene.shape) * np.float32(rng.uniform(0.2, 1)) + normal(rng, (*scene.shape[:2], 1))
    noise = cv2.filter2D(noise, -1, along)
    noise = noise / noise.std() + between(rng, 0.01, 0.4) * normal(rng, scene.shape)
    return added(rng, cv2.filter2D(scene, -1, along) if often(rng, 0.5) else scene, 0.5 * noise, False)


def converted(rng: Generator, scene: Image) -> Shot:
    """RGB that was made from a frame with subsampled chroma and white noise."""
    sampling = Sampling.random(rng)
    clean = sampling.split(255 * scene)
    luma = between(rng, 1.2, 30)
    chroma = luma * (1 if often(rng, 0.4) else between(rng, 0.3, 1.5))
    noisy = [np.rint(plane + sigma * normal(rng, plane.shape)) for plane, sigma in zip(clean, (luma, chroma, chroma))]
    return Shot(sampling.join(noisy), np.clip(sampling.join(clean), 0, 255), is_even=True, has_white_planes=sampling.is_repeated_420)


def spotless(rng: Generator, scene: Image) -> Shot:
    clean = 255 * (scene if rng.random() < 0.6 else scene[..., 1])
    return Shot(clean + between(rng, 0.02, 1.2) * normal(rng, clean.shape), clean)


def expose(rng: Generator, light: Image, photons: Image | float) -> Image:
    """`photons` is the count at white."""
    expected = light * photons
    if expected.mean() < 12:
        counted = np.float32(rng.poisson(expected)) + between(rng, 0.3, 3) * normal(rng, light.shape)
    else:
        counted = expected + np.sqrt(expected + between(rng, 0.7, 8) ** 2) * normal(rng, light.shape)
    return counted / photons


def colours_of(shape: tuple[int, ...]) -> np.ndarray:
    return np.add.outer(np.arange(shape[0]) % 2, np.arange(shape[1]) % 2)


def to_mosaic(image: Image) -> Image:
    return np.take_along_axis(image, colours_of(image.shape)[..., None], 2)[..., 0]


def linear(rng: Generator, scene: Image, is_mosaic: bool) -> Shot:
    light = blur(scene ** np.float32(rng.uniform(1, 2.4)), rng.uniform(-0.2, 1.2 if is_mosaic else 2))
    light = to_mosaic(light * np.float32([rng.uniform(0.4, 1), 1, rng.uniform(0.4, 1)])) if is_mosaic else light[..., 1]
    light = light * rng.uniform(0.2, 1.1)
    noisy = expose(rng, light, between(rng, 8, 20000) / shading(rng, light.shape))
    black = rng.choice([0, rng.uniform(3, 20)])
    declared = black * (rng.random() < 0.6) if is_mosaic or rng.random() < 0.3 else None
    bits = int(rng.choice([8, 12], p=[0.35, 0.65]))
    return Shot(black + (255 - black) * noisy, black + (255 - black) * light, bits, is_mosaic, declared, True)


def sharp_raw(rng: Generator, scene: Image) -> Shot:
    """A mosaic behind a lens that outresolves it, at low gain."""
    light = to_mosaic(scene ** np.float32(2.2) * np.float32([rng.uniform(0.4, 1), 1, rng.uniform(0.4, 1)])) * rng.uniform(0.3, 1)
    black = rng.uniform(3, 20)
    noisy = expose(rng, light, between(rng, 300, 20000))
    return Shot(black + (255 - black) * noisy, black + (255 - black) * light, 12, True, black * often(rng, 0.8), True)


def sparse(rng: Generator, scene: Image) -> Shot:
    """A few photons a pixel on a black ground: counted, or as the uneven pulses of a multiplier."""
    light = blur(scene[..., 1], rng.uniform(0, 1.5))
    light = np.maximum(light - np.quantile(light[::4, ::4], rng.uniform(0, 0.5)), 0) ** np.float32(rng.uniform(1, 2))
    light = (light / (np.quantile(light[::4, ::4], 0.99) + 1e-3) + between(rng, 0.001, 0.1)) * between(rng, 0.12, 0.9)
    photons = between(rng, 3, 200)
    counted = rng.poisson(light * photons)
    steadiness = between(rng, 1, 20)
    noisy = np.float32(counted if often(rng, 0.3) else rng.gamma(steadiness * counted) / steadiness) / photons
    is_white = often(rng, 0.55)
    width = rng.uniform(0.45, 1)
    if not is_white and often(rng, 0.5):  # An intensifier or a colour camera's demosaicing spreads each photon.
        noisy, light = blur(noisy, width), blur(light, width)
    elif not is_white:  # A scanning microscope's amplifier spreads it along the row alone.
        along = cv2.getGaussianKernel(7, width, cv2.CV_32F).T
        noisy, light = cv2.filter2D(noisy, -1, along), cv2.filter2D(np.float32(light), -1, along)
    black = rng.uniform(2, 12) * often(rng, 0.7)
    noisy = black + 255 * noisy + between(rng, 0.2, 3) * often(rng, 0.85) * normal(rng, light.shape)
    declared = black * often(rng, 0.5) if often(rng, 0.35) else None
    return Shot(noisy, np.float32(black + 255 * light), int(rng.choice([8, 12], p=[0.7, 0.3])), False, declared, is_white)


def demosaicer(rng: Generator) -> Step:
    form, sharpness = rng.integers(4), rng.uniform(0.4, 1.1)
    tent = np.float32([0.5, 1, 0.5])

    def adaptive(mosaic: Image) -> Image:
        words = np.uint16(np.clip(8192 + 24000 * mosaic, 0, 65535))
        return (np.float32(cv2.cvtColor(words, cv2.COLOR_BayerBG2RGB_EA)) - 8192) / 24000

    def by_differences(mosaic: Image) -> Image:
        colours = colours_of(mosaic.shape)
        line = np.float32([[-sharpness / 4, 0.5, sharpness / 2, 0.5, -sharpness / 4]])
        across, down = (cv2.filter2D(mosaic, -1, kernel) for kernel in (line, line.T))
        share = 0.5
        if form == 1:  # Along edges.
            slopes = [blur(cv2.Sobel(mosaic, -1, dx, 1 - dx, ksize=1) ** 2, 1) + 1e-9 for dx in (1, 0)]
            share = slopes[1] / (slopes[0] + slopes[1])
        green = np.where(colours == 1, mosaic, down + share * (across - down))
        red, blue = (green + cv2.sepFilter2D((mosaic - green) * (colours == c), -1, tent, tent) for c in (0, 2))
        return cv2.merge([red, green, blue])

    return adaptive if form == 0 else by_differences


def tone_curve(rng: Generator) -> Step:
    x = np.linspace(0, 1, 4096, dtype=np.float32)
    toe, power = between(rng, 0.001, 0.04), 1 / rng.uniform(1.7, 2.7)
    curve = (x + toe) ** power if rng.random() < 0.85 else np.log(x + 5 * toe)
    curve = (curve - curve[0]) / (curve[-1] - curve[0])
    curve += max(rng.uniform(-0.7, 0.8), 0) * (curve**2 * (3 - 2 * curve) - curve)
    if often(rng, 0.25):  # Crushed blacks.
        lost = rng.uniform(0.03, 0.25)
        curve = np.maximum(curve - lost, 0) / (1 - lost)
    table = np.float32(255 * curve)
    slopes = np.diff(table, append=table[-1])

    def apply(image: Image) -> Image:
        position = np.clip(image, 0, 1) * np.float32(4095)
        index = position.astype(np.int32)
        return table.take(index) + np.float32(position - index) * slopes.take(index)

    return apply


def smoother(rng: Generator, deviation: float) -> Step:
    """A camera's own noise reduction, set for noise of about that deviation."""
    form, amount, width = rng.integers(6), rng.uniform(0.4, 1), rng.uniform(0.5, 1.5)
    limit = deviation * rng.uniform(0.8, 3)
    chroma_width, chroma_amount = between(rng, 0.6, 5), rng.uniform(0.6, 1)
    patch, gate = between(rng, 1, 3), rng.uniform(0.8, 1.6)

    def apply(image: Image) -> Image:
        luma = image @ np.float32([0.3, 0.59, 0.11])
        chroma = image - luma[..., None]
        chroma += chroma_amount * (blur(chroma, chroma_width) - chroma)
        if form == 1:
            luma += amount * (cv2.bilateralFilter(luma, 5, limit, 2 * width) - luma)
        elif form == 2:
            luma += amount * (cv2.medianBlur(luma, 3) - luma)
        elif form == 3:  # Coring.
            luma -= amount * np.clip(luma - blur(luma, width), -limit, limit)
        elif form > 3:  # Smoothing that stops wherever there seems to be detail, which leaves noise in patches.
            detail = luma - blur(luma, 1.5 * width)
            activity = blur(np.abs(detail), patch)
            luma -= amount * detail / (1 + (activity / (gate * np.median(activity[::4, ::4]) + 1e-3)) ** 4)
        return chroma + luma[..., None]

    return apply


def isp(rng: Generator, scene: Image, smooths: bool, resizes: bool, codec: str | None, is_dark: bool = False) -> Shot:
    rows, columns = scene.shape[:2]
    zoom = (between(rng, 1.2, 3) if rng.random() < 0.7 else rng.uniform(0.5, 0.85)) if resizes else 1
    if zoom > 1:
        scene = scene[: int(rows / zoom) // 2 * 2, : int(columns / zoom) // 2 * 2]
    spill = rng.uniform(0, 1.3) * rng.uniform(0.6, 1.4, (3, 3)) * [[0, 0.5, 0.12], [0.22, 0, 0.28], [0.05, 0.55, 0]]
    matrix = np.float32(np.diag(1 + spill.sum(1)) - spill)
    balance = np.float32([rng.uniform(1.2, 2.4), 1, rng.uniform(1.2, 2.6)])
    light = np.maximum(cv2.transform(blur(scene**2.2, rng.uniform(0.3, 1.1)), np.linalg.inv(matrix)), 0) / balance
    if often(rng, 0.2):  # Burnt-out highlights.
        light *= between(rng, 1.3, 4)
    photons = between(rng, 15, 500 if is_dark else 4000 if smooths else 8000 if codec else 25000)
    gain = shading(rng, light.shape)
    steps: list[Step] = []
    if rng.random() < 0.88:
        light = to_mosaic(light)
        pattern = balance[colours_of(light.shape)]
        steps += [lambda raw: raw * pattern, demosaicer(rng)]
    else:  # Three sensors, or binned pixels.
        gain = gain[..., None]
        steps += [lambda raw: raw * balance]
    is_linear = not smooths and not codec and often(rng, 0.1)
    steps += [lambda image: cv2.transform(image, matrix), (lambda image: 255 * image) if is_linear else tone_curve(rng)]
    if smooths:
        steps.append(smoother(rng, 130 / photons**0.5))
    if rng.random() < (0.7 if smooths else 0.3):
        amount, width = rng.uniform(0.2, 1.3), rng.uniform(0.6, 1.6)
        channels = slice(1, 2) if rng.random() < 0.6 else slice(3)
        steps.append(lambda image: image + amount * (image - blur(image, width))[..., channels])
    if resizes:
        method = cv2.INTER_AREA if zoom < 1 else int(rng.choice([cv2.INTER_LINEAR, cv2.INTER_CUBIC, cv2.INTER_LANCZOS4]))
        steps.append(lambda image: cv2.resize(image, None, fx=zoom, fy=zoom, interpolation=method))

    def develop(image: Image) -> Image:
        for step in steps:
            image = step(np.float32(image))
        return np.clip(image[: len(image) // 2 * 2, : image.shape[1] // 2 * 2], 0, 255)

    def shoot() -> Image:
        return develop(expose(rng, light, photons / gain))

    noisy, clean = shoot(), develop(light)
    if codec in (".jpg", ".webp"):
        # Only heavy noise outlives a low quality.
        noisy = through_file(rng, noisy, codec, int(100 - between(rng, *((6, 70) if photons < 400 else (2, 40)))))
    elif codec or often(rng, 0.1):
        sampling = Sampling.random(rng)
        planes, wanted = sampling.split(noisy), sampling.split(clean)
        sigma = float(np.std(planes[0] - wanted[0]))
        if codec == "intra":
            planes = intra_coded(rng, planes, sigma)
        elif codec == "inter":
            planes = inter_coded(rng, [planes, *(sampling.split(shoot()) for _ in range(3))], sigma)
        noisy, clean = sampling.join([np.rint(plane) for plane in planes]), np.clip(sampling.join(wanted), 0, 255)
    return Shot(noisy, clean, has_tone_curve=not is_linear)


# Each kind, and its share of the shots.
KINDS: dict[str, tuple[float, Callable[[Generator, Image], Shot]]] = {
    "white": (0.14, white),
    "faint": (0.06, faint),
    "filtered": (0.055, filtered),
    "streaked": (0.025, streaked),
    "converted": (0.04, converted),
    "spotless": (0.03, spotless),
    "linear grey": (0.06, lambda rng, scene: linear(rng, scene, False)),
    "few photons": (0.06, sparse),
    "raw Bayer": (0.08, lambda rng, scene: linear(rng, scene, True)),
    "plain ISP": (0.15, lambda rng, scene: isp(rng, scene, False, False, None)),
    "smoothing ISP": (0.05, lambda rng, scene: isp(rng, scene, True, False, None)),
    "resized": (0.07, lambda rng, scene: isp(rng, scene, often(rng, 0.25), True, None)),
    "JPEG": (0.09, lambda rng, scene: isp(rng, scene, often(rng, 0.5), often(rng, 0.1), ".jpg")),
    "WebP": (0.02, lambda rng, scene: isp(rng, scene, often(rng, 0.4), False, ".webp")),
    "intra-coded": (0.07, lambda rng, scene: isp(rng, scene, often(rng, 0.6), often(rng, 0.1), "intra")),
}
# The kinds of shot that show the scenes of subjects.py, and the tenths of all shots that each adds.
SUBJECT_KINDS = {"texture": 3, "document": 1}
# The kinds in which noise and texture are hardest to tell apart. They get shots of their own, of shrunk scenes.
HARD_KINDS: dict[str, Callable[[Generator, Image], Shot]] = {
    "faint on fine texture": faint,
    "sharp raw": sharp_raw,
    "low-light video": lambda rng, scene: isp(rng, scene, often(rng, 0.85), often(rng, 0.15), "intra", is_dark=True),
    "fabric": lambda rng, scene: isp(rng, with_pile(rng, scene), often(rng, 0.6), False, ".jpg" if often(rng, 0.7) else None),
    "inter-coded": lambda rng, scene: isp(rng, scene * between(rng, 0.25, 1), often(rng, 0.5), False, "inter", is_dark=often(rng, 0.5)),
    "deep sky": deep_sky,
}
