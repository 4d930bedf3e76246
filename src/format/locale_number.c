#include "format/locale_number.h"

#include "base/number.h"
#include "format/cell_text.h"

#define MINUS_SIGN "\xE2\x88\x92"

static span after(span text, size_t count) {
    return (span){text.at + count, text.len - count};
}

// The length of the thousands separator at the start of the text, or 0.
static size_t grouping_at(span text, char decimal) {
    static const char *const marks[] = {
        ",", ".", " ", "'", "’", "ʼ", NO_BREAK_SPACE, THIN_SPACE, NARROW_NO_BREAK_SPACE};
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (marks[i][0] != decimal && span_starts(text, marks[i]))
            return strlen(marks[i]);
    return 0;
}

// Copies the digits before the decimal mark. False if they are grouped other than by thousands.
static bool copy_whole_part(span *rest, char decimal, struct locale_number *parsed) {
    bool grouped = false, starts_with_zero = span_starts(*rest, "0");
    for (;;) {
        size_t run = 0;
        for (; run < rest->len && ascii_digit(rest->at[run]); run++)
            parsed->text[parsed->len++] = rest->at[run];
        *rest = after(*rest, run);
        size_t mark = grouping_at(*rest, decimal);
        if (grouped ? run != 3 : mark && (run < 1 || run > 3 || starts_with_zero))
            return false;
        if (!mark)
            return true;
        *rest = after(*rest, mark);
        grouped = true;
    }
}

static bool read_with(span cell, char decimal, struct locale_number *parsed) {
    *parsed = (struct locale_number){0};
    if (cell.len >= sizeof parsed->text)
        return false;
    size_t minus = span_starts(cell, MINUS_SIGN) ? strlen(MINUS_SIGN) : span_starts(cell, "-");
    if (minus)
        parsed->text[parsed->len++] = '-';
    span rest = after(cell, minus ? minus : span_starts(cell, "+"));
    if (!copy_whole_part(&rest, decimal, parsed))
        return false;
    for (size_t i = 0; i < rest.len; i++)
        parsed->text[parsed->len++] = (char)(rest.at[i] == decimal ? '.' : rest.at[i]);
    return parse_decimal((span){parsed->text, parsed->len}, &parsed->number);
}

size_t locale_number_parse(span cell, char decimal, struct locale_number numbers[2]) {
    cell = cell_trim(cell);
    char own = memchr(cell.at, ',', cell.len) ? ',' : '.', other = own == ',' ? '.' : ',';
    if (!read_with(cell, own, &numbers[0]))
        return read_with(cell, other, &numbers[0]);
    bool has_second = decimal != own && read_with(cell, other, &numbers[1]) &&
                      numbers[1].number != numbers[0].number;
    return has_second ? 2 : 1;
}

char cell_decimal(span cell) {
    struct locale_number parsed;
    cell = cell_trim(cell);
    bool by_point = read_with(cell, '.', &parsed), by_comma = read_with(cell, ',', &parsed);
    return (char)(by_point == by_comma ? 0 : by_point ? '.' : ',');
}
