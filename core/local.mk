core_flags = $(AM_CPPFLAGS) -I$(srcdir)/core

lib_LTLIBRARIES = libkof.la
libkof_la_SOURCES = \
	core/blas.c \
	core/blas.h \
	core/bounds.h \
	core/complex_numbers.h \
	core/floats.c \
	core/floats.h \
	core/loader/descriptor.c \
	core/loader/functional.c \
	core/loader/functional.h \
	core/loader/library.c \
	core/loader/library.h \
	core/loader/search.c \
	core/orbit/circle.h \
	core/orbit/conversions.c \
	core/orbit/conversions.h \
	core/orbit/elements.h \
	core/orbit/geodesic.c \
	core/orbit/geodesic.h \
	core/orbit/given.c \
	core/orbit/given.h \
	core/orbit/kernels.h \
	core/orbit/libration.c \
	core/orbit/libration.h \
	core/orbit/motion.h \
	core/orbit/orbit.c \
	core/orbit/orbit.h \
	core/orbit/path.c \
	core/orbit/path.h \
	core/orbit/points.h \
	core/orbit/position.c \
	core/orbit/potential.c \
	core/orbit/potential.h \
	core/orbit/proper_time.c \
	core/orbit/relations.c \
	core/orbit/tables.c \
	core/orbit/tables.h \
	core/plan/average.c \
	core/plan/derive.c \
	core/plan/options.c \
	core/plan/options.h \
	core/plan/plan.c \
	core/plan/plan.h \
	core/plan/promises.c \
	core/plan/promises.h \
	core/plan/records.c \
	core/plan/records.h \
	core/plan/points.c \
	core/plan/samples.c \
	core/plan/share.c \
	core/plan/threads.c \
	core/plan/threads.h \
	core/status.c \
	core/status.h \
	core/vector/arrays.h \
	core/vector/instruction_set.c \
	core/vector/instruction_set.h \
	core/vector/vector.h \
	core/versioning.c \
	core/versioning.h \
	core/worldline/clock.c \
	core/worldline/clock.h \
	core/worldline/evaluator.c \
	core/worldline/evaluator.h \
	core/worldline/instance.c \
	core/worldline/instance.h \
	core/worldline/rows.h \
	core/worldline/trajectory.c
libkof_la_CPPFLAGS = $(core_flags) $(GSL_CFLAGS) $(LAPACKE_CFLAGS)
libkof_la_CFLAGS = $(AM_CFLAGS) -fno-math-errno $(NO_INTERPOSITION)
# The BLAS comes before GSL, so that GSL's slow CBLAS does not take its place.
libkof_la_LIBADD = $(kernel_libraries) $(LAPACKE_LIBS) $(BLAS_LIBS) $(GSL_LIBS) -lm
# A release that adds functions raises the first and the last number, and the soname stays.
libkof_la_LDFLAGS = -version-info 3:0:2 -no-undefined
# The version comes in as a flag, which make cannot see change.
$(libkof_la_OBJECTS): $(top_srcdir)/configure.ac
EXTRA_DIST += abi/libkof.map
if HAVE_VERSION_SCRIPT
libkof_la_LDFLAGS += -Wl,--version-script=$(srcdir)/abi/libkof.map
EXTRA_libkof_la_DEPENDENCIES = abi/libkof.map
else
libkof_la_LDFLAGS += -export-symbols core/libkof.sym
EXTRA_libkof_la_DEPENDENCIES = core/libkof.sym
endif

# The same functions without their versions, for a linker that takes no version script.
CLEANFILES += core/libkof.sym
core/libkof.sym: abi/libkof.map
	$(AM_V_GEN)$(SED) -n 's/^ *\(kof_[a-z0-9_]*\);$$/\1/p' $(srcdir)/abi/libkof.map > $@

# The flags of a plugin that calls libkof. With libkof.la in their place, libtool would link the
# plugin again while it installs, against whichever libkof the prefix held at that moment. The
# loader gives such a plugin the libkof that its host has loaded, by the soname.
calls_libkof = -XCClinker .libs/$(SONAME) -Wl,-rpath,'$(ORIGIN)/..'

# One source, compiled once for each instruction set.
kernel_sources = \
	core/orbit/elements_kernel.c \
	core/orbit/locate_kernel.c \
	core/orbit/path_kernel.c \
	core/vector/array_kernel.c \
	core/worldline/angles_kernel.c \
	core/worldline/clock_kernel.c \
	core/worldline/fields_kernel.c \
	core/worldline/states_kernel.c \
	core/worldline/worldline_kernel.c
kernel_flags = $(AM_CFLAGS) -fno-math-errno -ffp-contract=fast

kernel_libraries = core/libbaseline.la
core_libbaseline_la_SOURCES = $(kernel_sources)
core_libbaseline_la_CPPFLAGS = $(core_flags) -DLANES=2
core_libbaseline_la_CFLAGS = $(kernel_flags)

if HAVE_X86_PATHS
kernel_libraries += core/libavx2.la core/libavx512.la
core_libavx2_la_SOURCES = $(kernel_sources)
core_libavx2_la_CPPFLAGS = $(core_flags) -DLANES=4
core_libavx2_la_CFLAGS = $(kernel_flags) -mavx2 -mfma
core_libavx512_la_SOURCES = $(kernel_sources)
core_libavx512_la_CPPFLAGS = $(core_flags) -DLANES=8
core_libavx512_la_CFLAGS = $(kernel_flags) -mavx512f -mavx512dq -mfma
endif
noinst_LTLIBRARIES += $(kernel_libraries)
