/* Single modes for the user, to rounding: those asked for, or all that the fluxes need. */
#include <string.h>

#include "fluxes.h"
#include "small_elements.h"

/* A mode is given as l, m, k and n. */
enum { INDICES = 4 };

/* The modes that one thread takes at a time, and those that a visitor gets at most. */
enum { PIECE = 64, BATCH = 64 * PIECE };

/* Far beyond any mode that the solver has nodes for, and far from overflow. */
enum { MOST_INDEX = 100000000 };

/* The search for the modes takes about this share of the time of a list. */
#define SEARCH_SHARE 0.1

typedef struct {
    const orbit_source *from;
    const int32_t *indices;
    size_t count;
    double *out;
} batch;

static void write_row(const orbit_source *from, const int32_t *indices, const mode *one,
                      double *out)
{
    double per_square[SIDES];
    quanta_per_square(from->shape, indices[1], one, per_square);
    for (int i = 0; i < INDICES; i++)
        out[KOF_WAVE_L + i] = indices[i];
    out[KOF_WAVE_OMEGA] = one->omega;
    out[KOF_WAVE_EIGENVALUE] = one->eigenvalue;
    for (int side = 0; side < SIDES; side++) {
        const double re = creal(one->Z[side]), im = cimag(one->Z[side]);
        out[KOF_WAVE_Z_RE + 2 * side] = re;
        out[KOF_WAVE_Z_IM + 2 * side] = im;
        /* Adding zero keeps a flux from being -0. */
        out[KOF_WAVE_ENERGY_INFINITY + side] =
            0 + per_square[side] * one->omega * (re * re + im * im);
    }
}

/* Whether the second mode is the next in the row of the first, so that they can share a vector. */
static bool follows(const int32_t *first, const int32_t *second)
{
    return !memcmp(first, second, 3 * sizeof *first) && second[3] == first[3] + 1;
}

static kof_status solve_piece(worker *self, void *context, size_t piece, char *why)
{
    const batch *all = context;
    const size_t end = (piece + 1) * PIECE < all->count ? (piece + 1) * PIECE : all->count;
    for (size_t first = piece * PIECE, count; first < end; first += count) {
        const int32_t *at = all->indices + INDICES * first;
        mode modes[MAX_LANES];
        for (count = 0; count < MAX_LANES && first + count < end; count++) {
            if (count && !follows(at + INDICES * (count - 1), at + INDICES * count))
                break;
            modes[count].j = at[2] + all->from->sense * at[1];
            modes[count].n = at[INDICES * count + 3];
        }
        if (first == piece * PIECE || !follows(at - INDICES, at))
            solver_begin(self->solver, all->from,
                         &(family_request){.l = at[0],
                                           .m = at[1],
                                           .precision = FULL_PRECISION,
                                           .with_horizon = true,
                                           .has_double_grids = true});
        TRY(team_check(self, why));
        TRY(solver_solve(self->solver, count, modes, why));
        for (size_t i = 0; i < count; i++)
            write_row(all->from, at + INDICES * i, &modes[i],
                      all->out + (first + i) * KOF_WAVE_COLUMNS);
    }
    return KOF_OK;
}

static kof_status solve_batch(team *all, batch *modes, char *why)
{
    return team_share(all, (modes->count + PIECE - 1) / PIECE, solve_piece, modes, why);
}

static kof_status lead_given(team *all, void *context, char *why)
{
    const batch *whole = context;
    for (size_t first = 0; first < whole->count; first += BATCH) {
        batch part = {whole->from, whole->indices + INDICES * first,
                      whole->count - first < BATCH ? whole->count - first : BATCH,
                      whole->out + first * KOF_WAVE_COLUMNS};
        team_set_progress(all, (double)first / (double)whole->count);
        TRY(solve_batch(all, &part, why));
    }
    return KOF_OK;
}

static kof_status check_indices(const int32_t *at, char *why)
{
    const long long l = at[0], m = at[1], k = at[2], n = at[3];
    if (l < 2 || llabs(m) > l)
        return REFUSE(why,
                      "there is no mode (l, m, k, n) = (%lld, %lld, %lld, %lld); l is at "
                      "least 2, and |m| at most l",
                      l, m, k, n);
    if (l > MOST_L || llabs(k) > MOST_INDEX || llabs(n) > MOST_INDEX)
        return REFUSE(why,
                      "the mode (l, m, k, n) = (%lld, %lld, %lld, %lld) is beyond the solver's "
                      "range: l is at most %d, and |k| and |n| at most %d",
                      l, m, k, n, MOST_L, MOST_INDEX);
    return KOF_OK;
}

