/* Runs functionals over points: worldline series in, derivatives out. One thread's work space. */
#ifndef KOF_CORE_EVALUATOR_H
#define KOF_CORE_EVALUATOR_H

#include "loader/functional.h"
#include "orbit/orbit.h"

typedef struct evaluator evaluator;

/* For derivatives by `wrt` up to `highest_order`. Calls each functional's `create`. */
kof_status evaluator_create(evaluator **made, size_t count, kof_functional *const *functionals,
                            int highest_order, int wrt, char *why);

void evaluator_destroy(evaluator *self);

/* Writes out[point][component][order + 1]. Order 0 calls `value`, and any other `derivatives`.
 * The points must have been padded for `path`. */
kof_status evaluator_run(evaluator *self, const vector_path *path, const geodesic *shape,
                         const orbit_points *points, int order, double *out, char *why);

/* The same in two steps, for other kinds of points: a kernel fills these states, which have room
 * for a mixed block's motions, with what the KOF_READS bits of evaluator_fields need. */
orbit_states *evaluator_states(evaluator *self);
uint32_t evaluator_fields(const evaluator *self);
kof_status evaluator_apply(evaluator *self, const vector_path *path, int order, double *out,
                           char *why);

/* Sets kof_batch.draw for the runs that follow. Unless it is 0, their fields are shaken too, and
 * their results may be NaN or infinite. */
void evaluator_shake(evaluator *self, size_t draw);

/* Sets kof_batch.effort for the runs that follow. */
void evaluator_set_effort(evaluator *self, const kof_effort *effort);

/* Whether every functional has KOF_MANY_ORBITS. If not, states->orbit must be set. */
bool evaluator_takes_many_orbits(const evaluator *self);

/* The most derivatives of the fields that any functional's value takes. */
int evaluator_extra_terms(const evaluator *self);

/* Names a component for a message, as "functional.label". */
void evaluator_name(const evaluator *self, size_t component, char name[KOF_MESSAGE_SIZE]);

#endif
