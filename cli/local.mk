cli_flags = $(AM_CPPFLAGS) -I$(srcdir)/cli
# With this run-time path the commands work from a prefix that has been moved.
cli_link = -Wl,-rpath,'$(ORIGIN)/../$(libdir:$(exec_prefix)/%=%)'

noinst_LTLIBRARIES += cli/libcli.la
cli_libcli_la_CPPFLAGS = $(cli_flags)
cli_libcli_la_SOURCES = \
	cli/arguments/arguments.c \
	cli/arguments/arguments.h \
	cli/arguments/elements.c \
	cli/arguments/elements.h \
	cli/arguments/option_values.c \
	cli/arguments/options.c \
	cli/arguments/options.h \
	cli/arguments/times.c \
	cli/arguments/times.h \
	cli/command.c \
	cli/command.h \
	cli/completion.c \
	cli/completion.h \
	cli/output/output.c \
	cli/output/output.h \
	cli/output/report.c \
	cli/output/report.h \
	cli/output/table_writer.c \
	cli/output/table_writer.h \
	cli/program.c \
	cli/program.h \
	cli/run/context.c \
	cli/run/context.h \
	cli/run/context_output.c \
	cli/run/course.c \
	cli/run/course.h \
	cli/run/derivative_table.c \
	cli/run/derivative_table.h \
	cli/run/flux_options.h \
	cli/run/follower.c \
	cli/run/follower.h \
	cli/run/forces.c \
	cli/run/forces.h \
	cli/run/functional.c \
	cli/run/functional.h \
	cli/run/settings.c \
	cli/run/settings.h \
	cli/sweep/crew.c \
	cli/sweep/crew.h \
	cli/sweep/journal.c \
	cli/sweep/journal.h \
	cli/sweep/leader.c \
	cli/sweep/leader.h \
	cli/sweep/ledger.c \
	cli/sweep/ledger.h \
	cli/sweep/orbit_table.c \
	cli/sweep/orbit_table.h \
	cli/sweep/row.c \
	cli/sweep/row.h \
	cli/sweep/sweep.c \
	cli/sweep/sweep.h
include cli/npy/local.mk
include cli/points/local.mk
include cli/samples/local.mk
include cli/tables/local.mk

bin_PROGRAMS += cli/kof
cli_kof_CPPFLAGS = $(cli_flags)
cli_kof_LDFLAGS = $(cli_link)
cli_kof_LDADD = cli/libcli.la libkof.la -lm
cli_kof_SOURCES = \
	cli/commands/average.c \
	cli/commands/compare.c \
	cli/commands/derive.c \
	cli/commands/fit.c \
	cli/commands/fluxes.c \
	cli/commands/inspiral.c \
	cli/commands/modes.c \
	cli/commands/orbit.c \
	cli/commands/plugins/check.c \
	cli/commands/plugins/list.c \
	cli/commands/plugins/new.c \
	cli/commands/plugins/templates.c \
	cli/commands/plugins/templates.h \
	cli/commands/points.c \
	cli/commands/rates.c \
	cli/commands/spectrum.c \
	cli/commands/sweep.c \
	cli/commands/trajectory.c \
	cli/commands/waveform.c \
	cli/conformance/conformance.c \
	cli/conformance/conformance.h \
	cli/conformance/conformance_parts.h \
	cli/conformance/conformance_points.c \
	cli/main.c

if HAVE_MPI
bin_PROGRAMS += cli/kof-mpi
cli_kof_mpi_SOURCES = \
	cli/commands/fluxes.c \
	cli/commands/inspiral.c \
	cli/commands/rates.c \
	cli/commands/sweep.c \
	cli/mpi_main.c
cli_kof_mpi_CPPFLAGS = $(cli_flags) $(MPI_CFLAGS)
cli_kof_mpi_LDFLAGS = $(cli_link)
cli_kof_mpi_LDADD = cli/libcli.la libkof.la $(MPI_LIBS) -lm
endif

# Nothing calls into this file, so it would be left behind in an archive.
cli_kof_SOURCES += cli/blas_threads.c
if HAVE_MPI
cli_kof_mpi_SOURCES += cli/blas_threads.c
endif

# bash-completion loads the file that has the command's name.
completiondir = $(datadir)/bash-completion/completions
completion_DATA = cli/bash/kof
if HAVE_MPI
completion_DATA += cli/bash/kof-mpi
endif
CLEANFILES += $(completion_DATA)

cli/bash/kof cli/bash/kof-mpi: cli/completion.sh
	$(AM_V_GEN)$(MKDIR_P) cli/bash && cat $(srcdir)/cli/completion.sh > $@

EXTRA_DIST += cli/completion.sh tests/cli tests/fuzz
