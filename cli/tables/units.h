/* Units as tables write them. The library's own are G = c = M = 1 and radians. */
#ifndef KOF_CLI_UNITS_H
#define KOF_CLI_UNITS_H

#include <stdbool.h>

enum { UNIT_SIZE = 64 };

/* What a column measures. IN_M is any power of M: a length, a time, a Mino time or a speed. */
typedef enum { PURE_NUMBER, IN_M, ANGLE, ANGLE_RATE } unit_kind;

/* The kinds of word in a unit. One with none, such as "", "-" or "1", says nothing. */
enum {
    UNIT_MASS = 1,     /* M, r_g, GM */
    UNIT_CONSTANT = 2, /* G, c */
    UNIT_ANGLE = 4,
    UNIT_PERCENT = 8,
    UNIT_PHYSICAL = 16, /* s, km, yr */
    UNIT_UNKNOWN = 32
};

typedef struct unit {
    unsigned words;
    double scale; /* a number in this unit, times this, is in the library's */
} unit;

/* Reads a product of words and powers, such as "deg", "[GM/c^3]" or "rad M-1". */
unit unit_parse(const char *text);

/* Whether the text is a unit, and says something. */
bool unit_is_stated(const char *text);

/* Why a column of this kind cannot be in this unit, to follow "the unit 'TEXT'"; or NULL. */
const char *unit_problem(unit given, unit_kind kind);

/* The unit that the rest of a label gives, after its name: " [M]", "(M)", "/M", "_deg", " in s".
 * Returns false if the rest is something else, such as more of a longer name. */
bool unit_after_name(const char *rest, char text[UNIT_SIZE]);

/* The same for a label with any name, such as "start (deg)". Returns the name's length. */
int unit_of_label(const char *label, char text[UNIT_SIZE]);

#endif
