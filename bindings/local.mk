# pip installs the Python package; see pyproject.toml.
EXTRA_DIST += pyproject.toml \
	bindings/python/kof/__init__.py \
	bindings/python/kof/_abi.py \
	bindings/python/kof/_arguments.py \
	bindings/python/kof/_callback.py \
	bindings/python/kof/_facts.py \
	bindings/python/kof/_fit.py \
	bindings/python/kof/_formula.py \
	bindings/python/kof/_functional.py \
	bindings/python/kof/_geodesic.py \
	bindings/python/kof/_group.py \
	bindings/python/kof/_inspiral.py \
	bindings/python/kof/_labels.py \
	bindings/python/kof/_library.py \
	bindings/python/kof/_locks.py \
	bindings/python/kof/_orbit.py \
	bindings/python/kof/_pickles.py \
	bindings/python/kof/_plan.py \
	bindings/python/kof/_points.py \
	bindings/python/kof/_rates.py \
	bindings/python/kof/_results.py \
	bindings/python/kof/_run.py \
	bindings/python/kof/_search.py \
	bindings/python/kof/_symbols.py \
	bindings/python/kof/_trace.py \
	bindings/python/kof/_track.py \
	bindings/python/kof/_units.py \
	bindings/python/kof/_waveform.py \
	bindings/python/kof/py.typed

# A compiled Fortran module suits only one compiler, so the source is installed.
kofinclude_HEADERS += bindings/fortran/kof.f90

EXTRA_DIST += examples
