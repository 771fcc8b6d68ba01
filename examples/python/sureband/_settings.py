"""From keywords to the library's config. The library checks the ranges; this checks the types."""

from __future__ import annotations

import ctypes
import numbers
from collections.abc import Iterable, Sequence
from typing import Literal, TypedDict

import numpy as np
import numpy.typing as npt

from . import _c_api as c


class NoiseSettings(TypedDict, total=False):
    sigma: float | Sequence[float] | None
    noise_model: tuple[float, float] | None
    black_level: float | None
    shading: npt.ArrayLike | None


class Settings(NoiseSettings, total=False):
    """The keywords of `denoise`, `estimate_noise` and `Denoiser`. None stands for the default.

    Levels are in the units of the samples.

    format: FFmpeg's, libcamera's or V4L2's name. By default grey, RGB or RGBA, as the array is.
    size: (width, height) in pixels. By default the array's, which then has no padding.
    preset: Speed against quality; "balanced" by default.
    sigma: The noise's standard deviation, or one for each component. Estimated by default.
    noise_model: (A, B) for sensor noise of variance A * (value - black_level) + B.
    black_level: The sensor's black. On grey frames it selects sensor noise.
    shading: A grid of the gains that a lens-shading correction has applied, edge to edge.
    strength, chroma_strength: Below 1 keeps grain, and above 1 smooths harder.
    temporal_strength: Below 1 shortens trails, and 0 averages no frames.
    remove: "hot-pixels", "banding" or both.
    temporal: Whether a `Denoiser` uses earlier frames, as it does except with "paper".
    weights: Where the blend's weights are measured.
    threads, simd: How the work is run. By default on one thread, with the fastest target.
    filter, sigma_s, sigma_r, box, tune, engine, kernel: These imply the "paper" preset.
    """

    format: str | None
    size: tuple[int, int] | None
    preset: Literal["live", "fast", "balanced", "best", "paper"] | None
    strength: float | None
    chroma_strength: float | None
    temporal_strength: float | None
    remove: str | Iterable[str] | None
    temporal: bool | None
    weights: Literal["auto", "frame", "previous", "local"] | None
    threads: int | None
    simd: str | None
    filter: Literal["wbf", "sbf", "rbf"] | None
    sigma_s: float | None
    sigma_r: float | None
    box: int | None
    tune: bool | None
    engine: Literal["auto", "direct", "recursive"] | None
    kernel: Literal["fitted", "raised-cosine"] | None


_PAPER_KEYWORDS = ("filter", "sigma_s", "sigma_r", "box", "tune", "engine", "kernel")


def _real(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name}: must be a number, not {value!r}")
    return float(value)


def _whole(name: str, value: object) -> int:
    if not isinstance(value, numbers.Integral):
        raise TypeError(f"{name}: must be a whole number, not {value!r}")
    if not 0 <= int(value) < 2**32:  # ctypes would wrap it round.
        raise ValueError(f"{name}: {value} is out of range")
    return int(value)


def _flag(name: str, value: object) -> bool:
    if not isinstance(value, (int, np.bool_)):
        raise TypeError(f"{name}: must be True or False, not {value!r}")
    return bool(value)


def _text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name}: must be a string, not {value!r}")
    if "\0" in value:
        raise ValueError(f"{name}: holds a null character")
    return value


def _choice(name: str, value: object, choices: tuple[str, ...]) -> int:
    text = _text(name, value).lower()
    if text not in choices:
        raise ValueError(f"{name}: must be one of {', '.join(choices)}, not {value!r}")
    return choices.index(text)


def _items(name: str, value: object, expected: str) -> list[object]:
    if isinstance(value, (str, bytes)) or not isinstance(value, Iterable):
        raise TypeError(f"{name}: must be {expected}, not {value!r}")
    return list(value)


def _pair(name: str, value: object, expected: str) -> list[object]:
    items = _items(name, value, expected)
    if len(items) != 2:
        raise ValueError(f"{name}: must be {expected}, not {value!r}")
    return items


def _given(settings: NoiseSettings, known: Iterable[str]) -> dict[str, object]:
    for name in settings:
        if name not in known:
            raise TypeError(f"unexpected keyword {name!r}; the settings are {', '.join(known)}")
    return {name: value for name, value in settings.items() if value is not None}


