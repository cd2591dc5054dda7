libkof_la_SOURCES += \
	core/inspiral/averaged.c \
	core/inspiral/averaged.h \
	core/inspiral/averaged_rows.c \
	core/inspiral/bands.c \
	core/inspiral/capture.c \
	core/inspiral/course.c \
	core/inspiral/course.h \
	core/inspiral/inspiral.c \
	core/inspiral/interpolant.c \
	core/inspiral/interpolant.h \
	core/inspiral/legs.c \
	core/inspiral/legs.h \
	core/inspiral/model.h \
	core/inspiral/osculating.c \
	core/inspiral/placement.c \
	core/inspiral/placement.h \
	core/inspiral/regression.c \
	core/inspiral/regression.h \
	core/inspiral/scout.c \
	core/inspiral/start.c \
	core/inspiral/stepper.c \
	core/inspiral/stepper.h \
	core/inspiral/stops.c \
	core/inspiral/stops.h \
	core/inspiral/watcher.c \
	core/inspiral/watcher.h
