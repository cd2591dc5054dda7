#include "line_reader.h"

#include <errno.h>
#include <inttypes.h>
#include <kof/kof.h>
#include <stdarg.h>
#include <string.h>

enum { BROKEN_UNIT = -2 };

void lines_start(line_reader *lines, FILE *stream)
{
    int *b = lines->ahead;
    for (int i = 0; i < 3; i++)
        b[i] = getc(stream);
    lines->stream = stream;
    lines->previous = 0;
    lines->number = 0;
    lines->problem = NULL;
    /* Without a byte-order mark, UTF-16 shows by the zero half of its first character. */
    const int mark = b[0] < 0 || b[1] < 0 ? 0 : b[0] << 8 | b[1];
    lines->encoding = mark == 0xFFFE || (b[0] > 0 && b[1] == 0)   ? UTF16_LITTLE
                      : mark == 0xFEFF || (b[0] == 0 && b[1] > 0) ? UTF16_BIG
                                                                  : BYTES;
    lines->ahead_next = mark == 0xFFFE || mark == 0xFEFF ? 2
                        : mark == 0xEFBB && b[2] == 0xBF ? 3
                                                         : 0;
}

static int next_byte(line_reader *lines)
{
    return lines->ahead_next < 3 ? lines->ahead[lines->ahead_next++] : getc_unlocked(lines->stream);
}

static long next_unit(line_reader *lines)
{
    const int first = next_byte(lines);
    if (lines->encoding == BYTES || first == EOF)
        return first;
    const int second = next_byte(lines);
    if (second == EOF)
        return BROKEN_UNIT;
    return lines->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

/* A byte, or a whole character of UTF-16. */
static long next_character(line_reader *lines)
{
    const long unit = next_unit(lines);
    if (unit < 0xD800 || unit > 0xDFFF)
        return unit;
    const long low = next_unit(lines);
    if (unit > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return BROKEN_UNIT;
    return 0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00);
}

size_t utf8_encode(long c, char *out)
{
    const int more = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    out[0] = (char)(more ? 0xFF80 >> more | c >> 6 * more : c);
    for (int i = 1; i <= more; i++)
        out[i] = (char)(0x80 | (c >> 6 * (more - i) & 0x3F));
    return (size_t)more + 1;
}

char *lines_next(line_reader *lines)
{
    enum { DOS_END = 0x1A };
    size_t length = 0;
    long c = next_character(lines);
    if (c == '\n' && lines->previous == '\r')
        c = next_character(lines);
    lines->number++;
    for (; c > 0 && c != '\n' && c != '\r' && length <= MAX_LINE; c = next_character(lines)) {
        if (lines->encoding != BYTES)
            length += utf8_encode(c, lines->text + length);
        else
            lines->text[length++] = (char)c;
    }
    if (c == EOF && length && lines->text[length - 1] == DOS_END)
        length--;
    lines->text[length] = '\0';
    lines->previous = c;
    if (length > MAX_LINE)
        lines->problem = "the line is longer than the limit of 16 MiB";
    else if (c == 0)
        lines->problem = "there is a zero byte, so this is not a text file";
    else if (c == BROKEN_UNIT)
        lines->problem = "the UTF-16 text is broken or cut short";
    else if (c == EOF && ferror(lines->stream))
        lines->problem = strerror(errno);
    return lines->problem || (c == EOF && !length) ? NULL : lines->text;
}

bool line_is_empty(const char *line)
{
    return !line[strspn(line, BLANKS ",;")] || strncmp(line, "```", 3) == 0; /* Markdown's fence */
}

bool line_starts_with_error(const char *line, const char *ends)
{
    const char *end = line + 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0/");
    const bool is_marked = *end == '!' || *end == '?';
    return (is_marked || strncmp(line, "#N/A", 4) == 0 || strncmp(line, "#NV", 3) == 0) &&
           end > line + 2 && end[is_marked] && strchr(ends, end[is_marked]);
}

bool line_is_comment(const char *line)
{
    line += strspn(line, BLANKS "\"");
    return *line && strchr(COMMENT_MARKS, *line) && !line_starts_with_error(line, "\",;\t");
}

const char *line_words(const char *line)
{
    return line + (line_is_comment(line) ? strspn(line, BLANKS COMMENT_MARKS) : 0);
}

bool line_fail(char *why, const char *name, uint64_t line, const char *format, ...)
{
    const int used = line ? snprintf(why, KOF_MESSAGE_SIZE, "%.200s, line %" PRIu64, name, line)
                          : snprintf(why, KOF_MESSAGE_SIZE, "%.200s", name);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(why + used, KOF_MESSAGE_SIZE - (size_t)used, format, arguments);
    va_end(arguments);
    return false;
}
