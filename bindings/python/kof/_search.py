"""Finding the installed libkof."""

import ctypes
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from ._abi import ABI_MAJOR

SONAME = f"libkof.so.{ABI_MAJOR}"
ADVICE = (
    "This package needs the kof C library, which pip does not install. Build it from the kof "
    "source (./quickstart.sh, or see docs/install.md). Then load its module, or put PREFIX/bin on "
    f"PATH, or set KOF_LIBRARY=PREFIX/lib/{SONAME}."
)


def _installed_copies() -> Iterator[Path]:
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
    if not version.startswith(f"{ABI_MAJOR}."):
        raise ImportError(f"{path} is libkof {version}; this package needs version {ABI_MAJOR}.x")
    return library
