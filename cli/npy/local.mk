cli_libcli_la_SOURCES += \
	cli/npy/npy_header.c \
	cli/npy/npy_header.h \
	cli/npy/npy_reader.c \
	cli/npy/npy_reader.h
