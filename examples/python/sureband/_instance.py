"""One of the library's denoisers, with the memory and the threads that it borrows."""

from __future__ import annotations

import weakref

import numpy as np

from . import _c_api as c
from ._layout import Geometry


def config_for(config: c.Config, geometry: Geometry) -> c.Config:
    """The copy points into the original, which must outlive its use."""
    whole = c.Config.from_buffer_copy(config)
    whole.format = c.Format(geometry.layout, geometry.bits)
    whole.width, whole.height = geometry.width, geometry.height
    return whole


class Instance:
    def __init__(self, config: c.Config, geometry: Geometry) -> None:
        self.geometry = geometry
        self.needs = c.Requirements()
        whole = config_for(config, geometry)
        c.query(whole, self.needs)
        if whole.threads > 1:
            # If no thread can be started the parts run in turn, with the same result.
            pool = c.thread_pool_create(whole.threads)
            whole.executor = c.thread_pool_executor(pool)
            # At exit, a daemon thread may still be in the middle of a frame.
            weakref.finalize(self, c.thread_pool_destroy, pool).atexit = False
        self._workspace = np.empty(self.needs.workspace_bytes, np.uint8)
        self._history = np.empty(self.needs.history_bytes, np.uint8)
        self.handle = c.Handle()
        c.init_video(
            self.handle,
            whole,
            self._workspace.ctypes.data,
            self._workspace.nbytes,
            self._history.ctypes.data,
            self._history.nbytes,
        )
