/* The waveform of a path, and its trajectory, for one source:
 *     plus - i cross = (nu / distance) sum of (2 Z / omega^2) S(theta) exp(i m phi - i Phi),
 *     Phi = m w_phi + k w_theta + n w_r. */
#include <string.h>

#include "bounds.h"
#include "chebyshev.h"
#include "path.h"
#include "plan/threads.h"
#include "summation.h"
#include "versioning.h"

/* A thread takes this many times at once. */
enum { TIMES_PER_PIECE = 24 * 64 };

/* A path with a source. Its phases are those of the track over `pace`, plus `first_phase`. */
typedef struct {
    const kof_path *path;
    kof_source source;
    double pace, first_phase[3];
} scaled_path;

static kof_status check_source(const kof_source *given, char *why)
{
    static const char *const names[] = {"w_r0", "w_theta0", "w_phi0", "theta", "phi"};
    const double angles[] = {given->w_r0, given->w_theta0, given->w_phi0, given->theta, given->phi};
    for (size_t i = 0; i < sizeof angles / sizeof *angles; i++)
        if (!(fabs(angles[i]) <= MAX_ANGLE))
            return REFUSE(why, "%s = %s; an angle must be finite, and within 1e12 cycles", names[i],
                          shown(angles[i]));
    if (given->threads < 0 || given->threads > MAX_THREADS)
        return REFUSE(why, "threads = %lld is outside 0 to %d", (long long)given->threads,
                      MAX_THREADS);
    return KOF_OK;
}

static kof_status scale_path(const kof_path *path, const kof_source *given, size_t count,
                             const double *t, scaled_path *out, char *why)
{
    kof_source *own = &out->source;
    REQUIRE(given, why);
    TRY(read_struct(own, sizeof *own, given, sizeof own->size, "kof_source", why));
    TRY(path_pace(path, own->q, &out->pace, why));
    TRY(check_source(own, why));
    out->path = path;
    out->first_phase[0] = own->w_r0;
    out->first_phase[1] = own->w_theta0;
    out->first_phase[2] = own->w_phi0 - (path->recipe.x < 0 ? -1 : 1) * own->w_theta0;
    if (!count)
        return KOF_OK;
    REQUIRE(t, why);
    if (!path->stretch_count)
        return REFUSE(why, "the path covers no time yet; kof_path_extend makes it do so");
    const double direction = path->recipe.direction, reach = path_reach(path) / out->pace;
    for (size_t i = 0; i < count; i++)
        if (!(direction * t[i] >= 0 && direction * t[i] <= reach))
            return REFUSE(why, "t = %s is outside the path, which goes from 0 to %s", shown(t[i]),
                          shown(direction * reach));
    return KOF_OK;
}

/* `which` counts from TRACK_W_R. */
static double phase_at(const scaled_path *self, const track_step *step, int which, double t)
{
    const int column = TRACK_W_R + which;
    return self->first_phase[which] + step->first[column] / self->pace +
           (t - step->start / self->pace) * track_mean_rate(step, column, t * self->pace);
}

/* Where x changes its sign, the node turns by the odd multiple of pi that keeps the body in place.
 */
static void find_node_jumps(const scaled_path *self, double *jumps)
{
    const track *found = &self->path->track;
    double sense = self->path->recipe.x < 0 ? -1 : 1, sum = 0;
    for (size_t i = 0; i < found->count; i++) {
        const track_step *step = &found->steps[i];
        if (step->sense != sense) {
            const double w_theta = phase_at(self, step, 1, step->start / self->pace);
            sum += sense * (2 * floor(w_theta / M_PI) + 1) * M_PI;
        }
        sense = step->sense;
        jumps[i] = sum;
    }
}

kof_status kof_path_trajectory(const kof_path *path, const kof_source *source, size_t count,
                               const double *t, double *out, char *why)
{
    KEEP_FLOATS();
    scaled_path self;
    TRY(scale_path(path, source, count, t, &self, why));
    if (!count)
        return KOF_OK;
    REQUIRE(out, why);
    double *jumps = malloc(path->track.count * sizeof *jumps);
    if (!jumps)
        return OUT_OF_MEMORY(why);
    find_node_jumps(&self, jumps);
    for (size_t i = 0; i < count; i++, out += KOF_PATH_COLUMNS) {
        const double time = fabs(t[i]);
        const size_t place = track_find(&path->track, time * self.pace);
        const track_step *step = &path->track.steps[place];
        track_elements(&path->track, time * self.pace, out + KOF_PATH_P);
        for (int which = 0; which < 3; which++)
            out[KOF_PATH_W_R + which] = phase_at(&self, step, which, time);
        out[KOF_PATH_W_PHI] += jumps[place] + step->sense * out[KOF_PATH_W_THETA];
    }
    free(jumps);
    return KOF_OK;
}

