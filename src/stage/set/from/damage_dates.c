// What a spreadsheet does to a cell that it takes for a date or a time.
#include "stage/set/from/damage_kinds.h"

#include <time.h>

#include "base/number.h"

enum { MOST_PARTS = 8 };

// The numbers in what may be a date or a time. A month's name counts as its number.
struct parsed_date {
    unsigned parts[MOST_PARTS];
    size_t count;
    char shape[2 * MOST_PARTS + 1]; // "n/m/y": a number, a month's name, a four-digit year
    bool has_month, has_time;
    size_t hour_at; // in `parts`, if it has a time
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

// Turns the hour before AM or PM into one of 24. In `12 PM`, only that word shows that it is a
// time.
static bool add_half_of_day(struct parsed_date *date, bool is_afternoon) {
    if (!date->count)
        return false;
    date->hour_at = date->has_time ? date->hour_at : date->count - 1;
    date->has_time = true;
    date->parts[date->hour_at] = date->parts[date->hour_at] % 12 + (is_afternoon ? 12 : 0);
    return true;
}

static bool add_part(struct parsed_date *date, span token, char mark) {
    bool is_number = ascii_digit(token.at[0]);
    unsigned part = is_number ? 0 : month_of(token);
    if (span_is_nocase(token, "AM") || span_is_nocase(token, "PM"))
        return add_half_of_day(date, span_is_nocase(token, "PM"));
    if (!is_number && !part)
        return span_is(token, "T");
    if (date->count == MOST_PARTS || (is_number && token.len > 4))
        return false;
    for (size_t i = 0; is_number && i < token.len; i++)
        part = part * 10 + (unsigned)(token.at[i] - '0');
    // The decimals of a second count as ten-thousandths, so that .5 is .50.
    bool is_decimals = date->has_time && date->count == date->hour_at + 3 && strchr(".,", mark);
    for (size_t i = token.len; is_decimals && i < 4; i++)
        part *= 10;
    date->shape[2 * date->count] = mark;
    date->shape[2 * date->count + 1] = (char)(!is_number ? 'm' : token.len == 4 ? 'y' : 'n');
    if (mark == ':' && date->count && !date->has_time) {
        date->hour_at = date->count - 1;
        date->has_time = true;
    }
    date->parts[date->count++] = part;
    date->has_month |= !is_number;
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
    return date->count > 1 || date->has_time;
}

// Removes a number from a date, if it is there. 25 matches the year 2025.
static bool take_part(struct parsed_date *date, unsigned part) {
    for (size_t i = 0; i < date->count; i++) {
        unsigned own = date->parts[i];
        if (own == part || (own % 100 == part % 100 && (own > 1900) != (part > 1900))) {
            date->parts[i] = date->parts[--date->count];
            return true;
        }
    }
    return false;
}

// Whether a date was saved as its serial number, which counts days from the end of 1899: 45659 for
// 2025-01-02. The spreadsheet supplies the year of 1/2, and the day of 1/2025.
static bool became_day_count(span exported, span saved) {
    enum { DAY = 24 * 60 * 60, DAYS_BEFORE_1970 = 25569, FIRST = 10000, LAST = 99999 };
    struct parsed_date before;
    uint64_t days;
    if (!parse_unsigned(saved, &days) || days < FIRST || days > LAST ||
        !read_date(exported, &before) || before.count > 3 || before.has_time)
        return false;
    struct tm day;
    time_t seconds = ((time_t)days - DAYS_BEFORE_1970) * DAY;
    if (!gmtime_r(&seconds, &day))
        return false;
    struct parsed_date after = {
        {(unsigned)day.tm_mday, (unsigned)day.tm_mon + 1, (unsigned)day.tm_year + 1900}, 3};
    for (size_t i = 0; i < before.count; i++)
        if (!take_part(&after, before.parts[i]))
            return false;
    return !after.count || after.parts[0] == 1 || after.parts[0] > 2000;
}

// Whether the text was reformatted as a date. A user who edits a date changes its numbers and keeps
// its format. A spreadsheet changes the format and keeps the numbers.
static bool was_reformatted(span exported, span saved) {
    struct parsed_date before, after;
    if (!read_date(exported, &before) || !read_date(saved, &after) ||
        !(after.count > 2 || after.has_month || after.has_time))
        return false;
    if (strcmp(before.shape, after.shape) == 0)
        return memcmp(before.parts, after.parts, sizeof before.parts) == 0;
    // 1.2.1 and 1.2.3.4 are versions, not dates.
    if (!after.has_month && !after.has_time && (after.count > 3 || saved.len < strlen("1/2/25")))
        return false;
    // Excel shows a date and a time without the seconds.
    if (before.has_time && after.has_time && before.hour_at && after.count == after.hour_at + 2)
        before.count = size_min(before.count, before.hour_at + 2);
    for (size_t i = 0; i < before.count; i++)
        if (before.parts[i] && !take_part(&after, before.parts[i]))
            return false;
    // The only number that a spreadsheet adds is a missing year or day, as when 1/2 becomes
    // 1/2/2025.
    size_t supplied = 0;
    for (size_t i = 0; i < after.count; i++)
        supplied += after.parts[i] != 0;
    return supplied <= (before.count == 2 && !before.has_time);
}

bool became_date(span exported, span saved) {
    return was_reformatted(exported, saved) || became_day_count(exported, saved);
}
