"""The headers suit every promised compiler, and the bindings mirror them."""

import ctypes
import re
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

STRICT = "-pedantic-errors -Wall -Wextra -Wshadow -Wconversion -Wundef -Wvla -Werror"
C = "-Wstrict-prototypes -Wmissing-prototypes -x c"
COMPILERS = [
    *(f"{cc} -std={std} {C}" for cc in ("gcc", "clang") for std in ("c99", "c11")),
    *(f"{cxx} -std=c++17 -Wmissing-declarations -x c++" for cxx in ("g++", "clang++")),
]


@pytest.mark.parametrize("compiler", COMPILERS, ids=lambda c: "".join(c.split()[:2]))
def test_all_of_series_h_compiles_cleanly_and_works(shell, source, kof, orbit, expected, compiler):
    shell.need(compiler.split()[0], "pkg-config")
    shutil.copy(source / "tests/hosts/every_operation.c", shell.directory)
    build = f"{compiler} {STRICT} $(pkg-config --cflags kof-plugin)"
    for header in "kof", "plugin", "series", "inspiral", "teukolsky":
        shell.write("alone.c", f"#include <kof/{header}.h>\n")
        shell.run(f"{build} -fsyntax-only alone.c")
    shell.run(f"{build} -shared -fPIC -fvisibility=hidden every_operation.c -o every.so -lm")
    ours = kof.Plan(shell.directory / "every.so", order=5).derive(orbit, 11)
    assert_allclose(ours, np.tile(expected("boyer_lindquist", 11, 5)[0], (5, 1)), rtol=1e-10)


@pytest.mark.parametrize("compiler", ["gcc -x c", "clang -x c", "g++ -x c++"])
@pytest.mark.parametrize(
    "slip", ["r + 1", "1 + r", "r - 2", "r++", "&r[1]", "r += 1", "r + (r - r)"]
)
def test_an_operator_on_a_series_does_not_compile(shell, compiler, slip):
    shell.need(compiler.split()[0], "pkg-config")
    for result, compiles in ("r ? kof_shift(r, 1) : NULL", True), (slip, False):
        shell.write(
            "f.c", f"#include <kof/series.h>\nkof_series f(kof_series r) {{ return {result}; }}"
        )
        done = shell.attempt(f"{compiler} -w -fsyntax-only $(pkg-config --cflags kof-plugin) f.c")
        assert (done.returncode == 0) == compiles, done.stderr


@pytest.fixture(scope="module")
def headers(prefix):
    names = "plugin.h", "kof.h", "inspiral.h", "teukolsky.h"
    text = "".join((prefix / "include/kof" / name).read_text() for name in names)
    return re.sub(r"/\*.*?\*/", "", text, flags=re.S)


@pytest.fixture(scope="module")
def structs(headers):
    """{struct: its members}"""
    return {
        name: re.findall(r"(\w+)[,;]", re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body))
        for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", headers, flags=re.S)
    }


@pytest.fixture
def facts(shell, headers, structs):
    """What the C compiler makes of each constant, and of each struct's and member's place."""
    shell.need("cc", "pkg-config")
    constants = re.findall(r"#define (KOF_\w+) ", headers)
    for body in re.findall(r"enum \{(.*?)\}", headers, flags=re.S):
        constants += re.findall(r"KOF_\w+", body)
    asked = {name: name for name in constants}
    for struct, members in structs.items():
        asked[struct] = f"sizeof({struct})"
        for member in members:
            asked[f"{struct}.{member}.offset"] = f"offsetof({struct}, {member})"
            asked[f"{struct}.{member}.size"] = f"sizeof((({struct} *)0)->{member})"
    lines = "".join(f'printf("%ld\\n", (long)({code}));\n' for code in asked.values())
    shell.write(
        "facts.c", f"#include <stdio.h>\n#include <kof/teukolsky.h>\nint main(void) {{{lines}}}"
    )
    answers = shell.run("cc $(pkg-config --cflags kof) facts.c -o facts; ./facts").split()
    assert len(constants) > 50 and len(structs) >= 8
    return dict(zip(asked, map(int, answers)))


