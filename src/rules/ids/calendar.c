#include "rules/ids/calendar.h"

#include <time.h>

#include "base/number.h"

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, YEAR = 31556952 };

static void skip(span *rest, size_t len) {
    *rest = (span){rest->at + len, rest->len - len};
}

static bool take(span *rest, char c) {
    bool found = rest->len && rest->at[0] == c;
    skip(rest, found);
    return found;
}

static bool take_digits(span *rest, size_t count, int highest, int *number) {
    uint64_t parsed;
    if (rest->len < count || !parse_unsigned((span){rest->at, count}, &parsed))
        return false;
    skip(rest, count);
    *number = (int)parsed;
    return *number <= highest;
}

static bool take_decimal(span *rest, double *number) {
    size_t len = rest->len && ascii_digit(rest->at[0]) ? scan_decimal(*rest, number) : 0;
    skip(rest, len);
    return len > 0;
}

// These add to `seconds`.

static bool take_date(span *rest, double *seconds) {
    int year, month, day;
    if (!take_digits(rest, 4, 9999, &year) || !take(rest, '-') ||
        !take_digits(rest, 2, 12, &month) || !take(rest, '-') || !take_digits(rest, 2, 31, &day))
        return false;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *seconds += (double)timegm(&date);
    return month && date.tm_mday == day; // timegm carries 30 February into March
}

static bool take_hours_and_minutes(span *rest, int sign, double *seconds) {
    int hours, minutes;
    if (!take_digits(rest, 2, 24, &hours) || !take(rest, ':') ||
        !take_digits(rest, 2, 59, &minutes))
        return false;
    *seconds += sign * (hours * HOUR + minutes * MINUTE);
    return true;
}

static bool take_time(span *rest, double *seconds) {
    double more = 0;
    if (!take_hours_and_minutes(rest, 1, seconds) ||
        (take(rest, ':') && !take_decimal(rest, &more)))
        return false;
    *seconds += more;
    return true;
}

static bool take_zone(span *rest, double *seconds) {
    if (take(rest, '+'))
        return take_hours_and_minutes(rest, -1, seconds);
    if (take(rest, '-'))
        return take_hours_and_minutes(rest, 1, seconds);
    take(rest, 'Z');
    return true;
}

static bool take_duration(span *rest, double *seconds) {
    static const struct {
        char letter;
        bool after_t;
        int seconds;
    } parts[] = {{'Y', false, YEAR}, {'M', false, YEAR / 12}, {'W', false, 7 * DAY},
                 {'D', false, DAY},  {'H', true, HOUR},       {'M', true, MINUTE},
                 {'S', true, 1}};
    int sign = take(rest, '-') ? -1 : 1;
    bool after_t = false, any = false;
    if (!take(rest, 'P'))
        return false;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        after_t = after_t || take(rest, 'T');
        span ahead = *rest;
        double count;
        if (parts[i].after_t == after_t && take_decimal(&ahead, &count) &&
            take(&ahead, parts[i].letter)) {
            *seconds += sign * count * parts[i].seconds;
            *rest = ahead;
            any = true;
        }
    }
    return any;
}

bool calendar_seconds(enum bound_scale scale, span text, double *seconds) {
    span rest = span_trim(text);
    *seconds = 0;
    if (scale == SCALE_DURATION)
        return take_duration(&rest, seconds) && !rest.len;
    if (scale == SCALE_DATE && !take_date(&rest, seconds))
        return false;
    if ((scale == SCALE_TIME_OF_DAY || take(&rest, 'T')) && !take_time(&rest, seconds))
        return false;
    return take_zone(&rest, seconds) && !rest.len;
}
