// The functions of include/libc.h, and some that take the place of Windows's own when the program
// is linked: there qsort is not stable, and memchr goes byte by byte.
#include <emmintrin.h>
#include <stdlib.h>

#include "base/span.h"

void *memchr(const void *text, int byte, size_t size) {
    const char *at = text, *end = at + size;
    for (__m128i wanted = _mm_set1_epi8((char)byte); end - at >= 16; at += 16) {
        int same = _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128((const void *)at), wanted));
        if (same)
            return (void *)(at + __builtin_ctz((unsigned)same));
    }
    for (; at < end; at++)
        if (*at == (char)byte)
            return (void *)at;
    return NULL;
}

void *memrchr(const void *text, int byte, size_t size) {
    while (size--)
        if (((const char *)text)[size] == (char)byte)
            return (char *)text + size;
    return NULL;
}

static uint64_t roll(uint64_t hash, char added) {
    return hash * UINT64_C(0x9E3779B97F4A7C15) + (unsigned char)added;
}

// Rabin and Karp's search, so that repetitive text does not take quadratic time.
void *memmem(const void *text, size_t text_size, const void *part, size_t part_size) {
    if (!part_size)
        return (void *)text;
    const char *bytes = part, *at = memchr(text, *bytes, text_size);
    const char *end = (const char *)text + text_size;
    if (!at || (size_t)(end - at) < part_size)
        return NULL;
    uint64_t wanted = 0, hash = 0, oldest_weight = 1;
    for (size_t i = 0; i < part_size; i++) {
        wanted = roll(wanted, bytes[i]);
        hash = roll(hash, at[i]);
        oldest_weight = roll(oldest_weight, 0);
    }
    for (; hash != wanted || memcmp(at, part, part_size) != 0; at++) {
        if (at + part_size == end)
            return NULL;
        hash = roll(hash, at[part_size]) - oldest_weight * (unsigned char)*at;
    }
    return (void *)at;
}

// Sorting. Items that compare as equal keep their order, as they do with glibc.

struct sorter {
    size_t size;
    int (*compare)(const void *, const void *);
    char *spare; // room for half the items; or NULL, if there was no memory for it
};

static void copy_item(char *to, const char *from, size_t size) {
    if (size == sizeof(uint32_t))
        memcpy(to, from, sizeof(uint32_t));
    else if (size == sizeof(uint64_t))
        memcpy(to, from, sizeof(uint64_t));
    else
        memcpy(to, from, size);
}

static void merge(const struct sorter *sorter, char *to, const char *right, const char *end) {
    size_t size = sorter->size, left_size = (size_t)(right - to);
    const char *left = memcpy(sorter->spare, to, left_size), *left_end = left + left_size;
    for (; left < left_end && right < end; to += size) {
        const char **next = sorter->compare(left, right) <= 0 ? &left : &right;
        copy_item(to, *next, size);
        *next += size;
    }
    memcpy(to, left, (size_t)(left_end - left));
}

static void reverse(char *from, char *end) {
    for (; end - from > 1; from++) {
        char byte = *from;
        *from = *--end;
        *end = byte;
    }
}

// The first item that goes after `item`: a greater one, or if `or_equal` one that is not less.
static char *first_after(const struct sorter *sorter, char *at, const char *end, const char *item,
                         bool or_equal) {
    for (size_t count = (size_t)(end - at) / sorter->size; count;) {
        char *middle = at + count / 2 * sorter->size;
        bool after = sorter->compare(middle, item) >= !or_equal;
        at = after ? at : middle + sorter->size;
        count = after ? count / 2 : (count - 1) / 2;
    }
    return at;
}

// Cuts both runs at one value, swaps the two inner parts, and merges each side. qsort cannot fail,
// so this is for when memory is short.
static void merge_in_place(const struct sorter *sorter, char *left, char *right, char *end) {
    size_t size = sorter->size;
    if (left == right || right == end || sorter->compare(right - size, right) <= 0)
        return;
    char *left_cut = left + (size_t)(right - left) / size / 2 * size;
    char *right_cut = right + (size_t)(end - right) / size / 2 * size;
    if (right - left >= end - right)
        right_cut = first_after(sorter, right, end, left_cut, true);
    else
        left_cut = first_after(sorter, left, right, right_cut, false);
    reverse(left_cut, right);
    reverse(right, right_cut);
    reverse(left_cut, right_cut);
    char *middle = left_cut + (right_cut - right);
    merge_in_place(sorter, left, left_cut, middle);
    merge_in_place(sorter, middle, right_cut, end);
}

static void sort(const struct sorter *sorter, char *at, size_t count) {
    if (count < 2)
        return;
    char *right = at + count / 2 * sorter->size, *end = at + count * sorter->size;
    sort(sorter, at, count / 2);
    sort(sorter, right, count - count / 2);
    if (sorter->spare)
        merge(sorter, at, right, end);
    else
        merge_in_place(sorter, at, right, end);
}

void qsort(void *at, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    max_align_t small[32];
    size_t needed = count / 2 * size;
    void *large = needed > sizeof small ? malloc(needed) : NULL;
    sort(&(struct sorter){size, compare, needed > sizeof small ? large : small}, at, count);
    free(large);
}

// Dates, in the Gregorian calendar.

enum { DAY = 24 * 60 * 60, TM_FIRST_YEAR = 1900, FEBRUARY = 1, THURSDAY = 4 };

static int64_t floor_divide(int64_t number, int64_t by) {
    return number / by - (number % by < 0);
}

static int64_t leap_days_before(int64_t year) {
    return floor_divide(year - 1, 4) - floor_divide(year - 1, 100) + floor_divide(year - 1, 400);
}

// The days from 1970 to the start of a month, which counts from January of the year 0.
static int64_t days_before(int64_t months) {
    static const int before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    int64_t year = floor_divide(months, 12), month = months - 12 * year;
    return 365 * (year - 1970) + leap_days_before(year + (month > FEBRUARY)) -
           leap_days_before(1970) + before_month[month];
}

struct tm *gmtime_r(const time_t *seconds, struct tm *date) {
    enum { MONTHS_IN_400_YEARS = 4800, DAYS_IN_400_YEARS = 146097 };
    int64_t days = floor_divide(*seconds, DAY);
    int64_t months = 1970 * 12 + 1 + floor_divide(days * MONTHS_IN_400_YEARS, DAYS_IN_400_YEARS);
    while (days_before(months) > days)
        months--;
    int64_t year = floor_divide(months, 12), second = *seconds - days * DAY;
    *date = (struct tm){
        .tm_sec = (int)(second % 60),
        .tm_min = (int)(second / 60 % 60),
        .tm_hour = (int)(second / 3600),
        .tm_mday = (int)(days - days_before(months)) + 1,
        .tm_mon = (int)(months - 12 * year),
        .tm_year = (int)(year - TM_FIRST_YEAR),
        .tm_wday = (int)(days + THURSDAY - 7 * floor_divide(days + THURSDAY, 7)),
        .tm_yday = (int)(days - days_before(12 * year)),
    };
    return date;
}

time_t timegm(struct tm *date) {
    int64_t months = ((int64_t)date->tm_year + TM_FIRST_YEAR) * 12 + date->tm_mon;
    int64_t hours = (days_before(months) + date->tm_mday - 1) * 24 + date->tm_hour;
    time_t seconds = (hours * 60 + date->tm_min) * 60 + date->tm_sec;
    gmtime_r(&seconds, date);
    return seconds;
}
