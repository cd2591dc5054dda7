/* The waveform of a path for one source:
 *     plus - i cross = (nu / distance) sum of (2 Z / omega^2) S(theta) exp(i m phi - i Phi),
 *     Phi = m w_phi + k w_theta + n w_r. */
#include "bounds.h"
#include "chebyshev.h"
#include "plan/threads.h"
#include "scaled.h"
#include "spans.h"
#include "summation.h"

/* A thread takes from so many to so many times at once. With fewer, the cells are half empty. */
enum { LEAST_BLOCK = 1 << 12, MOST_BLOCK = 1 << 14 };

/* A source's start phase may be MAX_ANGLE itself, and there is room for as much again. */
#define MOST_PHASE (2 * MAX_ANGLE)

/* The step and the piece that a time lies in. Pieces count on from one stretch to the next. */
typedef struct {
    size_t step, piece;
} place;

typedef struct {
    double *piece_values;
    summation_space arrays;
    size_t piece; /* whose values these are */
} thread_space;

typedef struct {
    scaled_path scaled;
    size_t pieces;    /* in each stretch */
    view (*views)[2]; /* [stretch][whether its step has not yet faded] */
    sum_terms_kernel *kernel;
    thread_space *spaces;
    size_t threads, count, block;
    const double *t;
    double *plus, *cross;
} strain_call;

static double end_of_stretch(const void *stretches, size_t index)
{
    return ((const stretch *)stretches)[index].end;
}

static place place_of(const strain_call *call, size_t i)
{
    const kof_path *path = call->scaled.path;
    const double t = fabs(call->t[i]) * call->scaled.pace;
    const size_t index = find_span(path->stretches, path->stretch_count, end_of_stretch, t);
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
        if (is_at(call, middle, here))
            inside = middle;
        else
            outside = middle;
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
                      .space = space->arrays};
    for (int which = 0; which < MOTIONS; which++)
        run.first_phase[which] = scaled->first_phase[which] + step->first[TRACK_W_R + which] / pace;
    /* The pi undoes the sign with which amplitudes are kept for x < 0. */
    run.first_phase[NODAL] += (scaled->path->recipe.x < 0 ? M_PI : 0) - scaled->source.phi;
    return run;
}

static void sum_times(void *context, size_t thread, size_t index)
{
    const strain_call *call = context;
    const size_t start = index * call->block;
    const size_t end = call->count - start < call->block ? call->count : start + call->block;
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
    if (fabs(phase_at(&call->scaled, step, POLAR, fabs(t))) <= MOST_PHASE)
        return KOF_OK;
    return REFUSE(why, "at t = %s the phases have passed 1e12 cycles, where rounding hides them",
                  shown(t));
}

/* The most that any view of a call has. */
typedef struct {
    size_t entries, lines, cells, reach, powers;
} extent;

static void widen_extent(extent *most, const line_set *set)
{
    most->entries = set->entries > most->entries ? set->entries : most->entries;
    most->lines = set->count > most->lines ? set->count : most->lines;
    most->cells = set->cells > most->cells ? set->cells : most->cells;
    most->reach = (size_t)set->most_reach > most->reach ? (size_t)set->most_reach : most->reach;
    most->powers = summed_powers(set) > most->powers ? summed_powers(set) : most->powers;
}

/* Each array starts on a whole vector of the widest kind. */
static kof_status make_space(thread_space *space, const extent *most, size_t times, char *why)
{
    const size_t counts[] = {most->entries * LINE_NUMBERS,
                             3 * (times + MAX_LANES),
                             2 * most->lines * EDGE_ORDERS * LINE_NUMBERS,
                             most->lines * CELL_TERMS * LINE_NUMBERS,
                             2 * (most->reach + 1),
                             most->powers * SUMMED_VECTORS * 2 * MAX_LANES};
    summation_space *arrays = &space->arrays;
    double **const places[] = {&space->piece_values, &arrays->phases, &arrays->edges,
                               &arrays->quintics,    &arrays->turns,  &arrays->powers};
    size_t offsets[sizeof counts / sizeof *counts], total = 0;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        offsets[i] = total;
        total += whole_vectors(counts[i]);
    }
    double *all = aligned_alloc(MAX_LANES * sizeof *all, total * sizeof *all);
    space->piece = SIZE_MAX;
    space->piece_values = all;
    arrays->order = malloc((times + most->cells + 2) * sizeof *arrays->order);
    if (!all || !arrays->order)
        return OUT_OF_MEMORY(why);
    arrays->starts = arrays->order + times;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        *places[i] = all + offsets[i];
    return KOF_OK;
}

/* Makes the views that the times need, and each thread's space for the largest. */
static kof_status prepare_call(strain_call *call, char *why)
{
    const scaled_path *scaled = &call->scaled;
    extent most = {0};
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
                        scaled->source.theta, is_fading(call, here.piece),
                        scaled->path->recipe.lost_power, why));
        widen_extent(&most, &seen->set);
    }
    for (size_t i = 0; i < call->threads; i++)
        TRY(make_space(&call->spaces[i], &most, call->block, why));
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
        free(call->spaces[i].arrays.order);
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
    call.block = (count + call.threads - 1) / call.threads;
    while (call.block > MOST_BLOCK)
        call.block = (call.block + 1) / 2;
    if (call.block < LEAST_BLOCK)
        call.block = count < LEAST_BLOCK ? count : LEAST_BLOCK;
    const kof_status status = prepare_call(&call, why);
    if (status == KOF_OK)
        threads_run(call.threads, (count + call.block - 1) / call.block, sum_times, &call);
    release_call(&call);
    return status;
}
