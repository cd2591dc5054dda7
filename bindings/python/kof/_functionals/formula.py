"""Formulas that are given in place of a name, as text or as a file."""

import ctypes
import os
import re
from typing import NamedTuple, Optional

from .._binding import abi
from .._binding.arguments import text
from .._binding.library import Error, InvalidArgument, call

_MOST_BYTES = 4_000_000  # the library's limit


class Formula(NamedTuple):
    text: str
    name: str = "formula"
    file: Optional[str] = None


def _read(path: str) -> Formula:
    """The formula in a file, named after it."""
    try:
        with open(path, "rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as problem:
        raise Error(f"cannot read {path}: {problem.strerror}") from problem
    if b"\0" in content:
        raise InvalidArgument(f"{path} is not UTF-8 text: it holds a null byte")
    stem = re.sub(r"[^A-Za-z0-9_.-]", "_", os.path.splitext(os.path.basename(path))[0])
    return Formula(content.decode(errors="surrogateescape"), stem[:127] or "formula", path)


def formula_named(name: str) -> Optional[Formula]:
    """The formula that `name` is, or whose file it names. None if it stands for a plugin."""
    if not isinstance(name, str):
        return None
    kind = ctypes.c_int32()
    call("kof_functional_kind", text("the name or formula", name), kind)
    if kind.value == abi.FORMULA_FILE:
        return _read(name)
    return Formula(name) if kind.value == abi.FORMULA_TEXT else None
