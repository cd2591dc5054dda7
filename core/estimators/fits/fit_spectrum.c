/* The coefficients of one fit of the lattice, around the start of the orbit. */
#include <float.h>
#include <math.h>

#include "design.h"
#include "estimators/trust.h"
#include "fit.h"

enum { SPECTRUM_HARMONICS = 5 }; /* unless `harmonics` is given */

/* By default the window holds a little more than one turn of the slowest motion, as the paper's. */
#define SPECTRUM_WINDOW 1.01

/* With about as many modes as samples, a fit can pass through them all and still stray in between.
 * So it is tried at other points, one of which is the start. Steps of the golden ratio spread
 * them evenly, and keep them off the samples. */
enum { TRIALS = 17 };

static kof_status review(plan_job *job, const mode_lattice *lattice, const fit_design *design,
                         int clock, const double *coefficients, double *room)
{
    const size_t size = lattice_size(lattice), components = job->task->components;
    double times[TRIALS], *peak = room + TRIALS * components, *kin = peak + components;
    for (size_t i = 0; i < TRIALS; i++)
        times[i] = design->half_width * remainder((double)i * (sqrt(5) - 1), 2);
    located_points found;
    orbit_follow(job->orbit, job->path, &job->orbit->timing->line[clock], TRIALS, times, &found);
    TRY(job_sample(job, &found.points, 0, room, NULL));
    for (size_t c = 0; c < components; c++) {
        peak[c] = DBL_MIN;
        for (size_t i = 0; i < TRIALS; i++)
            peak[c] = larger(peak[c], fabs(room[i * components + c]));
    }
    task_kin_sizes(job->task, peak, kin);
    for (size_t mode = size / 2; mode < size; mode++) {
        int index[MOTIONS];
        const double omega = lattice_mode(lattice, mode, index), pair = mode == size / 2 ? 1 : 2;
        for (size_t i = 0; i < TRIALS; i++) {
            const double cosine = pair * cos(omega * times[i]), sine = pair * sin(omega * times[i]);
            const double *z = coefficients + 2 * mode;
            for (size_t c = 0; c < components; c++, z += 2 * size)
                room[i * components + c] -= z[0] * cosine + z[1] * sine;
        }
    }
    for (size_t c = 0; c < components; c++) {
        double miss = 0;
        for (size_t i = 0; i < TRIALS; i++)
            miss = larger(miss, fabs(room[i * components + c]));
        if (peak[c] + miss > ROUNDING_SHARE * kin[c])
            TRY(modes_review(job, c, miss / peak[c],
                             "the fit needs more harmonics or points, or a narrower window"));
    }
    return KOF_OK;
}

static kof_status fit_modes(plan_job *job, const mode_lattice *lattice, const fit_design *design,
                            int clock, mode_table *modes)
{
    const size_t size = lattice_size(lattice);
    double *coefficients = job_scratch(job, 2 * modes->count + design_room(job, design) +
                                                (TRIALS + 2) * job->task->components);
    if (!coefficients)
        return OUT_OF_MEMORY(job->why);
    fit_window window;
    TRY(design_sample(job, design, &job->orbit->timing->line[clock], design->half_width,
                      coefficients + 2 * modes->count, &window));
    TRY(lattice_coefficients(lattice, &window, coefficients, job->why));
    for (size_t i = 0; i < modes->count; i++) {
        int index[MOTIONS];
        const double omega = lattice_mode(lattice, i % size, index);
        modes_put(modes, i, i / size, index, omega, coefficients[2 * i], coefficients[2 * i + 1]);
    }
    return review(job, lattice, design, clock, coefficients, coefficients + 2 * modes->count);
}

kof_status fit_spectrum(const fit_clock *clock, plan_job *job, mode_table *modes)
{
    const plan_task *task = job->task;
    const kof_options *options = &task->options;
    const orbit_tables *tables = &job->orbit->timing->tables;
    const mode_lattice lattice =
        lattice_of(tables, clock->clock, task->depends,
                   options->harmonics ? options->harmonics : SPECTRUM_HARMONICS);
    TRY(modes_reserve(modes, task->components * lattice_size(&lattice), job->why));
    if (!modes->rows)
        return KOF_OK;
    const bool is_given = options->window > 0;
    const double width = (is_given ? options->window : SPECTRUM_WINDOW) *
                         fundamental_period(tables, clock->clock, task->depends, !is_given);
    fit_design design = {0};
    kof_status status = design_for_lattice(job, &lattice, width / 2, &design);
    if (status == KOF_OK)
        status = fit_modes(job, &lattice, &design, clock->clock, modes);
    design_release(&design);
    return status;
}
