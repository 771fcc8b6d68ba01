"""The library's meter, through bridge.cc."""

import ctypes
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from perceptron import StoredLayer
from table import BoundWeights

MOST_SITES = 512
SITE = np.dtype([("energy", "f4"), ("brightness", "f4"), ("traits", "i1", 16),  # Only a noisy one's energy is finite.
                 ("slant", "i1"), ("ceiling_code", "i1"), ("counts_photons", "?"), ("is_set_aside", "?")])
TRAIT_CODES = 16  # In one unit of a trait.
RECORDS = np.dtype([("family", "i4"), ("components", "i4"), ("most_down", "i4"), ("has_three_values", "i4"), ("sizes", "i4", (4, 2)),
                    ("counts", "i4", 4), ("corners", "i4", (4, MOST_SITES, 2)), ("sites", SITE, (4, MOST_SITES))])


class Topic(IntEnum):
    SITE = 0
    TRUST = 1
    SPECTRUM = 2


@dataclass
class Frame:
    samples: NDArray  # Its planes back to back.
    format: str
    size: tuple[int, int]  # Rows and columns.
    most_down: int  # Rows of sites.


class Layer(ctypes.Structure):
    _fields_ = [("inputs", ctypes.c_int), ("outputs", ctypes.c_int),
                ("weights", ctypes.c_void_p), ("units", ctypes.c_void_p), ("biases", ctypes.c_void_p)]


class Fitted(ctypes.Structure):
    _fields_ = [("layers", Layer * 9), ("bound", ctypes.c_float * len(BoundWeights._fields))]


def pack(records: NDArray) -> bytes:
    return zlib.compress(records.tobytes(), 1)


def unpack(packed: bytes) -> NDArray:
    return np.frombuffer(zlib.decompress(packed), RECORDS)[0]


class Meter:
    def __init__(self, module: Path) -> None:
        self._library = ctypes.CDLL(str(module))
        self._library.take_records.restype = ctypes.c_bool
        self._library.expect_at_sites.restype = ctypes.c_float
        self._tables = np.empty((2, 4 * MOST_SITES * 32), np.float32)
        self._fitted = Fitted()
        self.use([])
        self.use_bound(BoundWeights())

    def use(self, networks: Sequence[Sequence[StoredLayer]]) -> None:
        """The site, trust and spectrum networks, as far as they have been fitted."""
        self._kept = [layer for network in networks for layer in network]
        self._fitted.layers = (Layer * 9)(*(Layer(*s.weights.shape, s.weights.ctypes.data, s.units.ctypes.data, s.biases.ctypes.data) for s in self._kept))

    def use_bound(self, weights: BoundWeights) -> None:
        self._fitted.bound[:] = weights

    def take_records(self, frame: Frame) -> NDArray:
        records = np.zeros(1, RECORDS)
        samples, (rows, columns) = np.ascontiguousarray(frame.samples), frame.size
        if not self._library.take_records(ctypes.c_void_p(samples.ctypes.data), frame.format.encode(), columns, rows, frame.most_down,
                                          ctypes.c_void_p(records.ctypes.data)):
            raise ValueError(f"the meter does not take {frame.format} of {columns}x{rows}")
        return records[0]

    def _arguments(self, packed: bytes, black: float | None) -> tuple[object, ...]:
        return ctypes.create_string_buffer(zlib.decompress(packed)), ctypes.byref(self._fitted), ctypes.c_float(-1 if black is None else black)

    def ask(self, packed: bytes, black: float | None, topic: Topic) -> tuple[NDArray, NDArray]:
        """A network's inputs, and what its lesson needs besides. Each row starts with a component and a site."""
        shapes = (ctypes.c_int * 4)(0, 2, 0, 2)
        self._library.ask(*self._arguments(packed, black), int(topic), *(ctypes.c_void_p(table.ctypes.data) for table in self._tables), shapes)
        first, second = (table[: rows * columns].reshape(rows, columns).copy()
                         for table, (rows, columns) in zip(self._tables, (shapes[:2], shapes[2:])))
        return first, second

    def expect(self, packed: bytes, black: float | None) -> tuple[NDArray, float]:
        """The variance that the meter expects at each of the luma's sites, and how sure it is of a tone curve."""
        variances = np.zeros(MOST_SITES, np.float32)
        return variances, self._library.expect_at_sites(*self._arguments(packed, black), ctypes.c_void_p(variances.ctypes.data))
