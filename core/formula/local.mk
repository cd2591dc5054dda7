# Formulas run the kernels of series.h, so they are compiled as a plugin is.
noinst_LTLIBRARIES += core/libformula.la
libkof_la_LIBADD += core/libformula.la
core_libformula_la_CPPFLAGS = $(core_flags)
core_libformula_la_CFLAGS = $(AM_CFLAGS) $(PLUGIN_FLAGS)
core_libformula_la_SOURCES = \
	core/formula/algebra.c \
	core/formula/algebra.h \
	core/formula/builtins.c \
	core/formula/builtins.h \
	core/formula/conditions.c \
	core/formula/conditions.h \
	core/formula/expression.c \
	core/formula/expression.h \
	core/formula/formula.c \
	core/formula/formula.h \
	core/formula/graph.c \
	core/formula/graph.h \
	core/formula/infer.c \
	core/formula/kind.c \
	core/formula/lexer.c \
	core/formula/lexer.h \
	core/formula/record.c \
	core/formula/scope.c \
	core/formula/scope.h \
	core/formula/statements.c
