"""The library's path in one direction of time, and the strain and elements along it."""

import ctypes
from dataclasses import dataclass

import numpy as np

from .._binding import abi
from .._binding.arguments import Array
from .._binding.library import Handle, call
from .._binding.watch import Watch


@dataclass
class Leg:
    handle: Handle
    watch: Watch
    is_loaded: bool = False

    @classmethod
    def load(cls, stored: bytes, threads: int) -> "Leg":
        watch = Watch()
        options = abi.kof_inspiral_options(threads=threads, **watch.fields)
        return cls(Handle("kof_path_load", stored, len(stored), options), watch, is_loaded=True)

    def save(self) -> bytes:
        size = ctypes.c_size_t()
        call("kof_path_save", self.handle, 0, None, size)
        stored = ctypes.create_string_buffer(size.value)
        call("kof_path_save", self.handle, len(stored), stored, size)
        return stored.raw

    def progress(self, q: float) -> abi.kof_progress:
        reached = abi.kof_progress()
        call("kof_path_progress", self.handle, q, reached)
        return reached

    def covers(self, q: float, t: float) -> bool:
        """Whether it reaches that time, or has ended before it."""
        reached = self.progress(q)
        return bool(reached.ending or (reached.t and abs(reached.t) >= abs(t)))

    def strain(self, source: abi.kof_source, t: Array) -> tuple[Array, Array]:
        plus, cross = np.empty((2, len(t)))
        call("kof_path_strain", self.handle, source, len(t), t.ctypes, plus.ctypes, cross.ctypes)
        return plus, cross

    def elements(self, source: abi.kof_source, t: Array) -> Array:
        rows = np.empty((len(t), abi.PATH_COLUMNS))
        call("kof_path_trajectory", self.handle, source, len(t), t.ctypes, rows.ctypes)
        return rows
