// The distinct keywords of a file, numbered as they are met, from any thread.
//
// The numbers depend on how the threads raced, so nothing that is shown may follow their order.
#ifndef STEP_SCAN_KEYWORDS_H
#define STEP_SCAN_KEYWORDS_H

#include <pthread.h>

#include "base/hash_table.h"

enum { MAX_KEYWORDS = 32768 };

// Gives a keyword, in upper case, the number that the layer above knows it by.
typedef uint16_t tag_fn(span keyword);

struct keywords {
    struct arena arena;
    pthread_mutex_t lock;
    tag_fn *tag_of;
    struct names names; // in upper case; a complex instance has the empty one
    uint16_t *tags;     // never moves, so a thread may read the tag of a number that it was given
};

bool keywords_init(struct keywords *keywords, struct diag *diag, tag_fn *tag_of);
void keywords_free(struct keywords *keywords);

// The number of a keyword as it is written; NOT_FOUND on failure.
uint32_t keywords_add(struct keywords *keywords, span written);

#endif
