ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/abi
AM_CFLAGS = -std=c11 $(WARNINGS)

kofincludedir = $(includedir)/kof
kofdetaildir = $(kofincludedir)/detail
kofinclude_HEADERS = abi/kof/inspiral.h abi/kof/kof.h abi/kof/plugin.h abi/kof/series.h \
	abi/kof/teukolsky.h
kofdetail_HEADERS = abi/kof/detail/frame.h abi/kof/detail/kernels.h abi/kof/detail/shake.h \
	abi/kof/detail/tape.h abi/kof/detail/terms.h

noinst_LTLIBRARIES =
bin_PROGRAMS =
EXTRA_DIST = .ci .clang-format .clang-tidy .gitignore autogen.sh LICENSE packaging ruff.toml
CLEANFILES =

# Running the Python suites leaves these in directories that are distributed whole.
dist-hook:
	find $(distdir) \( -name __pycache__ -o -name '.*_cache' -o -name '*.egg-info' \) -prune \
		-exec rm -rf {} +

include core/local.mk
include core/estimators/local.mk
include core/formula/local.mk
include core/rates/local.mk
include core/inspiral/local.mk
include teukolsky/local.mk
include plugins/local.mk
include cli/local.mk
include bindings/local.mk
include docs/local.mk
include tests/local.mk
include bench/local.mk

# These hold installation paths, which are final only when make runs.
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = pkgconfig/kof.pc pkgconfig/kof-plugin.pc
modulefiledir = $(datadir)/modulefiles/kof
modulefile_DATA = pkgconfig/$(PACKAGE_VERSION)
cmakedir = $(libdir)/cmake/kof
cmake_DATA = pkgconfig/kofConfig.cmake pkgconfig/kofConfigVersion.cmake
templates = pkgconfig/kof.pc.in pkgconfig/kof-plugin.pc.in pkgconfig/kofConfig.cmake.in \
	pkgconfig/kofConfigVersion.cmake.in pkgconfig/modulefile.in
EXTRA_DIST += $(templates)
CLEANFILES += $(pkgconfig_DATA) $(cmake_DATA) $(modulefile_DATA)

fill_in = $(AM_V_GEN)$(MKDIR_P) pkgconfig && $(SED) \
	-e 's|@prefix[@]|$(prefix)|g' -e 's|@bindir[@]|$(bindir)|g' -e 's|@libdir[@]|$(libdir)|g' \
	-e 's|@includedir[@]|$(includedir)|g' -e 's|@mandir[@]|$(mandir)|g' \
	-e 's|@version[@]|$(PACKAGE_VERSION)|g' -e 's|@plugin_flags[@]|$(PLUGIN_FLAGS)|g' \
	-e 's|@soname[@]|$(SONAME)|g' -e '/^[a-z]*dir=/s|=$(prefix)/|=$${prefix}/|'

$(pkgconfig_DATA) $(cmake_DATA): $(templates) Makefile
	$(fill_in) $(srcdir)/$@.in > $@
pkgconfig/$(PACKAGE_VERSION): pkgconfig/modulefile.in Makefile
	$(fill_in) $(srcdir)/pkgconfig/modulefile.in > $@
