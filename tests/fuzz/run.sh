#!/bin/sh
# Builds a libFuzzer target with clang and runs it under AddressSanitizer and UBSan.
# usage: run.sh table|times|formula DIRECTORY [SECONDS] [LIBFUZZER OPTIONS]
# DIRECTORY keeps the program, its corpus and any failing input. SECONDS is 180 by default.
set -eu
if [ $# -lt 2 ] || [ ! -f "$(dirname "$0")/$1.seeds" ]; then
    sed -n 's/^# usage/usage/p' "$0" >&2
    exit 2
fi
target=$1 work=$2 seconds=${3:-180}
shift $(($# < 3 ? 2 : 3))
top=$(cd "$(dirname "$0")/../.." && pwd)
corpus=$work/$target-corpus
mkdir -p "$corpus"

build() {
    "${CLANG:-clang}" -std=c11 -D_GNU_SOURCE -g -O1 -fsanitize=fuzzer,address,undefined \
        -fno-sanitize-recover=all -I"$top/abi" -o "$work/$target" "$top/tests/fuzz/$target.c" \
        "$@" -lm
}
if [ "$target" = formula ]; then
    build -I"$top/core" -DPACKAGE_VERSION='"0"' \
        "$top"/core/formula/*.c "$top/core/loader/descriptor.c" \
        "$top/core/loader/functional.c" "$top/core/floats.c" "$top/core/status.c" \
        "$top/core/versioning.c"
else
    build -I"$top/cli" "$top"/cli/npy/*.c "$top"/cli/output/*.c "$top"/cli/points/*.c \
        "$top"/cli/samples/*.c "$top"/cli/tables/*.c "$top/cli/arguments/times.c" \
        "$top/cli/sweep/journal.c" "$top/cli/sweep/orbit_table.c"
fi

# Each line of the seed file is one input, with printf's escapes.
count=0
while IFS= read -r seed; do
    count=$((count + 1))
    printf '%b' "$seed" >"$corpus/seed-$count"
done <"$top/tests/fuzz/$target.seeds"

exec "$work/$target" -max_total_time="$seconds" -timeout=20 -artifact_prefix="$work/" "$@" "$corpus"
