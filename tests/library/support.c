#include "support.h"

#include <stdarg.h>

char why[KOF_MESSAGE_SIZE];
const elements paper_orbit = {0.9, 6, 0.5, 0.866};

void fail_at(const char *file, int line, const char *format, ...)
{
    char message[2 * KOF_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    ck_abort_msg("%s:%d: %s", strrchr(file, '/') + 1, line, message);
    abort();
}

void expect_at(const char *file, int line, kof_status got, kof_status wanted, const char *words)
{
    if (got != wanted || !strstr(why, words))
        fail_at(file, line, "status %d with \"%s\", not %d with \"%s\"", got, why, wanted, words);
}

void near_at(const char *file, int line, double got, double wanted, double tolerance)
{
    if (!(fabs(got - wanted) <= tolerance))
        fail_at(file, line, "%.17g is %.3g from %.17g, which is more than %.3g", got,
                fabs(got - wanted), wanted, tolerance);
}

bool same_bits(const double *first, const double *second, size_t count)
{
    return memcmp((const char *)first, (const char *)second, count * sizeof *first) == 0;
}

typedef struct kept {
    struct kept *earlier;
    void *pointer;
    void (*release)(void *);
} kept;

static kept *latest;

void *keep(void *pointer, void (*release)(void *))
{
    kept *next = malloc(sizeof *next);
    HOLDS(next && pointer);
    *next = (kept){latest, pointer, release};
    latest = next;
    return pointer;
}

void release_kept(void)
{
    while (latest) {
        kept *last = latest;
        latest = last->earlier;
        last->release(last->pointer);
        free(last);
    }
}

double *numbers(size_t count)
{
    double *out = keep(calloc(count ? count : 1, sizeof *out), free);
    for (size_t i = 0; i < count; i++)
        out[i] = NAN;
    return out;
}

double *spaced(double first, double last, size_t count)
{
    double *out = numbers(count);
    for (size_t i = 0; i < count; i++)
        out[i] = first + (last - first) * (double)i / (double)(count - 1);
    return out;
}

double uniform(double low, double high)
{
    static unsigned short seed[3] = {2718, 2818, 2845};
    return low + (high - low) * erand48(seed);
}

double gaussian(void)
{
    const double radius = sqrt(-2 * log(1 - uniform(0, 1)));
    return radius * cos(uniform(0, 2 * M_PI));
}

elements random_elements(double most_e)
{
    elements shape;
    shape.a = uniform(-0.99, 0.99);
    shape.e = uniform(0, most_e);
    shape.x = uniform(-1, 1);
    OK(kof_separatrix(shape.a, shape.e, shape.x, &shape.p, why));
    shape.p += uniform(1, 10);
    return shape;
}

static void release_orbit(void *orbit)
{
    kof_orbit_destroy(orbit);
}

kof_orbit *empty_orbit(void)
{
    kof_orbit *orbit;
    OK(kof_orbit_create(&orbit, why));
    return keep(orbit, release_orbit);
}

kof_orbit *orbit_of(elements shape)
{
    kof_orbit *orbit = empty_orbit();
    OK(kof_orbit_set_elements(orbit, shape.a, shape.p, shape.e, shape.x, why));
    return orbit;
}

kof_constants constants_of(const kof_orbit *orbit)
{
    kof_constants out = {.size = sizeof out};
    OK(kof_orbit_constants(orbit, &out, why));
    return out;
}

kof_frequencies frequencies_of(const kof_orbit *orbit)
{
    kof_frequencies out = {.size = sizeof out};
    OK(kof_orbit_frequencies(orbit, &out, why));
    return out;
}

const double *point_at(const kof_orbit *orbit, int where, double time)
{
    double *row = numbers(KOF_TRAJECTORY_COLUMNS);
    OK(kof_trajectory(orbit, where, 1, &time, row, why));
    return row;
}

static void release_functional(void *functional)
{
    kof_functional_destroy(functional);
}

kof_functional *loaded(const char *name)
{
    kof_functional *functional;
    OK(kof_functional_load(&functional, name, why));
    return keep(functional, release_functional);
}

kof_functional *created(const kof_descriptor *descriptor)
{
    kof_functional *functional;
    OK(kof_functional_create(&functional, descriptor, why));
    return keep(functional, release_functional);
}

kof_descriptor descriptor_of(const kof_functional *functional)
{
    const kof_descriptor *descriptor;
    OK(kof_functional_describe(functional, &descriptor, why));
    return *descriptor;
}

kof_functional *values_of(const char *name)
{
    kof_descriptor descriptor = descriptor_of(loaded(name));
    descriptor.derivatives = NULL;
    return created(&descriptor);
}

void put_state(const kof_orbit *orbit, double t, double state[KOF_POINT_COLUMNS])
{
    double row[KOF_STATE_COLUMNS];
    OK(kof_trajectory_states(orbit, KOF_T, 1, &t, row, why));
    state[0] = constants_of(orbit).a;
    memcpy(state + 1, row + KOF_STATE_R, 6 * sizeof *row);
}

kof_descriptor probe(kof_evaluate_fn *value)
{
    static const char *const labels[] = {"f"};
    return (kof_descriptor){.size = sizeof(kof_descriptor),
                            .name = "probe",
                            .summary = "made by a test",
                            .labels = labels,
                            .components = 1,
                            .depends = KOF_ON_R,
                            .fields = KOF_READS(KOF_R),
                            .value = value,
                            .flags = KOF_THREAD_SAFE};
}

int32_t copy_radius(void *state, const kof_batch *batch, char *message)
{
    (void)state, (void)message;
    for (size_t k = 0; k <= batch->order; k++)
        for (size_t i = 0; i < batch->count; i++)
            batch->out[k * batch->stride + i] = batch->field[KOF_R][k * batch->stride + i];
    return 0;
}

static void release_plan(void *plan)
{
    kof_plan_destroy(plan);
}

kof_plan *plan_of(kof_functional *functional, const kof_options *options)
{
    return joint_plan(1, &functional, options);
}

kof_plan *joint_plan(size_t count, kof_functional *const *functionals, const kof_options *options)
{
    kof_plan *plan;
    OK(kof_plan_create(&plan, count, functionals, options, why));
    return keep(plan, release_plan);
}

result blank_result(size_t points, size_t components, int order)
{
    const size_t terms = (size_t)order + 1, size = points * components * terms;
    return (result){points, components, terms, size, numbers(size), numbers(size), KOF_OK};
}

result attempt(kof_functional *functional, const kof_orbit *orbit, const kof_options *options,
               int where, size_t count, const double *at)
{
    result out = blank_result(count, descriptor_of(functional).components, options->order);
    kof_plan *plan;
    OK(kof_plan_create(&plan, 1, &functional, options, why));
    out.status = kof_derive(plan, orbit, where, count, at, out.values, out.errors, why);
    kof_plan_destroy(plan);
    return out;
}

result derive(kof_functional *functional, const kof_orbit *orbit, const kof_options *options,
              int where, size_t count, const double *at)
{
    const result out = attempt(functional, orbit, options, where, count, at);
    const kof_constants c = constants_of(orbit);
    ENSURE(out.status == KOF_OK, "method %d on (%.17g, %.17g, %.17g, %.17g) gives status %d: %s",
           options->method, c.a, c.p, c.e, c.x, out.status, why);
    return out;
}

result derive_at(kof_functional *functional, const kof_orbit *orbit, const kof_options *options,
                 double t)
{
    return derive(functional, orbit, options, KOF_T, 1, &t);
}

double entry(result of, size_t point, size_t component, size_t order)
{
    return of.values[(point * of.components + component) * of.terms + order];
}

double largest(result of, size_t order)
{
    double most = 0;
    for (size_t i = order; i < of.size; i += of.terms)
        most = fmax(most, fabs(of.values[i]));
    return most;
}

double mismatch(result got, result wanted, size_t order)
{
    double most = 0;
    HOLDS(got.size == wanted.size);
    for (size_t i = order; i < got.size; i += got.terms) {
        ENSURE(isfinite(got.values[i] - wanted.values[i]), "entry %zu is not finite", i);
        most = fmax(most, fabs(got.values[i] - wanted.values[i]));
    }
    return most > 0 ? most / largest(wanted, order) : 0;
}

double worst_mismatch(result got, result wanted)
{
    double most = 0;
    for (size_t order = 0; order < got.terms; order++)
        most = fmax(most, mismatch(got, wanted, order));
    return most;
}
