#!/bin/sh
# ./quickstart.sh        builds kof in build/, installs it in build/prefix, and runs an example.
# ./quickstart.sh check  builds and installs in the same way, and runs the tests.
# After that, `make -C build quickcheck` runs only the quick ones, for use while editing.
# On Debian and its kin it first installs the packages that are missing.
set -eu
cd "$(dirname "$0")"

packages="gcc g++ make pkg-config libgsl-dev liblapacke-dev libopenblas-dev"
[ -x configure ] || packages="$packages autoconf automake libtool"
optional=
case "$*" in
"") ;;
check)
    packages="$packages check python3-pytest python3-numpy python3-mpmath"
    # Without these, the tests of Fortran, of the ABI and of locales are skipped.
    optional="gfortran abigail-tools locales"
    ;;
*)
    echo "usage: $0 [check]" >&2
    exit 2
    ;;
esac

# Prints those of the packages that are not installed.
missing_among() {
    for package in $1; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            printf ' %s' "$package"
    done
}

install_packages() {
    missing=$(missing_among "$packages $optional")
    [ -n "$missing" ] || return 0
    if [ "$(id -u)" != 0 ]; then
        echo "Some packages are missing. Run this as root, or ask your administrator to:" >&2
        echo "    apt-get install$missing" >&2
        [ -n "$(missing_among "$packages")" ] || return 0
        echo "For libraries in other places, see docs/install.md." >&2
        exit 1
    fi
    apt-get update
    # shellcheck disable=SC2086
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $missing
}

if command -v dpkg-query >/dev/null; then
    install_packages
    # The python3 that comes first on PATH may not see Debian's packages.
    export PYTHON="${PYTHON:-/usr/bin/python3}"
fi

[ -x configure ] || ./autogen.sh
mkdir -p build
cd build
prefix=$PWD/prefix
jobs=${JOBS:-$(getconf _NPROCESSORS_ONLN)}
../configure --prefix="$prefix" ${1:+--with-check}
make -j"$jobs"
make install >install.log

if [ "$*" = check ]; then
    rm -f check.passed
    { make -j"$jobs" -k --output-sync check installcheck 2>&1 && touch check.passed; } |
        tee check.log
    awk -f ../tests/skipped.awk check.log
    if [ ! -e check.passed ]; then
        echo "Some tests FAILED. Their output is in $PWD/check.log." >&2
        exit 1
    fi
    echo "All the tests that ran have passed."
    exit 0
fi

show() {
    printf '\n$ kof %s\n' "$*"
    "$prefix/bin/kof" "$@"
}
set -- derive mass_quadrupole -a 0.9 -p 6 -e 0.5 -x 0.866 --order 8
show "$@" --t 0:500:1000 -o quadrupole.txt
head -n 16 quadrupole.txt
echo "... and the rest in $PWD/quadrupole.txt"
show "$@" --t 0 --method mino-fit --fit-from 2 --harmonics 2 --points 101 --window 0.5
printf '\nkof is installed. To use it:\n    export PATH="%s/bin:%s"\n' "$prefix" "\$PATH"
