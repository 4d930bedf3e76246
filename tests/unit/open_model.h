// A fixture for tests of the public API: a job, and a model that it has opened.
#ifndef TESTS_OPEN_MODEL_H
#define TESTS_OPEN_MODEL_H

#include "files.h"
#include "ifcsift.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static ifcsift_job *job;
static ifcsift_model *model;

// The including file defines this. It writes a model, and opens it with `job`.
static ifcsift_model *open_test_model(void);

static int open_model(void **state) {
    if (set_up(state))
        return -1;
    job = ifcsift_new();
    model = open_test_model();
    return model ? 0 : -1;
}

static int close_model(void **state) {
    ifcsift_close(model);
    ifcsift_free(job);
    return tear_down(state);
}

#define WITH_MODEL(name) cmocka_unit_test_setup_teardown(name, open_model, close_model)

#endif
