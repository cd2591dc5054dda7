"""Telling formulas from the names of plugins, by the rules of the command line."""

import os
import re
from typing import NamedTuple, Optional

from .._binding.library import Error, InvalidArgument

_MOST_BYTES = 4_000_000  # the library's limit


class Formula(NamedTuple):
    text: str
    name: str = "formula"
    file: Optional[str] = None


def _read(path: str) -> Optional[Formula]:
    """The formula in a file, named after it. None if the file is a compiled plugin."""
    try:
        with open(path, "rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as problem:
        raise Error(f"cannot read {path}: {problem.strerror}") from problem
    if content.startswith(b"\x7fELF"):
        return None
    if b"\0" in content:
        raise InvalidArgument(f"{path} is not UTF-8 text: it holds a null byte")
    stem = re.sub(r"[^A-Za-z0-9_.-]", "_", os.path.splitext(os.path.basename(path))[0])
    return Formula(content.decode(errors="surrogateescape"), stem[:127] or "formula", path)


def _is_formula_file(name: str) -> bool:
    # A formula's text can end in ".kof" only within a comment.
    looks_like_path = "/" in name and "#" not in name
    return name.lower().endswith(".kof") and (os.path.exists(name) or looks_like_path)


def _is_plugin_file(name: str) -> bool:
    """True for "FILE" and "FILE:NAME", even if the path holds an equals sign."""
    paths = name, name.rpartition(":")[0]
    return "/" in name and any(path.endswith(".so") or os.path.exists(path) for path in paths)


def formula_named(name: str) -> Optional[Formula]:
    """The formula that `name` is, or whose file it names. None if it stands for a plugin."""
    if not isinstance(name, str) or ("\0" in name and "=" not in name):
        return None
    if _is_formula_file(name):
        return _read(name)
    if _is_plugin_file(name):
        return None
    return Formula(name) if re.search(r"=|^(let|parameter)\s", name) else None