def test_fortran_has_every_constant_and_struct_of_the_headers(shell, prefix, structs, facts):
    shell.need("gfortran")

    def in_fortran(fact):
        struct, *rest = fact.split(".")
        if not rest:
            return f"c_sizeof(v_{struct})" if struct in structs else fact
        member = f"v_{struct}%{'energy' if rest[0] == 'E' else rest[0]}"
        if rest[1] == "size":
            return f"c_sizeof({member})"
        return f"transfer(c_loc({member}), n) - &\ntransfer(c_loc(v_{struct}), n)"

    lines = ["use kof", "implicit none", "integer(c_intptr_t) :: n = 0"]
    lines += [f"type({struct}), target :: v_{struct}" for struct in structs]
    lines += [f"print *, {in_fortran(fact)}" for fact in facts]
    shell.write("facts.f90", "\n".join([*lines, "print *, kof_text(kof_version())", "end"]))
    *answers, version = shell.run(
        f"gfortran -std=f2008 -pedantic -Wall -Wextra -Werror -c {prefix}/include/kof/kof.f90\n"
        "gfortran kof.o facts.f90 $(pkg-config --libs kof) -o facts; ./facts"
    ).split()
    assert dict(zip(facts, map(int, answers))) == facts
    assert version == shell.run("pkg-config --modversion kof").strip()


def signatures(text):
    """{function: [(argument, how it is passed)]} from C prototypes."""

    def named(declaration):
        return re.findall(r"[A-Za-z]\w*", declaration.split("[")[0])[-1].lower()

    def passing(declaration):
        if "*" in declaration or "[" in declaration:
            return "pointer"
        return {"int": "int32_t", "long": "size_t"}.get(kind := declaration.split()[0], kind)

    return {
        name: [(named(x), passing(x)) for x in body.split(",")]
        for name, body in re.findall(
            r"^(?:kof_status|int|void) (kof_\w+) ?\((.*?)\);", text, re.M | re.S
        )
    }


def test_fortran_passes_every_argument_as_the_header_asks(shell, prefix, headers):
    shell.need("gfortran")
    theirs = shell.run(f"gfortran -fsyntax-only -fc-prototypes {prefix}/include/kof/kof.f90")
    theirs = re.sub(r"\(\*(\w+)\)\(\)", r"*\1", theirs)
    callbacks = re.sub(r"typedef int32_t (kof_(?:watch|modes)_fn)", r"int \1", headers)
    assert signatures(theirs) == signatures(callbacks) != {}


def test_python_mirrors_the_headers(kof, headers, structs, facts):
    abi, ours = kof._abi, {}
    for name, value in vars(abi).items():
        if name.isupper() and isinstance(value, int):
            ours[f"KOF_{name}"] = value
        elif name in structs:
            ours[name] = ctypes.sizeof(value)
            for member in structs[name]:
                ours[f"{name}.{member}.offset"] = getattr(value, member).offset
                ours[f"{name}.{member}.size"] = getattr(value, member).size
    for name, value in {**abi.CLOCKS, **abi.METHODS}.items():
        ours[f"KOF_{(name or 'default-method').upper().replace('-', '_')}"] = value
    ours.update({f"KOF_ON_{name.upper()}": value for name, value in abi.MOTIONS.items()})
    ours.update({f"KOF_{name.upper()}": value for value, name in enumerate(abi.FIELDS)})
    assert ours == {name: facts[name] for name in ours}

    by_value = {ctypes.c_double: "double", ctypes.c_int32: "int32_t", ctypes.c_size_t: "size_t"}
    for name, types in abi.PROTOTYPES.items():
        wanted = [how for _, how in signatures(headers)[name][:-1]]
        assert [by_value.get(kind, "pointer") for kind in types] == wanted, name
