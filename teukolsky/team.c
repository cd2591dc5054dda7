#include "team.h"

#include <sched.h>
#include <string.h>
#include <time.h>

#include "bounds.h"
#include "inspiral/watcher.h"
#include "plan/threads.h"

/* Seconds between two calls of the watch. */
#define WATCH_INTERVAL 0.02

/* A thread that runs out of work stays awake for this many seconds, since the next list is usually
 * that near, and waking takes about as long. */
#define STAY_AWAKE 2e-4

struct team {
    team_options options;
    leader_fn *lead;
    void *context;
    kof_status outcome;
    char *why;
    size_t threads;
    worker *workers;
    bool has_led;
    double progress, next_watch;

    pthread_mutex_t lock; /* over all that follows */
    pthread_cond_t changed;
    atomic_size_t changes; /* counts the signals, for those who stay awake */
    bool is_over;
    piece_fn *work;
    void *work_context;
    size_t pieces, next, busy;
    _Atomic kof_status failure;
    char cause[KOF_MESSAGE_SIZE];
};

static void announce(team *all)
{
    all->changes++;
    pthread_cond_broadcast(&all->changed);
}

/* With the lock held. Returns after a change, or when the watch is due. */
static void await_change(team *all)
{
    const size_t seen = all->changes;
    pthread_mutex_unlock(&all->lock);
    for (const double until = watcher_clock() + STAY_AWAKE;
         all->changes == seen && watcher_clock() < until;)
        sched_yield();
    pthread_mutex_lock(&all->lock);
    if (all->changes != seen)
        return;
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    const long nanoseconds = until.tv_nsec + (long)(1e9 * WATCH_INTERVAL);
    until.tv_sec += nanoseconds / 1000000000;
    until.tv_nsec = nanoseconds % 1000000000;
    pthread_cond_timedwait(&all->changed, &all->lock, &until);
}

static void record_failure(team *all, kof_status status, const char *cause)
{
    if (status == KOF_OK || all->failure != KOF_OK)
        return;
    memcpy(all->cause, cause, sizeof all->cause);
    all->failure = status;
}

/* With the lock held. */
static void take_pieces(team *all, worker *self)
{
    while (all->next < all->pieces && all->failure == KOF_OK) {
        const size_t piece = all->next++;
        char cause[KOF_MESSAGE_SIZE];
        all->busy++;
        pthread_mutex_unlock(&all->lock);
        kof_status status = team_check(self, cause);
        if (status == KOF_OK)
            status = all->work(self, all->work_context, piece, cause);
        pthread_mutex_lock(&all->lock);
        record_failure(all, status, cause);
        if (--all->busy == 0 && !self->is_leader)
            announce(all);
    }
}

kof_status team_check(worker *self, char *why)
{
    team *all = self->team;
    if (all->failure != KOF_OK)
        return FAIL(all->failure, why, "%s", all->cause);
    if (!self->is_leader || !all->options.watch || watcher_clock() < all->next_watch)
        return KOF_OK;
    if (all->options.watch(all->options.watch_context, all->progress))
        return FAIL(KOF_INTERRUPTED, why, "interrupted");
    all->next_watch = watcher_clock() + WATCH_INTERVAL;
    return KOF_OK;
}

kof_status team_share(team *all, size_t pieces, piece_fn *work, void *context, char *why)
{
    pthread_mutex_lock(&all->lock);
    all->work = work;
    all->work_context = context;
    all->pieces = pieces;
    all->next = 0;
    all->failure = KOF_OK;
    announce(all);
    take_pieces(all, all->workers);
    while (all->busy) {
        char cause[KOF_MESSAGE_SIZE];
        await_change(all);
        pthread_mutex_unlock(&all->lock);
        const kof_status status = team_check(all->workers, cause);
        pthread_mutex_lock(&all->lock);
        record_failure(all, status, cause);
    }
    all->pieces = 0;
    pthread_mutex_unlock(&all->lock);
    return all->failure == KOF_OK ? KOF_OK : FAIL(all->failure, why, "%s", all->cause);
}

void team_forget(team *all)
{
    for (size_t i = 0; i < all->threads; i++)
        solver_forget(all->workers[i].solver);
}

void team_set_progress(team *all, double share)
{
    all->progress = fmin(fmax(all->progress, share), 1);
}

/* No other thread leaves before the leader has finished, so one of these calls is left for it. */
static void join(void *context, size_t thread, size_t piece)
{
    team *all = context;
    (void)piece;
    if (thread == 0 && !all->has_led) {
        all->has_led = true;
        all->outcome = all->lead(all, all->context, all->why);
    }
    pthread_mutex_lock(&all->lock);
    if (thread == 0) {
        all->is_over = true;
        announce(all);
    }
    while (!all->is_over) {
        take_pieces(all, &all->workers[thread]);
        await_change(all);
    }
    pthread_mutex_unlock(&all->lock);
}

kof_status team_run(const team_options *options, leader_fn *lead, void *context, char *why)
{
    TRY(check_up_to("threads", options->threads, MAX_THREADS, why));
    team all = {.options = *options,
                .lead = lead,
                .context = context,
                .why = why,
                .threads = threads_available((int)options->threads),
                .lock = PTHREAD_MUTEX_INITIALIZER,
                .changed = PTHREAD_COND_INITIALIZER};
    all.workers = calloc(all.threads, sizeof *all.workers);
    if (!all.workers)
        return OUT_OF_MEMORY(why);
    for (size_t i = 0; i < all.threads && all.outcome == KOF_OK; i++) {
        all.workers[i] = (worker){.team = &all, .is_leader = i == 0};
        all.outcome = solver_create(&all.workers[i].solver, why);
    }
    if (all.outcome == KOF_OK)
        threads_run(all.threads, all.threads, join, &all);
    for (size_t i = 0; i < all.threads; i++)
        solver_destroy(all.workers[i].solver);
    free(all.workers);
    pthread_cond_destroy(&all.changed);
    pthread_mutex_destroy(&all.lock);
    return all.outcome;
}
