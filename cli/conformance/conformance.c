#include "conformance_parts.h"

#include <kof/inspiral.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const double test_orbits[TEST_ORBITS][4] = {{0.9, 6, 0.5, 0.7}, {0.5, 12, 0.2, -0.4}};

/* Derivatives at the first `count` of s->at, `step` points to a call. */
static bool derive(subject *s, kof_options options, size_t count, size_t step, double *out)
{
    const size_t size = s->components * ((size_t)options.order + 1);
    kof_plan *plan = NULL;
    options.size = sizeof options;
    kof_status status = kof_plan_create(&plan, 1, &s->functional, &options, s->detail);
    for (size_t i = 0; i < count && status <= KOF_UNTRUSTED; i += step)
        status =
            kof_derive(plan, s->orbit, KOF_PHASES, step, s->at[i], out + i * size,
                       options.method == KOF_MINO_FIT ? s->errors + i * size : NULL, s->detail);
    kof_plan_destroy(plan);
    if (status <= KOF_UNTRUSTED)
        *s->detail = '\0';
    return status <= KOF_UNTRUSTED;
}

static bool exact(subject *s, int order, int wrt, double *out)
{
    return derive(s, (kof_options){.method = KOF_EXACT, .order = order, .wrt = wrt}, POINTS, POINTS,
                  out);
}

bool results_differ(const subject *s, size_t terms, double tolerance, double doubt, difference *out)
{
    const size_t size = s->components * terms;
    for (size_t k = 0; k < terms; k++) {
        double largest = 0;
        for (size_t i = k; i < POINTS * size; i += terms)
            largest = fmax(largest, fabs(s->second[i]));
        for (size_t c = 0; c < s->components; c++) {
            double scale = 1e-4 * largest;
            for (size_t i = c * terms + k; i < POINTS * size; i += size)
                scale = fmax(scale, fabs(s->second[i]));
            for (size_t i = c * terms + k; i < POINTS * size; i += size) {
                *out = (difference){s->descriptor->labels[c], k, s->first[i], s->second[i]};
                const double allowed = tolerance * scale + (doubt > 0 ? doubt * s->errors[i] : 0);
                if (fabs(s->first[i] - s->second[i]) > allowed)
                    return true;
            }
        }
    }
    return false;
}

static conformance_verdict descriptor_is_sound(subject *s)
{
    return derive(s, (kof_options){.method = KOF_EXACT}, 0, 1, s->first) ? VERDICT_PASS
                                                                         : VERDICT_FAIL;
}

static conformance_verdict values_are_finite(subject *s)
{
    const bool finite = exact(s, 0, KOF_T, s->first) &&
                        (!s->descriptor->derivatives || exact(s, ORDER, KOF_T, s->first));
    return finite ? VERDICT_PASS : VERDICT_FAIL;
}

static conformance_verdict value_is_derivative_zero(subject *s)
{
    difference found;
    if (!s->descriptor->derivatives)
        return CONCLUDE(VERDICT_SKIP, s, "it gives only values");
    if (!exact(s, 1, KOF_T, s->first) || !exact(s, 0, KOF_T, s->second))
        return VERDICT_FAIL;
    for (size_t i = 0; i < POINTS * s->components; i++)
        s->first[i] = s->first[2 * i];
    if (results_differ(s, 1, 1e-11, 0, &found))
        return CONCLUDE(VERDICT_FAIL, s,
                        "component %s, order 0: `derivatives` gives %.12g, but `value` gives %.12g",
                        found.label, found.first, found.second);
    return VERDICT_PASS;
}

