"""The prefix into which pip has built kof, and the commands that lead to it.

This is a package apart from `kof`, so that the command starts without importing NumPy.
"""

import os
import sys
from pathlib import Path

PREFIX = Path(__file__).resolve().parent


def run_kof() -> None:
    """The command `kof`: this process becomes the compiled program."""
    os.execv(PREFIX / "bin/kof", ["kof", *sys.argv[1:]])


def print_prefix() -> None:
    """The command `kof-prefix`: prints the directory that holds bin, include and lib."""
    print(PREFIX)
