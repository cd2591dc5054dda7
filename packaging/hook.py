"""Lets pip drive the autotools build, which installs into the Python package `_kof_prefix`.

KOF_CONFIGURE_ARGS holds more arguments for configure. KOF_PYTHON_ONLY=1 builds nothing.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface
from packaging.tags import platform_tags

PACKAGE = "_kof_prefix"
# The prefix stays in the command's run path, so it must not be a place where anyone can write.
CONFIGURED_PREFIX = "/nonexistent"

INSTALLERS = ("apt install", "dnf install", "conda install -c conda-forge", "brew install")
PACKAGES = {
    "a C compiler": ("build-essential", "gcc", "c-compiler", ""),
    "make": ("make", "make", "make", ""),
    "autotools": ("autoconf automake libtool",) * 4,
    "BLAS": ("libopenblas-dev", "openblas-devel", "openblas", "openblas"),
    "LAPACKE": ("liblapacke-dev", "lapack-devel", "openblas", "openblas"),
    "GSL": ("libgsl-dev", "gsl-devel", "gsl", "gsl"),
}
LIBRARIES = ("BLAS", "LAPACKE", "GSL")
# A package of conda's or Homebrew's: a header that shows it, and the --with options that it serves.
PROVIDERS = {"gsl": ("gsl", ["gsl"]), "openblas": ("lapacke.h", ["blas", "lapacke"])}


def is_python_only() -> bool:
    return os.environ.get("KOF_PYTHON_ONLY", "0") not in ("", "0")


def name_packages(missing: Sequence[str], untested: Sequence[str] = (), log: str = "") -> NoReturn:
    """Stops the build. Nothing has been printed yet, so pip shows these lines first."""
    also = f", and it also needs {', '.join(untested)}" if untested else ""
    lines = [f"kof cannot be built without {', '.join(missing)}{also}. Install with one of:"]
    for column, installer in enumerate(INSTALLERS):
        names = dict.fromkeys(PACKAGES[what][column] for what in (*missing, *untested))
        lines.append(f"    {installer} {' '.join(filter(None, names))}")
    lines += [
        "On macOS, `xcode-select --install` brings the compiler and make.",
        "For libraries in other places, set KOF_CONFIGURE_ARGS='--with-gsl=PREFIX ...'.",
        "To use a libkof that is already installed, set KOF_PYTHON_ONLY=1.",
    ]
    sys.exit("\n".join([*lines, log]).strip())


def check_tools(needs_autotools: bool) -> None:
    compilers = shlex.split(os.environ.get("CC", ""))[:1] or ["gcc", "cc", "clang"]
    tools = {"a C compiler": [compilers], "make": [["make"]]}
    if any(word.startswith("CC=") for word in configure_arguments()):
        del tools["a C compiler"]
    if needs_autotools:
        tools["autotools"] = [["autoreconf"], ["automake"], ["libtoolize", "glibtoolize"]]
    missing = [
        what for what, each in tools.items() if not all(any(map(shutil.which, x)) for x in each)
    ]
    if missing:
        name_packages(missing, LIBRARIES)


def run(command: Sequence[object], directory: Path) -> None:
    """Runs a command in silence. If it fails, the cause comes first and the output after."""
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=directory, capture_output=True, text=True, errors="replace")
    if done.returncode == 0:
        return
    if re.search("no acceptable C compiler|C compiler cannot create executables", done.stderr):
        name_packages(["a C compiler"], LIBRARIES, done.stderr)
    missing = [name for name in LIBRARIES if f"  {name}: install" in done.stderr]
    if missing:
        name_packages(missing, log=done.stderr)
    sys.exit(f"kof cannot be built: {shlex.join(words)} failed.\n{done.stderr}{done.stdout}")


def configure_arguments() -> list[str]:
    return shlex.split(os.environ.get("KOF_CONFIGURE_ARGS", ""))


def places_of_libraries() -> list[str]:
    """Options for the libraries of conda or Homebrew, where a compiler does not look unasked."""
    conda = [os.environ["CONDA_PREFIX"]] if os.environ.get("CONDA_PREFIX") else []
    brews = ["/opt/homebrew/opt", "/usr/local/opt"] if sys.platform == "darwin" else []
    given = " ".join([*configure_arguments(), *os.environ])
    options = []
    for package, (header, names) in PROVIDERS.items():
        places = [*conda, *(f"{brew}/{package}" for brew in brews)]
        place = next((x for x in places if Path(x, "include", header).exists()), None)
        if place and not any(f"--with-{x}" in given or f"{x.upper()}_LIBS" in given for x in names):
            options += [f"--with-{name}={place}" for name in names]
    return options


def not_source(directory: str, names: list[str]) -> list[str]:
    """What a working tree may hold besides the source: builds, environments, version control."""
    marks = ("config.status", "pyvenv.cfg", "conda-meta")
    patterns = ".git .libs .deps .dirstamp *.o *.lo *.la *.cache config.status build dist"
    built = shutil.ignore_patterns(*patterns.split())
    nested = [x for x in names if any(os.path.exists(f"{directory}/{x}/{mark}") for mark in marks)]
    return [*built(directory, names), *nested]


def configure(root: Path, work: Path) -> Path:
    """Configures a copy, since autotools mind spaces in paths and write into the source tree."""
    source, build = work / "source", work / "build"
    is_checkout = (root / ".git").exists() or not (root / "configure").exists()
    check_tools(is_checkout)
    shutil.copytree(root, source, symlinks=True, ignore=not_source)
    # An installer may lose the files' times, and make would then want autotools.
    for path in (source, *source.rglob("*")):
        if not path.is_symlink():
            path.chmod(path.stat().st_mode | 0o200)
            os.utime(path, (1e9, 1e9))
    if is_checkout:
        run(["autoreconf", "--install", "--force"], source)
    build.mkdir()
    lean = ["--without-mpi", "--without-check", "--without-adolc", "--disable-dependency-tracking"]
    places = [f"--prefix={CONFIGURED_PREFIX}", f"--libdir={CONFIGURED_PREFIX}/lib"]
    options = [*lean, *places_of_libraries(), *configure_arguments(), *places]
    run(["../source/configure", "--quiet", *options], build)
    return build


def make_movable(prefix: Path) -> None:
    """Removes what names the configured prefix."""
    for file in prefix.glob("lib/pkgconfig/*.pc"):
        file.write_text(file.read_text().replace(CONFIGURED_PREFIX, "${pcfiledir}/../.."))
    for file in list(prefix.rglob("*.la")):
        file.unlink()
    shutil.rmtree(prefix / "share/modulefiles")
    if sys.platform == "darwin":
        old, new = f"{CONFIGURED_PREFIX}/lib/libkof.1.dylib", "@rpath/libkof.1.dylib"
        run(["install_name_tool", "-id", new, "lib/libkof.1.dylib"], prefix)
        for client in "bin/kof", "lib/kof/teukolsky.so":
            run(["install_name_tool", "-change", old, new, client], prefix)
    else:
        # A wheel holds no links, so libkof.so and libkof.so.1 become copies, and two are enough.
        (file,) = prefix.glob("lib/libkof.so.1.*")
        (prefix / "lib/libkof.so").unlink()
        file.replace(prefix / "lib/libkof.so.1")
        (prefix / "lib/libkof.so").symlink_to("libkof.so.1")


def platform_tag() -> str:
    """Never manylinux, which only packaging/wheel.sh can promise."""
    name = next(iter(platform_tags())) if sys.platform == "darwin" else sysconfig.get_platform()
    return re.sub(r"[-.]", "_", name)


class Build(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "wheel" and is_python_only():
            return
        # It is removed when hatchling has packed the files and lets go of this object.
        self.work = tempfile.TemporaryDirectory(prefix="kof-")
        root, work = Path(self.root), Path(self.work.name)
        build = configure(root, work)
        if self.target_name == "sdist":
            run(["make", "distdir", "distdir=release"], build)
            files = {str(path): path.name for path in (build / "release").iterdir()}
            build_data["force_include"] = files
            return
        jobs = os.environ.get("JOBS") or os.cpu_count() or 1
        run(["make", f"-j{jobs}"], build)
        run(["make", "install-strip", f"DESTDIR={work}"], build)
        prefix = Path(f"{work}{CONFIGURED_PREFIX}")
        make_movable(prefix)
        shutil.copyfile(root / "packaging/launcher.py", prefix / "__init__.py")
        build_data["force_include"][str(prefix)] = PACKAGE
        # Python reaches libkof by ctypes, so one wheel serves every version.
        build_data.update(pure_python=False, tag=f"py3-none-{platform_tag()}")


class Commands(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        commands = {"kof": f"{PACKAGE}:run_kof", "kof-prefix": f"{PACKAGE}:print_prefix"}
        metadata["scripts"] = {} if is_python_only() else commands