def _set_sigma(noise: c.Noise, sigma: object) -> None:
    if isinstance(sigma, numbers.Real):
        noise.sigma = float(sigma)
        return
    levels = _items("sigma", sigma, "a number, or one for each component")
    if not 1 <= len(levels) <= c.MAX_COMPONENTS:
        raise ValueError(f"sigma: must have 1 to {c.MAX_COMPONENTS} levels, not {len(levels)}")
    noise.sigma = _real("sigma", levels[0])
    for index, level in enumerate(levels):
        noise.component_sigma[index] = _real("sigma", level)


def _set_shading(noise: c.Noise, shading: object) -> None:
    gains = np.asarray(shading, np.float32)
    if gains.ndim != 2 or gains.size == 0:
        raise ValueError(f"shading: must be a grid of gains, not an array of shape {gains.shape}")
    noise.shading_rows, noise.shading_columns = gains.shape
    # A struct keeps alive the ctypes array that is assigned to its pointer.
    noise.shading_gains = (ctypes.c_float * gains.size).from_buffer_copy(gains.tobytes())


def _noise(given: dict[str, object]) -> c.Noise:
    noise = c.Noise()
    if "sigma" in given and "noise_model" in given:
        raise ValueError("sigma and noise_model cannot be used together")
    if "black_level" in given:
        noise.kind = c.NOISE_SENSOR_ESTIMATED
        noise.black_level = _real("black_level", given["black_level"])
    if "noise_model" in given:
        noise.kind = c.NOISE_SENSOR_GIVEN
        model = _pair("noise_model", given["noise_model"], "(A, B)")
        noise.shot, noise.read = (_real("noise_model", term) for term in model)
    if "sigma" in given:
        noise.kind = c.NOISE_GIVEN
        _set_sigma(noise, given["sigma"])
    if "shading" in given:
        _set_shading(noise, given["shading"])
    return noise


def make_noise(settings: NoiseSettings) -> c.Noise:
    return _noise(_given(settings, NoiseSettings.__annotations__))


def make_strengths(strength: object, chroma_strength: object) -> tuple[float, float]:
    luma = _real("strength", strength)
    return luma, luma if chroma_strength is None else _real("chroma_strength", chroma_strength)


def make_temporal_strength(strength: object) -> float:
    return _real("temporal_strength", strength)


def _defect_flags(remove: object) -> int:
    if isinstance(remove, str):
        remove = [name.strip() for name in remove.split(",")]
    bits = {_choice("remove", name, c.DEFECTS) for name in _items("remove", remove, "names")}
    return sum(1 << bit for bit in bits)


def _set_paper(config: c.Config, given: dict[str, object]) -> None:
    config.filter = _choice("filter", given.get("filter", "wbf"), c.FILTERS)
    config.engine = _choice("engine", given.get("engine", "auto"), c.ENGINES)
    config.kernel = _choice("kernel", given.get("kernel", "fitted"), c.KERNELS)
    config.sigma_s = _real("sigma_s", given.get("sigma_s", 0))
    config.sigma_r = _real("sigma_r", given.get("sigma_r", 0))
    config.box = _whole("box", given.get("box", 1))
    config.tune = _flag("tune", given.get("tune", False))


def make_config(settings: Settings) -> c.Config:
    """The size, and the format's bits, are zero if the arrays are to give them."""
    given = _given(settings, Settings.__annotations__)
    config = c.Config()
    if "format" in given:
        c.parse_format(_text("format", given["format"]).encode(), config.format)
    if "size" in given:
        sides = _pair("size", given["size"], "(width, height)")
        config.width, config.height = (_whole("size", side) for side in sides)
        if config.width == 0 or config.height == 0:
            raise ValueError("size: the width and the height must be at least 1")
    usual = "paper" if given.keys() & _PAPER_KEYWORDS else "balanced"
    config.preset = _choice("preset", given.get("preset", usual), c.PRESETS)
    config.temporal = _flag("temporal", given.get("temporal", c.PRESETS[config.preset] != "paper"))
    config.noise = ctypes.pointer(_noise(given))
    config.luma_strength, config.chroma_strength = make_strengths(
        given.get("strength", 1), given.get("chroma_strength")
    )
    config.temporal_strength = make_temporal_strength(given.get("temporal_strength", 1))
    config.remove = _defect_flags(given.get("remove", ()))
    config.weights = _choice("weights", given.get("weights", "auto"), c.WEIGHTS)
    config.threads = _whole("threads", given.get("threads", 1))
    if "simd" in given:
        config.simd = _text("simd", given["simd"]).encode()
    _set_paper(config, given)
    return config
