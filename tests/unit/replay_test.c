// Runs the fuzz targets on their seeds, and on each case that they once found, with no libFuzzer.
#include <glob.h>

#include "../fuzz/fuzz.h"
#include "fixture.h"

// A target that fails aborts, so the case is named beforehand.
static void replay(target_fn *target, const char *pattern) {
    glob_t cases;
    assert_int_equal(glob(pattern, 0, NULL, &cases), 0);
    for (size_t i = 0; i < cases.gl_pathc; i++) {
        fprintf(stderr, "%s\n", cases.gl_pathv[i]);
        fuzz_one(target, read_fixture(&arena, cases.gl_pathv[i]));
    }
    globfree(&cases);
}

TEST(baselines) {
    replay(fuzz_baseline, "tests/fuzz/cases/baseline/*");
}

TEST(archives) {
    replay(fuzz_archive, "tests/fuzz/cases/archive/*");
}

TEST(the_scanner) {
    replay(fuzz_scan, "tests/fuzz/cases/scan/*");
}

TEST(values_and_text) {
    replay(fuzz_values, "tests/fuzz/cases/values/*");
}

TEST(queries_and_paths) {
    replay(fuzz_query, "tests/fuzz/cases/query/*");
}

TEST(sheets) {
    replay(fuzz_sheet, "tests/fuzz/cases/sheet/*");
}

TEST(workbooks) {
    replay(fuzz_workbook, "tests/fuzz/cases/workbook/*");
}

TEST(ids_files_and_patterns) {
    replay(fuzz_ids, "tests/fuzz/cases/ids/*");
}

TEST(stages) {
    replay(fuzz_stages, "tests/fuzz/cases/stages/*");
}

TEST(every_job_on_seeds_that_grow_more_damaged) {
    static const char *const seeds[] = {"tests/fuzz/cases/stages/seed-ifc4",
                                        "tests/fuzz/cases/stages/seed-ifc2x3"};
    uint64_t random = 1;
    for (size_t i = 0; i < COUNT_OF(seeds); i++) {
        span model = read_fixture(&arena, seeds[i]);
        for (int round = 0; round < 60; round++) {
            char *choices = (char *)model.at;
            choices[0] = (char)('a' + round);
            choices[1] = (char)next_random(&random);
            choices[2] = (char)next_random(&random);
            fuzz_one(fuzz_stages, model);
            span next = mutate_model(&arena, model, next_random(&random));
            model = next.len ? next : model;
        }
    }
}

int main(void) {
    arena = (struct arena){&diag};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(baselines),
        cmocka_unit_test(archives),
        cmocka_unit_test(the_scanner),
        cmocka_unit_test(values_and_text),
        cmocka_unit_test(queries_and_paths),
        cmocka_unit_test(sheets),
        cmocka_unit_test(workbooks),
        cmocka_unit_test(ids_files_and_patterns),
        cmocka_unit_test(stages),
        cmocka_unit_test(every_job_on_seeds_that_grow_more_damaged),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_free(&arena);
    return failures;
}
