"""The Python suites test an installed copy, whose prefix is in KOF_PREFIX."""

import os
import pathlib
import signal

import pytest


@pytest.fixture(scope="session", autouse=True)
def usual_signals():
    """A background job starts with Ctrl-C ignored, and would pass that on to what is tested."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT, signal.SIGTERM])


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
