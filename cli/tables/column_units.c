#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "header.h"
#include "output/report.h"

#define BETWEEN_WORDS BLANKS COMMENT_MARKS "[](){}:=,;.\""

void header_declare_unit(table_header *header, size_t column, const char *text)
{
    char *held = header->unit[column], both[UNIT_SIZE];
    const unit before = unit_parse(held), now = unit_parse(text);
    if (!now.words || (before.words == now.words && before.scale == now.scale))
        return;
    (void)snprintf(both, sizeof both, "%.20s%s%.38s", before.words ? held : "",
                   before.words ? " or " : "", text);
    memcpy(held, both, sizeof both);
    header->bare &= ~ONLY(header_quantity_in(header, column));
}

/* Whether the numbers of one of these would mean something else in this unit. */
static bool unit_would_change(unit given, quantity_set among)
{
    const bool rescales_angles = given.words & UNIT_ANGLE && given.scale != 1;
    const bool changes[] = {[IN_M] = given.words & UNIT_PHYSICAL,
                            [ANGLE] = rescales_angles,
                            [ANGLE_RATE] = rescales_angles};
    for (quantity what = 0; what < QUANTITIES; what++)
        if (among & ONLY(what) && changes[quantities[what].kind])
            return !(given.words & UNIT_UNKNOWN);
    return false;
}

void mention_note(const table_header *header, uint64_t line, const char *unit_text)
{
    say("note: %s, line %" PRIu64 " mentions the unit '%.60s', but columns with no unit of their "
        "own are read in M and radians; put a unit in the label, as in 'psi0 [deg]'",
        header->name, line, unit_text);
}

/* Elsewhere, the s of "sqrt(s)" and the second of "second run" are no units. */
static bool is_placed_as_unit(const char *text, const char *word)
{
    static const char *const openings[] = {" in ", "[", " (", "[(", ": "};
    for (size_t i = 0; i < sizeof openings / sizeof *openings; i++) {
        const size_t length = strlen(openings[i]);
        if ((size_t)(word - text) >= length && !strncasecmp(word - length, openings[i], length))
            return true;
    }
    return false;
}

bool mention_find(const table_header *header, uint64_t line, const char *text, quantity_set among)
{
    char word[UNIT_SIZE], found[UNIT_SIZE] = "";
    const bool says_unit = strcasestr(text, "unit");
    bool is_meant = false, is_all_units = true;
    for (const char *at = text; !is_meant && *(at += strspn(at, BETWEEN_WORDS "'"));) {
        const size_t length = strcspn(at, BETWEEN_WORDS), kept = length - (at[length - 1] == '\'');
        (void)snprintf(word, sizeof word, "%.*s", kept < UNIT_SIZE ? (int)kept : 0, at);
        /* Degrees cannot be mistaken, even where they cling to a name, as in "angle_deg". */
        const char *degrees = strcasestr(word, "deg");
        const unit given = unit_parse(degrees ? degrees : word);
        is_all_units &= !(given.words & UNIT_UNKNOWN);
        if (unit_would_change(given, among & header->bare)) {
            (void)snprintf(found, sizeof found, "%s", degrees ? degrees : word);
            is_meant = degrees || is_placed_as_unit(text, at) || says_unit;
        }
        at += length;
    }
    if (!*found || !(is_meant || is_all_units))
        return false;
    mention_note(header, line, found);
    return true;
}
