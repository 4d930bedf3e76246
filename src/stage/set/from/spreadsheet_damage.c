#include "stage/set/from/spreadsheet_damage.h"

#include <math.h>
#include <time.h>

#include "base/number.h"
#include "base/utf8.h"
#include "format/locale_number.h"

enum { FEWEST_DIGITS = 6, SCIENTIFIC_DIGITS = 3, MOST_PARTS = 8 };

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
    // The default scientific format, as in 1.23E-10, keeps only three.
    int fewest = seen == SCIENTIFIC_DIGITS && strchr(shown->text, 'E') ? seen : FEWEST_DIGITS;
    digits = digits < fewest ? fewest : digits;
    double last_place = pow(10, floor(log10(fabs(exact))) + 1 - digits);
    return fabs(shown->number - exact) <= last_place / 2 + fabs(exact) * 1e-15;
}

// A spreadsheet reads 12.50% or $12.50 as a number too, and may round it.
static void strip_shared_sign(span *exported, span *saved) {
    static const char *const signs[] = {"%", "$", "€", "£"};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        size_t len = strlen(signs[i]);
        bool before = span_starts(*exported, signs[i]) && span_starts(*saved, signs[i]);
        if (before || (span_ends(*exported, signs[i]) && span_ends(*saved, signs[i]))) {
            *exported = (span){exported->at + (before ? len : 0), exported->len - len};
            *saved = (span){saved->at + (before ? len : 0), saved->len - len};
        }
    }
}

static enum cell_change number_damage(span exported, span saved, struct damage_hints hints) {
    struct locale_number before[2], after[2];
    strip_shared_sign(&exported, &saved);
    size_t before_count = locale_number_parse(exported, hints.is_number ? '.' : 0, before);
    size_t after_count = before_count ? locale_number_parse(saved, hints.decimal, after) : 0;
    enum cell_change damage = CELL_EDITED;
    for (size_t i = 0; i < before_count; i++) {
        for (size_t j = 0; j < after_count; j++) {
            if (hints.is_number && before[i].number == after[j].number)
                return CELL_SAME;
            if (is_rounding(before[i].number, &after[j]))
                damage = CELL_DAMAGED;
        }
    }
    return damage;
}

// In a locale with decimal commas, a point before three digits is a thousands separator, so 0.022
// opens as 22.
static bool lost_point(span exported, span saved, struct damage_hints hints) {
    char digits[sizeof(struct locale_number){0}.text];
    const char *point = memchr(exported.at, '.', exported.len);
    if (!hints.may_drop_points || !point || exported.len > sizeof digits)
        return false;
    size_t whole = (size_t)(point - exported.at), decimals = 0;
    while (whole + 1 + decimals < exported.len && ascii_digit(point[1 + decimals]))
        decimals++;
    memcpy(digits, exported.at, whole);
    memcpy(digits + whole, point + 1, exported.len - whole - 1);
    return decimals % 3 == 0 &&
           number_damage((span){digits, exported.len - 1}, saved, hints) != CELL_EDITED;
}

// The numbers in what may be a date or a time. A month's name counts as its number.
struct parsed_date {
    unsigned parts[MOST_PARTS];
    size_t count;
    char shape[2 * MOST_PARTS + 1]; // "n/m/y": a number, a month's name, a four-digit year
    bool has_month, has_time;
};

static unsigned month_of(span word) {
    static const char *const months[] = {
        "Jan January Januar janv ene gen",
        "Feb February Februar févr fev",
        "Mar March Mär Mrz März mars mrt",
        "Apr April avr abr",
        "May Mai mei mag maj",
        "Jun June Juni juin giu",
        "Jul July Juli juil lug",
        "Aug August août ago",
        "Sep Sept September",
        "Oct October Okt Oktober ott",
        "Nov November",
        "Dec December Dez Dezember déc dic",
    };
    for (unsigned i = 0; i < COUNT_OF(months); i++)
        for (span rest = span_of(months[i]), name; span_split(&rest, ' ', &name);)
            if (span_equal_nocase(word, name))
                return i + 1;
    return 0;
}

