"""The Python suites test an installed copy, whose prefix is in KOF_PREFIX."""

import os
import pathlib

import pytest


@pytest.fixture(scope="session")
def prefix():
    if "KOF_PREFIX" not in os.environ:
        pytest.exit("set KOF_PREFIX to an installed copy, or run `make installcheck`")
    return pathlib.Path(os.environ["KOF_PREFIX"]).resolve()


@pytest.fixture(scope="session")
def source():
    return pathlib.Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def library(prefix):
    return next(prefix.glob("lib*/**/libkof.so.1"))
