// Prints what the C library gives for many inputs. The test compares the output of a build with
// glibc to that of one with src/base/system/windows/. A line starts with the name of its subject.
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/system/process.h"

static uint64_t next(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + 1;
    return *state >> 32;
}

static double between(uint64_t *state, double low, double high) {
    double part = (double)next(state) / 0x1p32;
    return low + (high - low) * (part + (double)next(state) / 0x1p64);
}

static void put(const char *name, double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    printf("%s %" PRIu64 "\n", name, bits);
}

static void *probe_math(void *unused) {
    uint64_t state = 1;
    for (int i = 0; i < 4000; i++) {
        double x = between(&state, -20, 20), y = between(&state, -1e4, 1e4);
        put("sin", sin(x));
        put("cos", cos(y));
        put("tan", tan(x));
        put("asin", asin(x / 20));
        put("atan2", atan2(y / 500, x));
        put("hypot", hypot(x, y / 500));
        put("pow", pow(fabs(x), i % 2 ? y / 2000 : i % 7 - 3));
        put("remainder", remainder(y, x));
        put("round", round(i / 2.0 - 1000) + fmod(y, x));
    }
    for (int degrees = -720; degrees <= 720; degrees += 15) {
        put("usual", sin(degrees * (M_PI / 180)));
        put("usual", cos(degrees * (M_PI / 180)));
    }
    for (int power = -22; power <= 22; power++) {
        put("usual", pow(10, power));
        put("usual", log10(pow(10, power)));
    }
    return unused;
}

static void probe_numbers(void) {
    uint64_t state = 2;
    for (int i = 0; i < 3000; i++) {
        char text[64];
        uint64_t high = next(&state), low = next(&state);
        snprintf(text, sizeof text, "%" PRIu64 "%" PRIu64 "e%d", high, low, i % 640 - 350);
        double number = strtod(text, NULL);
        printf("number %.17g %.15g %.3g %.2f %zu\n", number, number, number, i / 8.0, SIZE_MAX - i);
    }
}

static void probe_dates(void) {
    for (int year = 0; year <= 9999; year += year > 1890 && year < 2110 ? 1 : 37) {
        for (int month = 0; month < 12; month++) {
            struct tm date = {.tm_year = year - 1900, .tm_mon = month, .tm_mday = 29 + year % 3};
            time_t seconds = timegm(&date) - 1 - year;
            printf("date %" PRId64 " %d %d", (int64_t)seconds, date.tm_mon, date.tm_mday);
            gmtime_r(&seconds, &date);
            printf(" %d %d %d %d %d %d %d %d\n", date.tm_year, date.tm_mon, date.tm_mday,
                   date.tm_hour, date.tm_min, date.tm_sec, date.tm_wday, date.tm_yday);
        }
    }
}

static int offset(const char *found, const char *text) {
    return found ? (int)(found - text) : -1;
}

static void probe_searches(void) {
    uint64_t state = 3;
    for (int i = 0; i < 5000; i++) {
        char text[80];
        for (size_t at = 0; at < sizeof text; at++)
            text[at] = "aab\xFF"[next(&state) % (i % 2 ? 4 : 3)];
        size_t size = next(&state) % 70;
        printf("search %d %d %d\n", offset(memmem(text, size, text + 70, i % 9), text),
               offset(memchr(text, 0xFF, size), text), offset(memrchr(text, 0xFF, size), text));
    }
}

struct item {
    uint32_t key, place, padding;
};

static int compare_keys(const void *a, const void *b) {
    const struct item *one = a, *other = b;
    return (one->key > other->key) - (one->key < other->key);
}

static int compare_keys_and_places(const void *a, const void *b) {
    const struct item *one = a, *other = b;
    int order = compare_keys(a, b);
    return order ? order : (one->place > other->place) - (one->place < other->place);
}

// The Windows build is linked with --wrap=malloc, so that it can be made to sort with no memory.
static bool out_of_memory;
void *__real_malloc(size_t size);

void *__wrap_malloc(size_t size) {
    return out_of_memory ? NULL : __real_malloc(size);
}

static void probe_sorting(void) {
    static struct item items[3000];
    uint64_t state = 4;
    for (uint32_t count = 0; count < COUNT_OF(items); count += 1 + count / 8) {
        for (int short_of_memory = 0; short_of_memory < 2; short_of_memory++) {
            for (uint32_t i = 0; i < count; i++)
                items[i] = (struct item){(uint32_t)next(&state) % 20, i};
            out_of_memory = short_of_memory;
            qsort(items, count, sizeof *items, compare_keys);
            out_of_memory = false;
            uint64_t sum = 0, misplaced = 0;
            for (uint32_t i = 0; i < count; i++) {
                sum = sum * 31 + items[i].place;
                misplaced += i && compare_keys_and_places(&items[i - 1], &items[i]) >= 0;
            }
            printf("sort %" PRIu64 " %" PRIu64 "\n", sum, misplaced);
        }
    }
}

int main(void) {
    pthread_t thread;
    if (!thread_start(&thread, probe_math, NULL))
        return 1;
    pthread_join(thread, NULL);
    probe_numbers();
    probe_dates();
    probe_searches();
    probe_sorting();
    return 0;
}
