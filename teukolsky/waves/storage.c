/* A path as bytes, in the format of docs/waveforms.md. Every number is a little-endian double. */
#include <string.h>

#include "inspiral/options.h"
#include "path.h"

static const char magic[] = {'k', 'o', 'f', 'p', 'a', 't', 'h', '\n'};

enum { FORMAT_VERSION = 1, WORD = 8, TERM_WORDS = 5, STRETCH_WORDS = 4 };
enum { STEP_WORDS = 3 + TRACK_COLUMNS * (1 + TRACK_TERMS) };

/* No solver has nodes for a greater n, and differences of these cannot overflow. */
enum { MOST_N = 1000000, MOST_J = 4 * MOST_L };

/* One walk through the format serves to count, to write and to read. A reader turns the first thing
 * that is wrong into `fault`, and reads zeros from there on. */
typedef struct {
    unsigned char *out;
    const unsigned char *in;
    size_t size, used;
    const char *fault;
    bool lacks_memory;
} stream;

static uint64_t word_at(const unsigned char *bytes)
{
    uint64_t word = 0;
    for (int i = 0; i < WORD; i++)
        word |= (uint64_t)bytes[i] << (8 * i);
    return word;
}

static void put_word(unsigned char *bytes, uint64_t word)
{
    for (int i = 0; i < WORD; i++)
        bytes[i] = (unsigned char)(word >> (8 * i));
}

/* The hash FNV-1a. */
static uint64_t checksum(const unsigned char *bytes, size_t size)
{
    uint64_t hash = UINT64_C(0xcbf29ce484222325);
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ bytes[i]) * UINT64_C(0x100000001b3);
    return hash;
}

static void expect(stream *self, bool holds, const char *fault)
{
    if (self->in && !holds && !self->fault)
        self->fault = fault;
}

/* Each of these returns the value that it was given, or the one that it has read. */
static double number(stream *self, double value)
{
    uint64_t word = 0;
    expect(self, self->size - self->used >= WORD, "it ends too soon");
    if (self->fault)
        return 0;
    if (self->in) {
        word = word_at(self->in + self->used);
        memcpy(&value, &word, WORD);
    } else if (self->out) {
        memcpy(&word, &value, WORD);
        put_word(self->out + self->used, word);
    }
    self->used += WORD;
    expect(self, !isnan(value), "it holds a NaN");
    return self->fault ? 0 : value;
}

static double within(stream *self, double value, double least, double most)
{
    value = number(self, value);
    expect(self, value >= least && value <= most, "a number is outside its range");
    return self->fault ? least : value;
}

static double bounded(stream *self, double value)
{
    return within(self, value, -DBL_MAX, DBL_MAX);
}

static int integer(stream *self, int value, int least, int most)
{
    const double found = within(self, value, least, most);
    expect(self, found == floor(found), "an index is not a whole number");
    return (int)found;
}

static double sign(stream *self, double value)
{
    return integer(self, (int)value, -1, 1) < 0 ? -1 : 1;
}

/* The number of things of at least `words` each. */
static size_t count_of(stream *self, size_t count, size_t words)
{
    const size_t most = self->in ? (self->size - self->used) / WORD / words : count;
    return (size_t)within(self, (double)count, 0, (double)most);
}

/* A reader gets new memory, and a writer keeps what it has. */
static void *memory(stream *self, void *own, size_t count, size_t size)
{
    if (!self->in)
        return own;
    void *made = self->fault ? NULL : calloc(count + 1, size);
    self->lacks_memory |= !made && !self->fault;
    expect(self, made, "out of memory");
    return made;
}

static recipe walk_recipe(stream *self, recipe r)
{
    r.a = within(self, r.a, -1, 1);
    r.p = within(self, r.p, 0, DBL_MAX);
    r.e = within(self, r.e, 0, 1);
    r.x = within(self, r.x, -1, 1);
    r.q = within(self, r.q, DBL_TRUE_MIN, 1);
    r.tolerance = within(self, r.tolerance, 0, 1);
    r.lost_power = within(self, r.lost_power, DBL_EPSILON, 1);
    r.most_modes = bounded(self, r.most_modes);
    r.step_tolerance = within(self, r.step_tolerance, 0, 1);
    r.stop_p = number(self, r.stop_p);
    r.stop_frequency = number(self, r.stop_frequency);
    r.direction = sign(self, r.direction);
    r.has_other_forces = integer(self, r.has_other_forces, 0, 1);
    return r;
}

static track walk_track(stream *self, track found)
{
    found.ending = integer(self, (int)found.ending, KOF_GOING, KOF_AT_STOP_FREQUENCY);
    found.tolerance = bounded(self, found.tolerance);
    found.count = count_of(self, found.count, STEP_WORDS);
    found.steps = memory(self, found.steps, found.count, sizeof *found.steps);
    for (size_t i = 0; i < found.count && !self->fault; i++) {
        const double before = i ? found.steps[i - 1].end : 0;
        track_step step = found.steps[i];
        step.start = within(self, step.start, before, before);
        step.end = within(self, step.end, before, DBL_MAX);
        step.sense = sign(self, step.sense);
        for (int column = 0; column < TRACK_COLUMNS; column++) {
            step.first[column] = bounded(self, step.first[column]);
            for (int k = 0; k < TRACK_TERMS; k++)
                step.rate[column][k] = bounded(self, step.rate[column][k]);
        }
        if (self->in)
            found.steps[i] = step;
    }
    return found;
}

