/* Formulas beside the plugins that do the same work. */
#include "bench.h"

static const char quadrupole[] = "parameter q = 1e-5\n"
                                 "let mu = q/(1 + q)\n"
                                 "let trace = (x^2 + y^2 + z^2)/3\n"
                                 "xx = mu*(x^2 - trace); xy = mu*x*y; xz = mu*x*z\n"
                                 "yy = mu*(y^2 - trace); yz = mu*y*z; zz = mu*(z^2 - trace)";

static double out[POINTS * SIZE];

static void derive_all(void *plan)
{
    must(kof_derive(plan, work.orbit, KOF_PHASES, POINTS, work.phases[0], out, NULL, why));
}

static double batch_time(kof_functional *functional)
{
    kof_plan *plan = plan_for(functional, (kof_options){.order = ORDER});
    const double time = best_time(derive_all, plan, POINTS);
    must_agree("the quadrupole", out, POINTS, 1e-11);
    kof_plan_destroy(plan);
    return time;
}

/* From the text to the first point, which records the tape. */
static void start_up(void *unused)
{
    kof_functional *formula;
    (void)unused;
    must(kof_functional_from_formula(&formula, quadrupole, NULL, why));
    kof_plan *plan = plan_for(formula, (kof_options){.order = ORDER});
    must(kof_derive(plan, work.orbit, KOF_PHASES, 1, work.phases[0], out, NULL, why));
    kof_plan_destroy(plan);
    kof_functional_destroy(formula);
}

void formula_rows(void)
{
    kof_functional *formula;
    must(kof_functional_from_formula(&formula, quadrupole, NULL, why));
    const double plugin = batch_time(work.quadrupole);
    record("the quadrupole as a formula", batch_time(formula), "the built-in", plugin);
    record("that formula, from text to a first point", best_time(start_up, NULL, 1), "", 0);
    kof_functional_destroy(formula);
}
