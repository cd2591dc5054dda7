/* Keeps OpenBLAS from starting threads in the commands, which never use them.
 *
 * It starts one for each processor as it is loaded, before main, and each maps 128 MiB. Under a
 * limit on memory they try for ever, and the command cannot even exit. It is too late to set
 * OPENBLAS_NUM_THREADS by then. So the process keeps to one processor while its libraries are
 * initialised, and OpenBLAS counts only that one. */
#include <sched.h>
#include <stdbool.h>

#ifdef __GLIBC__

static cpu_set_t allowed;
static bool is_confined;

static void keep_to_one_processor(void)
{
    const int processor = sched_getcpu();
    if (processor < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET((size_t)processor, &one);
    is_confined = sched_setaffinity(0, sizeof one, &one) == 0;
}

/* This runs before the constructors of all libraries, and the program's own run after them. */
static void (*const first)(void)
    __attribute__((used, section(".preinit_array"))) = keep_to_one_processor;

__attribute__((constructor)) static void use_every_processor_again(void)
{
    if (is_confined)
        sched_setaffinity(0, sizeof allowed, &allowed);
}

#endif
