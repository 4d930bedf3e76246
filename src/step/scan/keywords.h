// The distinct keywords of a file, numbered as they are met, from any thread.
//
// The numbers depend on which thread came first, so no output may be ordered by them.
#ifndef STEP_SCAN_KEYWORDS_H
#define STEP_SCAN_KEYWORDS_H

#include <pthread.h>

#include "base/hash_table.h"

enum { MAX_KEYWORDS = 32768 };

// Gives the tag of a keyword, which is in upper case. A tag is the number that the layer above
// knows the keyword by: the model uses the class_id, so IFCWALL has the tag IfcWall.
typedef uint16_t tag_fn(span keyword);

struct keywords {
    struct arena arena;
    pthread_mutex_t lock;
    tag_fn *tag_of;
    struct names names; // in upper case; a complex instance has the empty one
    // By keyword number. It is never reallocated, so it can be read without the lock.
    uint16_t *tags;
};

bool keywords_init(struct keywords *keywords, struct diag *diag, tag_fn *tag_of);
void keywords_free(struct keywords *keywords);

// The number of a keyword as it is written; NOT_FOUND on failure.
uint32_t keywords_add(struct keywords *keywords, span written);

#endif
