#include "threads.h"

#ifdef _OPENMP
#include <dlfcn.h>
#include <omp.h>
#include <string.h>

size_t threads_available(int requested)
{
    if (requested <= 1)
        return 1;
    const int processors = omp_get_num_procs();
    return (size_t)(requested < processors ? requested : processors);
}

/* The runtime's threads outlive the call. If a host then unloaded libkof, the runtime would go
 * with it, from under them. */
static void keep_runtime_loaded(void)
{
    int (*function)(void) = omp_get_num_procs;
    void *address;
    Dl_info runtime;
    memcpy(&address, &function, sizeof address);
    if (dladdr(address, &runtime)) {
        void *handle = dlopen(runtime.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
        if (handle)
            dlclose(handle);
    }
}

void threads_run(size_t threads, size_t pieces,
                 void (*work)(void *context, size_t thread, size_t piece), void *context)
{
    keep_runtime_loaded();
#pragma omp parallel for num_threads((int)threads) schedule(monotonic : dynamic)
    for (size_t piece = 0; piece < pieces; piece++)
        work(context, (size_t)omp_get_thread_num(), piece);
}

#else

size_t threads_available(int requested)
{
    (void)requested;
    return 1;
}

void threads_run(size_t threads, size_t pieces,
                 void (*work)(void *context, size_t thread, size_t piece), void *context)
{
    (void)threads;
    for (size_t piece = 0; piece < pieces; piece++)
        work(context, 0, piece);
}

#endif
