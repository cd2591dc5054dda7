#include "options.h"

#include <string.h>

#define AT(member) offsetof(arguments, member)

static const char *const motion_names[] = {"r", "theta", "phi", NULL};

const option option_table[] = {
    {"-a", "--spin", "A", "spin, -1 < A < 1", TAKES_ORBIT, REAL, AT(orbit[0]), NULL},
    {"-p", "--semi-latus-rectum", "P", "semi-latus rectum, outside the separatrix", TAKES_ORBIT,
     REAL, AT(orbit[1]), NULL},
    {"-e", "--eccentricity", "E", "eccentricity, 0 <= E < 1", TAKES_ORBIT, REAL, AT(orbit[2]),
     NULL},
    {"-x", "--cos-inclination", "X", "cosine of the inclination", TAKES_ORBIT, REAL, AT(orbit[3]),
     NULL},
    {"-Y", "--cos-iota", "Y", "Lz / sqrt(Lz^2 + Q), in place of -x", TAKES_ORBIT, REAL,
     AT(orbit[3]), NULL},
    {"--resonance", NULL, "R:T", "omega_r : omega_theta, such as 2:3, in place of -p", TAKES_ORBIT,
     RATIO, AT(resonance), NULL},
    {"--psi0", NULL, "ANGLE", "radial start; 0 is periapsis", TAKES_ORBIT, REAL, AT(orbit[4]),
     NULL},
    {"--chi0", NULL, "ANGLE", "polar start; 0 is northernmost", TAKES_ORBIT, REAL, AT(orbit[5]),
     NULL},
    {"--phi0", NULL, "ANGLE", "azimuth at the start", TAKES_ORBIT, REAL, AT(orbit[6]), NULL},
    {"--qr0", NULL, "PHASE", "radial Mino phase, in place of --psi0", TAKES_ORBIT, REAL,
     AT(orbit[4]), NULL},
    {"--qtheta0", NULL, "PHASE", "polar Mino phase, in place of --chi0", TAKES_ORBIT, REAL,
     AT(orbit[5]), NULL},
    {"--qphi0", NULL, "PHASE", "azimuthal Mino phase, in place of --phi0", TAKES_ORBIT, REAL,
     AT(orbit[6]), NULL},
    {"--end-at", NULL, "T", "in place of -p: the p from which the inspiral ends at t = T",
     TAKES_COURSE, POSITIVE, AT(end_at), NULL},
    {"--state", NULL, "LIST", "r,theta,phi,r_dot,theta_dot,phi_dot, with -a alone", TAKES_INSPIRAL,
     STATE, AT(state[1]), NULL},
    {"--orbits", NULL, "FILE", "a table with the columns a,p,e,x, in place of one orbit",
     TAKES_ORBITS, TEXT, AT(orbits), NULL},
    {"--mode", NULL, "L,M,K,N", "a mode to write; repeatable", TAKES_MODES, MODE, 0, NULL},
    {"--tolerance", NULL, "T", "the fluxes' relative error, 1e-10 to 1e-2 (default 1e-7)",
     TAKES_FLUXES, POSITIVE, AT(tolerance), NULL},
    {"--most-modes", NULL, "N", "refuse a sum that needs more modes (default 2e7)", TAKES_FLUXES,
     LARGE_COUNT, AT(most_modes), NULL},
    {"--model", NULL, "M", "teukolsky (default) or kludge", TAKES_WAVEFORM, CHOICE, AT(model),
     model_names},
    {"--force", NULL, "NAME", "a force, by name or as a formula; repeatable", TAKES_FORCES, FORCE,
     0, NULL},
    {"--force", NULL, NULL, "write a force, with the components fx, fy and fz", TAKES_TEMPLATE,
     SWITCH, AT(force_template), NULL},
    {"--averaged", NULL, NULL, "evolve p, e and x by their averaged rates", TAKES_INSPIRAL, SWITCH,
     AT(averaged), NULL},
    {"--tolerance", NULL, "T", "the relative error allowed in one step (default 1e-10)",
     TAKES_INSPIRAL, POSITIVE, AT(tolerance), NULL},
    {"--longest-step", NULL, "T", "take no longer step, so that a narrow force is found",
     TAKES_COURSE, POSITIVE, AT(longest_step), NULL},
    {"--stop-p", NULL, "P", "end where p reaches P", TAKES_COURSE, POSITIVE, AT(stop_p), NULL},
    {"--stop-frequency", NULL, "OMEGA", "end where |omega_phi| reaches OMEGA", TAKES_COURSE,
     POSITIVE, AT(stop_frequency), NULL},
    {"--derive", NULL, "NAME", "write this functional in place of the trajectory", TAKES_INSPIRAL,
     TEXT, AT(derived), NULL},
    {"--t", NULL, "LIST", "times: 0,1.5,-3 or START:STOP:COUNT", TAKES_T, TIMES, KOF_T, NULL},
    {"--dt", NULL, "STEP", "in place of --t: 0, STEP, 2 STEP, ... until the end", TAKES_COURSE,
     REAL, AT(dt), NULL},
    {"--last", NULL, NULL, "add a row where the inspiral ends; without times, only that",
     TAKES_INSPIRAL, SWITCH, AT(last), NULL},
    {"--pad", NULL, NULL, "write zeros at the times after the end", TAKES_WAVEFORM, SWITCH, AT(pad),
     NULL},
    {"--phases", NULL, NULL, "add the phases w_r, w_theta and w_phi", TAKES_INSPIRAL, SWITCH,
     AT(phases), NULL},
    {"--lambda", NULL, "LIST", "Mino times, in place of --t", TAKES_LAMBDA, TIMES, KOF_LAMBDA,
     NULL},
    {"--velocity", NULL, NULL, "add the derivatives of the position by t", TAKES_VELOCITY, SWITCH,
     AT(velocity), NULL},
    {"--order", NULL, "N", "the highest derivative", TAKES_ORDER, WHOLE, AT(options.order), NULL},
    {"--method", NULL, "M", "exact, analytic, t-fit or mino-fit", TAKES_METHOD, CHOICE,
     AT(options.method), method_names},
    {"--wrt", NULL, "CLOCK", "t (default), lambda or tau", TAKES_WRT, CHOICE, AT(options.wrt),
     clock_names},
    {"--set", NULL, "KEY=VALUE", "a functional's parameter; repeatable", TAKES_SET, SETTING, 0,
     NULL},
    {"--harmonics", NULL, "N", "each mode index runs from -N to N", TAKES_SETTINGS, COUNT,
     AT(options.harmonics), NULL},
    {"--points", NULL, "N", "samples in a fit's window", TAKES_SETTINGS, COUNT, AT(options.points),
     NULL},
    {"--window", NULL, "F", "the window's full width, in shortest fundamental periods",
     TAKES_SETTINGS, POSITIVE, AT(options.window), NULL},
    {"--joint", NULL, NULL, "fit the values together with their derivatives", TAKES_SETTINGS,
     SWITCH, AT(options.joint), NULL},
    {"--fit-from", NULL, "K", "estimate from the exact K-th derivative", TAKES_FIT_FROM, WHOLE,
     AT(options.fit_from), NULL},
    {"--depends", NULL, "LIST", "which of r,theta,phi the samples depend on", TAKES_SAMPLES,
     MOTIONS, 0, motion_names},
    {"--noise", NULL, "SIGMA", "standard deviation of the samples' errors", TAKES_SAMPLES, REAL,
     AT(noise), NULL},
    {"--columns", NULL, "NAMES", "name the columns of a FILE that does not: a,r,theta,...",
     TAKES_COLUMNS, TEXT, AT(columns), NULL},
    {"--errors", NULL, NULL, "add estimates of the absolute errors", TAKES_ERRORS, SWITCH,
     AT(errors), NULL},
    {"--wide", NULL, NULL, "a column for each component and order, in place of rows", TAKES_WIDE,
     SWITCH, AT(wide), NULL},
    {"--threads", NULL, "N", "threads to use (default 1)", TAKES_THREADS, COUNT,
     AT(options.threads), NULL},
    {"--resume", NULL, NULL, "continue a killed run over a table into the same -o FILE",
     TAKES_RESUME, SWITCH, AT(resume), NULL},
    {"--format", NULL, "F", "text (default), csv, json, or npy for a table of numbers",
     TAKES_OUTPUT, CHOICE, AT(format), format_names},
    {"-o", "--output", "FILE", "write to FILE, which appears only when it is whole", TAKES_OUTPUT,
     TEXT, AT(output), NULL},
    {0},
};
_Static_assert(sizeof option_table / sizeof *option_table <= MAX_OPTIONS, "raise MAX_OPTIONS");

