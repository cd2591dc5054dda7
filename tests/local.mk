# `make installcheck` runs the Python suites on the installed copy.
installcheck-local:
	@for python in $(PYTHON) /usr/bin/python3; do \
		$$python -c 'import pytest, numpy' 2>/dev/null || continue; \
		KOF_PREFIX='$(DESTDIR)$(prefix)' PYTHONDONTWRITEBYTECODE=1 MAKEFLAGS= \
			exec $$python -m pytest -q -rfEs -p no:cacheprovider $(srcdir)/tests; \
	done; \
	echo 'installcheck needs pytest and NumPy; try make installcheck PYTHON=...' >&2; exit 1
