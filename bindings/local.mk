# pip installs the Python package; see pyproject.toml.
EXTRA_DIST += pyproject.toml \
	bindings/python/kof/__init__.py \
	bindings/python/kof/_binding/__init__.py \
	bindings/python/kof/_binding/abi.py \
	bindings/python/kof/_binding/arguments.py \
	bindings/python/kof/_binding/facts.py \
	bindings/python/kof/_binding/library.py \
	bindings/python/kof/_binding/locks.py \
	bindings/python/kof/_binding/masks.py \
	bindings/python/kof/_binding/memory.py \
	bindings/python/kof/_binding/pickles.py \
	bindings/python/kof/_binding/progress.py \
	bindings/python/kof/_binding/search.py \
	bindings/python/kof/_binding/units.py \
	bindings/python/kof/_binding/watch.py \
	bindings/python/kof/_functionals/__init__.py \
	bindings/python/kof/_functionals/callback.py \
	bindings/python/kof/_functionals/formula.py \
	bindings/python/kof/_functionals/functional.py \
	bindings/python/kof/_functionals/group.py \
	bindings/python/kof/_functionals/symbols.py \
	bindings/python/kof/_functionals/trace.py \
	bindings/python/kof/_inspirals/__init__.py \
	bindings/python/kof/_inspirals/inspiral.py \
	bindings/python/kof/_inspirals/rates.py \
	bindings/python/kof/_inspirals/run.py \
	bindings/python/kof/_inspirals/times.py \
	bindings/python/kof/_inspirals/track.py \
	bindings/python/kof/_old_names.py \
	bindings/python/kof/_orbits/__init__.py \
	bindings/python/kof/_orbits/geodesic.py \
	bindings/python/kof/_orbits/grid.py \
	bindings/python/kof/_orbits/orbit.py \
	bindings/python/kof/_plans/__init__.py \
	bindings/python/kof/_plans/fit.py \
	bindings/python/kof/_plans/labels.py \
	bindings/python/kof/_plans/plan.py \
	bindings/python/kof/_plans/points.py \
	bindings/python/kof/_plans/results.py \
	bindings/python/kof/_waves/__init__.py \
	bindings/python/kof/_waves/binary.py \
	bindings/python/kof/_waves/emitter.py \
	bindings/python/kof/_waves/fluxes.py \
	bindings/python/kof/_waves/kludge.py \
	bindings/python/kof/_waves/leg.py \
	bindings/python/kof/_waves/model.py \
	bindings/python/kof/_waves/modes.py \
	bindings/python/kof/_waves/path.py \
	bindings/python/kof/_waves/results.py \
	bindings/python/kof/_waves/sky.py \
	bindings/python/kof/_waves/teukolsky.py \
	bindings/python/kof/_waves/waveform.py \
	bindings/python/kof/py.typed

# A compiled Fortran module suits only one compiler, so the source is installed.
kofinclude_HEADERS += bindings/fortran/kof.f90

EXTRA_DIST += examples
