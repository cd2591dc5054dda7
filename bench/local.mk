EXTRA_PROGRAMS = bench/kof-bench
bench_kof_bench_SOURCES = bench/baselines.c bench/bench.c bench/bench.h bench/formulas.c \
	bench/inspirals.c bench/main.c bench/peak.c bench/points.c bench/process.c bench/teukolsky.c
bench_kof_bench_CPPFLAGS = $(AM_CPPFLAGS) $(LAPACKE_CFLAGS)
bench_kof_bench_CFLAGS = $(AM_CFLAGS) -ffp-contract=fast
bench_kof_bench_LDADD = libkof.la $(LAPACKE_LIBS) $(BLAS_LIBS) -lm

# ADOL-C is C++, and a library apart so that the rest needs no C++ compiler.
if HAVE_ADOLC
EXTRA_LTLIBRARIES = bench/libadolcpeer.la
bench_libadolcpeer_la_SOURCES = bench/adolc.cpp
bench_libadolcpeer_la_CPPFLAGS = $(AM_CPPFLAGS) $(ADOLC_CFLAGS)
bench_libadolcpeer_la_LIBADD = $(ADOLC_LIBS)
bench_libadolcpeer_la_LDFLAGS = -avoid-version -rpath $(abs_builddir)/bench
bench_kof_bench_CPPFLAGS += -DHAVE_ADOLC
bench_kof_bench_LDADD += bench/libadolcpeer.la
endif

bench/outsider.so: bench/outsider.c $(kofinclude_HEADERS) $(kofdetail_HEADERS)
	$(AM_V_CC)$(MKDIR_P) bench && $(CC) -shared -fPIC -I$(srcdir)/abi $(PLUGIN_FLAGS) -o $@ \
		$(srcdir)/bench/outsider.c -lm

bench: all bench/kof-bench$(EXEEXT) bench/outsider.so
	OPENBLAS_NUM_THREADS=1 KOF_PLUGIN_PATH=$(abs_builddir)/plugins/.libs bench/kof-bench \
		bench/outsider.so cli/kof \
		`$(PYTHON) -c "import numpy" 2>/dev/null && echo $(PYTHON) $(srcdir)/bench/peers.py`
.PHONY: bench

EXTRA_DIST += bench/outsider.c bench/peers.py bench/requirements.txt
CLEANFILES += bench/kof-bench$(EXEEXT) bench/libadolcpeer.la bench/outsider.so
