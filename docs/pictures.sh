#!/bin/sh
# Redraws the manual's pictures. It needs the kof command, and a $PYTHON with kof, matplotlib
# and FastEMRIWaveforms.
set -eu
docs=$(cd "$(dirname "$0")" && pwd)
python=${PYTHON:-python3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

sed -n '/^kof waveform/,/strain.npy/p' "$docs/../README.md" | sh
for picture in waveform spectrum dephasing; do
    "$python" "$docs/$picture.py"
done
"$python" "$docs/../examples/python/tidal_resonance.py"
"$python" "$docs/../examples/paper/reproduce.py" .
cp accuracy.png dephasing.png harmonics.png resonance.png spectrum.png waveform.png "$docs"
