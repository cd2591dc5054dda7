/* usage: fitting_host THREADS FORKS
 * Fits in so many threads, at least once in each, while the main thread forks so many times. Each
 * child fits too. Prints d^2 (r cos(theta)) / dt^2 or the message of each thread's last fit. */
#include <kof/kof.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_THREADS = 8, SMALL_STACK = 1 << 20 };

static kof_orbit *orbit;
static kof_functional *height;
static atomic_bool is_forking;

/* The matrix is large enough for OpenBLAS to share it among its threads. */
static kof_status fit(double *second_derivative, char *why)
{
    const kof_options options = {
        .size = sizeof options, .order = 2, .method = KOF_T_FIT, .harmonics = 3, .points = 401};
    const double t = 7;
    double out[3] = {0};
    kof_plan *plan = NULL;
    kof_status status = kof_plan_create(&plan, 1, &height, &options, why);
    if (status == KOF_OK)
        status = kof_derive(plan, orbit, KOF_T, 1, &t, out, NULL, why);
    kof_plan_destroy(plan);
    *second_derivative = out[2];
    return status;
}

static void *keep_fitting(void *unused)
{
    char why[KOF_MESSAGE_SIZE];
    double result;
    kof_status status;
    do
        status = fit(&result, why);
    while (status == KOF_OK && is_forking);
    if (status == KOF_OK)
        printf("%.17g\n", result);
    else
        printf("status %d: %s\n", (int)status, why);
    return unused;
}

static int a_child_fits(void)
{
    double result;
    int how;
    const pid_t child = fork();
    if (child == 0)
        _exit(fit(&result, NULL));
    return waitpid(child, &how, 0) == child && how == 0;
}

int main(int argc, char **argv)
{
    if (argc != 3 || kof_orbit_create(&orbit, NULL) ||
        kof_orbit_set_elements(orbit, 0.9, 6, 0.5, 0.866, NULL) ||
        kof_functional_load(&height, "r_cos_theta", NULL))
        return 2;
    const long wanted = strtol(argv[1], NULL, 10), forks = strtol(argv[2], NULL, 10);
    pthread_t threads[MOST_THREADS];
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, SMALL_STACK);
    is_forking = forks > 0;
    int started = 0, failed = 0;
    while (started < wanted && started < MOST_THREADS &&
           !pthread_create(threads + started, &small, keep_fitting, NULL))
        started++;
    for (long i = 0; i < forks; i++)
        failed |= !a_child_fits();
    is_forking = 0;
    while (started)
        pthread_join(threads[--started], NULL);
    return failed;
}
