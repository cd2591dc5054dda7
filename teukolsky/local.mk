# The Teukolsky solver: a client of orbits and inspirals.
libkof_la_SOURCES += \
	teukolsky/fluxes/balance.c \
	teukolsky/fluxes/balance.h \
	teukolsky/fluxes/family.c \
	teukolsky/fluxes/family.h \
	teukolsky/fluxes/fluxes.c \
	teukolsky/fluxes/fluxes.h \
	teukolsky/fluxes/forecast.c \
	teukolsky/fluxes/forecast.h \
	teukolsky/fluxes/listing.c \
	teukolsky/fluxes/missing.c \
	teukolsky/fluxes/missing.h \
	teukolsky/fluxes/search.h \
	teukolsky/fluxes/small_elements.c \
	teukolsky/fluxes/small_elements.h \
	teukolsky/fluxes/spectrum.c \
	teukolsky/fluxes/spectrum.h \
	teukolsky/fluxes/sum.c \
	teukolsky/fluxes/sum.h \
	teukolsky/fluxes/tails.c \
	teukolsky/fluxes/tails.h \
	teukolsky/lanes.h \
	teukolsky/modes/aliasing.c \
	teukolsky/modes/aliasing.h \
	teukolsky/modes/harmonics.c \
	teukolsky/modes/harmonics.h \
	teukolsky/modes/kernels.h \
	teukolsky/modes/nodes.c \
	teukolsky/modes/nodes.h \
	teukolsky/modes/radial.h \
	teukolsky/modes/solver.c \
	teukolsky/modes/solver.h \
	teukolsky/team.c \
	teukolsky/team.h \
	teukolsky/waves/amplitudes.c \
	teukolsky/waves/amplitudes.h \
	teukolsky/waves/chebyshev.h \
	teukolsky/waves/choice.c \
	teukolsky/waves/choice.h \
	teukolsky/waves/path.c \
	teukolsky/waves/path.h \
	teukolsky/waves/scaled.c \
	teukolsky/waves/scaled.h \
	teukolsky/waves/storage.c \
	teukolsky/waves/strain.c \
	teukolsky/waves/stretch.h \
	teukolsky/waves/summation.h \
	teukolsky/waves/track.c \
	teukolsky/waves/track.h \
	teukolsky/waves/view.c \
	teukolsky/waves/view.h
kernel_sources += \
	teukolsky/modes/aliasing_kernel.c \
	teukolsky/modes/radial_kernel.c \
	teukolsky/modes/source_kernel.c \
	teukolsky/modes/spheroidal_kernel.c \
	teukolsky/waves/summation_kernel.c
