"""The structs and functions of sureband.h and thread_pool.h. ctypes releases the GIL in each."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from ctypes import POINTER, Structure, c_char_p, c_float, c_size_t, c_ssize_t, c_uint32, c_void_p
from pathlib import Path
from typing import Callable

MAX_PLANES = 3
MAX_COMPONENTS = 4
MAX_WEIGHTS = 8
LAYOUT_GRAY, LAYOUT_RGB, LAYOUT_RGBA = 0, 10, 12
NOISE_ESTIMATED, NOISE_GIVEN, NOISE_SENSOR_ESTIMATED, NOISE_SENSOR_GIVEN = range(4)

# Each name's place is its number in the header.
PRESETS = ("paper", "fast", "balanced", "best", "live")
WEIGHTS = ("auto", "frame", "previous", "local")
FILTERS = ("wbf", "sbf", "rbf")
ENGINES = ("auto", "direct", "recursive")
KERNELS = ("fitted", "raised-cosine")
DEFECTS = ("hot-pixels", "banding")  # The number of a flag's bit.


class _Sized(Structure):
    """A struct that starts with its own size, by which the library refuses a stale copy."""

    _fields_: Sequence[tuple[str, type[ctypes._CData]]] = [("struct_size", c_size_t)]

    def __init__(self) -> None:
        super().__init__(ctypes.sizeof(self))


class _Status(Structure):
    _fields_ = [("code", c_uint32), ("message", c_char_p)]


class Format(Structure):
    _fields_ = [("layout", c_uint32), ("bits", c_uint32)]


class Executor(Structure):
    _fields_ = [("run", c_void_p), ("context", c_void_p)]


class Noise(_Sized):
    _fields_ = [
        ("kind", c_uint32),
        ("sigma", c_float),
        ("shot", c_float),
        ("read", c_float),
        ("black_level", c_float),
        ("component_sigma", c_float * MAX_COMPONENTS),
        ("shading_gains", POINTER(c_float)),
        ("shading_columns", c_uint32),
        ("shading_rows", c_uint32),
    ]


class Config(_Sized):
    _fields_ = [
        ("width", c_uint32),
        ("height", c_uint32),
        ("preset", c_uint32),
        ("format", Format),
        ("weights", c_uint32),
        ("threads", c_uint32),
        ("luma_strength", c_float),
        ("chroma_strength", c_float),
        ("temporal_strength", c_float),
        ("noise", POINTER(Noise)),
        ("executor", Executor),
        ("simd", c_char_p),
        ("filter", c_uint32),
        ("engine", c_uint32),
        ("kernel", c_uint32),
        ("sigma_s", c_float),
        ("sigma_r", c_float),
        ("box", c_uint32),
        ("tune", c_uint32),
        ("temporal", c_uint32),
        ("remove", c_uint32),
    ]


class Image(_Sized):
    """Both sureband_source and sureband_destination."""

    _fields_ = [
        ("first_row", c_uint32),
        ("data", c_void_p * MAX_PLANES),
        ("stride", c_ssize_t * MAX_PLANES),
    ]


class Requirements(_Sized):
    _fields_ = [
        ("latency_rows", c_uint32),
        ("workspace_bytes", c_size_t),
        ("planes", c_uint32),
        ("rows", c_uint32 * MAX_PLANES),
        ("row_bytes", c_size_t * MAX_PLANES),
        ("history_bytes", c_size_t),
    ]


class ComponentReport(Structure):
    _fields_ = [
        ("sigma", c_float),
        ("correlation", c_float),
        ("sure_mse", c_float),
        ("sigma_s", c_float),
        ("sigma_r", c_float),
        ("weight_count", c_uint32),
        ("weights", c_float * MAX_WEIGHTS),
    ]


class Report(_Sized):
    _fields_ = [
        ("engine", c_uint32),
        ("simd", c_char_p),
        ("shot", c_float),
        ("read", c_float),
        ("component_count", c_uint32),
        ("components", ComponentReport * MAX_COMPONENTS),
        ("candidates", c_char_p * MAX_WEIGHTS),
        ("above_depth", c_float),
        ("likely_bits", c_uint32),
        ("applied_sigma", c_float * MAX_COMPONENTS),
    ]


class Handle(Structure):
    _fields_ = [("state", c_void_p)]


_library = ctypes.CDLL(str(Path(__file__).with_name("libsureband.so")))


def _function(name: str, result: type | None, *arguments: type) -> ctypes._NamedFuncPointer:
    function = _library[f"sureband_{name}"]
    function.restype = result
    function.argtypes = arguments
    return function


def _checked(name: str, *arguments: type) -> Callable[..., None]:
    """Raises a status as a ValueError. Its message starts with the field at fault."""
    function = _function(name, _Status, *arguments)

    def call(*values: object) -> None:
        status = function(*values)
        if status.code != 0:
            raise ValueError(status.message.decode())

    return call


_HANDLE = POINTER(Handle)
_BLOCK = (c_void_p, c_size_t)
parse_format = _checked("parse_format", c_char_p, POINTER(Format))
query = _checked("query", POINTER(Config), POINTER(Requirements))
init_video = _checked("init_video", _HANDLE, POINTER(Config), *_BLOCK, *_BLOCK)
process = _checked("process", _HANDLE, POINTER(Image), POINTER(Image))
estimate_noise = _checked("estimate_noise", _HANDLE, POINTER(Image), POINTER(Report))
set_noise = _checked("set_noise", _HANDLE, POINTER(Noise))
set_strength = _checked("set_strength", _HANDLE, c_float, c_float)
set_temporal_strength = _checked("set_temporal_strength", _HANDLE, c_float)
get_report = _checked("get_report", _HANDLE, POINTER(Report))
reset = _function("reset", None, _HANDLE)
thread_pool_create = _function("thread_pool_create", c_void_p, c_uint32)
thread_pool_executor = _function("thread_pool_executor", Executor, c_void_p)
thread_pool_destroy = _function("thread_pool_destroy", None, c_void_p)


def version() -> str:
    number = _function("version", c_uint32)()
    return f"{number // 10000}.{number // 100 % 100}.{number % 100}"