static term walk_term(stream *self, term one)
{
    one.m = integer(self, one.m, -MOST_L, MOST_L);
    one.j = integer(self, one.j, 0, MOST_J);
    one.n = integer(self, one.n, -MOST_N, MOST_N);
    one.first_l = integer(self, one.first_l, lowest_l(one.m), MOST_BASIS_L);
    one.last_l = integer(self, one.last_l, one.first_l, MOST_BASIS_L);
    return one;
}

static stretch walk_stretch(stream *self, stretch made, double before, double last)
{
    made.start = within(self, made.start, before, before);
    made.end = within(self, made.end, before, last);
    made.coefficients = integer(self, made.coefficients, 1, MOST_COEFFICIENTS);
    made.term_count = count_of(self, made.term_count, TERM_WORDS);
    made.terms = memory(self, made.terms, made.term_count, sizeof *made.terms);
    made.columns = 0;
    for (size_t i = 0; i < made.term_count && !self->fault; i++) {
        term one = walk_term(self, made.terms[i]);
        expect(self, !i || term_order(&made.terms[i - 1], &one) < 0, "its terms are out of order");
        one.column = made.columns;
        made.columns += term_width(&one);
        if (self->in)
            made.terms[i] = one;
    }
    const size_t count = (size_t)(made.coefficients + 1) * made.columns;
    expect(self, count <= (self->size - self->used) / WORD / 2, "it ends too soon");
    made.values = memory(self, made.values, count, sizeof *made.values);
    for (size_t i = 0; i < count && !self->fault; i++) {
        const double re = bounded(self, creal(made.values[i]));
        const double im = bounded(self, cimag(made.values[i]));
        if (self->in)
            made.values[i] = CMPLX(re, im);
    }
    return made;
}

/* NOLINTBEGIN(clang-analyzer-unix.Malloc): it does not see that only a reader allocates */

/* A writer gives it a copy of the path's struct. */
static void walk_path(stream *self, kof_path *path)
{
    path->recipe = walk_recipe(self, path->recipe);
    const int length = integer(self, (int)strlen(path->warning), 0, KOF_MESSAGE_SIZE - 1);
    for (int i = 0; i < length; i++)
        path->warning[i] = (char)integer(self, (unsigned char)path->warning[i], 1, UINT8_MAX);
    path->track = walk_track(self, path->track);
    const size_t count = count_of(self, path->stretch_count, STRETCH_WORDS);
    expect(self, !count || path->track.count, "it has amplitudes but no track");
    path->stretches = memory(self, path->stretches, count, sizeof *path->stretches);
    for (path->stretch_count = 0; path->stretch_count < count && !self->fault;) {
        const stretch made = walk_stretch(self, path->stretches[path->stretch_count],
                                          path_reach(path), track_end(&path->track));
        if (self->in)
            path->stretches[path->stretch_count] = made;
        path->stretch_count++;
    }
}

static size_t write_path(const kof_path *path, unsigned char *bytes)
{
    kof_path copy = *path;
    stream self = {.out = bytes, .used = sizeof magic};
    number(&self, FORMAT_VERSION);
    walk_path(&self, &copy);
    if (bytes) {
        memcpy(bytes, magic, sizeof magic);
        put_word(bytes + self.used, checksum(bytes, self.used));
    }
    return self.used + WORD;
}

/* NOLINTEND(clang-analyzer-unix.Malloc) */

kof_status kof_path_save(const kof_path *path, size_t capacity, void *bytes, size_t *size,
                         char *why)
{
    KEEP_FLOATS();
    REQUIRE(path, why);
    REQUIRE(size, why);
    *size = write_path(path, NULL);
    if (bytes && capacity < *size)
        return REFUSE(why, "the path takes %zu bytes, and there is room for %zu", *size, capacity);
    if (bytes)
        write_path(path, bytes);
    return KOF_OK;
}

static kof_status read_path(kof_path *path, const unsigned char *bytes, size_t size, char *why)
{
    if (size < sizeof magic + 2 * (size_t)WORD || memcmp(bytes, magic, sizeof magic) != 0)
        return REFUSE(why, "these %zu bytes are not a stored path", size);
    stream self = {.in = bytes, .size = size - WORD, .used = sizeof magic};
    const double version = number(&self, 0);
    if (version > FORMAT_VERSION && version <= INT16_MAX && version == floor(version))
        return REFUSE(why, "the stored path has format %g, which needs a newer kof than this one",
                      version);
    expect(&self, checksum(bytes, self.size) == word_at(bytes + self.size),
           "its checksum is wrong, so it was cut short or changed");
    expect(&self, version == FORMAT_VERSION, "its version is unknown");
    walk_path(&self, path);
    expect(&self, self.used == self.size, "it goes on after its end");
    if (self.lacks_memory)
        return OUT_OF_MEMORY(why);
    return self.fault ? REFUSE(why, "the stored path is damaged: %s", self.fault) : KOF_OK;
}

kof_status kof_path_load(kof_path **path, const void *bytes, size_t size,
                         const kof_inspiral_options *inspiral, char *why)
{
    KEEP_FLOATS();
    kof_inspiral_options options;
    REQUIRE(path, why);
    REQUIRE(bytes, why);
    TRY(inspiral_options_read(inspiral, &options, why));
    kof_path *made = calloc(1, sizeof *made);
    if (!made)
        return OUT_OF_MEMORY(why);
    made->crew = crew_of(&options);
    const kof_status status = read_path(made, bytes, size, why);
    if (status == KOF_OK)
        *path = made;
    else
        kof_path_destroy(made);
    return status;
}
