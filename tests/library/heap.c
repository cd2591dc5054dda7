#include "heap.h"

#include <dlfcn.h>
#include <errno.h>

enum { ROOM = 256 };

static _Thread_local bool is_watching;
static int refused_request;
static heap_report report;

void heap_watch(int refused)
{
    refused_request = refused;
    report = (heap_report){0};
    is_watching = true;
}

heap_report heap_stop(void)
{
    is_watching = false;
    return report;
}

#if CAN_WATCH_HEAP

#if ADDRESS_SANITIZER
#include <sanitizer/lsan_interface.h>
#define REAL(name) __interceptor_##name

/* The sanitizer forgives the dynamic linker its own blocks, but only if it is the direct caller. */
const char *__lsan_default_suppressions(void)
{
    return "leak:ld-linux";
}

#else
#define REAL(name) __libc_##name
#endif
/* A sanitizer calls these before it can check anything. */
#define UNCHECKED __attribute__((no_sanitize("address", "undefined")))

void *REAL(malloc)(size_t size);
void *REAL(calloc)(size_t count, size_t size);
void *REAL(realloc)(void *block, size_t size);
void *REAL(memalign)(size_t alignment, size_t size);
void REAL(free)(void *block);

static void *blocks[ROOM];

static bool lies_in(const void *code, const char *name)
{
    Dl_info object;
    return dladdr(code, &object) && strstr(object.dli_fname, name);
}

UNCHECKED static bool grants(const void *caller)
{
    if (!is_watching || lies_in(caller, "blas") || ++report.requests != refused_request)
        return true;
    errno = ENOMEM;
    return false;
}

UNCHECKED static void *noted(void *block, const void *caller)
{
    if (is_watching && block && report.unfreed < ROOM &&
        (lies_in(caller, "libkof") || lies_in(caller, "plugins/")))
        blocks[report.unfreed++] = block;
    return block;
}

UNCHECKED static void forget(const void *block)
{
    for (int i = 0; is_watching && i < report.unfreed; i++)
        if (blocks[i] == block)
            blocks[i] = blocks[--report.unfreed];
}

#define WATCHED(call)                                                                              \
    (grants(__builtin_return_address(0)) ? noted(call, __builtin_return_address(0)) : NULL)

UNCHECKED void *malloc(size_t size)
{
    return WATCHED(REAL(malloc)(size));
}

UNCHECKED void *calloc(size_t count, size_t size)
{
    return WATCHED(REAL(calloc)(count, size));
}

UNCHECKED void *realloc(void *block, size_t size)
{
    return WATCHED((forget(block), REAL(realloc)(block, size)));
}

UNCHECKED void *aligned_alloc(size_t alignment, size_t size)
{
    return WATCHED(REAL(memalign)(alignment, size));
}

UNCHECKED void free(void *block)
{
    forget(block);
    REAL(free)(block);
}

#endif