static bool is_spelled(const option *o, const char *name, const char *word, const char **value)
{
    if (!name || strncmp(word, name, strlen(name)) != 0)
        return false;
    const char *rest = word + strlen(name);
    const bool is_attached = o->kind == REAL && strlen(name) == 2 && strchr("0123456789.-", *rest);
    *value = *rest == '=' ? rest + 1 : *rest ? rest : NULL;
    return !*rest || *rest == '=' || is_attached;
}

const option *option_find(const char *word, unsigned groups, const char **value)
{
    for (const option *o = option_table; o->name; o++)
        if (o->group & groups &&
            (is_spelled(o, o->name, word, value) || is_spelled(o, o->long_name, word, value)))
            return o;
    return NULL;
}

int32_t option_first_choice(const option *o)
{
    return o->choices == method_names ? KOF_EXACT : 0;
}

bool option_is_repeatable(const option *o)
{
    return o->kind == SETTING || o->kind == FORCE || o->kind == MODE;
}

void options_help(FILE *stream, unsigned groups)
{
    for (const option *o = option_table; o->name; o++) {
        char form[64];
        (void)snprintf(form, sizeof form, "%s%s%s %s", o->name, o->long_name ? ", " : "",
                       o->long_name ? o->long_name : "", o->value ? o->value : "");
        if (o->group & groups)
            fprintf(stream, "  %-25s %s\n", form, o->help);
    }
}
