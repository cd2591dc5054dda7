#include "leader.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ledger.h"

/* The bytes of results that may wait for an earlier row. That is some 300,000 rows of fluxes:
 * enough for 300 ranks to go on during a row that costs a thousand others. */
enum { MOST_HELD = 1 << 27, FIRST_WINDOW = 64 };

typedef struct {
    uint64_t line, input;
    sweep_result *result; /* NULL until the row is computed */
    char *problem;        /* why it could not be read, in place of a result */
} slot;

typedef struct {
    const sweep_ranks *ranks;
    sweep_crew *crew;
    orbit_table table;
    sweep_ledger ledger;
    bool has_ended;
    slot *slots;                    /* a ring for the rows that are read and not yet written */
    size_t window, held;            /* its length, and the bytes in it */
    size_t *free_seats, free_count; /* a stack of their ranks */
    size_t with_crew, with_helpers; /* rows that are being computed */
} leader;

static slot *slot_of(const leader *self, uint64_t row)
{
    return &self->slots[row % self->window];
}

static size_t bytes_in(const slot *place)
{
    return sizeof *place +
           (place->result ? sweep_result_bytes(place->result) : strlen(place->problem));
}

static int make_room(leader *self)
{
    const uint64_t written = self->ledger.done.rows;
    if (self->table.rows - written < self->window)
        return 0;
    const size_t window = self->window ? 2 * self->window : FIRST_WINDOW;
    slot *slots = calloc(window, sizeof *slots);
    if (!slots)
        return NO_MEMORY();
    for (uint64_t row = written + 1; self->window && row <= self->table.rows; row++)
        slots[row % window] = *slot_of(self, row);
    free(self->slots);
    self->slots = slots;
    self->window = window;
    return 0;
}

static void clear(slot *place)
{
    free(place->result);
    free(place->problem);
    *place = (slot){0};
}

static int write_finished(leader *self)
{
    for (slot *next; (next = slot_of(self, self->ledger.done.rows + 1))->result || next->problem;
         clear(next)) {
        const sweep_result *result = next->result;
        if (result)
            report_captured((const char *)(result + 1) + result->output_size,
                            self->table.reader->name, next->line);
        else
            say("%s", next->problem);
        self->held -= bytes_in(next);
        CHECK(ledger_add(&self->ledger, result && !result->is_bad ? result : NULL, next->input));
    }
    return ledger_record(&self->ledger);
}

static void end_tasks(leader *self)
{
    const sweep_task none = {0};
    if (self->has_ended)
        return;
    self->has_ended = true;
    crew_assign(self->crew, &none);
    for (size_t helper = 1; helper < self->ranks->count; helper++)
        self->ranks->send_task(helper, &none);
}

static void assign(leader *self, const sweep_task *task)
{
    const size_t rank = self->free_seats[--self->free_count];
    if (rank == LEADER) {
        crew_assign(self->crew, task);
        self->with_crew++;
    } else {
        self->ranks->send_task(rank, task);
        self->with_helpers++;
    }
}

static int read_row(leader *self)
{
    const table_reader *reader = self->table.reader;
    sweep_task task;
    CHECK(make_room(self));
    const row_status status = orbits_next(&self->table, &task);
    if (status == ROW_UNREADABLE)
        return FAILURE("%s", reader->why);
    if (status == ROW_END) {
        end_tasks(self);
        return 0;
    }
    slot *place = slot_of(self, task.row);
    *place = (slot){.line = reader->lines.number, .input = self->table.hash};
    if (status == ROW_READ) {
        assign(self, &task);
        return 0;
    }
    place->problem = strdup(reader->why);
    if (!place->problem)
        return NO_MEMORY();
    self->held += bytes_in(place);
    return write_finished(self);
}

/* Waits for the next result, and frees its seat. There must be a row that is being computed. */
static sweep_result *collect(leader *self)
{
    const double began = seconds();
    sweep_result *result;
    size_t rank = LEADER;
    while (!(self->with_helpers && self->ranks->receive_result(!self->with_crew, &rank, &result)) &&
           !crew_collect(self->crew, self->with_helpers ? crew_patience(began) : INFINITY, &result))
        continue;
    *(rank == LEADER ? &self->with_crew : &self->with_helpers) -= 1;
    self->free_seats[self->free_count++] = rank;
    return result;
}

static int lead(leader *self, context *run)
{
    CHECK(output_check_differs(run->args.output, run->args.orbits));
    CHECK(orbits_open(&self->table, run->args.orbits));
    CHECK(ledger_open(&self->ledger, run, &self->table));
    for (;;) {
        while (!self->has_ended && self->free_count && self->held < MOST_HELD)
            CHECK(read_row(self));
        if (!self->with_crew && !self->with_helpers)
            return ledger_close(&self->ledger);
        sweep_result *result = collect(self);
        if (!result)
            return NO_MEMORY();
        slot *place = slot_of(self, result->row);
        place->result = result;
        self->held += bytes_in(place);
        CHECK(write_finished(self));
    }
}

int sweep_lead(context *run, const sweep_ranks *ranks, sweep_crew *crew, size_t seats)
{
    leader self = {.ranks = ranks, .crew = crew};
    self.free_seats = malloc(seats * ranks->count * sizeof *self.free_seats);
    /* Without a thread to compute in, the leader leaves that to its helpers. */
    const size_t first = ranks->count > 1 && !ranks->allows_threads ? LEADER + 1 : LEADER;
    /* Every rank gets one row before any gets two. */
    for (size_t seat = 0; self.free_seats && seat < seats; seat++)
        for (size_t rank = first; rank < ranks->count; rank++)
            self.free_seats[self.free_count++] = rank;
    const int status = self.free_seats ? lead(&self, run) : NO_MEMORY();
    end_tasks(&self);
    for (; self.with_helpers; self.with_helpers--) {
        size_t helper;
        sweep_result *unwanted;
        ranks->receive_result(true, &helper, &unwanted);
        free(unwanted);
    }
    for (size_t i = 0; i < self.window; i++)
        clear(&self.slots[i]);
    table_close(self.table.reader);
    free(self.slots);
    free(self.free_seats);
    return status;
}
