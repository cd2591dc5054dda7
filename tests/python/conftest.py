"""What the tests of the package and its examples share. Other fixtures are in ../conftest.py."""

import contextlib
import gc
import signal

import pytest


@pytest.fixture
def ctrl_c():
    """Strikes after some processor time, in a block that it must end."""

    @contextlib.contextmanager
    def striking(after=0.2):
        before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
        gc.disable()  # Python drops any exception that strikes while it collects garbage
        try:
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_VIRTUAL, after)
                yield
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            signal.signal(signal.SIGVTALRM, before)
            gc.enable()

    return striking


@pytest.fixture(scope="session")
def python_example(source, kof, import_from):
    return lambda name: import_from(source / "examples/python", name)


@pytest.fixture(scope="module")
def with_few():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NUMBA_DISABLE_JIT", "1")
        yield pytest.importorskip("few")


@pytest.fixture(scope="module")
def with_matplotlib(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MPLCONFIGDIR", str(tmp_path_factory.mktemp("matplotlib")))
        yield pytest.importorskip("matplotlib")
