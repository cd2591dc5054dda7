#!/bin/sh
# ./quickstart.sh        builds kof in build/, installs it in build/prefix, and runs an example.
# ./quickstart.sh check  builds and installs in the same way, and runs the tests.
# On Debian and its kin it first installs the packages that are missing.
set -eu
cd "$(dirname "$0")"

packages="gcc g++ make pkg-config libgsl-dev liblapacke-dev libopenblas-dev"
[ -x configure ] || packages="$packages autoconf automake libtool"
case "$*" in
"") check=no ;;
check) check=yes packages="$packages check locales python3-pytest python3-numpy python3-mpmath" ;;
*)
    echo "usage: $0 [check]" >&2
    exit 2
    ;;
esac

install_packages() {
    missing=
    for package in $packages; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    if [ "$(id -u)" != 0 ]; then
        echo "Some packages are missing. Run this as root, or ask your administrator to:" >&2
        echo "    apt-get install$missing" >&2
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
if [ $check = yes ]; then
    ../configure --prefix="$prefix" --with-check
else
    ../configure --prefix="$prefix"
fi
make -j"$jobs"
make install >install.log

if [ $check = yes ]; then
    exec make -j"$jobs" -k --output-sync check installcheck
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
