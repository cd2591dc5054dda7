/* The state of an averaged inspiral, for the files that make it up. */
#ifndef KOF_CORE_AVERAGED_H
#define KOF_CORE_AVERAGED_H

#include "legs.h"
#include "placement.h"
#include "rates/grid_choice.h"

typedef struct averaged {
    force_set forces;
    force_group probe; /* has only `kinematics` */
    kof_orbit *orbit;  /* scratch */
    placement body;
    watcher *watcher;
    double direction, tolerance;
    double first_distance;             /* from the separatrix, as a share of it */
    double last_p, last_e, farthest_p; /* where it ends */
    /* A step keeps to one grid, so that its rates are smooth. It is chosen at both ends. */
    grid_choice choice;
    double grid_distance;  /* from the separatrix, as a share of it, where the grid was begun */
    double grid_tolerance; /* away from the separatrix */
    double probes;         /* for narrow features, in all steps so far */
    double longest;        /* for a step that is taken again */
    /* For costly rates. A scout shares all that is pointed to. */
    legs *costly; /* NULL if there are none */
    bool is_scout;
    size_t steps;
    double longest_step, stops[STOPS];
} averaged;

/* From averaged_slopes.c. */
site averaged_site(const averaged *self, const double y[VARIABLES]);

/* The mean rates at y, without the costly ones. */
kof_status averaged_rates(averaged *self, const double y[VARIABLES], grid_use use, mean_rates *mean,
                          char *why);

/* dy/dt in the inspiral's direction, from all rates. */
kof_status averaged_slopes(averaged *self, const double y[VARIABLES], grid_use use,
                           double slopes[VARIABLES], char *why);

/* For flow.force_part. */
kof_status averaged_force_part(void *model, stepper *step, bool is_rough, char *why);

/* From averaged_limits.c. The distance is from the separatrix, as a share of it. The rest are for
 * the inspiral_model. */
double averaged_distance(const averaged *self, const double y[VARIABLES]);
double averaged_margin(const void *model, const double y[VARIABLES]);
int averaged_ending(const void *model, const double y[VARIABLES]);
void averaged_resume(void *model, const stepper *step, double since, double y[VARIABLES]);
void averaged_measure(const void *model, const double y[VARIABLES], double values[STOPS]);
double averaged_share(const void *model, const double y[VARIABLES]);

/* From bands.c. Looks between the nodes of a step for a feature of the rates that changes an
 * element by more than `tolerance`. Writes the time of the first, or infinity. */
kof_status find_hidden_band(averaged *self, const stepper *step, double tolerance, double *since,
                            char *why);

/* From capture.c. Makes the orbit circular or equatorial if a force has all but done so, and then
 * renews setting->force_part. */
kof_status averaged_capture(averaged *self, double y[VARIABLES], step_setting *setting, char *why);

/* From scout.c, a scout_fn whose context is this. */
typedef struct scouting {
    const averaged *model;
    const double *y;
} scouting;
kof_status averaged_scout(void *context, double tolerance, trail *out, char *why);

/* From averaged_rows.c, for inspiral_model.locate. */
kof_status averaged_locate(void *model, const stepper *step, size_t count, const double *since,
                           double (*points)[KOF_POINT_COLUMNS], double *rows, char *why);

#endif
