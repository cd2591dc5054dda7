#include "crew.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "row.h"

/* As much as a main thread has. The default is 128 kB with musl, which a plugin may overrun. */
enum { STACK_BYTES = 8 << 20 };

typedef struct {
    sweep_crew *crew;
    context run;
    pthread_t thread;
    bool starts_again;
} worker;

/* The places in a ring of `seats` entries. */
typedef struct {
    size_t first, count;
} queue;

struct sweep_crew {
    const sweep_job *job;
    worker *workers;
    size_t size, seats, threads; /* the last are those that have been started */
    bool can_regroup;

    pthread_mutex_t lock; /* for all that follows */
    pthread_cond_t has_task, has_result;
    sweep_task *tasks;
    sweep_result **results;
    queue waiting, finished;
    size_t busy; /* the threads that the rows in hand may use */
    bool has_all_tasks, is_stopping;
};

static size_t push(queue *q, size_t seats)
{
    return (q->first + q->count++) % seats;
}

static size_t pop(queue *q, size_t seats)
{
    const size_t place = q->first;
    q->first = (q->first + 1) % seats;
    q->count--;
    return place;
}

/* At the end of the table, a costly row starts again with the threads that have nothing left to do,
 * if that should finish it sooner. Threads change no result. */
static int32_t watch(void *worker_pointer, double share)
{
    const double least_gain = 1.25; /* since the share is a guess, and threads are not perfect */
    worker *self = worker_pointer;
    sweep_crew *crew = self->crew;
    int32_t *threads = &self->run.args.options.threads;
    pthread_mutex_lock(&crew->lock);
    const bool is_ending = crew->can_regroup && crew->has_all_tasks && !crew->waiting.count;
    const size_t idle = is_ending ? crew->size - crew->busy : 0;
    if (!self->starts_again && (1 - share) * (*threads + (double)idle) > least_gain * *threads) {
        self->starts_again = true;
        *threads += (int32_t)idle;
        crew->busy += idle;
    }
    const bool stops = self->starts_again || crew->is_stopping;
    pthread_mutex_unlock(&crew->lock);
    return stops;
}

/* Takes a task and leaves its result. The lock is held before and after. */
static void do_task(worker *self)
{
    sweep_crew *crew = self->crew;
    const sweep_task task = crew->tasks[pop(&crew->waiting, crew->seats)];
    sweep_result *result = NULL;
    self->run.args.options.threads = 1;
    crew->busy++;
    pthread_mutex_unlock(&crew->lock);
    do {
        free(result);
        self->starts_again = false;
        result = row_compute(&self->run, crew->job, &task);
    } while (self->starts_again && result && result->is_bad);
    pthread_mutex_lock(&crew->lock);
    crew->busy -= (size_t)self->run.args.options.threads;
    crew->results[push(&crew->finished, crew->seats)] = result;
    pthread_cond_signal(&crew->has_result);
}

static void *work(void *worker_pointer)
{
    worker *self = worker_pointer;
    sweep_crew *crew = self->crew;
    pthread_mutex_lock(&crew->lock);
    while (!crew->is_stopping) {
        if (crew->waiting.count)
            do_task(self);
        else
            pthread_cond_wait(&crew->has_task, &crew->lock);
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

static int start_threads(sweep_crew *crew)
{
    pthread_attr_t attributes;
    int problem = pthread_attr_init(&attributes);
    if (problem)
        return NO_MEMORY();
    problem = pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (!problem && crew->threads < crew->size) {
        worker *next = &crew->workers[crew->threads];
        problem = pthread_create(&next->thread, &attributes, work, next);
        crew->threads += !problem;
    }
    pthread_attr_destroy(&attributes);
    return problem ? FAILURE("cannot start %zu threads: %s", crew->size, strerror(problem)) : 0;
}

int crew_start(sweep_crew **made, const context *run, const sweep_job *job, size_t workers,
               size_t seats, bool has_threads)
{
    sweep_crew *crew = *made = malloc(sizeof *crew);
    if (!crew)
        return NO_MEMORY();
    *crew = (sweep_crew){.job = job,
                         .workers = calloc(workers, sizeof(worker)),
                         .seats = seats,
                         .can_regroup = workers > 1 && context_is_costly(run),
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .has_task = PTHREAD_COND_INITIALIZER,
                         .has_result = PTHREAD_COND_INITIALIZER,
                         .tasks = calloc(seats, sizeof(sweep_task)),
                         .results = calloc(seats, sizeof(sweep_result *))};
    if (!crew->workers || !crew->tasks || !crew->results)
        return NO_MEMORY();
    while (crew->size < workers) {
        worker *next = &crew->workers[crew->size++];
        next->crew = crew;
        CHECK(context_copy(&next->run, run));
        next->run.watch = watch;
        next->run.watch_context = next;
    }
    return has_threads ? start_threads(crew) : 0;
}

void crew_stop(sweep_crew *crew)
{
    if (!crew)
        return;
    pthread_mutex_lock(&crew->lock);
    crew->is_stopping = true;
    pthread_cond_broadcast(&crew->has_task);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->threads; i++)
        pthread_join(crew->workers[i].thread, NULL);
    for (size_t i = 0; i < crew->size; i++)
        context_free_copy(&crew->workers[i].run);
    while (crew->finished.count)
        free(crew->results[pop(&crew->finished, crew->seats)]);
    pthread_cond_destroy(&crew->has_task);
    pthread_cond_destroy(&crew->has_result);
    pthread_mutex_destroy(&crew->lock);
    free(crew->workers);
    free(crew->tasks);
    free(crew->results);
    free(crew);
}

void crew_assign(sweep_crew *crew, const sweep_task *task)
{
    pthread_mutex_lock(&crew->lock);
    if (task->row)
        crew->tasks[push(&crew->waiting, crew->seats)] = *task;
    else
        crew->has_all_tasks = true;
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_signal(&crew->has_task);
}

bool crew_can_regroup(const sweep_crew *crew)
{
    return crew->can_regroup;
}

static struct timespec from_now(double span)
{
    const long second = 1000000000;
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    const long nanoseconds = time.tv_nsec + (long)(span * (double)second);
    time.tv_sec += nanoseconds / second;
    time.tv_nsec = nanoseconds % second;
    return time;
}

bool crew_collect(sweep_crew *crew, double patience, sweep_result **result)
{
    pthread_mutex_lock(&crew->lock);
    if (!crew->threads && crew->waiting.count)
        do_task(&crew->workers[0]);
    for (bool waits = patience > 0; waits && !crew->finished.count;) {
        if (isinf(patience)) {
            pthread_cond_wait(&crew->has_result, &crew->lock);
        } else {
            const struct timespec deadline = from_now(patience);
            waits = pthread_cond_timedwait(&crew->has_result, &crew->lock, &deadline) == 0;
        }
    }
    const bool has_one = crew->finished.count > 0;
    if (has_one)
        *result = crew->results[pop(&crew->finished, crew->seats)];
    pthread_mutex_unlock(&crew->lock);
    return has_one;
}

/* MPI cannot wait for a message and a thread at once, and its own wait would take the worker's
 * core. So the caller looks at MPI between naps. A nap is a small part of the silence so far, and
 * short enough not to matter to a row that is worth a rank. */
double crew_patience(double last_news)
{
    const double part = 0.1, shortest = 2e-5, longest = 1e-3;
    return fmax(shortest, fmin(part * (seconds() - last_news), longest));
}
