cli_flags = $(AM_CPPFLAGS) -I$(srcdir)/cli
# With this run-time path the commands work from a prefix that has been moved.
cli_link = -Wl,-rpath,'$(ORIGIN)/../$(libdir:$(exec_prefix)/%=%)'

noinst_LTLIBRARIES += cli/libcli.la
cli_libcli_la_CPPFLAGS = $(cli_flags)
cli_libcli_la_SOURCES = \
	cli/arguments.c \
	cli/arguments.h \
	cli/command.c \
	cli/command.h \
	cli/completion.c \
	cli/completion.h \
	cli/context.c \
	cli/context.h \
	cli/derivatives.c \
	cli/derivatives.h \
	cli/forces.c \
	cli/forces.h \
	cli/functional.c \
	cli/functional.h \
	cli/elements.c \
	cli/elements.h \
	cli/io/cells.c \
	cli/io/cells.h \
	cli/io/columns.c \
	cli/io/columns.h \
	cli/io/layout.c \
	cli/io/layout.h \
	cli/io/line_reader.c \
	cli/io/line_reader.h \
	cli/io/npy_header.c \
	cli/io/npy_header.h \
	cli/io/npy_reader.c \
	cli/io/npy_reader.h \
	cli/io/number.c \
	cli/io/number.h \
	cli/io/output.c \
	cli/io/output.h \
	cli/io/point_table.c \
	cli/io/point_table.h \
	cli/io/sample_columns.c \
	cli/io/sample_records.c \
	cli/io/sample_records.h \
	cli/io/sample_table.c \
	cli/io/sample_table.h \
	cli/io/table_header.c \
	cli/io/table_parts.h \
	cli/io/table_reader.c \
	cli/io/table_reader.h \
	cli/io/table_units.c \
	cli/io/table_use.c \
	cli/io/table_writer.c \
	cli/io/table_writer.h \
	cli/io/times.c \
	cli/io/times.h \
	cli/io/units.c \
	cli/io/units.h \
	cli/io/wide_names.c \
	cli/io/wide_names.h \
	cli/option_values.c \
	cli/options.c \
	cli/options.h \
	cli/report.c \
	cli/report.h \
	cli/settings.c \
	cli/settings.h \
	cli/sweep/journal.c \
	cli/sweep/journal.h \
	cli/sweep/leader.c \
	cli/sweep/ledger.c \
	cli/sweep/ledger.h \
	cli/sweep/orbit_table.c \
	cli/sweep/orbit_table.h \
	cli/sweep/sweep.h \
	cli/sweep/worker.c

bin_PROGRAMS += cli/kof
cli_kof_CPPFLAGS = $(cli_flags)
cli_kof_LDFLAGS = $(cli_link)
cli_kof_LDADD = cli/libcli.la libkof.la -lm
cli_kof_SOURCES = \
	cli/commands/average.c \
	cli/commands/compare.c \
	cli/commands/derive.c \
	cli/commands/fit.c \
	cli/commands/inspiral.c \
	cli/commands/orbit.c \
	cli/commands/plugins_check.c \
	cli/commands/plugins_list.c \
	cli/commands/plugins_new.c \
	cli/commands/points.c \
	cli/commands/rates.c \
	cli/commands/spectrum.c \
	cli/commands/sweep.c \
	cli/commands/trajectory.c \
	cli/conformance.c \
	cli/conformance.h \
	cli/conformance_parts.h \
	cli/conformance_points.c \
	cli/main.c

if HAVE_MPI
bin_PROGRAMS += cli/kof-mpi
cli_kof_mpi_SOURCES = cli/mpi_main.c
cli_kof_mpi_CPPFLAGS = $(cli_flags) $(MPI_CFLAGS)
cli_kof_mpi_LDFLAGS = $(cli_link)
cli_kof_mpi_LDADD = cli/libcli.la libkof.la $(MPI_LIBS) -lm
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
