"""The calls for whole arrays: one picture, or a stack, of any type and number of channels."""

from __future__ import annotations

import dataclasses
import operator
from typing import TYPE_CHECKING, cast

import numpy as np
import numpy.typing as npt

from ._denoiser import Denoiser, Sample, check_out, is_same_view
from ._layout import Array
from ._report import NoiseEstimate
from ._samples import SampleCoding
from ._settings import Settings

if TYPE_CHECKING:
    from collections.abc import Sequence

    from typing_extensions import Unpack

_COLOUR_CHANNELS = (3, 4)  # RGB and RGBA.


def _denoiser(settings: Settings, coding: SampleCoding, in_time: bool) -> Denoiser:
    if settings.get("temporal") and not in_time:
        raise ValueError("temporal: one picture has no earlier frames; use a Denoiser or time_axis")
    settings = coding.settings_for_samples(settings)
    if not in_time:
        settings["temporal"] = False
    return Denoiser(**settings)


def _axis(name: str, value: int, array: Array) -> int:
    if not -array.ndim <= operator.index(value) < array.ndim:
        raise ValueError(f"{name}: an array of shape {array.shape} has no axis {value}")
    return value % array.ndim


def _plan_axes(
    array: Array,
    time_axis: int | None,
    stack_axis: int | Sequence[int] | None,
    channel_axis: int | None,
    has_format: bool,
) -> tuple[list[int], list[int], list[int]]:
    """The axes along which the pictures are separate, that of time if any, and those of a frame."""
    separate = [] if stack_axis is None else np.atleast_1d(stack_axis).tolist()
    separate = [_axis("stack_axis", axis, array) for axis in separate]
    time = [] if time_axis is None else [_axis("time_axis", time_axis, array)]
    channel = [] if channel_axis is None else [_axis("channel_axis", channel_axis, array)]
    named = separate + time + channel
    if len(set(named)) != len(named):
        raise ValueError("time_axis, stack_axis and channel_axis must name different axes")
    frame = [axis for axis in range(array.ndim) if axis not in named] + channel
    if has_format:
        return separate, time, frame
    if len(frame) not in ((3,) if channel else (2, 3)):
        raise ValueError(
            f"an array of shape {array.shape} is not (height, width) or (height, width, channels); "
            "name its other axes with time_axis or stack_axis, or give `format`"
        )
    if len(frame) == 2 or array.shape[frame[2]] in (0, *_COLOUR_CHANNELS):
        return separate, time, frame
    height, width, channels = (array.shape[axis] for axis in frame)
    if not channel and channels > 4 and channels >= min(height, width):
        raise ValueError(
            f"an array of shape {array.shape} may be a stack or a picture of {channels} channels; "
            "give time_axis, stack_axis or channel_axis"
        )
    return separate + frame[2:], time, frame[:2]


def denoise(
    image: npt.NDArray[Sample],
    *,
    out: npt.NDArray[Sample] | None = None,
    time_axis: int | None = None,
    stack_axis: int | Sequence[int] | None = None,
    channel_axis: int | None = None,
    **settings: Unpack[Settings],
) -> npt.NDArray[Sample]:
    """Denoises a picture or a stack into `out`, which may be the input itself, or a new array.

    The samples may be any integers or floats, and the result has their type.

    time_axis: Runs through a time series, each frame of which learns from those before it.
    stack_axis: One axis or several, which run through separate pictures or time series.
    channel_axis: By default the last, if a picture has three axes. Three channels are RGB, four
        are RGBA, and any other number are each denoised alone.

    `Settings` lists the other keywords.
    """
    array = np.asarray(image)
    result = None if out is None else check_out(out, array)
    has_format = settings.get("format") is not None
    coding = SampleCoding(array, settings)
    separate, time, frame = _plan_axes(array, time_axis, stack_axis, channel_axis, has_format)
    if coding.is_plain and frame == list(range(array.ndim)):
        return _denoiser(settings, coding, False)._denoise(image, out)
    if array.size == 0:
        raise ValueError(f"an array of shape {array.shape} cannot hold a frame")

    if result is None:
        result = np.empty(array.shape, array.dtype)
    elif np.may_share_memory(array, result) and not is_same_view(array, result):
        array = array.copy()
    order = separate + time + frame
    source, target = array.transpose(order), result.transpose(order)
    for place in np.ndindex(source.shape[: len(separate + time)]):
        if not time or place[-1] == 0:
            denoiser = _denoiser(settings, coding, bool(time))
        samples = coding.to_samples(source[place])
        denoised = denoiser._denoise(samples, None)
        target[place] = (
            denoised if coding.is_plain else coding.add_change(source[place], samples, denoised)
        )
    return out if out is not None else cast("npt.NDArray[Sample]", result)


def estimate_noise(image: Array, **settings: Unpack[Settings]) -> NoiseEstimate:
    """Measures the noise of one grey, RGB or RGBA picture. `Settings` lists the keywords."""
    array = np.asarray(image)
    coding = SampleCoding(array, settings)
    found = _denoiser(settings, coding, False).estimate_noise(coding.to_samples(array))
    sigmas = tuple(coding.level_of(sigma) for sigma in found.component_sigmas)
    return dataclasses.replace(found, sigma=sigmas[0], component_sigmas=sigmas)