static bool in_word(char c) {
    return ascii_letter(c) || (unsigned char)c > 0x7F;
}

static bool add_part(struct parsed_date *date, span token, char mark) {
    bool is_number = ascii_digit(token.at[0]);
    unsigned part = is_number ? 0 : month_of(token);
    if (!is_number && !part)
        return span_is(token, "T") || span_is(token, "AM") || span_is(token, "PM");
    if (date->count == MOST_PARTS || (is_number && token.len > 4))
        return false;
    for (size_t i = 0; is_number && i < token.len; i++)
        part = part * 10 + (unsigned)(token.at[i] - '0');
    date->shape[2 * date->count] = mark;
    date->shape[2 * date->count + 1] = (char)(!is_number ? 'm' : token.len == 4 ? 'y' : 'n');
    date->parts[date->count++] = part;
    date->has_month |= !is_number;
    date->has_time |= mark == ':';
    return true;
}

static bool read_date(span text, struct parsed_date *date) {
    *date = (struct parsed_date){0};
    char mark = ' ';
    for (size_t at = 0, end; at < text.len; at = end) {
        bool (*belongs)(char) = ascii_digit(text.at[at]) ? ascii_digit : in_word;
        for (end = at; end < text.len && belongs(text.at[end]);)
            end++;
        if (end > at && !add_part(date, (span){text.at + at, end - at}, mark))
            return false;
        if (end == at && !strchr("/-.:, ", mark = text.at[end++]))
            return false;
    }
    return date->count > 1;
}

// Removes a number from a date, if it is there. 25 matches the year 2025, and 15 matches 3 PM.
static bool take_part(struct parsed_date *date, unsigned part, bool has_time) {
    for (size_t i = 0; i < date->count; i++) {
        unsigned own = date->parts[i];
        if (own == part || (own % 100 == part % 100 && (own > 1900) != (part > 1900)) ||
            (has_time && part == own + 12)) {
            date->parts[i] = date->parts[--date->count];
            return true;
        }
    }
    return false;
}

// Whether a date such as 2025-01-02 was saved as its serial number, 45659, which counts days from
// the end of 1899.
static bool became_day_count(span exported, span saved) {
    enum { DAY = 24 * 60 * 60, DAYS_BEFORE_1970 = 25569 };
    struct parsed_date date;
    uint64_t days;
    if (!parse_unsigned(saved, &days) || !read_date(exported, &date) ||
        strcmp(date.shape, " y-n-n") != 0)
        return false;
    struct tm day = {.tm_year = (int)date.parts[0] - 1900,
                     .tm_mon = (int)date.parts[1] - 1,
                     .tm_mday = (int)date.parts[2]};
    return (uint64_t)(timegm(&day) / DAY + DAYS_BEFORE_1970) == days;
}

// Whether the text was reformatted as a date. A user who edits a date changes its numbers and keeps
// its format. A spreadsheet changes the format and keeps the numbers.
static bool became_date(span exported, span saved) {
    struct parsed_date before, after;
    if (!read_date(exported, &before) || !read_date(saved, &after) ||
        !(after.count > 2 || after.has_month || after.has_time))
        return false;
    if (strcmp(before.shape, after.shape) == 0)
        return memcmp(before.parts, after.parts, sizeof before.parts) == 0;
    // 1.2.1 and 1.2.3.4 are versions, not dates.
    if (!after.has_month && !after.has_time && (after.count > 3 || saved.len < strlen("1/2/25")))
        return false;
    for (size_t i = 0; i < before.count; i++)
        if (before.parts[i] && !take_part(&after, before.parts[i], before.has_time))
            return false;
    // The only number that a spreadsheet adds is a missing year or day, as when 1/2 becomes
    // 1/2/2025.
    size_t supplied = 0;
    for (size_t i = 0; i < after.count; i++)
        supplied += after.parts[i] != 0;
    return supplied <= (before.count == 2 && !before.has_time);
}

