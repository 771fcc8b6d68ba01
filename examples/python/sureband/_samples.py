"""Numbers that the library has no format for. As in the command, they are filtered as float32,
and only the change is added to them, so the digits that a float32 has no room for stay."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable

import numpy as np

from ._layout import Array
from ._settings import Settings

_LIBRARY_TYPES = ("u1", "u2", "f4")


class SampleCoding:
    """Maps the numbers of an array, or of any part of it, to the library's samples and back."""

    def __init__(self, array: Array, settings: Settings) -> None:
        self._dtype = array.dtype
        self._origin, self._scale = 0.0, 1.0
        self._working: np.dtype[np.generic] = np.dtype(np.float32)
        if array.dtype.kind not in "iuf":
            raise TypeError(f"the samples must be integers or floats, not {array.dtype}")
        self.is_plain = array.dtype.str[1:] in _LIBRARY_TYPES
        # A sensor's noise depends on the level, so its numbers must stay where they are.
        movable = settings.get("noise_model") is None and settings.get("black_level") is None
        if self.is_plain or not movable:
            return
        if array.dtype.str[1:] in ("i1", "i2") and str(settings.get("preset")).lower() == "live":
            self._working = np.dtype(f"u{array.itemsize}")  # That preset takes no floats.
            self._origin = -(2.0 ** (8 * array.itemsize - 1))
        elif array.itemsize >= 4:
            self._fit_range(array)

    def _fit_range(self, array: Array) -> None:
        finite = array[np.isfinite(array)]
        if finite.size == 0:
            return
        least, greatest = float(finite.min()), float(finite.max())
        nearest = min(max(0.0, least), greatest)
        if abs(nearest) / 16 > greatest - least:
            self._origin = nearest
        # The filters square differences, which a float32 must still hold.
        reach = max(greatest - self._origin, self._origin - least)
        if reach > 0 and not 1e-9 < reach < 1e15:
            self._scale = 2.0 ** min(-round(math.log2(reach)), 1000)

    def settings_for_samples(self, settings: Settings) -> Settings:
        """The user's levels are in the array's units. The library is left to refuse bad ones."""
        scaled = settings.copy()
        sigma, sigma_r = settings.get("sigma"), settings.get("sigma_r")
        if self._scale == 1:
            return scaled
        if isinstance(sigma, numbers.Real):
            scaled["sigma"] = self._scale * float(sigma)
        elif isinstance(sigma, Iterable):
            scaled["sigma"] = [self._scale * level for level in sigma]
        if sigma_r is not None:
            scaled["sigma_r"] = self._scale * sigma_r
        return scaled

    def level_of(self, sample_level: float) -> float:
        return sample_level / self._scale

    def to_samples(self, part: Array) -> Array:
        if self.is_plain:
            return part
        samples: Array = ((part.astype(np.float64) - self._origin) * self._scale).astype(
            self._working
        )
        return samples

    def add_change(self, part: Array, before: Array, after: Array) -> Array:
        """`before` is to_samples(part), and `after` is that, denoised."""
        # A double cannot hold every 64-bit integer.
        wide = np.longdouble if self._dtype.str[1:] in ("i8", "u8") else np.float64
        old, new = before.astype(wide), after.astype(wide)
        with np.errstate(invalid="ignore"):
            changed = part.astype(wide) + (new - old) / self._scale
        # The library mends a sample that is not finite, and there is no change to add to that.
        result = np.where(np.isfinite(old), changed, new / self._scale + self._origin)
        if self._dtype.kind != "f":
            limits = np.iinfo(self._dtype.str)
            result = np.clip(np.rint(result), wide(limits.min), wide(limits.max))
        converted: Array = result.astype(self._dtype)
        return converted
