#!/bin/bash
# usage: packaging/wheel.sh DIRECTORY
# Writes the sdist there, and from it a Linux wheel that carries GSL, LAPACKE and the BLAS with
# their licences. It needs the libraries from dpkg or rpm packages, and packaging/requirements.txt.
set -euo pipefail
mkdir -p "${1:?usage: $0 DIRECTORY}"
out=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset KOF_PYTHON_ONLY

# copy_licence LIBRARY DIRECTORY: copies the licence of the package that owns the library's file,
# and prints which source it was built from.
copy_licence() {
    local package files
    if package=$(dpkg-query -S "$1" 2>/dev/null || dpkg-query -S "${1#/usr}" 2>/dev/null); then
        package=${package%%: *}
        files=/usr/share/doc/${package%:*}/copyright
        # Debian refers to the texts of the common licences, and does not repeat them.
        for text in /usr/share/common-licenses/*; do
            if grep -qF "$text" "${files%% *}"; then files="$files $text"; fi
        done
        dpkg-query -W -f '${source:Package} ${source:Version}' "$package"
    elif package=$(rpm -qf "$1" 2>/dev/null); then
        files=$(rpm -qL "$package")
        rpm -q --qf '%{SOURCERPM}' "$package"
    else
        echo "$0: $1 belongs to no dpkg or rpm package, so its licence is unknown" >&2
        return 1
    fi
    mkdir -p "$2"
    # shellcheck disable=SC2086
    cp -L $files "$2"
}

# licence_of NAME: the SPDX name of the licence of a library that the wheel carries.
licence_of() {
    case $1 in
    libgsl*) echo GPL-3.0-or-later ;;
    libgfortran* | libgomp*) echo "GPL-3.0-or-later WITH GCC-exception-3.1" ;;
    libquadmath*) echo LGPL-2.1-or-later ;;
    libopenblas* | libblas* | libcblas* | libblis* | liblapack* | libtmglib*) echo BSD-3-Clause ;;
    *)
        echo "$0: add the licence of $1 to licence_of, since the wheel would carry it" >&2
        return 1
        ;;
    esac
}

# add_licences PLAIN CARRYING: the two arguments are the wheel's trees before and after auditwheel.
add_licences() {
    local info licences carried name file origin all
    info=$(echo "$2"/kof-*.dist-info)
    licences=$info/licenses/carried
    mkdir -p "$licences"
    {
        echo "kof's own code is under the MIT licence. This wheel also carries the libraries below."
        echo "GSL is under the GNU GPL, version 3 or later, which so covers the wheel as a whole."
        # shellcheck disable=SC1091
        echo "Their sources are these source packages of $(. /etc/os-release && echo "$PRETTY_NAME"):"
    } >"$licences/README"
    ldd "$1/_kof_prefix/lib/libkof.so.1" | awk '$3 ~ /^\// { print $3 }' | xargs realpath >"$work/used"
    for carried in "$2"/kof.libs/*; do
        # auditwheel adds a hash to the part of a file's name before the first dot.
        name=$(basename "$carried" | sed -E 's/-[0-9a-f]{8}\././')
        file=$(grep -F -m1 "/$name" "$work/used")
        origin=$(copy_licence "$file" "$licences/$name")
        echo "    $name: $origin" >>"$licences/README"
        licence_of "$name" >>"$work/spdx"
    done
    # Installers and scanners read the metadata, which so far names only kof's own licence.
    all=$(echo MIT | sort -u - "$work/spdx" | sed -z 's/\n$//; s/\n/ AND /g')
    sed -i "s/^License: MIT$/License: $all/" "$info/METADATA"
    grep -q '^License: .*GPL' "$info/METADATA"
}

python3 -m build --outdir "$work/plain" .
auditwheel repair --wheel-dir "$work/carrying" "$work"/plain/*.whl
for stage in plain carrying; do
    python3 -m wheel unpack --dest "$work/$stage" "$work/$stage"/*.whl
done
add_licences "$work"/plain/kof-*/ "$work"/carrying/kof-*/
python3 -m wheel pack --dest-dir "$out" "$work"/carrying/kof-*/
cp "$work"/plain/*.tar.gz "$out"
