/* FILE.progress, which says how much of FILE.partial a later run may keep. It is one line:
 *     kof-sweep 1 SETTINGS INPUT ROWS BAD BYTES CHECK
 * with the format's version, the fields below in hexadecimal, and a hash of the text before it.
 * Every later release must open version 1, so what goes into each hash is fixed too. */
#ifndef KOF_CLI_JOURNAL_H
#define KOF_CLI_JOURNAL_H

#include <stdint.h>

#include "output/output.h"

typedef struct sweep_journal {
    uint64_t settings; /* a hash of all that shapes the output, except the table */
    uint64_t input;    /* a hash of the rows that are done */
    uint64_t rows, bad, bytes;
} sweep_journal;

#define HASH_START UINT64_C(0xcbf29ce484222325)

/* 64-bit FNV-1a, continued from `hash`. */
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* The same for a double's eight bytes, the least significant first. */
uint64_t hash_number(uint64_t hash, double value);

bool journal_exists(const output *out);
int journal_read(const output *out, sweep_journal *journal);

/* Flushes the draft to disk, and only then records its length. */
int journal_write(const output *out, sweep_journal *journal);

void journal_remove(const output *out);

#endif
