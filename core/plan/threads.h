/* The library's only use of OpenMP. */
#ifndef KOF_CORE_THREADS_H
#define KOF_CORE_THREADS_H

#include <stddef.h>

/* How many threads a request gets: at least one, and no more than there are processors. */
size_t threads_available(int requested);

/* Calls work(context, thread, piece) once for each piece, from threads numbered below `threads`.
 * A thread takes its pieces in rising order. */
void threads_run(size_t threads, size_t pieces,
                 void (*work)(void *context, size_t thread, size_t piece), void *context);

#endif
