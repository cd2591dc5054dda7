#include "follower.h"

#include <math.h>
#include <string.h>

#include "course.h"

typedef struct {
    context *run;
    chunk_writer *write;
    kof_inspiral *inspiral;
    kof_progress reached;
    derivative_chunk chunk;
    uint64_t written, lines; /* times, and what npy counts for them */
    double last_time;        /* that has been written */
    double asked;            /* the last time of the call */
    kof_status status;       /* of the last call; its message is in run->why */
    char warning[KOF_MESSAGE_SIZE];
} follower;

static size_t numbers_for_each_time(const context *run)
{
    return run->plan ? run->descriptor->components * ((size_t)run->args.options.order + 1)
                     : KOF_INSPIRAL_COLUMNS;
}

int follower_reserve(context *run)
{
    enum { ROWS_AT_ONCE = 1024 };
    size_t capacity = ROWS_AT_ONCE;
    if (run->plan) {
        const derivative_source source = derivatives_of_plan(run);
        capacity = derivatives_capacity(run, &source);
    }
    return context_reserve(run, capacity * (1 + numbers_for_each_time(run)));
}

/* The length of the run, or 0 if that is not known. */
static double span_of(const arguments *args)
{
    return args->is_open_ended ? 0 : fmax(args->times.greatest, -args->times.least);
}

static void show_time(const follower *self, double t)
{
    const double most = 1e19; /* fits 64 bits */
    const double span = span_of(&self->run->args);
    if (context_shows_progress(self->run))
        progress((uint64_t)fmin(fabs(t), most), (uint64_t)fmin(span, most), "M");
}

/* Under costly rates one step takes long, so the library's guess is shown. It is a share of one
 * call, which may ask for only some of the times. */
static int32_t show_guess(void *follower_pointer, double share)
{
    const follower *self = follower_pointer;
    const double span = span_of(&self->run->args);
    if (context_shows_progress(self->run))
        progress_bar(span > 0 ? share * fabs(self->asked) / span : share);
    return 0;
}

static int start(follower *self, int kind)
{
    context *run = self->run;
    const force_list *forces = &run->forces;
    kof_inspiral_options options = course_options(run, kind);
    if (!run->row) { /* in a sweep, the watch is the crew's */
        options.watch = context_is_costly(run) ? show_guess : NULL;
        options.watch_context = self;
    }
    const size_t capacity = run->reserved / (1 + numbers_for_each_time(run));
    self->chunk = (derivative_chunk){.capacity = capacity, .at = run->buffer};
    *(run->plan ? &self->chunk.values : &self->chunk.trajectory) = run->buffer + capacity;
    CHECK(report(run->args.has_state
                     ? kof_inspiral_create_at(&self->inspiral, run->args.state, forces->count,
                                              forces->functional, &options, run->why)
                     : kof_inspiral_create(&self->inspiral, run->orbit, forces->count,
                                           forces->functional, &options, run->why),
                 run->why));
    return report(kof_inspiral_progress(self->inspiral, &self->reached, run->why), run->why);
}

/* Rows may be far apart, so each goes out at once. */
static int write_chunk(follower *self)
{
    context *run = self->run;
    const derivative_chunk *chunk = &self->chunk;
    if (!chunk->count)
        return 0;
    context_make_way(run);
    const size_t lines = self->write(run, chunk);
    self->written += chunk->count;
    self->lines += chunk->count * lines;
    self->last_time = chunk->at[chunk->count - 1];
    if (run->row)
        return context_check_held(run, self->written, lines);
    (void)fflush(run->out.stream);
    return output_check(&run->out);
}

/* Asks for the first `count` times of the chunk, and writes those that it gets. */
static int advance(follower *self, size_t count, size_t most_steps)
{
    context *run = self->run;
    derivative_chunk *chunk = &self->chunk;
    char why[KOF_MESSAGE_SIZE];
    self->asked = chunk->at[count - 1];
    self->status =
        kof_inspiral_advance(self->inspiral, count, chunk->at, most_steps, chunk->trajectory,
                             run->plan, chunk->values, &chunk->count, run->why);
    if (self->status == KOF_UNTRUSTED)
        CHECK(report(self->status, run->why));
    CHECK(report(kof_inspiral_progress(self->inspiral, &self->reached, why), why));
    if (run->args.is_open_ended && chunk->count && chunk->at[0] == LATEST_TIME)
        return FAILURE("under these forces the inspiral never ends; give --t LIST");
    course_warn(&self->reached, self->warning);
    return write_chunk(self);
}

