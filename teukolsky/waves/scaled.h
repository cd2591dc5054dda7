/* A path with a source, which gives it a mass ratio and start phases. */
#ifndef KOF_TEUKOLSKY_SCALED_H
#define KOF_TEUKOLSKY_SCALED_H

#include "path.h"

/* Its phases are those of the track over `pace`, plus `first_phase`. */
typedef struct {
    const kof_path *path;
    kof_source source;
    double pace, first_phase[MOTIONS];
} scaled_path;

/* Refuses an unsound source, and times that the path does not cover. */
kof_status scale_path(const kof_path *path, const kof_source *given, size_t count, const double *t,
                      scaled_path *out, char *why);

/* `which` is RADIAL, POLAR or NODAL, and t counts upward from 0. */
double phase_at(const scaled_path *self, const track_step *step, int which, double t);

#endif
