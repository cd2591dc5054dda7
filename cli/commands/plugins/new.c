#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "command.h"
#include "templates.h"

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
    int status =
        write_file(source, run->args.force_template ? force_template : functional_template, name);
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
    .groups = TAKES_TEMPLATE | TAKES_OUTPUT | TAKES_NO_NPY,
    .summary = "write a directory NAME in which `make` builds a small plugin, NAME.so",
    .example = "tidal",
    .run = run_new,
};
