"""What the tests of examples/python/ share. The other fixtures are in ../conftest.py."""

import pytest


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
