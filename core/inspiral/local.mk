libkof_la_SOURCES += \
	core/inspiral/averaged.c \
	core/inspiral/inspiral.c \
	core/inspiral/model.h \
	core/inspiral/osculating.c \
	core/inspiral/placement.c \
	core/inspiral/placement.h \
	core/inspiral/start.c \
	core/inspiral/stepper.c \
	core/inspiral/stepper.h
