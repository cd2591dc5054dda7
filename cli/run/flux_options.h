/* The library's options for a sum of Teukolsky modes. */
#ifndef KOF_CLI_FLUX_OPTIONS_H
#define KOF_CLI_FLUX_OPTIONS_H

#include <kof/teukolsky.h>

#include "context.h"

static inline kof_flux_options flux_options(const context *run)
{
    return (kof_flux_options){.size = sizeof(kof_flux_options),
                              .tolerance = run->args.tolerance,
                              .most_modes = (uint64_t)run->args.most_modes,
                              .threads = run->args.options.threads,
                              .watch = run->watch,
                              .watch_context = run->watch_context};
}

#endif
