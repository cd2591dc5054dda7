cli_libcli_la_SOURCES += \
	cli/tables/cells.c \
	cli/tables/cells.h \
	cli/tables/column_units.c \
	cli/tables/columns.c \
	cli/tables/columns.h \
	cli/tables/ecsv.c \
	cli/tables/header.h \
	cli/tables/header_search.c \
	cli/tables/header_units.c \
	cli/tables/line_reader.c \
	cli/tables/line_reader.h \
	cli/tables/number.c \
	cli/tables/number.h \
	cli/tables/row_kinds.c \
	cli/tables/table_reader.c \
	cli/tables/table_reader.h \
	cli/tables/units.c \
	cli/tables/units.h
