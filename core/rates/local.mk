libkof_la_SOURCES += \
	core/rates/costly.c \
	core/rates/costly.h \
	core/rates/forces.c \
	core/rates/forces.h \
	core/rates/given.c \
	core/rates/given.h \
	core/rates/grid_choice.c \
	core/rates/grid_choice.h \
	core/rates/orbit_rates.c \
	core/rates/orbit_rates.h \
	core/rates/rates.c \
	core/rates/rates.h \
	core/rates/refinement.c \
	core/rates/refinement.h \
	core/rates/response.c \
	core/rates/response.h \
	core/rates/sphere.c \
	core/rates/sphere.h
