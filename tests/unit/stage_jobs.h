// Lets a test that has a list of jobs fail when a stage of the program's table has none.
#ifndef TESTS_STAGE_JOBS_H
#define TESTS_STAGE_JOBS_H

#include "stage/stage.h"

// Adds the stages that a command line names to a set of places in the table.
static inline void note_stages(uint64_t *seen, const char *const *words, size_t count) {
    for (size_t i = 0; i < count && words[i]; i++)
        for (size_t stage = 0; stage_at(stage); stage++)
            *seen |= (uint64_t)(strcmp(words[i], stage_at(stage)->name) == 0) << stage;
}

// The name of a stage that is not in the set; or "".
static inline const char *stage_left_out(uint64_t seen) {
    for (size_t stage = 0; stage_at(stage); stage++)
        if (!(seen >> stage & 1))
            return stage_at(stage)->name;
    return "";
}

#endif
