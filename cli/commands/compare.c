#include <math.h>
#include <string.h>

#include "command.h"

enum { MOST_VALUES = 2000000, METHODS = KOF_MINO_FIT + 1 };

typedef struct {
    bool has_run, is_trusted;
    double setup, per_point; /* seconds */
    double *values;
} trial;

/* Gives a method the settings that it takes. */
static kof_options options_for(const kof_options *given, int method)
{
    kof_options options = {.size = sizeof options, .order = given->order, .wrt = given->wrt};
    if (method >= KOF_T_FIT)
        options = *given;
    if (method == KOF_ANALYTIC) {
        options.harmonics = given->harmonics;
        options.fit_from = given->fit_from;
    }
    options.method = method;
    return options;
}

/* The first point pays for whatever the method prepares for an orbit. */
static kof_status run_trial(context *run, int method, const double *at, trial *out)
{
    const kof_options options = options_for(&run->args.options, method);
    const size_t count = run->args.times.count;
    const double start = seconds();
    kof_plan *plan = NULL;
    kof_status status = kof_plan_create(&plan, 1, &run->functional, &options, run->why);
    if (status == KOF_OK)
        status = kof_derive(plan, run->orbit, run->args.where, 1, at, out->values, NULL, run->why);
    const double prepared = seconds();
    if (status == KOF_OK || status == KOF_UNTRUSTED)
        status =
            kof_derive(plan, run->orbit, run->args.where, count, at, out->values, NULL, run->why);
    out->per_point = (seconds() - prepared) / (double)count;
    out->setup = prepared - start;
    out->is_trusted = status == KOF_OK;
    out->has_run = status == KOF_OK || status == KOF_UNTRUSTED;
    kof_plan_destroy(plan);
    return status;
}

/* The largest difference in one order, over the largest reference value in that order. */
static double residual(const double *values, const double *reference, size_t size, size_t terms,
                       size_t order)
{
    double difference = 0, scale = 0;
    for (size_t i = order; i < size; i += terms) {
        difference = fmax(difference, fabs(values[i] - reference[i]));
        scale = fmax(scale, fabs(reference[i]));
    }
    return scale > 0 ? difference / scale : difference;
}

static int write_trials(context *run, const trial *trials, int reference, size_t size)
{
    table_writer *table = &run->table;
    const size_t terms = (size_t)run->args.options.order + 1;
    uint64_t rows = 0;
    for (int method = KOF_EXACT; method < METHODS; method++)
        rows += trials[method].has_run;
    CHECK(context_start_output(run));
    table_note(table, "reference", method_names[reference]);
    table_narrow_column(table, "method", 8);
    table_narrow_column(table, "trusted", 0);
    table_narrow_column(table, "setup_seconds", 0);
    table_narrow_column(table, "seconds_per_point", 0);
    table_order_columns(table, "residual", run->args.options.order);
    for (size_t i = table->columns - terms; i < table->columns; i++)
        table->width[i] = (int)strlen(table->name[i]);
    table_begin(table, rows);
    for (int method = KOF_EXACT; method < METHODS; method++) {
        const trial *t = &trials[method];
        if (!t->has_run)
            continue;
        table_text(table, method_names[method], (size_t)method);
        table_number(table, t->is_trusted);
        table_rough(table, t->setup);
        table_rough(table, t->per_point);
        for (size_t k = 0; k < terms; k++)
            table_rough(table, residual(t->values, trials[reference].values, size, terms, k));
    }
    table_end(table);
    return 0;
}

static int run_compare(context *run)
{
    CHECK(context_load(run, run->args.operand[0]));
    CHECK(context_check_times(run));
    /* A plan of the most general method shows whether the settings make sense at all. */
    run->args.options.method = KOF_MINO_FIT;
    CHECK(context_plan(run));
    const size_t count = run->args.times.count;
    const size_t per_point = run->descriptor->components * ((size_t)run->args.options.order + 1);
    if (count > MOST_VALUES / per_point)
        return BAD_INPUT("%zu times are too many to compare; the limit here is %zu", count,
                         MOST_VALUES / per_point);
    const size_t size = count * per_point;
    CHECK(context_reserve(run, count + METHODS * size));
    times_fill(&run->args.times, 0, count, run->buffer);

    const int reference = run->descriptor->derivatives ? KOF_EXACT : KOF_MINO_FIT;
    trial trials[METHODS] = {{0}};
    for (int method = run->descriptor->derivatives ? KOF_EXACT : KOF_ANALYTIC; method < METHODS;
         method++) {
        trials[method].values = run->buffer + count + (size_t)method * size;
        const kof_status status = run_trial(run, method, run->buffer, &trials[method]);
        if (method == reference && !trials[method].has_run)
            return report(status, run->why);
        if (!trials[method].has_run)
            say("note: %s is left out: %s", method_names[method], run->why);
    }
    if (reference != KOF_EXACT)
        say("note: %s has no exact derivatives, so the residuals are against mino-fit",
            run->descriptor->name);
    return write_trials(run, trials, reference, size);
}

const command compare_command = {
    .name = "compare",
    .operands = "NAME",
    .groups = TAKES_ORBIT | TAKES_TIMES | TAKES_ORDER | TAKES_WRT | TAKES_SET | TAKES_SETTINGS |
              TAKES_FIT_FROM | TAKES_OUTPUT,
    .summary = "each method's error and cost, side by side",
    .details =
        "A residual is the largest difference from the exact method, divided by the largest\n"
        "value of that order. Give several times, since a derivative can vanish at one.\n",
    .example = "r_cos_theta -a 0.9 -p 6 -e 0.5 -x 0.866 --t 0:200:21 --order 6",
    .run = run_compare,
};
