// What a spreadsheet does to a cell that it takes for a number.
#include "stage/set/from/damage_kinds.h"

#include <float.h>
#include <math.h>

#include "base/number.h"
#include "format/cell_text.h"
#include "format/locale_number.h"

enum { FEWEST_DIGITS = 6, SCIENTIFIC_DIGITS = 3, GROUP_DIGITS = 3 };

// A number as a spreadsheet accepts or shows one: 1,5 or 12.50% or (5) or 5 € or 1 1/2.
struct shown_number {
    struct locale_number readings[2]; // without the signs around it
    size_t count;
    double factor; // -1 for (5) or 5-, and 0.01 for a percentage
    span currency;
    bool is_plain; // nothing but a number
};

static bool strip_start(span *cell, const char *sign) {
    bool has = span_starts(*cell, sign);
    *cell = has ? cell_trim(span_between(cell->at + strlen(sign), span_end(*cell))) : *cell;
    return has;
}

static bool strip_end(span *cell, const char *sign) {
    bool has = span_ends(*cell, sign);
    *cell = has ? cell_trim((span){cell->at, cell->len - strlen(sign)}) : *cell;
    return has;
}

static span strip_currency(span *cell) {
    static const char *const signs[] = {"$",   "€",   "£",   "¥",  "₹",  "₽", "R$", "CHF",
                                        "EUR", "Fr.", "kr.", "kr", "zł", "Kč",  "Ft"};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strip_start(cell, signs[i]) || strip_end(cell, signs[i]))
            return span_of(signs[i]);
    return NO_SPAN;
}

// A whole number and a fraction, as the pipe size 1 1/2. A fraction alone is taken for a date.
static bool read_mixed_fraction(span cell, double *number) {
    span whole_text, above_text;
    uint64_t whole, above, below;
    if (!span_split(&cell, ' ', &whole_text) || !span_split(&cell, '/', &above_text) || !cell.at ||
        !parse_unsigned(whole_text, &whole) || !parse_unsigned(span_trim(above_text), &above) ||
        !parse_unsigned(span_trim(cell), &below) || !below)
        return false;
    *number = (double)whole + (double)above / (double)below;
    return true;
}

static struct shown_number read_shown(span cell, char decimal) {
    struct shown_number shown = {.factor = 1};
    shown.count = locale_number_parse(cell, decimal, shown.readings);
    shown.is_plain = shown.count > 0;
    if (shown.is_plain || !cell.len || cell.len >= sizeof shown.readings[0].text)
        return shown;
    if (span_starts(cell, "(") && span_ends(cell, ")")
            ? strip_start(&cell, "(") && strip_end(&cell, ")")
            : strip_start(&cell, "-") || strip_end(&cell, "-"))
        shown.factor = -1;
    if (strip_end(&cell, "%"))
        shown.factor /= 100;
    shown.currency = strip_currency(&cell);
    shown.count = locale_number_parse(cell, decimal, shown.readings);
    if (!shown.count) {
        shown.readings[0] = (struct locale_number){0};
        shown.count = read_mixed_fraction(cell, &shown.readings[0].number);
    }
    return shown;
}

// Whether `shown` is `exact` rounded to six significant digits or more.
static bool is_rounding(double exact, const struct locale_number *shown) {
    if (exact == 0 || shown->number == 0)
        return exact == shown->number;
    // Trailing zeros are not significant: 1234570 may be 1234567 rounded.
    int digits = 0, seen = 0;
    for (const char *c = shown->text; *c && ascii_upper(*c) != 'E'; c++) {
        seen += ascii_digit(*c) && (seen || *c != '0');
        digits = ascii_digit(*c) && *c != '0' ? seen : digits;
    }
    // The scientific form keeps as many as fit the column, and by default three: 1.23E-10.
    bool is_short = seen >= SCIENTIFIC_DIGITS && seen < FEWEST_DIGITS && strchr(shown->text, 'E');
    int fewest = is_short ? seen : FEWEST_DIGITS;
    digits = digits < fewest ? fewest : digits;
    double last_place = pow(10, floor(log10(fabs(exact))) + 1 - digits);
    // Excel keeps 15 digits, and cuts off the rest.
    return fabs(shown->number - exact) <= last_place / 2 + fabs(exact) * 1e-14;
}

// Percentages and amounts of money are shown with two decimals.
static bool is_rounding_to_cents(double exact, const struct locale_number *shown) {
    const char *point = strchr(shown->text, '.');
    return point && strlen(point) == strlen(".00") && fabs(shown->number - exact) <= 0.005 + 1e-9;
}

// A saved 1,500 has two readings. If the one that equals the model's number goes against the file's
// decimal mark, or is the thousands and that mark is not known, the user may have meant the other.
static bool is_sure_reading(const struct shown_number *after, size_t index, span saved,
                            char decimal) {
    char mark = memchr(saved.at, ',', saved.len) ? ',' : '.';
    return after->count == 1 || (index == 0 ? !decimal || decimal == mark : decimal != 0);
}

bool left_number_range(span exported, span saved) {
    double number;
    if (!exported.len || scan_decimal(exported, &number) != exported.len)
        return false;
    if (isinf(number))
        return span_ends(saved, "E+308");
    return fabs(number) < DBL_MIN && memchr(exported.at, '-', exported.len) &&
           (span_is(saved, "0") || span_ends(saved, "E-308") || span_ends(saved, "E+00"));
}

enum cell_change number_change(span exported, span saved, struct damage_hints hints) {
    struct shown_number before = read_shown(exported, hints.is_number ? '.' : 0);
    if (!before.count)
        return CELL_EDITED;
    struct shown_number after = read_shown(saved, hints.decimal);
    // A spreadsheet adds no sign to text by itself, and keeps the currency.
    if ((!hints.is_number && before.is_plain && !after.is_plain) ||
        (before.currency.len && after.currency.len && !span_equal(before.currency, after.currency)))
        return CELL_EDITED;
    enum cell_change change = CELL_EDITED;
    for (size_t i = 0; i < before.count; i++) {
        double exact = before.readings[i].number * before.factor / after.factor;
        for (size_t j = 0; j < after.count; j++) {
            const struct locale_number *reading = &after.readings[j];
            if (hints.is_number && exact == reading->number &&
                is_sure_reading(&after, j, saved, hints.decimal))
                return CELL_SAME;
            if (is_rounding(exact, reading) ||
                (!after.is_plain && is_rounding_to_cents(exact, reading)))
                change = CELL_DAMAGED;
        }
    }
    return change;
}

// LibreOffice takes a mark for a thousands separator if three digits follow it. Excel does so for
// more digits too.
bool lost_decimal_mark(span exported, span saved) {
    char digits[sizeof(struct locale_number){0}.text];
    size_t whole = 0, decimals = 0;
    while (whole < exported.len && exported.at[whole] != '.' && exported.at[whole] != ',')
        whole++;
    while (whole + 1 + decimals < exported.len && ascii_digit(exported.at[whole + 1 + decimals]))
        decimals++;
    if (decimals < GROUP_DIGITS || exported.len > sizeof digits)
        return false;
    memcpy(digits, exported.at, whole);
    memcpy(digits + whole, exported.at + whole + 1, exported.len - whole - 1);
    return number_change((span){digits, exported.len - 1}, cell_trim(saved),
                         (struct damage_hints){0}) != CELL_EDITED;
}