kof_status kof_modes(const kof_orbit *orbit, const kof_flux_options *options, size_t count,
                     const int32_t *indices, double *out, char *why)
{
    KEEP_FLOATS();
    kof_flux_options settled;
    team_options crew;
    orbit_source from;
    TRY(read_flux_options(options, &settled, &crew, why));
    TRY(source_of(orbit, &from, why));
    if (!count)
        return KOF_OK;
    REQUIRE(indices, why);
    REQUIRE(out, why);
    for (size_t i = 0; i < count; i++)
        TRY(check_indices(indices + INDICES * i, why));
    return team_run(&crew, lead_given, &(batch){&from, indices, count, out}, why);
}

typedef struct {
    int32_t l, m, k, low, high;
} listed_row;

typedef struct {
    const kof_orbit *orbit;
    sum_request request;
    kof_modes_fn *visit;
    void *context;
    listed_row *rows;
    size_t count, capacity;
    int32_t indices[BATCH][INDICES];
    double out[BATCH][KOF_WAVE_COLUMNS];
} listing;

static kof_status keep_rows(void *context, const shell_request *shell, const family *families,
                            char *why)
{
    listing *self = context;
    if (shell->l == 2)
        self->count = 0;
    for (int m = -shell->l; m <= shell->l; m++) {
        const family *one = &families[m + shell->l];
        if (self->count + 2 * one->sums.rows > self->capacity) {
            const size_t capacity = 2 * (self->count + 2 * one->sums.rows);
            listed_row *rows = realloc(self->rows, capacity * sizeof *rows);
            if (!rows)
                return OUT_OF_MEMORY(why);
            self->rows = rows;
            self->capacity = capacity;
        }
        for (size_t i = 0; i < one->sums.rows; i++) {
            const row *at = &one->rows[i];
            const int k = mode_k(shell->balance->from, m, at->j);
            self->rows[self->count++] = (listed_row){shell->l, m, k, at->low, at->high};
            self->rows[self->count++] = (listed_row){shell->l, -m, -k, -at->high, -at->low};
        }
    }
    return KOF_OK;
}

static int by_indices(const void *first, const void *second)
{
    const listed_row *a = first, *b = second;
    if (a->l != b->l)
        return a->l - b->l;
    return a->m != b->m ? a->m - b->m : a->k != b->k ? a->k - b->k : a->low - b->low;
}

static kof_status lead_listing(team *all, void *context, char *why)
{
    listing *self = context;
    sum_result result;
    orbit_source from;
    TRY(sum_any_orbit(all, self->orbit, &self->request, &result, why));
    TRY(source_of(self->orbit, &from, why));
    qsort(self->rows, self->count, sizeof *self->rows, by_indices);
    batch part = {&from, self->indices[0], 0, self->out[0]};
    double done = 0;
    for (const listed_row *at = self->rows, *end = at + self->count; at < end; at++)
        for (int32_t n = at->low; n <= at->high; n++) {
            memcpy(self->indices[part.count++], (int32_t[]){at->l, at->m, at->k, n},
                   sizeof self->indices[0]);
            if (part.count < BATCH && !(at + 1 == end && n == at->high))
                continue;
            TRY(solve_batch(all, &part, why));
            if (self->visit(self->context, part.count, part.out))
                return FAIL(KOF_INTERRUPTED, why, "interrupted");
            done += (double)part.count;
            team_set_progress(all, SEARCH_SHARE + (1 - SEARCH_SHARE) * done / result.modes);
            part.count = 0;
        }
    return KOF_OK;
}

kof_status kof_modes_list(const kof_orbit *orbit, const kof_flux_options *options,
                          kof_modes_fn *visit, void *context, char *why)
{
    KEEP_FLOATS();
    REQUIRE(visit, why);
    kof_flux_options settled;
    team_options crew;
    TRY(read_flux_options(options, &settled, &crew, why));
    listing *self = calloc(1, sizeof *self);
    if (!self)
        return OUT_OF_MEMORY(why);
    self->orbit = orbit;
    self->request = (sum_request){.tolerance = settled.tolerance,
                                  .most_modes = (double)settled.most_modes,
                                  .progress = {0, SEARCH_SHARE},
                                  .visit = keep_rows,
                                  .context = self};
    self->visit = visit;
    self->context = context;
    const kof_status status = team_run(&crew, lead_listing, self, why);
    free(self->rows);
    free(self);
    return status;
}
