/* Functionals for the command line's tests, sound and faulty. Most of them are just r. */
#include <fcntl.h>
#include <kof/plugin.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifdef CRASH_ON_LOADING
__attribute__((constructor)) static void crash_on_loading(void)
{
    (void)raise(SIGSEGV);
}
#endif

/* Sets every component to one field. */
static int32_t copy_field(const kof_batch *b, int field)
{
    for (uint64_t c = 0; c < b->components; c++)
        for (uint64_t k = 0; k <= b->order; k++)
            for (uint64_t i = 0; i < b->count; i++)
                b->out[(c * (b->order + 1) + k) * b->stride + i] =
                    b->field[field][k * b->stride + i];
    return 0;
}

#define EVALUATE(name)                                                                             \
    static int32_t name(__attribute__((unused)) void *state, const kof_batch *b,                   \
                        __attribute__((unused)) char *why)

EVALUATE(radius)
{
    return copy_field(b, KOF_R);
}

EVALUATE(n_x)
{
    return copy_field(b, KOF_NX);
}

EVALUATE(r_cos_theta)
{
    for (uint64_t i = 0; i < b->count; i++)
        b->out[i] = b->field[KOF_R][i] * b->field[KOF_NZ][i];
    return 0;
}

EVALUATE(n_x_squared)
{
    for (uint64_t i = 0; i < b->count; i++)
        b->out[i] = b->field[KOF_NX][i] * b->field[KOF_NX][i];
    return 0;
}

/* Derivative 3 of the second component is off by a thousandth. */
EVALUATE(wrong_third)
{
    copy_field(b, KOF_R);
    for (uint64_t i = 0; b->order >= 3 && i < b->count; i++)
        b->out[(b->order + 1 + 3) * b->stride + i] *= 1.001;
    return 0;
}

EVALUATE(first_point_only)
{
    for (uint64_t i = 0; i < b->count; i++)
        b->out[i] = b->field[KOF_R][0];
    return 0;
}

EVALUATE(crash)
{
    (void)b;
    return raise(SIGSEGV);
}

EVALUATE(fail_far_out)
{
    for (uint64_t i = 0; i < b->count; i++)
        if (b->field[KOF_R][i] > 11)
            return snprintf(why, KOF_MESSAGE_SIZE, "r is too large for this model");
    return copy_field(b, KOF_R);
}

/* r times a constant that is the same for every point of a call. */
static int32_t scaled_radius(const kof_batch *b, double factor)
{
    copy_field(b, KOF_R);
    for (uint64_t i = 0; i < (b->order + 1) * b->stride; i++)
        b->out[i] *= factor;
    return 0;
}

EVALUATE(times_p)
{
    return scaled_radius(b, b->orbit->p);
}

EVALUATE(times_first_spin)
{
    return scaled_radius(b, b->field[KOF_SPIN][0]);
}

EVALUATE(eccentricity)
{
    return copy_field(b, KOF_ECCENTRICITY);
}

/* It is right only while all the points of a call are bound, or none is. */
EVALUATE(by_first_energy)
{
    return scaled_radius(b, b->field[KOF_ENERGY][0] < 1 ? 1 : 2);
}

static void pause_for(double milliseconds)
{
    nanosleep(&(struct timespec){.tv_nsec = (long)(1e6 * milliseconds)}, NULL);
}

/* Each run of calls adds a byte to the file TRIAL_LOG and takes 5 ms. On an orbit with p = 99 it
 * waits until that file has TRIAL_GATE bytes, and fails after a minute. */
EVALUATE(gated)
{
    const char *path = getenv("TRIAL_LOG"), *gate = getenv("TRIAL_GATE");
    const int log =
        path && gate && !b->repeats ? open(path, O_WRONLY | O_CREAT | O_APPEND, 0600) : -1;
    if (log < 0)
        return copy_field(b, KOF_R);
    struct stat facts = {0};
    int32_t is_held = write(log, ".", 1) == 1;
    for (int tries = 0; is_held && tries < 12000; tries++) {
        pause_for(5);
        is_held =
            b->orbit->p == 99 && !fstat(log, &facts) && facts.st_size < strtol(gate, NULL, 10);
    }
    close(log);
    return is_held ? snprintf(why, KOF_MESSAGE_SIZE, "the gate stayed shut") : copy_field(b, KOF_R);
}

