"""The library's meter, through bridge.cc."""

import ctypes
import zlib
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from perceptron import StoredLayer

MOST_SITES = 512
SITE = np.dtype([("energy", "f4"), ("brightness", "f4"), ("traits", "i1", 15), ("content", "u1")])
NOISY = 2  # Of a site's content.
RECORDS = np.dtype([("family", "i4"), ("components", "i4"), ("most_down", "i4"), ("sizes", "i4", (4, 2)),
                    ("counts", "i4", 4), ("corners", "i4", (4, MOST_SITES, 2)), ("sites", SITE, (4, MOST_SITES))])


class Topic(IntEnum):
    SITE = 0
    TRUST = 1
    TERMS = 2
    FACTOR = 3
    SPECTRUM = 4


class Layer(ctypes.Structure):
    _fields_ = [("inputs", ctypes.c_int), ("outputs", ctypes.c_int),
                ("weights", ctypes.c_void_p), ("units", ctypes.c_void_p), ("biases", ctypes.c_void_p)]


def pack(records: NDArray) -> bytes:
    return zlib.compress(records.tobytes(), 1)


def unpack(packed: bytes) -> NDArray:
    return np.frombuffer(zlib.decompress(packed), RECORDS)[0]


class Meter:
    def __init__(self, module: Path) -> None:
        self._library = ctypes.CDLL(str(module))
        self._library.take_records.restype = ctypes.c_bool
        self._notes = np.empty((len(Topic), 4 * MOST_SITES * 64), np.float32)
        self.use([])

    def use(self, networks: Sequence[Sequence[StoredLayer]]) -> None:
        """The site, trust and spectrum networks. Any that are missing answer with zeros."""
        zeros = [StoredLayer(np.zeros((0, 16), np.int8), np.zeros(0, np.float32), np.zeros(16, np.float32))] * 3
        self._kept = [layer for network in [*networks, zeros, zeros, zeros][:3] for layer in network]
        self._layers = (Layer * 9)(*(Layer(*s.weights.shape, s.weights.ctypes.data, s.units.ctypes.data, s.biases.ctypes.data) for s in self._kept))

    def take_records(self, frame: NDArray, name: str, size: tuple[int, int], most_down: int) -> NDArray:
        records = np.zeros(1, RECORDS)
        frame = np.ascontiguousarray(frame)
        if not self._library.take_records(ctypes.c_void_p(frame.ctypes.data), name.encode(), size[1], size[0], most_down, ctypes.c_void_p(records.ctypes.data)):
            raise ValueError(f"the meter does not take {name} of {size[1]}x{size[0]}")
        return records[0]

    def run(self, packed: bytes, black: float | None, first: Topic, last: Topic) -> tuple[list[NDArray], NDArray]:
        """For each topic from first to last, rows of component, site and values; and the sigmas."""
        starts = [row.ctypes.data for row in self._notes]
        ends, widths, sigmas = (ctypes.c_void_p * len(Topic))(*starts), (ctypes.c_int * len(Topic))(), (ctypes.c_float * 4)()
        records = ctypes.create_string_buffer(zlib.decompress(packed))
        self._library.run_meter(records, self._layers, ctypes.c_float(-1 if black is None else black), int(first), int(last), ends, widths, sigmas)
        notes = [self._notes[t, : (ends[t] - starts[t]) // 4].reshape(-1, widths[t] or 2).copy() for t in range(first, last + 1)]
        return notes, np.array(sigmas)
