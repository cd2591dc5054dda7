/* FILE.progress, which says how much of FILE.partial a later run may keep. It is one line:
 *     kof-sweep 1 SETTINGS INPUT ROWS BAD BYTES
 * with the format's version, and then the fields below in hexadecimal. */
#ifndef KOF_CLI_JOURNAL_H
#define KOF_CLI_JOURNAL_H

#include <stdint.h>

#include "io/output.h"

typedef struct sweep_journal {
    uint64_t settings; /* a hash of all that shapes the output, except the table */
    uint64_t input;    /* a hash of the rows that are done */
    uint64_t rows, bad, bytes;
} sweep_journal;

#define HASH_START UINT64_C(0xcbf29ce484222325)

/* 64-bit FNV-1a, continued from `hash`. */
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Leaves the journal as it is if there is no such file. */
int journal_read(const output *out, sweep_journal *journal);

/* Flushes the draft to disk, and only then records its length. */
int journal_write(const output *out, sweep_journal *journal);

void journal_remove(const output *out);

#endif
