#include "context.h"

#include <stdlib.h>

#include "arguments/elements.h"
#include "functional.h"

int context_set_orbit(context *run)
{
    const double *numbers = run->args.orbit, *start = numbers + START_ANGLES;
    CHECK(report(kof_orbit_set_elements(run->orbit, numbers[ELEMENT_A], numbers[ELEMENT_P],
                                        numbers[ELEMENT_E], numbers[ELEMENT_X], run->why),
                 run->why));
    return report((run->args.has_mino_start ? kof_orbit_set_mino_start : kof_orbit_set_start)(
                      run->orbit, start[0], start[1], start[2], run->why),
                  run->why);
}

/* Its p is no number at which a user would stop an inspiral. */
int context_set_trial_orbit(context *run)
{
    return report(kof_orbit_set_elements(run->orbit, 0.5, 17.123456789, 0.2, 0.7, run->why),
                  run->why);
}

/* It never stops a call, since Ctrl-C ends the whole process. */
static int32_t show_share(void *run, double share)
{
    if (context_shows_progress(run))
        progress_bar(share);
    return 0;
}

int context_open(context *run)
{
    const arguments *args = &run->args;
    run->table.format = (table_format)args->format;
    run->watch = show_share;
    run->watch_context = run;
    CHECK(context_check_format(run));
    CHECK(report(kof_orbit_create(&run->orbit, run->why), run->why));
    if (!(args->groups & TAKES_ORBIT) || args->has_state || args->orbits || args->end_at > 0)
        return 0;
    CHECK(elements_complete(&run->args));
    return context_set_orbit(run);
}

int context_copy(context *copy, const context *run)
{
    *copy = *run;
    copy->orbit = NULL;
    copy->plan = NULL;
    copy->buffer = NULL;
    copy->out.stream = copy->table.stream = NULL;
    copy->args.options.threads = 1;
    CHECK(report(kof_orbit_create(&copy->orbit, copy->why), copy->why));
    if (run->plan)
        CHECK(context_plan(copy));
    return run->buffer ? context_reserve(copy, run->reserved) : 0;
}

void context_free_copy(context *copy)
{
    free(copy->buffer);
    kof_plan_destroy(copy->plan);
    kof_orbit_destroy(copy->orbit);
}

int context_close(context *run, int status)
{
    if (run->out.stream)
        status = output_close(&run->out, status);
    context_free_copy(run);
    kof_functional_destroy(run->functional);
    free(run->formula);
    forces_free(&run->forces);
    arguments_free(&run->args);
    return status;
}

int context_open_functional(context *run, const char *name)
{
    CHECK(functional_open(name, run->args.output, &run->functional, &run->formula));
    return report(kof_functional_describe(run->functional, &run->descriptor, run->why), run->why);
}

int context_load(context *run, const char *name)
{
    CHECK(context_open_functional(run, name));
    return settings_apply(&run->args, NULL, 1, &run->functional);
}

int context_load_forces(context *run)
{
    const arguments *args = &run->args;
    kof_functional *all[MAX_FORCES + 2];
    size_t count = 0;
    for (; count < args->force_count; count++) {
        CHECK(forces_add(&run->forces, args->forces[count], args->output));
        all[count] = run->forces.functional[count];
    }
    if (args->derived) {
        CHECK(context_open_functional(run, args->derived));
        all[count++] = run->functional;
    }
    return settings_apply(args, run->own_parameters, count, all);
}

static size_t forces_with(const context *run, uint32_t flag)
{
    size_t count = 0;
    for (size_t i = 0; i < run->forces.count; i++)
        count += (run->forces.descriptor[i]->flags & flag) != 0;
    return count;
}

bool context_is_thread_safe(const context *run)
{
    return (!run->descriptor || run->descriptor->flags & KOF_THREAD_SAFE) &&
           forces_with(run, KOF_THREAD_SAFE) == run->forces.count;
}

bool context_is_costly(const context *run)
{
    return run->args.groups & TAKES_FLUXES || forces_with(run, KOF_COSTLY) > 0;
}

int context_plan(context *run)
{
    kof_options *options = &run->args.options;
    if (options->method == KOF_DEFAULT_METHOD)
        options->method = run->descriptor->derivatives ? KOF_EXACT : KOF_MINO_FIT;
    return report(kof_plan_create(&run->plan, 1, &run->functional, options, run->why), run->why);
}

int context_reserve(context *run, size_t count)
{
    free(run->buffer);
    run->buffer = malloc(count * sizeof(double));
    run->reserved = count;
    return run->buffer ? 0 : NO_MEMORY();
}

int context_check_times(context *run)
{
    const time_list *times = &run->args.times;
    const double ends[] = {times->least, times->greatest};
    double unused[2 * KOF_TRAJECTORY_COLUMNS];
    return report(kof_trajectory(run->orbit, run->args.where, times->count > 1 ? 2 : 1, ends,
                                 unused, run->why),
                  run->why);
}
