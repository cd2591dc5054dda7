cli_libcli_la_SOURCES += \
	cli/tables/cells.c \
	cli/tables/cells.h \
	cli/tables/columns.c \
	cli/tables/columns.h \
	cli/tables/ecsv.c \
	cli/tables/ecsv.h \
	cli/tables/header.h \
	cli/tables/header_search.c \
	cli/tables/header_search.h \
	cli/tables/header_units.c \
	cli/tables/header_units.h \
	cli/tables/layout.c \
	cli/tables/layout.h \
	cli/tables/line_reader.c \
	cli/tables/line_reader.h \
	cli/tables/number.c \
	cli/tables/number.h \
	cli/tables/row_kinds.c \
	cli/tables/row_kinds.h \
	cli/tables/table_reader.c \
	cli/tables/table_reader.h \
	cli/tables/table_use.c \
	cli/tables/unit_mentions.c \
	cli/tables/unit_mentions.h \
	cli/tables/units.c \
	cli/tables/units.h
