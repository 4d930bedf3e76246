// Finds the records in a run of text, on one thread.
//
// A vector kernel takes the plain records, which are nearly all, and stops at anything else: a
// comment, an odd head, a flaw. The careful reader of step/lex/statement.h takes that one record,
// and the kernel goes on after it. So what is accepted never depends on the kernel.
#ifndef STEP_SCAN_SCAN_H
#define STEP_SCAN_SCAN_H

#include "step/lex/statement.h"
#include "step/scan/keywords.h"

struct scanned_record {
    span text; // from `#` to `;`
    uint64_t id;
    uint32_t keyword;
};
typedef VEC(struct scanned_record) scanned_record_vec;

// A keyword as it is written, with its bracket, in a cache that belongs to one thread.
enum { SPELLING_SIZE = 48, SPELLINGS = 512 };
struct spelling {
    char text[SPELLING_SIZE];
    uint32_t keyword;
    bool wanted;
    uint64_t len;
};

struct scanner {
    const struct kernel *kernel;
    struct keywords *keywords;
    const bool *wanted; // by tag: the records to list, or NULL for all
    size_t longest;     // the limit on a record, and on the gap before it
    struct spelling spellings[SPELLINGS];
};

struct scan {
    const char *at;        // just after the last record that was read
    struct statement next; // what stopped the scan there, if it has a flaw
    bool too_long;         // or else that
};

// Reads records from `at`, which is between two, until one ends at or after `until`. Those that are
// wanted are added to `found`. The text goes on to `end`.
struct scan scan_records(struct scanner *scanner, const char *at, const char *until,
                         const char *end, struct arena *arena, scanned_record_vec *found);

// The cached spelling of the text from the start of a keyword to its bracket, which is added if it
// is new. NULL if it is not a plain keyword, or is too long for the cache.
const struct spelling *scanner_spelling(struct scanner *scanner, span written);

// `written` holds at least the bracket. This reads up to eight bytes before the end of it, and as
// many from its start; a shorter spelling hashes with its neighbours, and merely caches badly.
static inline size_t spelling_slot(const char *written, size_t len) {
    uint64_t first, last;
    memcpy(&first, written, sizeof first);
    memcpy(&last, written + len - sizeof last, sizeof last);
    return (size_t)(((first + len) ^ (last << 7 | last >> 57)) * 0x9E3779B97F4A7C15 >> 55);
}

#endif
