# The built-in plugins get the flags that kof-plugin.pc gives to everyone, and only the public headers.
PLUGIN_FLAGS = -O2 -ffp-contract=fast -fno-math-errno
plugin_link = -module -avoid-version -shared -no-undefined -export-symbols-regex '^kof_plugin_entry$$'

plugindir = $(libdir)/kof
plugin_LTLIBRARIES = plugins/flux.la plugins/multipoles.la plugins/positions.la \
	plugins/r_cos_theta.la plugins/strain.la

plugins_flux_la_SOURCES = plugins/flux.c plugins/moments.h
plugins_flux_la_CFLAGS = $(AM_CFLAGS) $(PLUGIN_FLAGS)
plugins_flux_la_LDFLAGS = $(plugin_link) -lm
plugins_multipoles_la_SOURCES = plugins/multipoles.c plugins/moments.h
plugins_multipoles_la_CFLAGS = $(AM_CFLAGS) $(PLUGIN_FLAGS)
plugins_multipoles_la_LDFLAGS = $(plugin_link) -lm
plugins_positions_la_SOURCES = plugins/positions.c
plugins_positions_la_CFLAGS = $(AM_CFLAGS) $(PLUGIN_FLAGS)
plugins_positions_la_LDFLAGS = $(plugin_link) -lm
plugins_r_cos_theta_la_SOURCES = plugins/r_cos_theta.c
plugins_r_cos_theta_la_CFLAGS = $(AM_CFLAGS) $(PLUGIN_FLAGS)
plugins_r_cos_theta_la_LDFLAGS = $(plugin_link) -lm
plugins_strain_la_SOURCES = plugins/strain.c plugins/moments.h
plugins_strain_la_CFLAGS = $(AM_CFLAGS) $(PLUGIN_FLAGS)
plugins_strain_la_LDFLAGS = $(plugin_link) -lm

