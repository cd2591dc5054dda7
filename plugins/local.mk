# The built-in plugins get the flags that kof-plugin.pc gives to everyone, and only the public headers.
PLUGIN_FLAGS = -O2 -ffp-contract=fast -fno-math-errno
plugin_link = -module -avoid-version -shared -no-undefined -export-symbols-regex '^kof_plugin_entry$$' -lm

plugin_compile = $(AM_CFLAGS) $(PLUGIN_FLAGS)

plugindir = $(libdir)/kof
plugin_LTLIBRARIES = \
	plugins/boyer_lindquist.la \
	plugins/current_octupole.la \
	plugins/current_quadrupole.la \
	plugins/flux.la \
	plugins/harmonic_position.la \
	plugins/mass_hexadecapole.la \
	plugins/mass_octupole.la \
	plugins/mass_quadrupole.la \
	plugins/r_cos_theta.la \
	plugins/radiation_reaction.la \
	plugins/strain.la \
	plugins/teukolsky.la
noinst_HEADERS = plugins/body.h plugins/comoving.h plugins/moments.h plugins/multipole.h \
	plugins/polynomial.h plugins/tensors.h

plugins_boyer_lindquist_la_CFLAGS = $(plugin_compile)
plugins_boyer_lindquist_la_LDFLAGS = $(plugin_link)
plugins_current_octupole_la_CFLAGS = $(plugin_compile)
plugins_current_octupole_la_LDFLAGS = $(plugin_link)
plugins_current_quadrupole_la_CFLAGS = $(plugin_compile)
plugins_current_quadrupole_la_LDFLAGS = $(plugin_link)
plugins_flux_la_CFLAGS = $(plugin_compile)
plugins_flux_la_LDFLAGS = $(plugin_link)
plugins_harmonic_position_la_CFLAGS = $(plugin_compile)
plugins_harmonic_position_la_LDFLAGS = $(plugin_link)
plugins_mass_hexadecapole_la_CFLAGS = $(plugin_compile)
plugins_mass_hexadecapole_la_LDFLAGS = $(plugin_link)
plugins_mass_octupole_la_CFLAGS = $(plugin_compile)
plugins_mass_octupole_la_LDFLAGS = $(plugin_link)
plugins_mass_quadrupole_la_CFLAGS = $(plugin_compile)
plugins_mass_quadrupole_la_LDFLAGS = $(plugin_link)
plugins_r_cos_theta_la_CFLAGS = $(plugin_compile)
plugins_r_cos_theta_la_LDFLAGS = $(plugin_link)
plugins_radiation_reaction_la_CFLAGS = $(plugin_compile)
plugins_radiation_reaction_la_LDFLAGS = $(plugin_link)
plugins_strain_la_CFLAGS = $(plugin_compile)
plugins_strain_la_LDFLAGS = $(plugin_link)
plugins_teukolsky_la_CFLAGS = $(plugin_compile)
plugins_teukolsky_la_LDFLAGS = $(plugin_link) $(calls_libkof)
EXTRA_plugins_teukolsky_la_DEPENDENCIES = libkof.la
