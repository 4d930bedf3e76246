#include "format/xlsx_number.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <time.h>

#include "base/number.h"

enum {
    DAY = 24 * 60 * 60,
    // Days are counted from the end of 1899, as if 1900 had had a 29 February; or from 1904.
    FALSE_LEAP_DAY = 60,
    DAY_OF_1904 = 1462,
    DAY_OF_1970 = 25569,
    DAY_OF_10000 = 2958466,
};

// How much of the start of a code is shown as it is, or names a colour, a currency or a condition.
static size_t literal_length(span code) {
    span general = SPAN("General");
    if (span_equal_nocase((span){code.at, size_min(code.len, general.len)}, general))
        return general.len;
    if (*code.at == '\\' || *code.at == '_' || *code.at == '*')
        return size_min(code.len, 2);
    if (*code.at != '"' && *code.at != '[')
        return 0;
    const char *end = memchr(code.at + 1, *code.at == '[' ? ']' : '"', code.len - 1);
    return end ? (size_t)(end - code.at) + 1 : code.len;
}

static bool is_elapsed_time(span bracket) {
    static const char *const units[] = {"[h]", "[hh]", "[m]", "[mm]", "[s]", "[ss]"};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (span_is_nocase(bracket, units[i]))
            return true;
    return false;
}

// Only the first section counts, which is for positive numbers.
struct number_format number_format_parse(span code) {
    struct number_format format = {0};
    size_t zeros = 0, at = 0;
    bool has_month_or_minute = false;
    while (at < code.len && code.at[at] != ';') {
        size_t literal = literal_length((span){code.at + at, code.len - at});
        char c = (char)(literal ? ' ' : ascii_lower(code.at[at]));
        format.is_duration |= is_elapsed_time((span){code.at + at, literal});
        format.has_date |= c == 'y' || c == 'd';
        format.has_time |= c == 'h' || c == 's';
        format.is_percent |= c == '%';
        has_month_or_minute |= c == 'm';
        zeros += c == '0';
        at += size_max(literal, 1);
    }
    format.has_time |= format.is_duration;
    format.has_date |= has_month_or_minute && !format.has_time;
    format.padded_digits = (uint8_t)(zeros == at && zeros <= DBL_DIG ? zeros : 0);
    return format;
}

// From ECMA-376, part 1, 18.8.30. Those from 27 to 36 and from 50 to 58 are for East Asia, and
// those from 59 on for Thailand.
struct number_format number_format_built_in(uint64_t id) {
    static const struct {
        uint8_t first, last;
        const char *like;
    } ranges[] = {{9, 10, "0%"}, {14, 17, "d"},  {18, 21, "h"}, {22, 22, "d h"}, {27, 31, "d"},
                  {32, 33, "h"}, {34, 36, "d"},  {45, 45, "s"}, {46, 46, "[h]"}, {47, 47, "s"},
                  {50, 58, "d"}, {67, 68, "0%"}, {71, 74, "d"}, {75, 76, "h"},   {77, 77, "d h"},
                  {78, 80, "s"}, {81, 81, "d"}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (id >= ranges[i].first && id <= ranges[i].last)
            return number_format_parse(span_of(ranges[i].like));
    return (struct number_format){0};
}

static void put_time(struct buf *text, uint64_t milliseconds) {
    uint64_t seconds = milliseconds / 1000;
    buf_format(text, "%02" PRIu64 ":%02" PRIu64 ":%02" PRIu64, seconds / 3600, seconds / 60 % 60,
               seconds % 60);
    if (milliseconds % 1000)
        buf_format(text, ".%03" PRIu64, milliseconds % 1000);
}

static void put_date(struct buf *text, double days, struct number_format format, bool from_1904) {
    const uint64_t whole_day = DAY * UINT64_C(1000);
    uint64_t milliseconds = (uint64_t)llround(days * (double)whole_day);
    time_t day = (time_t)(milliseconds / whole_day);
    if (format.is_duration || (!format.has_date && !day)) {
        put_time(text, milliseconds);
        return;
    }
    day += from_1904 ? DAY_OF_1904 : day < FALSE_LEAP_DAY;
    time_t seconds = (day - DAY_OF_1970) * DAY;
    struct tm date = {0};
    gmtime_r(&seconds, &date);
    buf_format(text, "%04d-%02d-%02d", date.tm_year + 1900, date.tm_mon + 1, date.tm_mday);
    if (format.has_time || milliseconds % whole_day) {
        buf_char(text, 'T');
        put_time(text, milliseconds % whole_day);
    }
}

enum sheet_kind number_format_apply(struct buf *text, double number, struct number_format format,
                                    bool dates_from_1904) {
    if ((format.has_date || format.has_time) && (number < 0 || number >= DAY_OF_10000)) {
        buf_text(text, "#####"); // as Excel shows a date that it has not
        return SHEET_ERROR;
    }
    if (format.has_date || format.has_time) {
        put_date(text, number, format, dates_from_1904);
        return SHEET_DATE;
    }
    if (format.is_percent && isfinite(number * 100)) {
        buf_decimal(text, number * 100, DBL_DIG);
        buf_char(text, '%');
    } else if (format.padded_digits && number >= 0 && number < 1e15 && number == floor(number)) {
        buf_format(text, "%0*" PRIu64, format.padded_digits, (uint64_t)number);
    } else {
        buf_decimal(text, number, DBL_DIG);
    }
    return SHEET_NUMBER;
}