/* By lambda first, where the plugin's own coefficients reach the result unmixed. */
static conformance_verdict derivatives_match_a_fit(subject *s)
{
    difference found;
    if (!s->descriptor->derivatives)
        return CONCLUDE(VERDICT_SKIP, s, "it gives only values");
    for (int wrt = KOF_LAMBDA; wrt >= KOF_T; wrt--) {
        const kof_options fit = {.method = KOF_MINO_FIT, .order = ORDER, .wrt = wrt};
        if (!exact(s, ORDER, wrt, s->first) || !derive(s, fit, POINTS, POINTS, s->second))
            return VERDICT_FAIL;
        if (results_differ(s, TERMS, 1e-9, 20, &found))
            return CONCLUDE(
                VERDICT_FAIL, s,
                "component %s, order %zu by %s: the plugin gives %.12g, but a fit to its "
                "values gives %.12g",
                found.label, found.order, wrt == KOF_T ? "t" : "lambda", found.first, found.second);
    }
    return VERDICT_PASS;
}

/* Looks for any harmonic of phi above max_m, at one (psi, chi). */
static conformance_verdict max_m_holds(subject *s)
{
    for (size_t i = 0; i < AZIMUTHS; i++)
        memcpy(s->at[i], (double[]){1, 2, 2 * M_PI * (double)i / AZIMUTHS}, sizeof *s->at);
    if (!derive(s, (kof_options){.method = KOF_EXACT}, AZIMUTHS, AZIMUTHS, s->first))
        return VERDICT_FAIL;
    double largest = 0;
    for (size_t i = 0; i < AZIMUTHS * s->components; i++)
        largest = fmax(largest, fabs(s->first[i]));
    for (size_t c = 0; c < s->components; c++) {
        for (uint32_t m = s->descriptor->max_m + 1; m < AZIMUTHS / 2; m++) {
            double re = 0, im = 0;
            for (size_t i = 0; i < AZIMUTHS; i++) {
                re += s->first[i * s->components + c] * cos(m * s->at[i][2]);
                im += s->first[i * s->components + c] * sin(m * s->at[i][2]);
            }
            if (hypot(re, im) > 1e-10 * AZIMUTHS * largest)
                return CONCLUDE(VERDICT_FAIL, s,
                                "component %s has a harmonic m = %u, above `max_m`",
                                s->descriptor->labels[c], m);
        }
    }
    return VERDICT_PASS;
}

static conformance_verdict dependences_are_declared(subject *s)
{
    static const char *const names[] = {"r", "theta", "phi"};
    difference found;
    for (size_t m = 0; m < 3; m++) {
        if (s->descriptor->depends & 1U << m)
            continue;
        if (!exact(s, 0, KOF_T, s->first))
            return VERDICT_FAIL;
        for (size_t i = 0; i < POINTS; i++)
            s->at[i][m] += 1.1;
        if (!exact(s, 0, KOF_T, s->second))
            return VERDICT_FAIL;
        if (results_differ(s, 1, 1e-11, 0, &found))
            return CONCLUDE(VERDICT_FAIL, s,
                            "component %s changes with %s, which `depends` leaves out", found.label,
                            names[m]);
    }
    return s->descriptor->max_m ? max_m_holds(s) : VERDICT_PASS;
}

static conformance_verdict batch_matches_single_points(subject *s)
{
    difference found;
    for (int order = 0; order <= (s->descriptor->derivatives ? ORDER : 0); order += ORDER) {
        const kof_options options = {.method = KOF_EXACT, .order = order};
        if (!exact(s, order, KOF_T, s->first) || !derive(s, options, POINTS, 1, s->second))
            return VERDICT_FAIL;
        if (results_differ(s, (size_t)order + 1, 1e-11, 0, &found))
            return CONCLUDE(
                VERDICT_FAIL, s,
                "component %s, order %zu: a batch gives %.12g, but a single point %.12g",
                found.label, found.order, found.first, found.second);
    }
    return VERDICT_PASS;
}

static conformance_verdict rates_are_found(subject *s)
{
    double rates[KOF_RATE_COLUMNS];
    if (kof_rates(s->orbit, 1, &s->functional, rates, NULL, s->detail) > KOF_UNTRUSTED)
        return VERDICT_FAIL;
    *s->detail = '\0';
    return VERDICT_PASS;
}

