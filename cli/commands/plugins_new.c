#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command.h"

/* A ~ stands for the plugin's name, and a | in the Makefile for the pkg-config directory. */
static const char source_template[] =
    "/* A kof functional. Build it with `make`, and try it with\n"
    " *     kof derive ./~.so -a 0.9 -p 6 -e 0.5 -x 0.866 --t 0 --order 4 */\n"
    "#include <kof/series.h>\n"
    "\n"
    "enum { POWER, OBLATE, PARAMETERS };\n"
    "static const kof_parameter parameters[PARAMETERS] = {\n"
    "    /* size, name, help, default, minimum, maximum, flags */\n"
    "    {sizeof(kof_parameter), \"power\", \"the power of R\", -3, -10, 10, 0},\n"
    "    {sizeof(kof_parameter), \"oblate\", \"0 for R = r, 1 for R^2 = Sigma\", 0, 0, 1, 0},\n"
    "};\n"
    "\n"
    "/* f = R^power (3 cos^2 theta - 1) / 2, with R^2 = r^2 + oblate a^2 cos^2 theta.\n"
    " * This one formula gives every derivative. kof/plugin.h lists the other fields, such as\n"
    " * KOF_SIGMA, KOF_UT, KOF_U_X and KOF_ENERGY. */\n"
    "static void formula(kof_frame *at, const void *state)\n"
    "{\n"
    "    (void)state;\n"
    "    kof_series r = kof_field(at, KOF_R), z = kof_field(at, KOF_NZ);\n"
    "    kof_series az = kof_mul(kof_field(at, KOF_SPIN), z); /* a constant is a field too */\n"
    "    kof_series R2 = kof_mix(1, kof_mul(r, r), kof_parameter_value(at, OBLATE), kof_mul(az, "
    "az));\n"
    "    kof_series legendre = kof_shift(kof_scale(kof_mul(z, z), 1.5), -0.5);\n"
    "    kof_put(at, 0, kof_mul(kof_pow(R2, kof_parameter_value(at, POWER) / 2), legendre));\n"
    "}\n"
    "KOF_FORMULA(evaluate, formula)\n"
    "\n"
    "static const char *const labels[] = {\"f\"};\n"
    "static const kof_descriptor descriptor = {\n"
    "    .size = sizeof descriptor,\n"
    "    .name = \"~\",\n"
    "    .summary = \"R^power P_2(cos theta)\",\n"
    "    .labels = labels,\n"
    "    .components = 1,\n"
    "    .depends = KOF_ON_R | KOF_ON_THETA,\n"
    "    .fields = KOF_READS(KOF_R) | KOF_READS(KOF_NZ) | KOF_READS(KOF_SPIN),\n"
    "    .derivatives_used = 0, /* 1 if the formula takes kof_d_dt of a field */\n"
    "    .value = evaluate,\n"
    "    .derivatives = evaluate,\n"
    "    /* KOF_MANY_ORBITS lets different geodesics share a call, and rules out kof_orbit_of. */\n"
    "    .flags = KOF_THREAD_SAFE | KOF_ACCEPTS_T | KOF_PURE | KOF_MANY_ORBITS,\n"
    "    .parameter_count = PARAMETERS,\n"
    "    .parameters = parameters,\n"
    "};\n"
    "KOF_PLUGIN(&descriptor)\n";

static const char makefile_template[] =
    "KOF_CONFIG = PKG_CONFIG_PATH=\"$$PKG_CONFIG_PATH:|\" pkg-config kof-plugin\n"
    "\n"
    "~.so: ~.c\n"
    "\t$(CC) -shared -fPIC $$($(KOF_CONFIG) --cflags) $(CFLAGS) -o $@ ~.c $$($(KOF_CONFIG) "
    "--libs)\n"
    "\n"
    "check: ~.so\n"
    "\tkof plugins check ./~.so\n"
    "\n"
    "clean:\n"
    "\trm -f ~.so\n"
    "\n"
    ".PHONY: check clean\n";

/* The pkg-config files are installed beside the library that this command runs on. */
static void put_pkgconfig_directory(FILE *stream)
{
    Dl_info library;
    char path[PATH_MAX];
    if (dladdr(kof_version(), &library) && realpath(library.dli_fname, path))
        fprintf(stream, "%.*s/pkgconfig", (int)(strrchr(path, '/') - path), path);
}

static int write_file(const char *path, const char *template, const char *name)
{
    output out;
    CHECK(output_open(&out, path));
    for (const char *c = template; *c; c++) {
        if (*c == '~')
            fputs(name, out.stream);
        else if (*c == '|' && template == makefile_template)
            put_pkgconfig_directory(out.stream);
        else
            fputc(*c, out.stream);
    }
    return output_close(&out, 0);
}

static int run_new(context *run)
{
    enum { LONGEST = 100 };
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    const char *name = run->args.operand[0];
    char source[2 * LONGEST + 8], makefile[2 * LONGEST + 8];
    if (!*name || *name == '-' || name[strspn(name, allowed)] || strlen(name) > LONGEST)
        return BAD_INPUT("'%s' cannot name a plugin; use up to %d letters, digits, '_' and '-'",
                         name, LONGEST);
    if (mkdir(name, 0777) != 0)
        return BAD_INPUT("cannot make the directory %s: %s", name, strerror(errno));
    (void)snprintf(source, sizeof source, "%s/%s.c", name, name);
    (void)snprintf(makefile, sizeof makefile, "%s/Makefile", name);
    int status = write_file(source, source_template, name);
    if (!status)
        status = write_file(makefile, makefile_template, name);
    if (status) {
        unlink(source);
        rmdir(name);
        return status;
    }
    CHECK(context_start_output(run));
    run->table.is_record = true;
    table_column(&run->table, "source");
    table_column(&run->table, "makefile");
    table_begin(&run->table, 1);
    table_text(&run->table, source, 0);
    table_text(&run->table, makefile, 0);
    table_end(&run->table);
    return 0;
}

const command plugins_new_command = {
    .name = "plugins new",
    .operands = "NAME",
    .groups = TAKES_OUTPUT | TAKES_NO_NPY,
    .summary = "write a directory NAME in which `make` builds a small plugin, NAME.so",
    .example = "tidal",
    .run = run_new,
};
