#!/bin/sh
# Builds a libFuzzer target with clang and runs it under AddressSanitizer and UBSan.
# usage: run.sh table|times DIRECTORY [SECONDS] [LIBFUZZER OPTIONS]
# DIRECTORY keeps the program, its corpus and any failing input. SECONDS is 180 by default.
set -eu
if [ $# -lt 2 ] || { [ "$1" != table ] && [ "$1" != times ]; }; then
    sed -n 's/^# usage/usage/p' "$0" >&2
    exit 2
fi
target=$1 work=$2 seconds=${3:-180}
shift $(($# < 3 ? 2 : 3))
top=$(cd "$(dirname "$0")/../.." && pwd)
corpus=$work/$target-corpus
mkdir -p "$corpus"

"${CLANG:-clang}" -std=c11 -D_GNU_SOURCE -g -O1 -fsanitize=fuzzer,address,undefined \
    -fno-sanitize-recover=all -I"$top/abi" -I"$top/cli" -o "$work/$target" \
    "$top/tests/fuzz/$target.c" "$top/cli/report.c" "$top"/cli/io/*.c \
    "$top/cli/sweep/journal.c" "$top/cli/sweep/orbit_table.c" -lm

# Each line of the seed file is one input, with printf's escapes.
count=0
while IFS= read -r seed; do
    count=$((count + 1))
    printf '%b' "$seed" >"$corpus/seed-$count"
done <"$top/tests/fuzz/$target.seeds"

exec "$work/$target" -max_total_time="$seconds" -timeout=20 -artifact_prefix="$work/" "$@" "$corpus"
