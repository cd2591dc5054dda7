/* A host that does not link libkof. Three times over, it loads the library privately, prints
 * derivatives 0 to 4 of r cos(theta) at t = 9999 from a run in two threads, and unloads it.
 *     cc reload.c $(pkg-config --cflags kof) -ldl -o reload
 *     ./reload $(pkg-config --variable=libdir kof)/libkof.so.1 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include <kof/kof.h>

enum { TIMES = 10000, ORDER = 4 };

static void *find(void *library, const char *name)
{
    void *address = dlsym(library, name);
    if (!address) {
        fprintf(stderr, "the library has no %s\n", name);
        exit(1);
    }
    return address;
}

/* The library's function of this name, with the type that kof.h declares. */
#define KOF(name) (__extension__(__typeof__(kof_##name) *) find(library, "kof_" #name))

static int use(void *library)
{
    static double t[TIMES], out[TIMES][ORDER + 1];
    const kof_options options = {.size = sizeof options, .order = ORDER, .threads = 2};
    char why[KOF_MESSAGE_SIZE];
    kof_orbit *orbit = NULL;
    kof_functional *functional = NULL;
    kof_plan *plan = NULL;
    for (int i = 0; i < TIMES; i++)
        t[i] = i;

    const int failed = KOF(orbit_create)(&orbit, why) ||
                       KOF(orbit_set_elements)(orbit, 0.9, 6, 0.5, 0.866, why) ||
                       KOF(functional_load)(&functional, "r_cos_theta", why) ||
                       KOF(plan_create)(&plan, 1, &functional, &options, why) ||
                       KOF(derive)(plan, orbit, KOF_T, TIMES, t, &out[0][0], NULL, why);
    if (failed)
        fprintf(stderr, "%s\n", why);
    for (int k = 0; k <= ORDER && !failed; k++)
        printf("%.17g%c", out[TIMES - 1][k], k < ORDER ? ' ' : '\n');

    /* Every handle goes before the library does. */
    KOF(plan_destroy)(plan);
    KOF(functional_destroy)(functional);
    KOF(orbit_destroy)(orbit);
    return failed;
}

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : "libkof.so.1";
    int failed = 0;
    for (int round = 0; round < 3 && !failed; round++) {
        void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
        if (!library) {
            fprintf(stderr, "%s\n", dlerror());
            return 1;
        }
        failed = use(library);
        dlclose(library);
    }
    return failed;
}
