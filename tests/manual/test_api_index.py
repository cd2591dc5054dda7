"""docs/api.md names every call of each language, and none that does not exist."""

import re

import pytest


@pytest.fixture(scope="module")
def names(source):
    """Finds a pattern at the start of whatever the page sets as code."""
    spans = re.findall(r"`([^`]+)`", (source / "docs/api.md").read_text())
    return lambda pattern: {found[1] for span in spans if (found := re.match(pattern, span))}


@pytest.fixture(scope="module")
def exported(source):
    return set(re.findall(r"(kof_\w+);", (source / "abi/libkof.map").read_text()))


@pytest.fixture(scope="module")
def fortran(prefix):
    module = "".join(path.read_text() for path in (prefix / "include/kof").glob("*.f90"))
    return set(re.findall(r"(?:function|subroutine|interface)[ &\n]+(kof_\w+)", module))


def test_the_index_has_just_the_c_and_fortran_functions(names, exported, fortran, prefix):
    series = (prefix / "include/kof/series.h").read_text()
    inline = re.findall(r"^(?:KOF_INLINE_|static inline) .*?(kof_\w*[^\W_])\(", series, re.M)
    callback_types = {name for name in fortran if name.endswith("_fn")}
    assert names(r"(kof_\w+)") - callback_types == {*exported, *inline, *fortran} - callback_types


def test_fortran_has_every_c_function_as_the_index_says(exported, fortran):
    assert exported <= fortran


def test_the_index_has_just_the_python_names(names, kof):
    assert names(r"kof\.(\w+)") == set(kof.__all__)


def test_the_index_has_just_the_python_methods(names, kof):
    members = names(r"([A-Z]\w+\.\w+)")
    for member in members:
        owner, name = member.split(".")
        kind = getattr(kof, owner)
        assert hasattr(kind, name) or name in kind.__annotations__, member
    for owner in kof.__all__:
        kind = getattr(kof, owner)
        if isinstance(kind, type) and not issubclass(kind, BaseException):
            own = {name for name in set(dir(kind)) - set(dir(tuple)) if name[0] != "_"}
            assert {f"{owner}.{name}" for name in own if callable(getattr(kind, name))} <= members


def test_the_index_has_just_the_commands_and_only_real_options(names, shell):
    commands = set(re.findall(r"^  (\w+(?: \w+)?)  ", shell.run("kof --help"), re.M))
    assert names(r"kof (?!help)(\w+(?: \w+)?)") == commands
    helps = "".join(shell.run(f"kof help {command}") for command in commands)
    options = {word for span in names(r"(.*)") for word in re.findall(r"--[\w-]+", span)}
    assert options - {"--version"} <= set(re.findall(r"--[\w-]+", helps))
