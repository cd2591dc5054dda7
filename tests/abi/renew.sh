#!/bin/sh
# renew.sh PREFIX            rewrites libkof.abi from an x86-64 copy that was built with -g.
# renew.sh PREFIX --headers  also replaces the kept headers in v1/.
# Renew the baseline when a release adds to the ABI. The kept headers stand for the programs that
# were built against version 1.0, so they are not to be replaced once it is out.
set -eu
prefix=$(cd "${1:?usage: $0 PREFIX [--headers]}" && pwd)
cd "$(dirname "$0")"
abidw --headers-dir "$prefix/include/kof" --drop-private-types --exported-interfaces-only \
    --no-corpus-path --no-comp-dir-path --no-show-locs --short-locs --no-elf-needed \
    --type-id-style hash --out-file libkof.abi "$prefix/lib/libkof.so"
if [ "${2-}" = --headers ]; then
    rm -rf v1
    mkdir v1
    cp -R "$prefix/include/kof" v1/
fi
