/* The threads of one call, each with a solver, and the host's watch over them.
 *
 * The calling thread leads. It shares out one list of pieces after another, takes its own part of
 * each, and is the only one to call the watch. */
#ifndef KOF_TEUKOLSKY_TEAM_H
#define KOF_TEUKOLSKY_TEAM_H

#include "modes/solver.h"

typedef struct team team;

typedef struct team_options {
    int64_t threads;
    kof_watch_fn *watch;
    void *watch_context;
} team_options;

typedef struct worker {
    team *team;
    solver *solver;
    bool is_leader;
} worker;

typedef kof_status leader_fn(team *all, void *context, char *why);
typedef kof_status piece_fn(worker *self, void *context, size_t piece, char *why);

/* Starts the threads, calls `lead` in this one, and ends them. */
kof_status team_run(const team_options *options, leader_fn *lead, void *context, char *why);

/* For the leader. Does each piece once, starting with the first, until one fails. */
kof_status team_share(team *all, size_t pieces, piece_fn *work, void *context, char *why);

/* For the leader, before it frees or changes a source that the solvers have worked on. */
void team_forget(team *all);

/* For the leader: what the watch is told from now on. It never falls. */
void team_set_progress(team *all, double share);

/* For a piece, every few milliseconds. If this fails, the piece returns that status. */
kof_status team_check(worker *self, char *why);

#endif
