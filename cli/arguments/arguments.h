/* The command line, parsed and checked for form. The library checks the values. */
#ifndef KOF_CLI_ARGUMENTS_H
#define KOF_CLI_ARGUMENTS_H

#include <stdio.h>

#include "output/table_writer.h"
#include "times.h"

/* The groups of options that a command can take. */
enum {
    TAKES_ORBIT = 1 << 0,
    TAKES_T = 1 << 1,
    TAKES_ORDER = 1 << 2,
    TAKES_METHOD = 1 << 3,
    TAKES_WRT = 1 << 4,
    TAKES_SET = 1 << 5,
    TAKES_SETTINGS = 1 << 6,
    TAKES_FIT_FROM = 1 << 7,
    TAKES_ERRORS = 1 << 8,
    TAKES_THREADS = 1 << 9,
    TAKES_SAMPLES = 1 << 10, /* this makes the times optional */
    TAKES_RESUME = 1 << 11,
    TAKES_OUTPUT = 1 << 12,
    TAKES_NO_NPY = 1 << 13, /* its output is no table of numbers */
    TAKES_COLUMNS = 1 << 14,
    TAKES_VELOCITY = 1 << 15,
    TAKES_INSPIRAL = 1 << 16, /* this makes the order optional */
    TAKES_LAMBDA = 1 << 17,
    TAKES_WIDE = 1 << 18,
    TAKES_ORBITS = 1 << 19, /* a table of them can take the place of the orbit */
    TAKES_FORCES = 1 << 20,
    TAKES_COURSE = 1 << 21, /* its times are those of an inspiral */
    TAKES_WAVEFORM = 1 << 22,
    TAKES_FLUXES = 1 << 23,
    TAKES_MODES = 1 << 24,
    TAKES_TEMPLATE = 1 << 25,
    TAKES_GRID = TAKES_ORBITS | TAKES_RESUME,
    TAKES_TIMES = TAKES_T | TAKES_LAMBDA,
    TAKES_DERIVE = TAKES_TIMES | TAKES_ORDER | TAKES_METHOD | TAKES_WRT | TAKES_SET |
                   TAKES_SETTINGS | TAKES_FIT_FROM | TAKES_ERRORS | TAKES_WIDE | TAKES_THREADS
};

enum { MAX_OPERANDS = 2, MAX_SETTINGS = 128, MAX_FORCES = 64 };

enum { MODEL_TEUKOLSKY, MODEL_KLUDGE };

/* The library's defaults, which the notes of a table name. */
#define DEFAULT_STEP_TOLERANCE 1e-10
#define DEFAULT_FLUX_TOLERANCE 1e-7

/* An orbit as the command line and a sweep's table give it. */
enum { ELEMENT_A, ELEMENT_P, ELEMENT_E, ELEMENT_X, START_ANGLES, ORBIT_NUMBERS = START_ANGLES + 3 };
extern const char *const orbit_names[ORBIT_NUMBERS], *const state_names[KOF_POINT_COLUMNS];

typedef struct arguments {
    unsigned groups;
    int32_t where;   /* the clock of the times */
    time_list times; /* its count is 0 if none are given */
    const char *operand[MAX_OPERANDS];

    double orbit[ORBIT_NUMBERS];
    double resonance[2]; /* radial : polar, from which context_open finds p; or 0 */
    double state[KOF_POINT_COLUMNS];
    bool has_Y;          /* it stands in the place of x until context_open finds that */
    bool has_mino_start; /* the start in `orbit` is Mino phases */
    bool has_state;      /* in place of the orbit */
    const char *orbits;  /* the path of a table, in place of the orbit */

    /* A number among these is 0 unless it is given. */
    int32_t averaged, phases, last, pad, model;
    double tolerance, longest_step, stop_p, stop_frequency, end_at, dt;
    bool is_open_ended; /* the times go on until the inspiral ends */
    size_t force_count;
    const char *forces[MAX_FORCES + 1], *derived; /* a command may add a force of its own */

    double most_modes;
    size_t mode_count;
    int32_t *modes; /* [mode_count][4] */

    kof_options options;
    size_t setting_count;
    const char *settings[MAX_SETTINGS]; /* KEY=VALUE */

    const char *columns, *depends_text;
    double noise;
    uint32_t depends;

    int32_t format, errors, wide, resume, velocity, force_template;
    const char *output;
} arguments;

extern const char *const method_names[], *const clock_names[], *const format_names[],
                                                                   *const model_names[];

/* `operands` names those that the command needs, as in "FILE NAME". "FORCE..." stands for any
 * number, which join those of --force. The arguments are to be freed even after a failure. */
int arguments_parse(arguments *args, unsigned groups, const char *operands, int argc, char **argv);
void arguments_free(arguments *args);

/* Reads the number after an option. */
int parse_value(const char *option, const char *text, double *value);

#endif
