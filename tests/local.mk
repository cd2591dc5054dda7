# On a busy machine OpenBLAS's threads wait for one another for minutes.
one_blas_thread = OPENBLAS_NUM_THREADS=$${OPENBLAS_NUM_THREADS:-1}

# `make check` runs the library's suites on the build tree, once for each vector path.
if HAVE_CHECK
check_PROGRAMS = tests/library/suites
tests_library_suites_SOURCES = \
	tests/library/allocation.c \
	tests/library/callbacks.c \
	tests/library/costly.c \
	tests/library/domain.c \
	tests/library/endings.c \
	tests/library/error_bars.c \
	tests/library/error_bars.h \
	tests/library/estimators.c \
	tests/library/exact.c \
	tests/library/fluxes.c \
	tests/library/formula_hosts.c \
	tests/library/formula_support.h \
	tests/library/formulas.c \
	tests/library/given_rates.c \
	tests/library/guest.c \
	tests/library/heap.c \
	tests/library/heap.h \
	tests/library/imperfect.c \
	tests/library/inspiral_support.h \
	tests/library/inspirals.c \
	tests/library/loader.c \
	tests/library/main.c \
	tests/library/modes.c \
	tests/library/narrow.c \
	tests/library/orbits.c \
	tests/library/paths.c \
	tests/library/plugin_files.c \
	tests/library/plugin_files.h \
	tests/library/points.c \
	tests/library/promises.c \
	tests/library/rates.c \
	tests/library/reference.c \
	tests/library/refusals.c \
	tests/library/samples.c \
	tests/library/series.c \
	tests/library/sizes.c \
	tests/library/small_stack.h \
	tests/library/spectra.c \
	tests/library/starts.c \
	tests/library/suites.h \
	tests/library/support.c \
	tests/library/support.h \
	tests/library/table.c \
	tests/library/table.h \
	tests/library/tape.c \
	tests/library/teukolsky_support.h \
	tests/library/threads.c \
	tests/library/traps.h \
	tests/library/trust.c \
	tests/library/waves.c \
	tests/library/wronskian.c
tests_library_suites_CPPFLAGS = $(AM_CPPFLAGS) -iquote $(srcdir)/core $(CHECK_CFLAGS) \
	-DTESTS_SOURCE='"$(abs_srcdir)/tests/library"' -DTOP_BUILD='"$(abs_builddir)"'
tests_library_suites_LDADD = libkof.la $(CHECK_LIBS) -lm

# Without -rpath, libtool would make an archive of a module that is not installed.
check_LTLIBRARIES = tests/library/relay.la
tests_library_relay_la_SOURCES = tests/library/relay_plugin.c
tests_library_relay_la_LDFLAGS = -module -avoid-version -rpath '$(abs_builddir)'

# A locale with decimal commas. Where it cannot be made, its test is skipped.
tests/library/locales:
	$(AM_V_GEN)$(MKDIR_P) $@ && { localedef -i de_DE -f ISO-8859-1 $@/de_DE || true; }

# Builds what the suites need, which does not include the command.
suites: $(plugin_LTLIBRARIES) $(check_PROGRAMS) $(check_LTLIBRARIES) tests/library/locales
run_suites = $(one_blas_thread) KOF_PLUGIN_PATH='$(abs_builddir)/plugins/.libs' tests/library/suites

check-local: all-am suites
	$(run_suites)

quick-suites: suites
	KOF_SIMD= CK_INCLUDE_TAGS='$(quick_suites)' $(run_suites)
else
check-local quick-suites:
	@echo 'make check needs the Check framework; install it and run configure again' >&2; exit 1
endif

clean-local: clean-tests
.PHONY: clean-tests
clean-tests:
	rm -rf tests/library/locales tests/staged

# Runs pytest on the $$tests, for the copy in $$copy.
run_pytest = for python in $(PYTHON) /usr/bin/python3; do \
		$$python -c 'import pytest, numpy' 2>/dev/null || continue; \
		$(one_blas_thread) KOF_PREFIX="$$copy" PYTHONDONTWRITEBYTECODE=1 MAKEFLAGS= \
			exec $$python -m pytest -q -rfEs -p no:cacheprovider $$tests; \
	done; \
	echo 'these tests need pytest and NumPy; give make a PYTHON=... that has them' >&2; exit 1

# `make installcheck` runs the Python suites on the installed copy.
installcheck-local:
	@copy='$(DESTDIR)$(prefix)' tests='$(srcdir)/tests'; $(run_pytest)

# `make quickcheck` runs those that take a few seconds each, on the widest vector path alone. It
# installs a copy for them in the build tree.
quick_suites = reference orbits exact points endings given_rates promises modes fluxes paths \
	series tape formula_hosts estimators samples spectra waves refusals loader callbacks sizes threads
quick_pytests = \
	$(srcdir)/tests/cli/test_cli_columns.py \
	$(srcdir)/tests/cli/test_cli_commands.py \
	$(srcdir)/tests/cli/test_cli_failures.py \
	$(srcdir)/tests/cli/test_cli_formulas.py \
	$(srcdir)/tests/cli/test_cli_orbits.py \
	$(srcdir)/tests/cli/test_cli_points.py \
	$(srcdir)/tests/manual/test_links.py \
	$(srcdir)/tests/python/test_points.py \
	$(srcdir)/tests/python/test_python_formulas.py \
	$(srcdir)/tests/python/test_python_misuse.py \
	$(srcdir)/tests/python/test_python_objects.py \
	$(srcdir)/tests/python/test_python_results.py

.PHONY: suites quickcheck quick-suites quick-pytests
quickcheck: quick-suites quick-pytests
quick-pytests: all-am
	@$(MAKE) $(AM_MAKEFLAGS) install DESTDIR='$(abs_builddir)/tests/staged' >/dev/null
	@copy='$(abs_builddir)/tests/staged$(prefix)' tests='$(quick_pytests)'; $(run_pytest)

# Whole directories, since nothing is built in them.
EXTRA_DIST += \
	quickstart.sh \
	tests/abi \
	tests/cli \
	tests/conftest.py \
	tests/examples \
	tests/fuzz \
	tests/hosts \
	tests/library/make_reference.py \
	tests/library/reference.txt \
	tests/manual \
	tests/packaging \
	tests/python \
	tests/reference \
	tests/requirements.txt \
	tests/skipped.awk \
	tests/wheel