/* The step and the piece that a time lies in. Pieces count on from one stretch to the next. */
typedef struct {
    size_t step, piece;
} place;

typedef struct {
    double *piece_values, *work;
    size_t piece; /* whose values these are */
} thread_space;

typedef struct {
    scaled_path scaled;
    size_t pieces;    /* in each stretch */
    view (*views)[2]; /* [stretch][whether its step has not yet faded] */
    sum_terms_kernel *kernel;
    thread_space *spaces;
    size_t threads, count;
    const double *t;
    double *plus, *cross;
} strain_call;

static size_t find_stretch(const kof_path *path, double t)
{
    size_t low = 0, high = path->stretch_count - 1;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (path->stretches[middle].end < t)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static place place_of(const strain_call *call, size_t i)
{
    const kof_path *path = call->scaled.path;
    const double t = fabs(call->t[i]) * call->scaled.pace;
    const size_t index = find_stretch(path, t);
    const stretch *within = &path->stretches[index];
    const size_t piece =
        (size_t)(share_of_span(t, within->start, within->end) * (double)call->pieces);
    return (place){track_find(&path->track, t),
                   index * call->pieces + (piece < call->pieces ? piece : piece - 1)};
}

static bool is_at(const strain_call *call, size_t i, place here)
{
    const place there = place_of(call, i);
    return there.step == here.step && there.piece == here.piece;
}

/* Where the run of times from `first` that share its place ends. While times rise, so do places. */
static size_t run_end(const strain_call *call, size_t first, size_t end, place here)
{
    size_t inside = first, outside = first + 1;
    for (size_t stride = 1; outside < end; stride *= 2) {
        const size_t probe = end - inside > stride ? inside + stride : end - 1;
        while (outside <= probe && fabs(call->t[outside]) >= fabs(call->t[outside - 1]))
            outside++;
        if (outside - 1 == inside || !is_at(call, outside - 1, here))
            break;
        inside = outside - 1;
    }
    while (outside - inside > 1) {
        const size_t middle = inside + (outside - inside) / 2;
        *(is_at(call, middle, here) ? &inside : &outside) = middle;
    }
    return outside;
}

static bool is_fading(const strain_call *call, size_t piece)
{
    return piece >= call->pieces &&
           (double)(piece % call->pieces) < FADE_SHARE * (double)call->pieces;
}

static view *view_of(const strain_call *call, size_t piece)
{
    return &call->views[piece / call->pieces][is_fading(call, piece)];
}

static summed_run prepare_run(const strain_call *call, place here, thread_space *space)
{
    const scaled_path *scaled = &call->scaled;
    const view *seen = view_of(call, here.piece);
    const track_step *step = &scaled->path->track.steps[here.step];
    const double pace = scaled->pace, q = scaled->source.q, pieces = (double)call->pieces;
    const double index = (double)(here.piece % call->pieces);
    const double length = (seen->stretch->end - seen->stretch->start) / pieces;
    if (space->piece != here.piece)
        view_piece(seen, index / pieces, (index + 1) / pieces, space->piece_values);
    space->piece = here.piece;
    summed_run run = {.set = &seen->set,
                      .piece = space->piece_values,
                      .piece_start = (seen->stretch->start + index * length) / pace,
                      .piece_length = length / pace,
                      .step = step,
                      .step_start = step->start / pace,
                      .step_length = (step->end - step->start) / pace,
                      .factor = q / (1 + q) / scaled->source.distance,
                      .work = space->work};
    for (int which = 0; which < 3; which++)
        run.first_phase[which] = scaled->first_phase[which] + step->first[TRACK_W_R + which] / pace;
    /* The pi undoes the sign with which amplitudes are kept for x < 0. */
    run.first_phase[2] += (scaled->path->recipe.x < 0 ? M_PI : 0) - scaled->source.phi;
    return run;
}

static void sum_times(void *context, size_t thread, size_t block)
{
    const strain_call *call = context;
    const size_t start = block * TIMES_PER_PIECE;
    const size_t end =
        call->count - start < TIMES_PER_PIECE ? call->count : start + TIMES_PER_PIECE;
    for (size_t first = start, next; first < end; first = next) {
        const place here = place_of(call, first);
        const summed_run run = prepare_run(call, here, &call->spaces[thread]);
        next = run_end(call, first, end, here);
        call->kernel(&run, next - first, call->t + first, call->plus + first, call->cross + first);
    }
}

static kof_status check_phases(const strain_call *call, place here, double t, char *why)
{
    const track_step *step = &call->scaled.path->track.steps[here.step];
    if (fabs(phase_at(&call->scaled, step, 1, fabs(t))) <= 2 * MAX_ANGLE)
        return KOF_OK;
    return REFUSE(why, "at t = %s the phases have passed 1e12 cycles, where rounding hides them",
                  shown(t));
}

/* Makes the views that the times need, and each thread's space for the largest. */
static kof_status prepare_call(strain_call *call, char *why)
{
    const scaled_path *scaled = &call->scaled;
    size_t entries = 1, work = 0;
    call->views = calloc(scaled->path->stretch_count, sizeof *call->views);
    call->spaces = calloc(call->threads, sizeof *call->spaces);
    if (!call->views || !call->spaces)
        return OUT_OF_MEMORY(why);
    for (size_t first = 0, next; first < call->count; first = next) {
        const place here = place_of(call, first);
        view *seen = view_of(call, here.piece);
        next = run_end(call, first, call->count, here);
        TRY(check_phases(call, here, call->t[next - 1], why));
        if (seen->stretch)
            continue;
        TRY(view_create(seen, &scaled->path->stretches[here.piece / call->pieces],
                        scaled->source.theta, is_fading(call, here.piece), why));
        entries = seen->set.entries > entries ? seen->set.entries : entries;
        work = summation_work(&seen->set) > work ? summation_work(&seen->set) : work;
    }
    for (size_t i = 0; i < call->threads; i++) {
        thread_space *space = &call->spaces[i];
        space->piece = SIZE_MAX;
        space->piece_values = malloc(entries * 2 * PARTS * sizeof(double));
        space->work = aligned_alloc(MAX_LANES * sizeof(double), work * sizeof(double));
        if (!space->piece_values || !space->work)
            return OUT_OF_MEMORY(why);
    }
    return KOF_OK;
}

static void release_call(strain_call *call)
{
    for (size_t i = 0; call->views && i < call->scaled.path->stretch_count; i++) {
        view_release(&call->views[i][0]);
        view_release(&call->views[i][1]);
    }
    for (size_t i = 0; call->spaces && i < call->threads; i++) {
        free(call->spaces[i].piece_values);
        free(call->spaces[i].work);
    }
    free(call->views);
    free(call->spaces);
}

kof_status kof_path_strain(const kof_path *path, const kof_source *source, size_t count,
                           const double *t, double *plus, double *cross, char *why)
{
    KEEP_FLOATS();
    const vector_path *instructions;
    strain_call call = {.count = count, .t = t, .kernel = sum_terms_2};
    TRY(scale_path(path, source, count, t, &call.scaled, why));
    const double distance = call.scaled.source.distance;
    if (!(distance >= DBL_MIN && distance <= DBL_MAX))
        return REFUSE(why, "distance = %s; it must be positive and finite", shown(distance));
    if (!count)
        return KOF_OK;
    REQUIRE(plus, why);
    REQUIRE(cross, why);
    TRY(path_choose(&instructions, why));
#if HAVE_X86_PATHS
    if (instructions->lanes > 2)
        call.kernel = instructions->lanes == 8 ? sum_terms_8 : sum_terms_4;
#endif
    call.plus = plus;
    call.cross = cross;
    call.pieces = pieces_for(path->recipe.lost_power);
    call.threads = threads_available((int)call.scaled.source.threads);
    const kof_status status = prepare_call(&call, why);
    if (status == KOF_OK)
        threads_run(call.threads, (count + TIMES_PER_PIECE - 1) / TIMES_PER_PIECE, sum_times,
                    &call);
    release_call(&call);
    return status;
}
