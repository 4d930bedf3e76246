#include "stage/set/from/spreadsheet_damage.h"

#include <math.h>
#include <time.h>

#include "base/number.h"
#include "base/utf8.h"
#include "format/locale_number.h"

enum { FEWEST_DIGITS = 6, SCIENTIFIC_DIGITS = 3, MOST_PARTS = 8 };

static bool is_rounding(double exact, const struct locale_number *shown) {
    if (exact == 0 || shown->number == 0)
        return exact == shown->number;
    // Zeros at the end may only fill the place of digits that were lost.
    int digits = 0, seen = 0;
    for (const char *c = shown->text; *c && ascii_upper(*c) != 'E'; c++) {
        seen += ascii_digit(*c) && (seen || *c != '0');
        digits = ascii_digit(*c) && *c != '0' ? seen : digits;
    }
    // The stock format for an exponent, 1.23E-10, has fewer.
    int fewest = seen == SCIENTIFIC_DIGITS && strchr(shown->text, 'E') ? seen : FEWEST_DIGITS;
    digits = digits < fewest ? fewest : digits;
    double last_place = pow(10, floor(log10(fabs(exact))) + 1 - digits);
    return fabs(shown->number - exact) <= last_place / 2 + fabs(exact) * 1e-15;
}

// A percentage or an amount of money is a number to a spreadsheet too.
static void strip_shared_sign(span *was, span *now) {
    static const char *const signs[] = {"%", "$", "€", "£"};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        size_t len = strlen(signs[i]);
        bool before = span_starts(*was, signs[i]) && span_starts(*now, signs[i]);
        if (before || (span_ends(*was, signs[i]) && span_ends(*now, signs[i]))) {
            *was = (span){was->at + (before ? len : 0), was->len - len};
            *now = (span){now->at + (before ? len : 0), now->len - len};
        }
    }
}

static enum spreadsheet_damage number_drift(span was, span now, struct damage_hints hints) {
    struct locale_number before[2], after[2];
    strip_shared_sign(&was, &now);
    size_t before_count = locale_number_parse(was, hints.is_number ? '.' : 0, before);
    size_t after_count = before_count ? locale_number_parse(now, hints.decimal, after) : 0;
    enum spreadsheet_damage drift = DAMAGE_EDIT;
    for (size_t i = 0; i < before_count; i++) {
        for (size_t j = 0; j < after_count; j++) {
            if (hints.is_number && before[i].number == after[j].number)
                return DAMAGE_SAME;
            if (is_rounding(before[i].number, &after[j]))
                drift = DAMAGE_UNASKED;
        }
    }
    return drift;
}

// Where decimals follow a comma, a point before three digits parts thousands: 0.022 opens as 22.
static bool lost_point(span was, span now, struct damage_hints hints) {
    char digits[sizeof(struct locale_number){0}.text];
    const char *point = memchr(was.at, '.', was.len);
    if (!hints.may_drop_points || !point || was.len > sizeof digits)
        return false;
    size_t whole = (size_t)(point - was.at), decimals = 0;
    while (whole + 1 + decimals < was.len && ascii_digit(point[1 + decimals]))
        decimals++;
    memcpy(digits, was.at, whole);
    memcpy(digits + whole, point + 1, was.len - whole - 1);
    return decimals % 3 == 0 &&
           number_drift((span){digits, was.len - 1}, now, hints) != DAMAGE_EDIT;
}

