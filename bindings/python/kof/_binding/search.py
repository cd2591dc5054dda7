"""Finding the installed libkof."""

import ctypes
import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from .abi import ABI_MAJOR

SONAME = f"libkof.{ABI_MAJOR}.dylib" if sys.platform == "darwin" else f"libkof.so.{ABI_MAJOR}"
LEAST_MINOR = 2  # of the release that has every function which this package calls
ADVICE = (
    "This package needs the kof C library. pip builds one into it unless KOF_PYTHON_ONLY is set. "
    "To use a copy that is installed elsewhere (see docs/install.md), load its module, or put "
    f"PREFIX/bin on PATH, or set KOF_LIBRARY=PREFIX/lib/{SONAME}."
)


def _installed_copies() -> Iterator[Path]:
    built_by_pip = importlib.util.find_spec("_kof_prefix")
    if built_by_pip and built_by_pip.origin:
        yield Path(built_by_pip.origin).resolve().parent / "lib" / SONAME
    command = shutil.which("kof")
    if command:
        prefix = Path(command).resolve().parent.parent
        for directory in ("lib", "lib64", "lib/*-linux-*"):
            yield from sorted(prefix.glob(f"{directory}/{SONAME}"))
    if shutil.which("pkg-config"):
        query = ["pkg-config", "--variable=libdir", "kof"]
        libdir = os.fsdecode(subprocess.run(query, capture_output=True).stdout).strip()
        if libdir and Path(libdir, SONAME).exists():
            yield Path(libdir, SONAME)


def open_library() -> ctypes.CDLL:
    """Opens the first copy that is found. If that is broken, no other quietly takes its place."""
    chosen = os.environ.get("KOF_LIBRARY")
    path = chosen or str(next(_installed_copies(), SONAME))
    try:
        library = ctypes.CDLL(path)
        library.kof_version.restype = ctypes.c_char_p
    except (OSError, AttributeError) as cause:
        if chosen:
            problem = f"KOF_LIBRARY={chosen} cannot be loaded as libkof"
        elif path != SONAME:
            problem = f"{path} cannot be loaded"
        else:
            problem = (
                "libkof was not found: KOF_LIBRARY is not set, and it is not beside a `kof` on "
                "PATH, nor known to pkg-config or the system's loader"
            )
        raise ImportError(f"{problem} ({cause}).\n{ADVICE}") from None
    version = library.kof_version().decode()
    major, minor = map(int, version.split(".")[:2])
    if major != ABI_MAJOR or minor < LEAST_MINOR:
        raise ImportError(
            f"{path} is libkof {version}; this package needs version {ABI_MAJOR}.x, "
            f"from {ABI_MAJOR}.{LEAST_MINOR} on"
        )
    return library
