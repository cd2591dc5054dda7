/* Hands rows to whichever helper is free, and enters the results in the order of the table. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "ledger.h"

enum {
    DEPTH = 2,      /* rows with each helper, so that it never waits for the next */
    SMALL_TEAM = 4, /* with fewer helpers the leader computes too; with more it would stall them */
    WINDOW = 8192,  /* rows between the first unwritten one and the last one read */
    MOST_HELD = 1 << 27 /* bytes of results that wait for an earlier row */
};

typedef struct {
    bool is_done;
    uint64_t line, input;
    sweep_result *result; /* NULL for a row that could not be read */
    char *problem;
} slot;

typedef struct {
    sweep_worker *worker;
    const sweep_team *team;
    orbit_table table;
    sweep_ledger ledger;
    bool has_ended;
    size_t held, pending, *load;
    slot slots[WINDOW];
} leader;

static bool can_read(const leader *self)
{
    return !self->has_ended && self->table.rows - self->ledger.done.rows < WINDOW &&
           self->held < MOST_HELD;
}

/* Reads a row into its slot. *has_task is false if it leaves nothing to compute. */
static int read_row(leader *self, sweep_task *task, bool *has_task)
{
    const table_reader *reader = self->table.reader;
    const row_status status = orbits_next(&self->table, task);
    *has_task = status == ROW_READ;
    self->has_ended = status == ROW_END;
    if (status == ROW_UNREADABLE)
        return FAILURE("%s", reader->why);
    if (self->has_ended)
        return 0;
    slot *place = &self->slots[task->row % WINDOW];
    *place = (slot){!*has_task, reader->lines.number, self->table.hash, NULL, NULL};
    if (!*has_task && !(place->problem = strdup(reader->why)))
        return NO_MEMORY();
    return 0;
}

static int store(leader *self, sweep_result *result)
{
    if (!result)
        return NO_MEMORY();
    slot *place = &self->slots[result->row % WINDOW];
    place->result = result;
    place->is_done = true;
    self->held += result->size;
    return 0;
}

static int collect(leader *self, bool wait, bool *has_any)
{
    size_t helper;
    sweep_result *result = NULL;
    if (self->pending)
        self->team->collect(wait, &helper, &result);
    *has_any = result != NULL;
    if (!result)
        return 0;
    self->load[helper]--;
    self->pending--;
    return store(self, result);
}

static void clear(slot *place)
{
    free(place->result);
    free(place->problem);
    *place = (slot){0};
}

static int write_finished(leader *self)
{
    for (slot *next; (next = &self->slots[(self->ledger.done.rows + 1) % WINDOW])->is_done;
         clear(next)) {
        const sweep_result *result = next->result;
        if (!result)
            say("%s", next->problem);
        else if (result->status != KOF_OK)
            say("%s%s, line %" PRIu64 ": %s", result->status == KOF_UNTRUSTED ? "warning: " : "",
                self->table.reader->name, next->line, result->why);
        self->held -= result ? result->size : 0;
        CHECK(ledger_add(&self->ledger, result && result->status <= KOF_UNTRUSTED ? result : NULL,
                         next->input));
    }
    return 0;
}

static int assign_rows(leader *self)
{
    const size_t helpers = self->team->helpers;
    for (size_t depth = 0; depth < DEPTH && self->pending < DEPTH * helpers; depth++) {
        for (size_t helper = 0; helper < helpers; helper++) {
            while (self->load[helper] <= depth && can_read(self)) {
                sweep_task task;
                bool has_task;
                CHECK(read_row(self, &task, &has_task));
                if (has_task)
                    self->team->assign(helper, &task);
                self->load[helper] += has_task;
                self->pending += has_task;
            }
        }
    }
    return 0;
}

static int lead(leader *self)
{
    context *run = self->worker->run;
    CHECK(output_check_differs(run->args.output, run->args.operand[0]));
    CHECK(orbits_open(&self->table, run->args.operand[0]));
    CHECK(ledger_open(&self->ledger, run, &self->table));
    while (!self->has_ended || self->ledger.done.rows < self->table.rows) {
        CHECK(assign_rows(self));
        const bool can_compute = self->team->helpers < SMALL_TEAM && can_read(self);
        bool has_result, has_task = false;
        sweep_task task;
        CHECK(collect(self, !can_compute, &has_result));
        if (can_compute && !has_result)
            CHECK(read_row(self, &task, &has_task));
        if (has_task)
            CHECK(store(self, sweep_compute(self->worker, &task)));
        CHECK(write_finished(self));
    }
    return ledger_close(&self->ledger);
}

int sweep_lead(sweep_worker *worker, const sweep_team *team)
{
    leader *self = calloc(1, sizeof *self);
    size_t *load = calloc(team->helpers + 1, sizeof *load);
    int status = self && load ? 0 : NO_MEMORY();
    if (!status) {
        self->worker = worker;
        self->team = team;
        self->load = load;
        status = lead(self);
        for (bool unused; self->pending;)
            collect(self, true, &unused);
        for (size_t i = 0; i < WINDOW; i++)
            clear(&self->slots[i]);
        table_close(self->table.reader);
    }
    free(self);
    free(load);
    return status;
}