/* The chunk's times from the next one that is not written. Returns their number. */
static size_t fill_times(follower *self)
{
    const time_list *times = &self->run->args.times;
    const uint64_t left = times->count - self->written;
    const size_t count = left < self->chunk.capacity ? (size_t)left : self->chunk.capacity;
    times_fill(times, self->written, count, self->chunk.at);
    return count;
}

/* Goes on until the times, the inspiral or a force give out. */
static int stream(follower *self)
{
    enum { MOST_STEPS = 64 };
    const double patience = 0.02; /* seconds for one call, whatever a step costs */
    size_t steps = 1;
    bool is_over = false;
    while (self->written < self->run->args.times.count && !is_over) {
        const size_t count = fill_times(self);
        const double began = seconds();
        CHECK(advance(self, count, steps));
        is_over = self->status > KOF_UNTRUSTED || (self->reached.ending && !self->chunk.count);
        steps = seconds() - began > patience ? 1 : steps < MOST_STEPS ? 2 * steps : steps;
        if (self->chunk.count == count)
            show_time(self, self->last_time);
        else if (!context_is_costly(self->run))
            show_time(self, self->reached.t);
    }
    return 0;
}

static int pad(follower *self)
{
    derivative_chunk *chunk = &self->chunk;
    memset(chunk->values, 0, chunk->capacity * numbers_for_each_time(self->run) * sizeof(double));
    while (self->written < self->run->args.times.count) {
        chunk->count = fill_times(self);
        CHECK(write_chunk(self));
    }
    return 0;
}

/* Writes what --last and --pad ask for. Leaves the row NaN if the end cannot be placed. */
static int write_ending(follower *self, double row[KOF_INSPIRAL_COLUMNS])
{
    const double end = self->reached.t;
    size_t done;
    if (kof_inspiral_advance(self->inspiral, 1, &end, 0, row, NULL, NULL, &done, NULL) >
            KOF_UNTRUSTED ||
        !done)
        row[KOF_INSPIRAL_P] = NAN;
    if (self->run->args.last && !(self->written && self->last_time == end)) {
        self->chunk.at[0] = end;
        CHECK(advance(self, 1, 0));
    }
    return self->run->args.pad ? pad(self) : 0;
}

/* A failure is only the verdict if there are rows before it, so that they are kept. */
static int follow(follower *self, int kind)
{
    context *run = self->run;
    double last_row[KOF_INSPIRAL_COLUMNS] = {0};
    if (!run->row)
        CHECK(context_check_uncounted(run));
    CHECK(course_find_start(run));
    CHECK(start(self, kind));
    const double tolerance = self->reached.tolerance;
    if (!run->row)
        context_begin_table(run, 0);
    CHECK(stream(self));
    const bool has_ended = self->reached.ending && self->status <= KOF_UNTRUSTED;
    if (has_ended)
        CHECK(write_ending(self, last_row));
    if (!run->row) {
        progress_end();
        CHECK(context_end_uncounted(run, self->lines));
        (void)fflush(run->out.stream);
    }
    if (self->reached.tolerance > 10 * tolerance)
        say("warning: the force is too rough or too noisy for the tolerance; its effects may be "
            "off by %.1g of their size",
            self->reached.tolerance);
    if (has_ended)
        course_tell_ending(&self->reached, last_row + KOF_INSPIRAL_P);
    if (self->status > KOF_UNTRUSTED)
        run->verdict = FAILURE("%s", run->why);
    return self->written ? 0 : run->verdict;
}

int follower_run(context *run, int kind, chunk_writer *write)
{
    follower self = {.run = run, .write = write, .reached.size = sizeof(kof_progress)};
    const int status = follow(&self, kind);
    kof_inspiral_destroy(self.inspiral);
    return status;
}
