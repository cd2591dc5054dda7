/* Which modes a stretch of an inspiral needs.
 *
 * The strain's power over the sphere is the sum of |2 Z / omega^2|^2. Each mode's share of it is
 * surveyed on the orbits at the stretch's two ends and its middle. The weakest modes are then left
 * out, as many as `lost_power` allows on each of the three. Modes near that threshold get a weight
 * between 0 and 1, so that a waveform is smooth in its parameters.
 *
 * Of a mode and its mirror image, only the one is listed whose first index among j, m and n that is
 * not 0 is positive. */
#ifndef KOF_TEUKOLSKY_CHOICE_H
#define KOF_TEUKOLSKY_CHOICE_H

#include "teukolsky/team.h"

enum { SURVEYS = 3 };

typedef struct surveyed_mode {
    int16_t l, m, j;
    int32_t n;
    double share;
} surveyed_mode;

/* The modes are in the order of m, j, n and l. */
typedef struct survey {
    surveyed_mode *modes;
    size_t count, capacity;
    double frequency[MOTIONS]; /* as in orbit_source */
} survey;

typedef struct chosen_mode {
    int l, m, j, n;
    double share, weight; /* the share is the greatest of the three */
} chosen_mode;

typedef struct choice {
    chosen_mode *modes; /* in the same order */
    size_t count;
} choice;

/* Each leaves memory in `out` that the caller frees, whatever the status. */
kof_status survey_orbit(team *all, const kof_orbit *orbit, double lost_power, double most_modes,
                        survey *out, char *why);
kof_status choose_modes(const survey surveys[SURVEYS], double lost_power, choice *out, char *why);

#endif
