#!/bin/sh
# Redraws the manual's pictures. It needs the kof command, and a $PYTHON with kof and matplotlib.
set -eu
docs=$(cd "$(dirname "$0")" && pwd)
python=${PYTHON:-python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

sed -n '/^kof inspiral/,/strain.npy/p' "$docs/../README.md" | sh
"$python" "$docs/waveform.py"
"$python" "$docs/../examples/python/tidal_resonance.py"
"$python" "$docs/../examples/paper/reproduce.py" .
cp accuracy.png harmonics.png resonance.png waveform.png "$docs"
