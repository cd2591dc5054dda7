/* The strain along an inspiral: the sum of the Teukolsky modes on a kof_path, or the kludge, which
 * is the functional `strain` on an averaged inspiral under `radiation_reaction`. */
#include <float.h>
#include <kof/teukolsky.h>
#include <math.h>
#include <string.h>

#include "command.h"
#include "run/course.h"
#include "run/follower.h"

/* The force that drives each model. */
static const char *const drivers[] = {
    [MODEL_TEUKOLSKY] = "teukolsky", [MODEL_KLUDGE] = "radiation_reaction"};

/* The first four have the defaults of `strain`. The library checks the rest of their ranges. */
enum { Q, THETA, PHI, DISTANCE, TOLERANCE, LOST_POWER, MOST_MODES, PARAMETERS };
#define PARAMETER(name, value, least)                                                              \
    {                                                                                              \
        sizeof(kof_parameter), name, "", value, least, DBL_MAX, 0                                  \
    }
static const kof_parameter parameters[PARAMETERS] = {
    PARAMETER("q", 1e-5, DBL_MIN),
    PARAMETER("theta", 0, -DBL_MAX),
    PARAMETER("phi", 0, -DBL_MAX),
    PARAMETER("distance", 1, DBL_MIN),
    PARAMETER("tolerance", DEFAULT_FLUX_TOLERANCE, DBL_MIN),
    PARAMETER("lost_power", 1e-5, DBL_MIN),
    PARAMETER("most_modes", 2e7, DBL_MIN)};
static const kof_descriptor true_waveform = {
    .name = "the waveform", .parameter_count = PARAMETERS, .parameters = parameters};

/* The sum of modes has a fixed cost for each call, which so many times share. */
enum { TIMES_AT_ONCE = 1 << 16 };

/* Puts the model's own force first, and leaves it out of the user's, so that it counts once. */
static void add_driver(arguments *args)
{
    const char *driver = drivers[args->model], *rival = drivers[!args->model];
    size_t kept = 0;
    for (size_t i = 0; i < args->force_count; i++) {
        if (strcmp(args->forces[i], rival) == 0)
            say("warning: %s already drives this waveform, so with --force %s the orbit loses to "
                "radiation twice",
                driver, rival);
        if (strcmp(args->forces[i], driver) != 0)
            args->forces[kept++] = args->forces[i];
    }
    memmove(args->forces + 1, args->forces, kept * sizeof *args->forces);
    args->forces[0] = driver;
    args->force_count = kept + 1;
}

static void write_sample(context *run, double t, double plus, double cross)
{
    table_exact(&run->table, t);
    table_numbers(&run->table, (const double[]){plus, cross}, 2);
}

static size_t write_kludge(context *run, const derivative_chunk *chunk)
{
    for (size_t i = 0; i < chunk->count; i++)
        write_sample(run, chunk->at[i], chunk->values[2 * i], chunk->values[2 * i + 1]);
    return 1;
}

static int run_kludge(context *run)
{
    run->args.derived = "strain";
    CHECK(context_load_forces(run));
    CHECK(context_plan(run));
    CHECK(follower_reserve(run));
    CHECK(context_open_output(run));
    return follower_run(run, KOF_AVERAGED, write_kludge);
}

typedef struct {
    context *run;
    kof_path *path;
    kof_source source;
    kof_progress reached;
    uint64_t written;
} true_job;

/* The phases at the orbit's start are those of an averaged inspiral at t = 0. */
static int find_phases(context *run, kof_source *source)
{
    const kof_inspiral_options options = {.size = sizeof options, .kind = KOF_AVERAGED};
    const double t = 0;
    double row[KOF_INSPIRAL_COLUMNS] = {0};
    kof_inspiral *geodesic = NULL;
    size_t done = 0;
    kof_status status = kof_inspiral_create(&geodesic, run->orbit, 0, NULL, &options, run->why);
    if (status == KOF_OK)
        status = kof_inspiral_advance(geodesic, 1, &t, 0, row, NULL, NULL, &done, run->why);
    kof_inspiral_destroy(geodesic);
    CHECK(report(status, run->why));
    source->w_r0 = row[KOF_INSPIRAL_W_R];
    source->w_theta0 = row[KOF_INSPIRAL_W_THETA];
    source->w_phi0 = row[KOF_INSPIRAL_W_PHI];
    return done ? 0 : FAILURE("this orbit has no phases to start from");
}

static int start_path(true_job *job)
{
    context *run = job->run;
    const arguments *args = &run->args;
    const force_list *forces = &run->forces;
    double value[PARAMETERS];
    for (size_t i = 0; i < PARAMETERS; i++)
        value[i] = settings_value(args, &parameters[i]);
    job->source = (kof_source){.size = sizeof job->source,
                               .q = value[Q],
                               .theta = value[THETA],
                               .phi = value[PHI],
                               .distance = value[DISTANCE],
                               .threads = args->options.threads};
    CHECK(course_find_start(run));
    CHECK(find_phases(run, &job->source));
    const kof_inspiral_options inspiral = course_options(run, KOF_AVERAGED);
    const kof_path_options options = {.size = sizeof options,
                                      .tolerance = value[TOLERANCE],
                                      .lost_power = value[LOST_POWER],
                                      .most_modes = (uint64_t)value[MOST_MODES],
                                      .q = value[Q]};
    /* The path has the first force of itself. */
    return report(kof_path_create(&job->path, run->orbit, forces->count - 1, forces->functional + 1,
                                  &options, &inspiral, run->why),
                  run->why);
}

