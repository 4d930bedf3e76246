// Finds the line number of an offset in a text. Lines are counted only when one is asked for, and
// only as far as needed. Any thread may ask.
#ifndef STEP_LINES_H
#define STEP_LINES_H

#include <pthread.h>

#include "base/vec.h"
#include "io/pages.h"

struct line_counter {
    struct arena arena;
    pthread_mutex_t lock;
    span text;
    struct pages *pages;       // of the text; or NULL
    VEC(uint64_t) checkpoints; // for every 16 KiB counted so far, the line ends up to there
    size_t last_offset;        // the latest look-up, since the next is usually just after it
    uint64_t last_line;
};

void lines_init(struct line_counter *lines, struct diag *diag, span text);
void lines_free(struct line_counter *lines);
uint64_t lines_at(struct line_counter *lines, size_t offset);

#endif
