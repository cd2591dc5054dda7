#include "units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* People write DEG and Deg, so a word in the wrong letter case counts if there is no other. But M
 * is not the metre, nor is the gigametre GM. A degree sign comes in UTF-8 or in Latin-1. */
static const struct {
    const char *words;
    unit meaning;
} vocabulary[] = {
    {"none na dimensionless unitless adim float double real number numeric all in of per unit "
     "units \u2013 \u2014",
     {0, 1}},
    {"M GM Mbh GMbh rg tg mass geom geometric geometrized geometrised code natural",
     {UNIT_MASS, 1}},
    {"G c J", {UNIT_CONSTANT, 1}},
    {"rad rads radian radians", {UNIT_ANGLE, 1}},
    {"deg degs degree degrees \u00B0 \u00BA \xB0", {UNIT_ANGLE, M_PI / 180}},
    {"arcmin", {UNIT_ANGLE, M_PI / 10800}},
    {"arcsec", {UNIT_ANGLE, M_PI / 648000}},
    {"mrad", {UNIT_ANGLE, 1e-3}},
    {"pi \u03C0", {UNIT_ANGLE, M_PI}},
    {"2pi 2\u03C0 turn turns cycle cycles rev", {UNIT_ANGLE, 2 * M_PI}},
    {"% percent", {UNIT_PERCENT, 0.01}},
    {"s S sec secs second seconds ms msec millisecond milliseconds us \u00B5s \u03BCs ns ks min "
     "minute minutes h hr hour hours d day days week weeks month months yr yrs year years kyr Myr "
     "Gyr JD MJD Hz mHz kHz m cm km meter meters metre metres kilometers kilometres au pc kpc Mpc "
     "Gpc ly lyr kg Msun Msol solMass M\u2609 M\u2299 Rsun solRad sun solar SI cgs Gm Mrad nA",
     {UNIT_PHYSICAL, 1}},
};

/* Gm/c^2 is a mass that was called m: nobody divides gigametres by a power of c. */
static bool is_over_c(const char *rest)
{
    rest += strspn(rest, " )}");
    const char *c = *rest == '/' ? rest + 1 + strspn(rest + 1, " ({") : "";
    return c[0] == 'c' && c[1] && !isalpha((unsigned char)c[1]);
}

static unit meaning_of(const char *word, size_t length, const char *rest)
{
    const unit *found = NULL;
    for (size_t i = 0; i < sizeof vocabulary / sizeof *vocabulary; i++) {
        for (const char *known = vocabulary[i].words; *known; known += strspn(known, " ")) {
            const size_t size = strcspn(known, " ");
            if (size == length && !strncmp(word, known, size) && !(found && is_over_c(rest)))
                return vocabulary[i].meaning;
            if (size == length && size > 1 && !found && !strncasecmp(word, known, size))
                found = &vocabulary[i].meaning;
            known += size;
        }
    }
    return found ? *found : (unit){UNIT_UNKNOWN, 1};
}

#define PUNCTUATION " \t[](){}$\\/*^-.="

/* A number in a unit would scale it, unless it is 1 or a power. */
static bool is_harmless_number(const char *start, const char *at, size_t length)
{
    const int before = at > start ? (unsigned char)at[-1] : ' ';
    return (length == 1 && *at == '1' && before != '.') || isalpha(before) ||
           strchr("^-{", before) || (before == '*' && at - start > 1 && at[-2] == '*');
}

/* Copies a word without its underscores and superscripts, and returns where it ends. */
static const char *copy_word(const char *at, char word[UNIT_SIZE], size_t *length)
{
    for (*length = 0; *at && !strchr(PUNCTUATION, *at); at++) {
        if (*length && isdigit((unsigned char)*at))
            break;
        if (strncmp(at, "\u00B2", 2) == 0 || strncmp(at, "\u00B3", 2) == 0)
            at++;
        else if (*at != '_' && *length < UNIT_SIZE)
            word[(*length)++] = *at;
    }
    return at;
}