/* A host asks for costly rates at one point, and takes them for the whole orbit. */
static conformance_verdict rates_ignore_the_point(subject *s)
{
    const double rounding = 1e-11;
    if (!derive(s, (kof_options){.method = KOF_EXACT}, 2, 2, s->first))
        return VERDICT_FAIL;
    for (size_t c = 0; c < s->components; c++) {
        const double here = s->first[c], there = s->first[s->components + c];
        if (fabs(here - there) > rounding * fabs(here))
            return CONCLUDE(VERDICT_FAIL, s,
                            "component %s is %.12g at one point of an orbit and %.12g at another, "
                            "which KOF_COSTLY rules out",
                            s->descriptor->labels[c], here, there);
    }
    return VERDICT_PASS;
}

const conformance_test conformance_tests[] = {
    {"descriptor", FOR_ALL, true, descriptor_is_sound, NULL},
    {"finite", FOR_CHEAP, true, values_are_finite, NULL},
    {"value", FOR_CHEAP, false, value_is_derivative_zero, NULL},
    {"derivatives", FOR_CHEAP, false, derivatives_match_a_fit, NULL},
    {"dependences", FOR_CHEAP, false, dependences_are_declared, NULL},
    {"batch", FOR_CHEAP, false, batch_matches_single_points, NULL},
    {"points", FOR_CHEAP, true, points_match_orbits, NULL},
    {"many_orbits", FOR_CHEAP, true, geodesics_can_be_mixed,
     "with KOF_MANY_ORBITS, batch->orbit is NULL; read KOF_SPIN and its like, or drop the flag"},
    {"unbound", FOR_CHEAP, false, unbound_states_agree, "p, e and x are NaN on these geodesics"},
    {"rates", FOR_COSTLY, true, rates_are_found, NULL},
    {"orbit_alone", FOR_COSTLY, false, rates_ignore_the_point, NULL},
    {NULL, FOR_ALL, false, NULL, NULL},
};

static conformance_verdict run_on_orbits(const conformance_test *test, subject *s)
{
    conformance_verdict verdict = VERDICT_PASS;
    if (test->scope == (s->descriptor->flags & KOF_COSTLY ? FOR_CHEAP : FOR_COSTLY))
        return VERDICT_NONE;
    for (size_t i = 0; i < TEST_ORBITS && verdict == VERDICT_PASS; i++) {
        const double *o = test_orbits[i];
        for (size_t j = 0; j < POINTS; j++)
            for (size_t m = 0; m < 3; m++)
                s->at[j][m] = fmod(((double)j + 0.5) * sqrt((double)(2 + m * m)), 2 * M_PI);
        verdict = kof_orbit_set_elements(s->orbit, o[0], o[1], o[2], o[3], s->detail) == KOF_OK
                      ? test->run(s)
                      : VERDICT_FAIL;
    }
    return verdict;
}

conformance_verdict conformance_run(const conformance_test *test, const char *functional,
                                    char detail[KOF_MESSAGE_SIZE])
{
    subject s = {.detail = detail};
    conformance_verdict verdict = VERDICT_FAIL;
    if (!kof_orbit_create(&s.orbit, detail) &&
        !kof_functional_load(&s.functional, functional, detail) &&
        !kof_functional_describe(s.functional, &s.descriptor, detail)) {
        s.components = s.descriptor->components;
        const size_t size = s.components * POINTS * TERMS;
        s.first = malloc(3 * size * sizeof(double));
        if (s.first) {
            s.second = s.first + size;
            s.errors = s.second + size;
        }
        verdict = s.first ? run_on_orbits(test, &s) : CONCLUDE(VERDICT_FAIL, &s, "out of memory");
    }
    free(s.first);
    kof_functional_destroy(s.functional);
    kof_orbit_destroy(s.orbit);
    return verdict;
}
