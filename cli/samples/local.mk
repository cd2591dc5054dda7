cli_libcli_la_SOURCES += \
	cli/samples/sample_columns.c \
	cli/samples/sample_records.c \
	cli/samples/sample_records.h \
	cli/samples/sample_table.c \
	cli/samples/sample_table.h \
	cli/samples/wide_names.c \
	cli/samples/wide_names.h
