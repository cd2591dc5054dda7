/* Any text gives a message of at most three lines, or a functional that keeps to its descriptor:
 * its callback runs on exactly the fields and terms that it asks for, and a result does not depend
 * on the order or the batch's layout. */
#include "fuzz.h"

#include <kof/kof.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIELDS = KOF_INCLINATION + 1, POINTS = 2 };

/* Returns out[component][order + 1][stride], from arrays that have no spare byte. */
static double *evaluate(const kof_descriptor *d, uint32_t order, size_t stride, uint32_t clock)
{
    char why[KOF_MESSAGE_SIZE];
    double *field[FIELDS] = {0}, parameters[64];
    const uint32_t terms = order + 1 + d->derivatives_used;
    const uint32_t fields = d->fields | (d->derivatives_used ? KOF_READS(KOF_DT_DLAMBDA) : 0);
    for (int F = 0; F < FIELDS; F++) {
        field[F] = fields & KOF_READS(F) ? malloc(terms * stride * sizeof(double)) : NULL;
        for (size_t k = 0; field[F] && k < terms; k++)
            for (size_t i = 0; i < stride; i++)
                field[F][k * stride + i] = k && F >= KOF_SPIN ? 0 : sin(F + (double)(3 * k + i));
    }
    for (size_t i = 0; i < d->parameter_count; i++)
        parameters[i] = d->parameters[i].default_value;
    const kof_batch batch = {.size = sizeof batch,
                             .count = POINTS,
                             .stride = stride,
                             .order = order,
                             .terms = terms,
                             .components = d->components,
                             .clock = clock,
                             .field_count = FIELDS,
                             .field = (const double *const *)field,
                             .parameters = parameters,
                             .parameter_count = d->parameter_count,
                             .out = malloc(stride * d->components * (order + 1) * sizeof(double))};
    void *state;
    assert(batch.out && d->create(d->context, parameters, &state, why) == 0);
    assert(d->derivatives(state, &batch, why) == 0);
    d->destroy(state);
    for (int F = 0; F < FIELDS; F++)
        free(field[F]);
    return batch.out;
}

static void expect_sound(const kof_descriptor *d, uint32_t clock)
{
    enum { TERMS = 4, WIDE = 3 };
    double *values = evaluate(d, 0, WIDE, clock), *series = evaluate(d, TERMS - 1, POINTS, clock);
    for (size_t c = 0; c < d->components; c++) {
        for (size_t i = 0; i < POINTS; i++) {
            const double alone = values[c * WIDE + i], first = series[c * TERMS * POINTS + i];
            assert(alone == first || (!isfinite(alone) && !isfinite(first)));
        }
    }
    free(values);
    free(series);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char why[KOF_MESSAGE_SIZE] = "", *text = strndup((const char *)data, size);
    kof_functional *functional = NULL;
    const kof_descriptor *descriptor;
    const kof_status status = kof_functional_from_formula(&functional, text, NULL, why);
    free(text);
    if (status == KOF_OK) {
        assert(kof_functional_describe(functional, &descriptor, why) == KOF_OK);
        expect_sound(descriptor, size % 2 ? KOF_T : KOF_LAMBDA);
    } else {
        int breaks = 0;
        for (const char *c = why; *c; c++) {
            breaks += *c == '\n';
            assert(*c == '\n' || (unsigned char)*c >= ' ');
        }
        assert(status == KOF_INVALID && !functional && *why);
        assert(breaks == 0 || (breaks == 2 && why[strlen(why) - 1] == '^'));
    }
    kof_functional_destroy(functional);
    return 0;
}
