#include <string.h>

#include "command.h"
#include "output/table_writer.h"

enum { LIST_SIZE = 4096 };

static void append(char *list, const char *word, const char *value)
{
    const size_t used = strlen(list);
    (void)snprintf(list + used, LIST_SIZE - used, "%s%s%s%s", used ? " " : "", word,
                   value ? "=" : "", value ? value : "");
}

static void list_one(void *table_pointer, const char *path, const kof_descriptor *d,
                     const char *problem)
{
    table_writer *table = table_pointer;
    char labels[LIST_SIZE] = "", parameters[LIST_SIZE] = "", number[NUMBER_SIZE];
    if (problem) {
        say("warning: %s%s%s", d ? path : "", d ? ": " : "", problem);
        return;
    }
    for (size_t c = 0; c < d->components; c++)
        append(labels, d->labels[c], NULL);
    for (size_t i = 0; i < d->parameter_count; i++)
        append(parameters, d->parameters[i].name,
               number_format(d->parameters[i].default_value, number));
    const char *const cells[] = {d->name, d->summary, d->derivatives ? "yes" : "no",
                                 labels,  parameters, path};
    /* Text gives each functional a short block, since a row would not fit the screen. */
    for (size_t i = 0; i < table->columns; i++)
        table_text(table, cells[i], 0);
    fputs(table->is_record ? "\n" : "", table->stream);
}

static int run_list(context *run)
{
    static const char *const names[] = {"name",       "summary",    "exact",
                                        "components", "parameters", "file"};
    CHECK(context_start_output(run));
    run->table.is_record = run->args.format == FORMAT_TEXT;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        table_column(&run->table, names[i]);
    table_begin(&run->table, 0);
    CHECK(report(kof_plugins_list(NULL, list_one, &run->table, run->why), run->why));
    table_end(&run->table);
    return 0;
}

const command plugins_list_command = {
    .name = "plugins list",
    .operands = "",
    .groups = TAKES_OUTPUT | TAKES_NO_NPY,
    .summary = "the functionals that can be loaded by name",
    .example = "--format csv",
    .run = run_list,
};
