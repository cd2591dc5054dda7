libkof_la_SOURCES += \
	core/rates/forces.c \
	core/rates/forces.h \
	core/rates/grid_choice.c \
	core/rates/grid_choice.h \
	core/rates/rates.c \
	core/rates/rates.h \
	core/rates/response.c \
	core/rates/response.h \
	core/rates/sphere.c \
	core/rates/sphere.h