enum { NO_BREAK_SPACE = 0xA0, FIRST_ACCENT = 0x300, LAST_ACCENT = 0x36F, FIRST_CJK = 0x2E80 };

// The next character that a spreadsheet would keep, with every line end as \n; 0 at the end.
static uint32_t next_kept(span *text) {
    while (text->len) {
        uint32_t c;
        utf8_next(text, &c);
        if (c == '\r' && !span_starts(*text, "\n"))
            return '\n';
        if (c >= ' ' || c == '\n' || c == '\t')
            return c == NO_BREAK_SPACE ? ' ' : c;
    }
    return 0;
}

// Skips any combining accents. True if there were some.
static bool take_accents(span *text) {
    size_t len = text->len;
    for (span rest = *text;; *text = rest) {
        uint32_t c = next_kept(&rest);
        if (c < FIRST_ACCENT || c > LAST_ACCENT)
            return text->len < len;
    }
}

// Whether the texts differ only in line ends, control characters, the way that accents are encoded,
// and characters that the code page lacks.
static bool lost_characters(span exported, span saved, bool guessed_encoding) {
    for (;;) {
        uint32_t before = next_kept(&exported), after = next_kept(&saved);
        bool guessed = guessed_encoding && after > 0x7F;
        bool lost_values =
            before > 0x7F && (after == '?' || after == REPLACEMENT_CHARACTER || guessed);
        // One lost character may have become two: the bytes of a double-byte code page, or the
        // halves of a surrogate pair.
        if (lost_values &&
            (guessed ? before >= FIRST_CJK
                     : before > 0xFFFF && span_starts(saved, "?") && !span_starts(exported, "?")))
            next_kept(&saved);
        if (before != after && !lost_values && !(before > 0x7F && take_accents(&saved)) &&
            !(after > 0x7F && take_accents(&exported)))
            return false;
        if (!before)
            return true;
    }
}

// Whether UTF-8 was opened as Windows-1252, so that each byte became a character.
static bool was_misread(span exported, span saved) {
    for (size_t i = 0; i < exported.len; i++) {
        uint32_t byte = (unsigned char)exported.at[i], c = 0;
        if (!saved.len)
            return false;
        utf8_next(&saved, &c);
        if (c != byte && !(byte >= 0x80 && byte < 0xA0 && (c > 0x7F || c == '?')))
            return false;
    }
    return !saved.len;
}

// Whether text such as `-A1` was run as a formula, and saved as an error such as #NAME?.
static bool failed_as_formula(span exported, span saved) {
    bool is_error = span_starts(saved, "Err:") ||
                    (span_starts(saved, "#") && (span_ends(saved, "?") || span_ends(saved, "!")));
    return is_error && exported.len && strchr("=+-@", exported.at[0]);
}

enum cell_change classify_cell_change(span exported, span saved, struct damage_hints hints) {
    if (span_equal(exported, saved))
        return CELL_SAME;
    exported = cell_trim(exported);
    saved = cell_trim(saved);
    span truth = cell_truth(saved);
    if (truth.len && span_equal(truth, cell_truth(exported)))
        return hints.is_truth ? CELL_SAME : CELL_DAMAGED;
    enum cell_change damage = number_damage(exported, saved, hints);
    if (damage != CELL_EDITED)
        return damage;
    bool damaged = lost_point(exported, saved, hints) ||
                   lost_characters(exported, saved, hints.guessed_encoding) ||
                   was_misread(exported, saved) || became_date(exported, saved) ||
                   became_day_count(exported, saved) || failed_as_formula(exported, saved);
    return damaged ? CELL_DAMAGED : CELL_EDITED;
}
