libkof_la_SOURCES += \
	core/inspiral/averaged.c \
	core/inspiral/forces.c \
	core/inspiral/forces.h \
	core/inspiral/inspiral.c \
	core/inspiral/model.h \
	core/inspiral/osculating.c \
	core/inspiral/placement.c \
	core/inspiral/placement.h \
	core/inspiral/rates.c \
	core/inspiral/rates.h \
	core/inspiral/response.c \
	core/inspiral/response.h \
	core/inspiral/sphere.c \
	core/inspiral/sphere.h \
	core/inspiral/stepper.c \
	core/inspiral/stepper.h
