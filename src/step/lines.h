// The line number of any place in a text. Lines are only counted when one is asked for, and only as
// far as needed. Any thread may ask.
#ifndef STEP_LINES_H
#define STEP_LINES_H

#include <pthread.h>

#include "base/vec.h"

struct lines {
    struct arena arena;
    pthread_mutex_t lock;
    span text;
    VEC(uint64_t) marks; // the line ends before the end of each step
    size_t last_offset;  // the latest answer, since the next question is mostly just after it
    uint64_t last_line;
};

void lines_init(struct lines *lines, struct diag *diag, span text);
void lines_free(struct lines *lines);
uint64_t lines_at(struct lines *lines, size_t offset);

#endif