unit unit_parse(const char *text)
{
    unit whole = {0, 1};
    if (strcasecmp(text, "n/a") == 0)
        return whole;
    for (const char *at = text; *(at += strspn(at, PUNCTUATION));) {
        const size_t digits = strspn(at, "0123456789");
        if (digits && is_harmless_number(text, at, digits)) {
            if (whole.scale != 1 && !(whole.words & UNIT_MASS)) /* as in deg^2 */
                whole.words |= UNIT_UNKNOWN;
            at += digits;
            continue;
        }
        char word[UNIT_SIZE];
        size_t length;
        const bool divides = memchr(text, '/', (size_t)(at - text));
        at = copy_word(at, word, &length);
        const unit part = length ? meaning_of(word, length, at) : (unit){0, 1};
        whole.words |= divides && part.scale != 1 ? UNIT_UNKNOWN : part.words;
        whole.scale *= part.scale;
    }
    return whole;
}

bool unit_is_stated(const char *text)
{
    const unsigned words = unit_parse(text).words;
    return words && !(words & UNIT_UNKNOWN);
}

/* A power of M suits every kind, since M = 1. */
const char *unit_problem(unit given, unit_kind kind)
{
    static const unsigned suited[] = {
        [PURE_NUMBER] = UNIT_PERCENT, [ANGLE] = UNIT_ANGLE, [ANGLE_RATE] = UNIT_ANGLE};
    static const char *const unknown[] = {
        [PURE_NUMBER] = "does not suit a pure number",
        [IN_M] = "is not one that kof can convert; give the column in units of M",
        [ANGLE] = "is not one that kof can convert; give the angle in rad or deg",
        [ANGLE_RATE] = "is not one that kof can convert; give the rate in rad/M or deg/M"};
    if (given.words & UNIT_PHYSICAL && (kind == IN_M || kind == ANGLE_RATE))
        return "needs the black hole's mass, which kof does not take; give the column in units "
               "of M (one solar mass is 4.92549e-6 s or 1.47663 km)";
    return given.words & ~(UNIT_MASS | UNIT_CONSTANT | suited[kind]) ? unknown[kind] : NULL;
}

/* Whether the text opens with a bracket that closes at its end. */
static bool is_bracketed(const char *text)
{
    int depth = *text == '[' || *text == '(';
    const char *at = text;
    while (depth && *++at)
        depth += (*at == '[' || *at == '(') - (*at == ']' || *at == ')');
    return at > text && !depth && !at[1];
}

bool unit_after_name(const char *rest, char text[UNIT_SIZE])
{
    const char *start = rest + strspn(rest, " _$}");
    const bool is_divisor = *start == '/';
    start += is_divisor ? 1 + strspn(start + 1, " ") : 0;
    const size_t brackets = is_bracketed(start), length = strlen(start) - 2 * brackets;
    if (length >= UNIT_SIZE || (!brackets && strpbrk(start, ",;\t")))
        return false;
    (void)snprintf(text, UNIT_SIZE, "%.*s", (int)length, start + brackets);
    if (!*start || brackets || (is_divisor && !strchr(start, ' ')))
        return true;
    /* Nothing marks this as a unit, so it has to be a known one: t_s, but not t_start or ts. */
    const unsigned words = unit_parse(text).words;
    const bool is_apart = start > rest || !isalnum((unsigned char)*start) || words == UNIT_ANGLE;
    return is_apart && words & ~(unsigned)UNIT_CONSTANT && !(words & UNIT_UNKNOWN);
}

int unit_of_label(const char *label, char text[UNIT_SIZE])
{
    enum { LONGEST_NAME = 256 }; /* so that a very long label costs little */
    for (int length = 0; label[length] && length < LONGEST_NAME; length++)
        if (strchr(" [(/", label[length]) && unit_after_name(label + length, text))
            return length;
    *text = '\0';
    return (int)strlen(label);
}
