cli_libcli_la_SOURCES += \
	cli/points/point_table.c \
	cli/points/point_table.h
