#include "options.h"

#include "bounds.h"
#include "versioning.h"

#define DEFAULT_TOLERANCE 1e-10

/* Rounding allows no tighter tolerance, and a step's estimate of its error no looser one. */
#define TIGHTEST 1e-15
#define LOOSEST 1e-3

kof_status inspiral_options_read(const kof_inspiral_options *theirs, kof_inspiral_options *ours,
                                 char *why)
{
    *ours = (kof_inspiral_options){.size = sizeof *ours};
    if (!theirs)
        return KOF_OK;
    return read_struct(ours, sizeof *ours, theirs, sizeof ours->size, "kof_inspiral_options", why);
}

static kof_status check_limit(const char *name, double value, char *why)
{
    if (!(value >= 0))
        return REFUSE(why, "%s = %s must be positive, or 0 for none", name, shown(value));
    return KOF_OK;
}

kof_status inspiral_options_settle(kof_inspiral_options *ours, char *why)
{
    if (ours->kind != KOF_OSCULATING && ours->kind != KOF_AVERAGED)
        return REFUSE(why, "kind = %lld is neither KOF_OSCULATING nor KOF_AVERAGED",
                      (long long)ours->kind);
    if (ours->tolerance == 0)
        ours->tolerance = DEFAULT_TOLERANCE;
    if (!(ours->tolerance >= TIGHTEST && ours->tolerance <= LOOSEST))
        return REFUSE(why, "tolerance = %s is outside 1e-15 to 1e-3", shown(ours->tolerance));
    TRY(check_up_to("threads", ours->threads, MAX_THREADS, why));
    TRY(check_limit("longest_step", ours->longest_step, why));
    TRY(check_limit("stop_p", ours->stop_p, why));
    return check_limit("stop_frequency", ours->stop_frequency, why);
}
