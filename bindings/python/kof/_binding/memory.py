"""Results that take only the memory they need, and the refusal of those that cannot fit."""

import math
import os
import re
import resource
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .library import InvalidArgument

# Below this many bytes, to ask the system would take about as long as to fill the result.
SURELY_FITS = 1 << 24


class TooLarge(InvalidArgument, MemoryError):
    """The result would not fit in the memory that is free."""


def _text_of(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def _kilobytes(path: str, *keys: str) -> float:
    """The sum of those entries in a file such as /proc/meminfo, in bytes."""
    found = re.findall(rf"^(?:{'|'.join(keys)}):\s*(\d+) kB", _text_of(Path(path)), re.M)
    return 1024.0 * sum(map(int, found))


def _job_limits() -> Iterator[float]:
    """What Slurm or a container allows, through either version of Linux's control groups."""
    for kind, group in re.findall(
        r"^\d+:(|memory):/(.*)", _text_of(Path("/proc/self/cgroup")), re.M
    ):
        name = "memory.limit_in_bytes" if kind else "memory.max"
        for folder in (Path(group), *Path(group).parents):
            limit = _text_of(Path("/sys/fs/cgroup", kind, folder, name)).strip()
            if limit.isdigit():
                yield int(limit) - _kilobytes("/proc/self/status", "RssAnon")


def free_bytes() -> float:
    """How much more this process can take."""
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    limits = [_kilobytes("/proc/meminfo", "MemAvailable", "SwapFree") or installed, *_job_limits()]
    for kind, used in (resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData"):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            limits.append(limit - _kilobytes("/proc/self/status", used))
    return max(min(limits), 0)


def fits(size: float) -> bool:
    return size <= SURELY_FITS or size <= free_bytes()


def require_room(what: str, size: float, taken: float = 0) -> None:
    """Refuses `size` bytes, of which `taken` are already in use, unless they fit."""
    if not fits(size - taken):
        raise TooLarge(
            f"{what} would take {size / 1e9:.3g} GB, and {(free_bytes() + taken) / 1e9:.3g} GB "
            "are free; ask for fewer times, or for a part of them in each call"
        )


class Growing:
    """An array that gains rows at its end, up to `most` of them, which may be infinite.

    It grows in place, by realloc, which moves the pages of a large array and copies nothing.
    """

    def __init__(self, most: float, shape: tuple[int, ...] = (), dtype: DTypeLike = float) -> None:
        self._array: NDArray[Any] = np.empty((0, *shape), dtype)
        self._most, self._row_bytes = most, self._array.itemsize * math.prod(shape)
        self.count = 0

    def _resize(self, rows: int) -> None:
        require_room(f"the result's {rows:.3g} samples", rows * self._row_bytes, self._array.nbytes)
        # No view of the array exists before `finish`.
        self._array.resize((rows, *self._array.shape[1:]), refcheck=False)

    def append(self, rows: NDArray[Any]) -> None:
        end = self.count + len(rows)
        if end > len(self._array):
            self._resize(int(min(end + end // 8, self._most)))  # with an eighth to spare
        self._array[self.count : end] = rows
        self.count = end

    def finish(self, padded_to: int = 0) -> NDArray[Any]:
        """The rows, and then zeros."""
        self._resize(max(self.count, padded_to))
        return self._array
