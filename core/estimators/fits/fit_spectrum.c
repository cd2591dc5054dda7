/* The coefficients of one fit of the lattice, around the start of the orbit. */
#include "design.h"
#include "fit.h"

enum { SPECTRUM_HARMONICS = 5 }; /* unless `harmonics` is given */

static kof_status fit_modes(plan_job *job, const mode_lattice *lattice, const fit_design *design,
                            int clock, mode_table *modes)
{
    const size_t size = lattice_size(lattice);
    double *coefficients = job_scratch(job, 2 * modes->count + design_room(job, design));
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
    return KOF_OK;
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
    /* By default the window holds a little more than one turn of the slowest motion. */
    const bool is_given = options->window > 0;
    const double width = (is_given ? options->window : 1.01) *
                         fundamental_period(tables, clock->clock, task->depends, !is_given);
    fit_design design = {0};
    kof_status status = design_for_lattice(job, &lattice, width / 2, &design);
    if (status == KOF_OK)
        status = fit_modes(job, &lattice, &design, clock->clock, modes);
    design_release(&design);
    return status;
}
