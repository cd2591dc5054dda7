#include "course.h"

#include <math.h>
#include <string.h>

#include "output/table_writer.h"

kof_inspiral_options course_options(const context *run, int kind)
{
    const arguments *args = &run->args;
    return (kof_inspiral_options){.size = sizeof(kof_inspiral_options),
                                  .kind = kind,
                                  .tolerance = args->tolerance,
                                  .longest_step = args->longest_step,
                                  .backward = args->times.least < 0,
                                  .stop_p = args->stop_p,
                                  .stop_frequency = args->stop_frequency,
                                  .threads = args->options.threads,
                                  .watch = run->watch,
                                  .watch_context = run->watch_context};
}

int course_check_forces(context *run, int kind)
{
    const kof_inspiral_options options = course_options(run, kind);
    kof_inspiral *trial = NULL;
    CHECK(context_set_trial_orbit(run));
    const kof_status status = kof_inspiral_create(&trial, run->orbit, run->forces.count,
                                                  run->forces.functional, &options, run->why);
    kof_inspiral_destroy(trial);
    /* A force may well fail on an orbit that is not in the table. */
    return status == KOF_INVALID ? report(status, run->why) : 0;
}

int course_find_start(context *run)
{
    arguments *args = &run->args;
    double *orbit = args->orbit;
    char p[NUMBER_SIZE];
    if (args->end_at == 0)
        return 0;
    kof_inspiral_options options = course_options(run, KOF_AVERAGED);
    options.backward = 0;
    CHECK(report(kof_inspiral_find_start(orbit[ELEMENT_A], orbit[ELEMENT_E], orbit[ELEMENT_X],
                                         args->end_at, run->forces.count, run->forces.functional,
                                         &options, &orbit[ELEMENT_P], run->why),
                 run->why));
    say("note: the averaged inspiral from p = %s ends at t = %.10g",
        number_format(orbit[ELEMENT_P], p), args->end_at);
    return context_set_orbit(run);
}

void course_warn(const kof_progress *reached, char said[KOF_MESSAGE_SIZE])
{
    if (!reached->warning || strncmp(reached->warning, said, KOF_MESSAGE_SIZE - 1) == 0)
        return;
    (void)snprintf(said, KOF_MESSAGE_SIZE, "%s", reached->warning);
    say("warning: %s", said);
}

void course_tell_ending(const kof_progress *reached, const double elements[3])
{
    if (isnan(elements[0]))
        say("the inspiral stops at t = %.10g: %s", reached->t, reached->reason);
    else
        say("the inspiral stops at t = %.10g: %s; there p = %.10g, e = %.10g and x = %.10g",
            reached->t, reached->reason, elements[0], elements[1], elements[2]);
}
