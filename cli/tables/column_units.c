#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "header.h"
#include "output/report.h"

#define BETWEEN_WORDS BLANKS COMMENT_MARKS "[](){}:=,;.\"\n"

void header_declare_unit(table_header *header, size_t column, const char *text)
{
    char *held = header->unit[column], both[UNIT_SIZE];
    const unit before = unit_parse(held), now = unit_parse(text);
    if (!now.words || (before.words == now.words && before.scale == now.scale))
        return;
    (void)snprintf(both, sizeof both, "%.20s%s%.38s", before.words ? held : "",
                   before.words ? " or " : "", text);
    memcpy(held, both, sizeof both);
}

quantity_set quantities_without_unit(const table_header *header)
{
    quantity_set bare = 0;
    for (quantity what = 0; what < QUANTITIES; what++) {
        const int column = header->found[what].column;
        bare |= column >= 0 && !unit_is_stated(header->unit[column]) ? ONLY(what) : 0;
    }
    return bare;
}

/* Whether the numbers of one of these would mean something else in this unit. */
static bool unit_would_change(unit given, quantity_set bare)
{
    for (quantity what = 0; what < QUANTITIES && !(given.words & UNIT_UNKNOWN); what++) {
        const bool suits = quantity_kind(what) >= ANGLE
                               ? given.words & UNIT_ANGLE && given.scale != 1
                               : quantity_kind(what) == IN_M && given.words & UNIT_PHYSICAL;
        if (bare & ONLY(what) && suits)
            return true;
    }
    return false;
}

void mention_note(const table_header *header, uint64_t line, const char *unit_text)
{
    say("note: %s, line %" PRIu64 " mentions the unit '%.60s', but columns with no unit of their "
        "own are read in M and radians; put a unit in the label, as in 'psi0 [deg]'",
        header->name, line, unit_text);
}

/* Copies the next word, less any quotes, and moves past it. Returns its start, or NULL. */
static const char *next_word(const char **at, char word[UNIT_SIZE])
{
    const char *start = *at + strspn(*at, BETWEEN_WORDS "'");
    const size_t length = strcspn(start, BETWEEN_WORDS);
    *at = start + length;
    if (!length)
        return NULL;
    const int kept = length < UNIT_SIZE ? (int)length - (start[length - 1] == '\'') : 0;
    (void)snprintf(word, UNIT_SIZE, "%.*s", kept, start);
    return start;
}

static bool is_about_units(const char *text)
{
    char word[UNIT_SIZE];
    bool is_all_units = true;
    for (const char *at = text; is_all_units && next_word(&at, word);)
        is_all_units = !(unit_parse(word).words & UNIT_UNKNOWN);
    return is_all_units || strcasestr(text, "unit");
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

/* Degrees cannot be mistaken even when they cling to a name: "angle_deg", "angle/deg", "i(deg)". */
static const char *attached_degrees(const char *word, bool follows_bracket)
{
    const char *tail = word + strlen(word);
    while (tail > word && !strchr("_/", tail[-1]))
        tail--;
    return (tail > word || follows_bracket) && !strncasecmp(tail, "deg", 3) ? tail : NULL;
}

bool mention_find(const table_header *header, uint64_t line, const char *text, quantity_set among)
{
    const quantity_set bare = among & quantities_without_unit(header);
    const bool any_word_counts = is_about_units(text);
    char word[UNIT_SIZE];
    for (const char *at = text, *start; (start = next_word(&at, word));) {
        const char *degrees = attached_degrees(word, start > text && start[-1] == '(');
        const char *found = degrees ? degrees : word;
        if ((degrees || any_word_counts || is_placed_as_unit(text, start)) &&
            unit_would_change(unit_parse(found), bare)) {
            mention_note(header, line, found);
            return true;
        }
    }
    return false;
}
