#include "threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "floats.h"

/* As much as a main thread has, whatever the system gives other threads: plugins run on it. */
enum { STACK_SIZE = 8 << 20 };

size_t threads_available(int requested)
{
    if (requested <= 1)
        return 1;
    long processors = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        processors = CPU_COUNT(&allowed);
#endif
    return (size_t)(processors < 1 || requested < processors ? requested : processors);
}

typedef struct {
    void (*work)(void *context, size_t thread, size_t piece);
    void *context;
    size_t pieces;
    atomic_size_t next_piece, next_thread;
} team;

static void take_pieces(team *all, size_t thread)
{
    for (size_t piece; (piece = atomic_fetch_add(&all->next_piece, 1)) < all->pieces;)
        all->work(all->context, thread, piece);
}

static void *join_team(void *context)
{
    KEEP_FLOATS();
    team *all = context;
    take_pieces(all, atomic_fetch_add(&all->next_thread, 1));
    return NULL;
}

void threads_run(size_t threads, size_t pieces,
                 void (*work)(void *context, size_t thread, size_t piece), void *context)
{
    team all = {work, context, pieces, 0, 1};
    const size_t wanted = (threads < pieces ? threads : pieces) - 1;
    pthread_t *others = malloc(wanted * sizeof(pthread_t));
    pthread_attr_t attributes;
    size_t started = 0;
    if (others && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_SIZE);
        while (started < wanted && !pthread_create(others + started, &attributes, join_team, &all))
            started++;
        pthread_attr_destroy(&attributes);
    }
    take_pieces(&all, 0);
    while (started)
        pthread_join(others[--started], NULL);
    free(others);
}