// The numbers in what may be a date or a time. A month's name counts as its number.
struct date {
    unsigned parts[MOST_PARTS];
    size_t count;
    char shape[2 * MOST_PARTS + 1]; // "n/n/y": n is a number, y one of four digits, m a name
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

static bool add_part(struct date *date, span token, char mark) {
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

static bool read_date(span text, struct date *date) {
    *date = (struct date){0};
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

static bool take_part(struct date *date, unsigned part, bool has_time) {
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

// Spreadsheets count days from the end of 1899.
static bool became_day_count(span was, span now) {
    enum { DAY = 24 * 60 * 60, DAYS_BEFORE_1970 = 25569 };
    struct date date;
    uint64_t days;
    if (!parse_unsigned(now, &days) || !read_date(was, &date) || strcmp(date.shape, " y-n-n") != 0)
        return false;
    struct tm day = {.tm_year = (int)date.parts[0] - 1900,
                     .tm_mon = (int)date.parts[1] - 1,
                     .tm_mday = (int)date.parts[2]};
    return (uint64_t)(timegm(&day) / DAY + DAYS_BEFORE_1970) == days;
}

// A user who changes a date keeps its form; a spreadsheet keeps its numbers.
static bool became_date(span was, span now) {
    struct date before, after;
    if (!read_date(was, &before) || !read_date(now, &after) ||
        !(after.count > 2 || after.has_month || after.has_time))
        return false;
    if (strcmp(before.shape, after.shape) == 0)
        return memcmp(before.parts, after.parts, sizeof before.parts) == 0;
    // 1.2.1 and 1.2.3.4 are versions, not dates.
    if (!after.has_month && !after.has_time && (after.count > 3 || now.len < strlen("1/2/25")))
        return false;
    for (size_t i = 0; i < before.count; i++)
        if (before.parts[i] && !take_part(&after, before.parts[i], before.has_time))
            return false;
    // A spreadsheet supplies only the year or the day that it misses.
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

// Passes over the accents that follow a letter as characters of their own.
static bool take_accents(span *text) {
    size_t len = text->len;
    for (span rest = *text;; *text = rest) {
        uint32_t c = next_kept(&rest);
        if (c < FIRST_ACCENT || c > LAST_ACCENT)
            return text->len < len;
    }
}

// Whether only line ends, control characters, the form of accents and what a code page lacks have
// changed.
static bool lost_characters(span was, span now, bool guessed_encoding) {
    for (;;) {
        uint32_t before = next_kept(&was), after = next_kept(&now);
        bool guessed = guessed_encoding && after > 0x7F;
        bool lost = before > 0x7F && (after == '?' || after == REPLACEMENT_CHARACTER || guessed);
        // It took two bytes, or the two halves of a surrogate pair.
        if (lost && (guessed ? before >= FIRST_CJK
                             : before > 0xFFFF && span_starts(now, "?") && !span_starts(was, "?")))
            next_kept(&now);
        if (before != after && !lost && !(before > 0x7F && take_accents(&now)) &&
            !(after > 0x7F && take_accents(&was)))
            return false;
        if (!before)
            return true;
    }
}

// Whether UTF-8 was opened as Windows-1252, so that each byte became a character.
static bool was_misread(span was, span now) {
    for (size_t i = 0; i < was.len; i++) {
        uint32_t byte = (unsigned char)was.at[i], c = 0;
        if (!now.len)
            return false;
        utf8_next(&now, &c);
        if (c != byte && !(byte >= 0x80 && byte < 0xA0 && (c > 0x7F || c == '?')))
            return false;
    }
    return !now.len;
}

static bool failed_as_formula(span was, span now) {
    bool is_error = span_starts(now, "Err:") ||
                    (span_starts(now, "#") && (span_ends(now, "?") || span_ends(now, "!")));
    return is_error && was.len && strchr("=+-@", was.at[0]);
}

enum spreadsheet_damage spreadsheet_damage(span was, span now, struct damage_hints hints) {
    if (span_equal(was, now))
        return DAMAGE_SAME;
    was = cell_trim(was);
    now = cell_trim(now);
    span truth = cell_truth(now);
    if (truth.len && span_equal(truth, cell_truth(was)))
        return hints.is_truth ? DAMAGE_SAME : DAMAGE_UNASKED;
    enum spreadsheet_damage drift = number_drift(was, now, hints);
    if (drift != DAMAGE_EDIT)
        return drift;
    bool unasked = lost_point(was, now, hints) ||
                   lost_characters(was, now, hints.guessed_encoding) || was_misread(was, now) ||
                   became_date(was, now) || became_day_count(was, now) ||
                   failed_as_formula(was, now);
    return unasked ? DAMAGE_UNASKED : DAMAGE_EDIT;
}
