cli_libcli_la_SOURCES += \
	cli/tables/cells.c \
	cli/tables/cells.h \
	cli/tables/columns.c \
	cli/tables/columns.h \
	cli/tables/line_reader.c \
	cli/tables/line_reader.h \
	cli/tables/number.c \
	cli/tables/number.h \
	cli/tables/point_table.c \
	cli/tables/point_table.h \
	cli/tables/table_header.c \
	cli/tables/table_parts.h \
	cli/tables/table_reader.c \
	cli/tables/table_reader.h \
	cli/tables/table_units.c \
	cli/tables/table_use.c \
	cli/tables/units.c \
	cli/tables/units.h
