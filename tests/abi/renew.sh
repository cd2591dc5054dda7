#!/bin/sh
# usage: renew.sh PREFIX
# Rewrites libkof.abi from an x86-64 copy that was built with -g. Run it when a release adds to the
# ABI. The headers in v1/ and v1.1/ stand for programs built against those releases, and never change.
set -eu
prefix=$(cd "${1:?usage: $0 PREFIX}" && pwd)
cd "$(dirname "$0")"
abidw --headers-dir "$prefix/include/kof" --drop-private-types --exported-interfaces-only \
    --no-corpus-path --no-comp-dir-path --no-show-locs --short-locs --no-elf-needed \
    --type-id-style hash --out-file libkof.abi "$prefix/lib/libkof.so"