/* How many of the command's times the path covers. Their distance from 0 never decreases. */
static uint64_t times_covered(const true_job *job)
{
    const time_list *times = &job->run->args.times;
    uint64_t low = 0, high = times->count;
    while (low < high) {
        const uint64_t middle = low + (high - low) / 2;
        double t;
        times_fill(times, middle, 1, &t);
        if (fabs(t) <= fabs(job->reached.t))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Writes the times up to number `end`, of `total`: with the strain, or else with zeros. */
static int write_samples(true_job *job, uint64_t end, uint64_t total, bool has_strain)
{
    context *run = job->run;
    double *t = run->buffer, *plus = t + TIMES_AT_ONCE, *cross = plus + TIMES_AT_ONCE;
    while (job->written < end) {
        const uint64_t left = end - job->written;
        const size_t count = left < TIMES_AT_ONCE ? (size_t)left : TIMES_AT_ONCE;
        times_fill(&run->args.times, job->written, count, t);
        if (has_strain &&
            report(kof_path_strain(job->path, &job->source, count, t, plus, cross, run->why),
                   run->why))
            return EXIT_FAILED; /* even for a refusal, now that the header is out */
        for (size_t i = 0; i < count; i++)
            write_sample(run, t[i], has_strain ? plus[i] : 0, has_strain ? cross[i] : 0);
        job->written += count;
        CHECK(output_check(&run->out));
        output_progress(&run->out, job->written, total, "samples");
    }
    return 0;
}

static int tell_ending(const true_job *job)
{
    double row[KOF_PATH_COLUMNS];
    char why[KOF_MESSAGE_SIZE];
    CHECK(report(kof_path_trajectory(job->path, &job->source, 1, &job->reached.t, row, why), why));
    course_tell_ending(&job->reached, row + KOF_PATH_P);
    return 0;
}

/* If a force fails on the way, the samples before that are kept, as the rows of an inspiral are. */
static int write_true_waveform(true_job *job)
{
    context *run = job->run;
    const time_list *times = &run->args.times;
    char failure[KOF_MESSAGE_SIZE], warning[KOF_MESSAGE_SIZE] = "";
    CHECK(context_load_forces(run));
    CHECK(context_reserve(run, (size_t)3 * TIMES_AT_ONCE));
    CHECK(context_open_output(run));
    CHECK(start_path(job));
    const double last = times->least < 0 ? times->least : times->greatest;
    const kof_status status =
        kof_path_extend(job->path, job->source.q,
                        run->args.is_open_ended ? copysign(INFINITY, last) : last, failure);
    CHECK(report(kof_path_progress(job->path, job->source.q, &job->reached, run->why), run->why));
    course_warn(&job->reached, warning);
    const bool has_failed = status > KOF_UNTRUSTED;
    const uint64_t covered = times_covered(job);
    if (!has_failed || !covered || job->reached.t == 0)
        CHECK(report(status, failure));

    const uint64_t total = run->args.pad && !has_failed ? times->count : covered;
    context_begin_table(run, total);
    CHECK(write_samples(job, covered, total, true));
    CHECK(write_samples(job, total, total, false));
    table_end(&run->table);
    (void)fflush(run->out.stream);
    if (has_failed)
        run->verdict = FAILURE("%s", failure);
    return !has_failed && covered < times->count && job->reached.ending ? tell_ending(job) : 0;
}

static int run_waveform(context *run)
{
    static const char *const names[] = {"t", "plus", "cross"};
    add_driver(&run->args);
    table_columns(&run->table, names, sizeof names / sizeof *names, "");
    if (run->args.model == MODEL_KLUDGE)
        return run_kludge(run);
    true_job job = {.run = run, .reached.size = sizeof(kof_progress)};
    run->own_parameters = &true_waveform;
    const int status = write_true_waveform(&job);
    kof_path_destroy(job.path);
    return status;
}

const command waveform_command = {
    .name = "waveform",
    .operands = "",
    .groups = TAKES_ORBIT | TAKES_T | TAKES_FORCES | TAKES_COURSE | TAKES_WAVEFORM | TAKES_SET |
              TAKES_THREADS | TAKES_OUTPUT,
    .summary = "the strain along the inspiral that the true fluxes drive",
    .details =
        "It is the sum of the Teukolsky modes, at leading order in the mass ratio. Each --force\n"
        "adds to the fluxes. Times are retarded, and those that fall from 0 run backward.\n"
        "--set takes the parameters of the forces, and these:\n"
        "  q = 1e-5             the mass ratio\n"
        "  theta = 0, phi = 0   the direction of the observer\n"
        "  distance = 1         in units of the hole's mass\n"
        "  tolerance = 1e-7     of the fluxes\n"
        "  lost_power = 1e-5    the share of the strain's power that the sum may lose\n"
        "  most_modes = 2e7     refuse an orbit that needs more modes\n"
        "--model kludge is the functional strain under radiation_reaction, with their "
        "parameters.\n",
    .example = "-a 0.9 -p 10 -e 0.1 -x 1 --t 0:2000:201 --set theta=1 --set tolerance=1e-4",
    .run = run_waveform,
    .parameters = &true_waveform,
};
