/* The library's only threads. They start and end within one call, so a host can fork or unload the
 * library at any other time. */
#ifndef KOF_CORE_THREADS_H
#define KOF_CORE_THREADS_H

#include <stddef.h>

/* How many threads a request gets: at least one, and no more than the caller has processors. */
size_t threads_available(int requested);

/* Calls work(context, thread, piece) once for each piece, from threads numbered below `threads`.
 * A thread takes its pieces in rising order. If some cannot be started, the others do it all. */
void threads_run(size_t threads, size_t pieces,
                 void (*work)(void *context, size_t thread, size_t piece), void *context);

#endif
