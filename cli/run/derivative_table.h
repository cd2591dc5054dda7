/* The table of derivatives that derive, fit, sweep, points and inspiral all write. */
#ifndef KOF_CLI_DERIVATIVE_TABLE_H
#define KOF_CLI_DERIVATIVE_TABLE_H

#include "context.h"

/* Computes out and errors as kof_derive does, with its message in run->why. */
typedef kof_status derive_fn(context *run, const void *source, size_t count, const double *at,
                             double *out, double *errors);

typedef struct derivative_source {
    derive_fn *derive;
    const void *source;
    size_t components;
    const char *const *labels;
    size_t batch; /* the times that a call should get, if it has a fixed cost to share; or 0 */
} derivative_source;

/* Some consecutive times with their results, in run->buffer. */
typedef struct derivative_chunk {
    size_t capacity, count;
    double *at, *trajectory, *values;
    double *errors; /* NULL without --errors */
} derivative_chunk;

/* The source for run->plan. */
derivative_source derivatives_of_plan(const context *run);

/* How many points a chunk should hold. */
size_t derivatives_capacity(const context *run, const derivative_source *from);

/* The first sets run->buffer, and the second lays a chunk out in it. */
int derivatives_reserve(context *run, const derivative_source *from);
derivative_chunk derivatives_chunk(const context *run, const derivative_source *from);

/* Fills the chunk from time number `first`; its trajectory only if `with_clocks`. */
kof_status derivatives_compute(context *run, const derivative_source *from, uint64_t first,
                               bool with_clocks, derivative_chunk *chunk);

/* The lines that a point takes: one for each component, or one in all with --wide. */
size_t derivatives_lines(const context *run, const derivative_source *from);

/* The columns after those that place the point, and their cells for one line of a chunk. */
void derivatives_result_columns(context *run, const derivative_source *from);
void derivatives_write_result(context *run, const derivative_source *from,
                              const derivative_chunk *chunk, size_t line);

/* The same after the two clocks. */
void derivatives_columns(context *run, const derivative_source *from);
void derivatives_write(context *run, const derivative_source *from, const derivative_chunk *chunk);

/* npy without --wide is no table but an array (time, component, order), in which any errors follow
 * the derivatives along the last axis. Returns whether that is so, and if it is, shapes run->table.
 */
bool derivatives_shape_array(context *run, const derivative_source *from);
void derivatives_write_array(const context *run, const derivative_source *from,
                             const derivative_chunk *chunk);

/* The whole table for the command's times, in bounded memory. */
int derivatives_stream(context *run, const derivative_source *from);

#endif
