// What each test of the lower layers works on: a diag, an arena, and an empty current folder.
#ifndef TESTS_FIXTURE_H
#define TESTS_FIXTURE_H

#include <ftw.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buf.h"

#include <cmocka.h>
#undef fail // cmocka's, which would hide the diag's

static struct diag diag;
static struct arena arena;
static int warnings;
static char test_folder[4096];

static inline void count_warning(void *user, enum message_kind tone, const char *message) {
    (void)user, (void)message;
    warnings += tone == MESSAGE_WARNING;
}

static inline int set_up(void **state) {
    (void)state;
    diag = (struct diag){.say = count_warning};
    arena = (struct arena){&diag};
    warnings = 0;
    snprintf(test_folder, sizeof test_folder, "%s/ifcsift-test-XXXXXX", P_tmpdir);
    return mkdtemp(test_folder) ? chdir(test_folder) | setenv("TMPDIR", test_folder, 1) : -1;
}

static inline int remove_one(const char *path, const struct stat *status, int kind,
                             struct FTW *at) {
    (void)status, (void)kind, (void)at;
    return remove(path);
}

static inline int tear_down(void **state) {
    (void)state;
    arena_free(&arena);
    return chdir("/") | nftw(test_folder, remove_one, 8, FTW_DEPTH | FTW_PHYS);
}

#define TEST(name) static void name(void **state __attribute__((unused)))
#define WITH_FIXTURE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static inline void assert_span(span got, span wanted) {
    if (!span_equal(got, wanted))
        print_error("got %zu bytes: %.*s\nwanted %zu: %.*s\n", got.len, (int)size_min(got.len, 200),
                    got.at, wanted.len, (int)size_min(wanted.len, 200), wanted.at);
    assert_true(span_equal(got, wanted));
}

static inline void assert_mentions(const char *message, const char *words) {
    if (!message || !strstr(message, words))
        assert_string_equal(message ? message : "(no message)", words);
}

// Forgets the failure, so that the test can go on.
static inline void assert_failure(const char *words) {
    assert_true(failed(&diag));
    assert_mentions(diag.error, words);
    diag_clear(&diag);
}

static inline uint32_t next_random(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33);
}

#endif