/* p_dot = -1e-6 p. If TRIAL_MARKS is set, it leaves a file "began.P" for each orbit and takes 5 ms.
 * On an orbit with p = 99 it then waits for a file "open", or to be given several threads. It fails
 * after a minute. */
EVALUATE(gated_rates)
{
    for (uint64_t i = 0; i < b->components * b->stride; i++)
        b->out[i] = i < b->stride ? -1e-6 * b->orbit->p : 0;
    if (!getenv("TRIAL_MARKS"))
        return 0;
    char mark[64];
    (void)snprintf(mark, sizeof mark, "began.%g", b->orbit->p);
    close(open(mark, O_WRONLY | O_CREAT, 0600));
    for (int tries = 0; tries < 12000; tries++) {
        pause_for(5);
        if (b->orbit->p != 99 || access("open", F_OK) == 0 || b->effort->threads > 1)
            return 0;
        if (b->effort->watch && b->effort->watch(b->effort->watch_context, 0))
            return KOF_PLUGIN_INTERRUPTED;
    }
    return snprintf(why, KOF_MESSAGE_SIZE, "the gate stayed shut");
}

static const char *const rates[] = {"p_dot", "e_dot", "x_dot"};
static const char *const labels[] = {"first", "second"};
static const char *const awkward[] = {"=1+1", "a,\"b\"", "#c;\\", "\xce\xa8", "@d"};

#define TRIAL(id, names, count, on, ...) READING(0, id, names, count, on, __VA_ARGS__)
#define READING(more, id, names, count, on, ...)                                                   \
    static const kof_descriptor id##_trial = {.size = sizeof(kof_descriptor),                      \
                                              .name = #id,                                         \
                                              .summary = "a \"trial\", in short",                  \
                                              .labels = (names),                                   \
                                              .components = (count),                               \
                                              .depends = (on),                                     \
                                              .fields = KOF_READS(KOF_R) | KOF_READS_N | (more),   \
                                              __VA_ARGS__}

TRIAL(value_only, labels, 1, KOF_ON_R | KOF_ON_THETA, .value = r_cos_theta);
TRIAL(awkward, awkward, 5, KOF_ON_R, .value = radius, .derivatives = radius);
TRIAL(wrong_derivative, labels, 2, KOF_ON_R, .value = radius, .derivatives = wrong_third);
TRIAL(wrong_value, labels, 1, KOF_ON_ALL, .value = n_x, .derivatives = radius);
TRIAL(wrong_depends, labels, 1, KOF_ON_R, .value = r_cos_theta);
TRIAL(wrong_max_m, labels, 1, KOF_ON_ALL, .value = n_x_squared, .max_m = 1);
TRIAL(batch_bug, labels, 1, KOF_ON_R, .value = first_point_only);
TRIAL(crashing, labels, 1, KOF_ON_R, .value = crash);
TRIAL(failing, labels, 1, KOF_ON_R, .value = fail_far_out, .derivatives = fail_far_out);
TRIAL(gated, labels, 1, KOF_ON_R, .value = gated, .derivatives = gated);
TRIAL(gated_rates, rates, 3, 0, .value = gated_rates, .flags = KOF_COSTLY | KOF_THREAD_SAFE);
TRIAL(false_costly, rates, 3, KOF_ON_R, .value = radius, .flags = KOF_COSTLY);
TRIAL(needs_orbit, labels, 1, KOF_ON_R, .value = times_p, .derivatives = times_p);

#define MIXING(id, field, function)                                                                \
    READING(KOF_READS(field), id, labels, 1, KOF_ON_R, .value = (function),                        \
            .flags = KOF_MANY_ORBITS)

MIXING(false_flag, KOF_R, times_p);
MIXING(first_spin, KOF_SPIN, times_first_spin);
MIXING(first_energy, KOF_ENERGY, by_first_energy);
MIXING(needs_elements, KOF_ECCENTRICITY, eccentricity);

KOF_PLUGIN(&value_only_trial, &awkward_trial, &wrong_derivative_trial, &wrong_value_trial,
           &wrong_depends_trial, &wrong_max_m_trial, &batch_bug_trial, &crashing_trial,
           &failing_trial, &gated_trial, &false_costly_trial, &gated_rates_trial,
           &needs_orbit_trial, &false_flag_trial, &first_spin_trial, &first_energy_trial,
           &needs_elements_trial)
