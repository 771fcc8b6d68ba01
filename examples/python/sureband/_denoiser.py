"""The denoiser for the frames of a video."""

from __future__ import annotations

import ctypes
import os
import threading
import warnings
import weakref
from typing import TYPE_CHECKING, NoReturn, TypeVar, cast

import numpy as np
import numpy.typing as npt

from . import _c_api as c
from ._instance import Instance, config_for
from ._layout import Array, Geometry, Layout
from ._report import NoiseEstimate, Report, make_estimate, make_report
from ._settings import (
    NoiseSettings,
    Settings,
    make_config,
    make_noise,
    make_strengths,
    make_temporal_strength,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

Sample = TypeVar("Sample", bound=np.generic)

_MANY_ABOVE_DEPTH = 0.002  # As kManyAboveDepth in sureband.hpp.


def check_out(out: object, frame: Array) -> Array:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out: must be a NumPy array, not {type(out).__name__}")
    if out.dtype != frame.dtype:
        raise TypeError(f"out: has the type {out.dtype}, but the frame has {frame.dtype}")
    if out.shape != frame.shape:
        raise ValueError(f"out: has the shape {out.shape}, but the frame has {frame.shape}")
    if not out.flags.writeable:
        raise ValueError("out: is read-only")
    return np.asarray(out)


def is_same_view(first: Array, second: Array) -> bool:
    return first.ctypes.data == second.ctypes.data and first.strides == second.strides


def _working_arrays(layout: Layout, frame: Array, out: Array | None) -> tuple[Array, Array]:
    """What the library reads and writes: the caller's own arrays, wherever it can."""
    in_place = out is not None and is_same_view(frame, out)
    overlaps = out is not None and not in_place and np.may_share_memory(frame, out)
    source = frame if layout.is_direct(frame) and not overlaps else layout.direct_copy(frame)
    if in_place or (out is None and source is not frame):
        return source, source
    if out is None:
        # The library never writes padding, and the result is to have the frame's.
        return source, frame.copy() if layout.is_padded else np.empty(frame.shape, frame.dtype)
    return source, out if layout.is_direct(out) else layout.direct_copy(out)


class Denoiser:
    """Denoises the frames of one video, each with the help of those before it.

    `Settings` lists the keywords. Whatever `format` and `size` leave open comes from each array,
    and a change in that starts afresh. Calls from several threads take turns.
    """

    def __init__(self, **settings: Unpack[Settings]) -> None:
        self._config = make_config(settings)
        self._lock = threading.Lock()
        self._layout: Layout | None = None
        self._instance: Instance | None = None
        self._report: c.Report | None = None
        self._warned_of_depth = False
        self._check(self._config)
        _denoisers.add(self)

    def __call__(
        self, frame: npt.NDArray[Sample], out: npt.NDArray[Sample] | None = None
    ) -> npt.NDArray[Sample]:
        """Denoises the next frame into `out`, which may be the frame itself, or a new array."""
        return self._denoise(frame, out)

    def estimate_noise(self, frame: Array) -> NoiseEstimate:
        """Measures a frame's noise. One of the video's own size has no effect on later frames."""
        array = np.asarray(frame)
        report = c.Report()
        with self._lock:
            layout, instance = self._prepare(array)
            source = array if layout.is_direct(array) else layout.direct_copy(array)
            c.estimate_noise(instance.handle, layout.image(source), report)
        return make_estimate(report)

    def report(self) -> Report:
        """Describes the last frame that was denoised."""
        with self._lock:
            if self._report is None or self._instance is None:
                raise ValueError("there is no report before the first frame")
            return make_report(self._report, self._instance.needs)

    def reset(self) -> None:
        """Forgets the earlier frames, as is right after a seek or a switch of camera."""
        with self._lock:
            if self._instance is not None:
                c.reset(self._instance.handle)

    def set_noise(self, **noise: Unpack[NoiseSettings]) -> None:
        """Replaces all the noise settings from the next frame on. With none it is estimated."""
        stated = make_noise(noise)
        with self._lock:
            if self._instance is not None:
                c.set_noise(self._instance.handle, stated)
            else:
                trial = c.Config.from_buffer_copy(self._config)
                trial.noise = ctypes.pointer(stated)
                self._check(trial)
            self._config.noise = ctypes.pointer(stated)

    def set_strength(self, strength: float, chroma_strength: float | None = None) -> None:
        """Takes effect from the next frame on."""
        strengths = make_strengths(strength, chroma_strength)
        with self._lock:
            if self._instance is not None:
                c.set_strength(self._instance.handle, *strengths)
            else:
                trial = c.Config.from_buffer_copy(self._config)
                trial.luma_strength, trial.chroma_strength = strengths
                self._check(trial)
            self._config.luma_strength, self._config.chroma_strength = strengths

    def set_temporal_strength(self, strength: float) -> None:
        """Takes effect from the next frame on."""
        temporal = make_temporal_strength(strength)
        with self._lock:
            if self._instance is not None:
                c.set_temporal_strength(self._instance.handle, temporal)
            else:
                trial = c.Config.from_buffer_copy(self._config)
                trial.temporal_strength = temporal
                self._check(trial)
            self._config.temporal_strength = temporal

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Denoiser cannot be copied or pickled; make another with its settings")

    @staticmethod
    def _check(config: c.Config) -> None:
        """Refuses bad settings at once. Grey of any depth stands in for frames yet to come."""
        refusals = []
        for bits in [config.format.bits] if config.format.bits else [8, 16, 32]:
            geometry = Geometry(config.format.layout, bits, config.width or 64, config.height or 64)
            try:
                return c.query(config_for(config, geometry), c.Requirements())
            except ValueError as refusal:
                refusals.append(refusal)
        raise refusals[0]

    def _prepare(self, array: Array) -> tuple[Layout, Instance]:
        layout = self._layout
        if layout is None or (layout.shape, layout.dtype) != (array.shape, array.dtype):
            layout = self._layout = Layout(array, self._config)
        if self._instance is None or self._instance.geometry != layout.geometry:
            self._instance = Instance(self._config, layout.geometry)
            self._report = None
        return layout, self._instance

    def _denoise(
        self, frame: npt.NDArray[Sample], out: npt.NDArray[Sample] | None
    ) -> npt.NDArray[Sample]:
        array = np.asarray(frame)
        result = None if out is None else check_out(out, array)
        report = c.Report()
        with self._lock:
            layout, instance = self._prepare(array)
            source, target = _working_arrays(layout, array, result)
            image = layout.image(source)
            c.process(instance.handle, image, image if target is source else layout.image(target))
            c.get_report(instance.handle, report)
            self._report = report
        if result is not None and not is_same_view(result, target):
            result[...] = target
        self._warn_of_depth(report, layout.geometry.bits)
        if out is not None:
            return out
        return cast("npt.NDArray[Sample]", target.astype(array.dtype, copy=False))

    def _warn_of_depth(self, report: c.Report, bits: int) -> None:
        if report.above_depth < _MANY_ABOVE_DEPTH or self._warned_of_depth:
            return
        self._warned_of_depth = True
        warnings.warn(
            f"{report.above_depth:.1%} of the samples exceed {bits} bits and come out white; "
            f"the format likely has {report.likely_bits}",
            RuntimeWarning,
            stacklevel=4,
        )

    def _recover_from_fork(self) -> None:
        # A child has none of the other threads. One that was in a frame has left it half done.
        if self._lock.locked():
            self._lock = threading.Lock()
            self._instance = None


_denoisers: weakref.WeakSet[Denoiser] = weakref.WeakSet()


def _recover_from_fork() -> None:
    for denoiser in _denoisers:
        denoiser._recover_from_fork()


os.register_at_fork(after_in_child=_recover_from_fork)
