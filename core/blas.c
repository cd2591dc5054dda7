#include "blas.h"

#include <dlfcn.h>
#include <lapacke.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>

/* libkof reaches the BLAS only through LAPACKE. Many linkers drop a library that is never named,
 * and the BLAS that LAPACKE or GSL brings along would then run in place of the chosen one. */
void dgemm_(void);

__attribute__((used)) static void (*const keeps_the_blas_linked)(void) = dgemm_;

/* OpenBLAS maps a buffer for each of its threads and for each call that is under way, and keeps
 * them for later calls. On x86-64 and arm64, a buffer has at most 128 MiB and a few pages. */
enum { BUFFER_MIB = 129 };

/* Its threads map theirs as they start, just after it is loaded. This is ample time for that. */
static const struct timespec THREADS_START = {.tv_nsec = 100000000};

/* The library's only mutable global state, since the BLAS is the whole process's. */
static pthread_mutex_t door = PTHREAD_MUTEX_INITIALIZER;     /* held to keep new calls out */
static pthread_rwlock_t inside = PTHREAD_RWLOCK_INITIALIZER; /* each call holds it as a reader */
static atomic_size_t calls;
static bool has_a_buffer;

static void wait_for_calls_to_end(void)
{
    pthread_rwlock_wrlock(&inside);
    pthread_rwlock_unlock(&inside);
}

static void before_fork(void)
{
    pthread_mutex_lock(&door);
    wait_for_calls_to_end();
}

static void after_fork(void)
{
    pthread_mutex_unlock(&door);
}

/* The handler that is registered last runs first, and libkof is initialised after its BLAS. */
__attribute__((constructor)) static void watch_for_forks(void)
{
    pthread_atfork(before_fork, after_fork, after_fork);
}

static bool has_room_for(size_t buffers)
{
    const size_t size = buffers * BUFFER_MIB << 20;
    void *trial = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return trial != MAP_FAILED && munmap(trial, size) == 0;
}

static bool memory_is_limited(void)
{
    struct rlimit all, data;
    return getrlimit(RLIMIT_AS, &all) == 0 && getrlimit(RLIMIT_DATA, &data) == 0 &&
           (all.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY);
}

/* The number of OpenBLAS's threads, the caller included, or 0 for another BLAS. */
static int openblas_threads(void)
{
    int (*count)(void);
    void *symbol = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
    memcpy(&count, &symbol, sizeof count);
    return symbol ? count() : 0;
}

/* Has OpenBLAS map its first buffer now, while there is known to be room. */
static kof_status claim_a_buffer(char *why)
{
    const int threads = openblas_threads();
    if (threads > 1 && !has_room_for((size_t)threads))
        nanosleep(&THREADS_START, NULL);
    if (threads > 0 && !has_room_for(1))
        return FAIL(KOF_NO_MEMORY, why,
                    "out of memory: a fit needs %d MiB of address space for OpenBLAS's work "
                    "buffer; raise the limit (ulimit -v or -d)%s",
                    BUFFER_MIB,
                    threads > 1 ? ", or set OPENBLAS_NUM_THREADS=1, since each of its threads "
                                  "takes as much"
                                : "");
    double one = 1, solution = 1;
    LAPACKE_dtrtrs_work(LAPACK_COL_MAJOR, 'U', 'N', 'N', 1, 1, &one, 1, &solution, 1);
    has_a_buffer = true;
    return KOF_OK;
}

kof_status blas_enter(char *why)
{
    pthread_mutex_lock(&door);
    const kof_status status = has_a_buffer ? KOF_OK : claim_a_buffer(why);
    if (status == KOF_OK) {
        /* Any call that is under way may have yet to map a buffer. Without room for all of them,
         * the calls take turns with the first one. */
        const size_t others = calls;
        if (others > 0 && memory_is_limited() && !has_room_for(others + 1))
            wait_for_calls_to_end();
        pthread_rwlock_rdlock(&inside);
        calls++;
    }
    pthread_mutex_unlock(&door);
    return status;
}

void blas_leave(void)
{
    calls--;
    pthread_rwlock_unlock(&inside);
}
