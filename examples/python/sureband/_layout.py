"""Where the planes of a frame lie in an array.

Every pointer that the library gets is that of a NumPy view whose shape has been compared with
what the library reads and writes, so no array can lead it outside its memory.
"""

from __future__ import annotations

import functools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from . import _c_api as c

Array = npt.NDArray[np.generic]

_BITS = {"u1": 8, "u2": 16, "f4": 32}
_LAYOUTS = {1: c.LAYOUT_GRAY, 3: c.LAYOUT_RGB, 4: c.LAYOUT_RGBA}
_WHOLE_GROUPS = 16  # A side that no layout's subsampling or packing has to round.


class Geometry(NamedTuple):
    layout: int
    bits: int
    width: int
    height: int


class _Plane(NamedTuple):
    rows: int
    row_bytes: int


@functools.lru_cache(maxsize=64)
def _tight_planes(geometry: Geometry) -> tuple[_Plane, ...]:
    config = c.Config()
    config.format = c.Format(geometry.layout, geometry.bits)
    config.width, config.height = geometry.width, geometry.height
    config.preset = c.PRESETS.index("fast")
    config.threads = config.box = 1
    needs = c.Requirements()
    c.query(config, needs)
    return tuple(_Plane(needs.rows[i], needs.row_bytes[i]) for i in range(needs.planes))


class _Proportions:
    """What a format's planes measure, in terms of the first plane's width and height."""

    def __init__(self, layout: int, bits: int) -> None:
        planes = _tight_planes(Geometry(layout, bits, _WHOLE_GROUPS, _WHOLE_GROUPS))
        self.pixel_bytes = Fraction(planes[0].row_bytes, _WHOLE_GROUPS)
        self.strides = [Fraction(plane.row_bytes, planes[0].row_bytes) for plane in planes]
        self.rows = sum(s * plane.rows for s, plane in zip(self.strides, planes)) / _WHOLE_GROUPS


def _array_bits(array: Array) -> int:
    if array.dtype.str[1:] not in _BITS:
        raise TypeError(f"the samples must be uint8, uint16 or float32, not {array.dtype}")
    return _BITS[array.dtype.str[1:]]


def _own_layout(array: Array) -> int:
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or channels not in _LAYOUTS:
        raise ValueError(
            f"an array of shape {array.shape} is not (height, width) or (height, width, 1, 3 or 4)"
            "; for other layouts, give `format`"
        )
    return _LAYOUTS[channels]


def _row_length(array: Array) -> int:
    return math.prod(array.shape[1:]) * array.itemsize


class Layout:
    """How arrays of one shape and type hold a frame. Refuses those that do not fit the config."""

    def __init__(self, array: Array, config: c.Config) -> None:
        self.shape, self.dtype = array.shape, array.dtype
        array_bits = _array_bits(array)
        if array.size == 0 or not 1 <= array.ndim <= 3:
            raise ValueError(f"an array of shape {array.shape} cannot hold a frame")
        bits = config.format.bits or array_bits
        layout = config.format.layout if config.format.bits else _own_layout(array)
        proportions = _Proportions(layout, bits)
        holds_samples = self._check_samples(array, bits, proportions.pixel_bytes)
        if config.width == 0 and (array.ndim == 1 or not holds_samples):
            raise ValueError("size: is needed, since this array does not show where its rows end")
        size = (config.width, config.height) if config.width else self._own_size(array, proportions)
        self.geometry = Geometry(layout, bits, *size)
        self._planes = _tight_planes(self.geometry)
        self._strides = self._find_strides(array, proportions)
        self.is_padded = array.nbytes > sum(p.rows * p.row_bytes for p in self._planes)
        # Otherwise the rows of some plane run across those of the array.
        self._is_by_rows = array.ndim > 1 and set(self._strides) == {_row_length(array)}

    @staticmethod
    def _check_samples(array: Array, bits: int, pixel_bytes: Fraction) -> bool:
        """Returns whether the array's items are the samples, as opposed to their bytes."""
        sample_bytes = (bits + 7) // 8 if pixel_bytes.denominator == 1 else 0  # 0 if packed.
        if array.itemsize not in (1, sample_bytes):
            wanted = {2: "uint16 or uint8", 4: "float32 or uint8"}.get(sample_bytes, "uint8")
            raise TypeError(f"this format needs an array of {wanted}, not {array.dtype}")
        if array.ndim == 3 and array.shape[2] * array.itemsize != pixel_bytes:
            raise ValueError(
                f"the format has {float(pixel_bytes):g} bytes a pixel, but an array of shape "
                f"{array.shape} and type {array.dtype} has {array.shape[2] * array.itemsize}"
            )
        return array.itemsize == sample_bytes

    @staticmethod
    def _own_size(array: Array, proportions: _Proportions) -> tuple[int, int]:
        width = _row_length(array) / proportions.pixel_bytes
        height = len(array) / Fraction(proportions.rows)
        if width.denominator != 1 or height.denominator != 1:
            raise ValueError(f"an array of shape {array.shape} is no whole frame of this format")
        if max(width, height) >= 2**32:  # ctypes would wrap it round.
            raise ValueError(f"an array of shape {array.shape} is too large")
        return int(width), int(height)

    def _find_strides(self, array: Array, proportions: _Proportions) -> list[int]:
        planes = self._planes
        tight = [plane.row_bytes for plane in planes]

        def total(strides: list[int]) -> int:
            return sum(stride * plane.rows for stride, plane in zip(strides, planes))

        if array.ndim == 1 and array.nbytes == total(tight):
            return tight
        rows = sum(share * plane.rows for share, plane in zip(proportions.strides, planes))
        stride = _row_length(array) if array.ndim > 1 else int(array.nbytes // rows)
        # As V4L2 has it, a chroma plane's stride is to the first plane's as their widths are.
        strides = [max(int(stride * s), least) for s, least in zip(proportions.strides, tight)]
        spare = array.nbytes - total(strides)
        if stride < tight[0] or not 0 <= spare < (stride if array.ndim > 1 else 1):
            raise ValueError(
                f"a {self.geometry.width}x{self.geometry.height} frame of this format has "
                f"{math.ceil(rows)} rows of at least {tight[0]} bytes, which an array of shape "
                f"{array.shape} and type {array.dtype} does not"
            )
        return strides

    def is_direct(self, array: Array) -> bool:
        """Whether the library can work on the array's own memory."""
        if array.dtype.str[0] == ">":
            return False
        if array.flags.c_contiguous or not self._is_by_rows:
            return array.flags.c_contiguous
        return array[:1].flags.c_contiguous and abs(array.strides[0]) >= _row_length(array)

    @staticmethod
    def direct_copy(array: Array) -> Array:
        return np.array(array, array.dtype.newbyteorder("<"), order="C")

    def image(self, array: Array) -> c.Image:
        """Points into a direct array, which must outlive the result."""
        memory = array.reshape((len(array), -1) if self._is_by_rows else -1).view(np.uint8)
        image = c.Image()
        start = 0
        for index, (plane, stride) in enumerate(zip(self._planes, self._strides)):
            end = start + plane.rows * (1 if self._is_by_rows else stride)
            view = memory[start:end].reshape(plane.rows, stride)[:, : plane.row_bytes]
            if view.shape != plane or not np.may_share_memory(view, array):
                raise ValueError("the array changed while it was in use")
            image.data[index] = view.ctypes.data
            image.stride[index] = view.strides[0]
            start = end
        return image
