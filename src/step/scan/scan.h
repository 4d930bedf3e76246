// Finds the records in a run of text, on one thread.
//
// A vector kernel takes the plain records, those of the form `#12=KEYWORD(...);`, which are nearly
// all. It stops at anything else, such as a comment, a line break inside the keyword or a syntax
// error. The careful reader of step/lex/statement.h takes that one record, and the kernel goes on
// after it. So what is accepted never depends on the kernel.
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

// Each thread caches keywords exactly as they are written, with the bracket: "IFCWALL(". So finding
// a record's keyword number usually takes one comparison, and no lock.
enum { CACHED_KEYWORD_SIZE = 48, KEYWORD_CACHE_SLOTS = 512 };
struct cached_keyword {
    char text[CACHED_KEYWORD_SIZE];
    uint32_t keyword;
    bool wanted;
    uint64_t len;
};

struct scanner {
    const struct kernel *kernel;
    struct keywords *keywords;
    const bool *wanted;     // by tag: the records to list, or NULL for all
    size_t max_record_size; // in bytes; it also limits the gap between two records
    struct cached_keyword keyword_cache[KEYWORD_CACHE_SLOTS];
};

struct scan_result {
    const char *at;        // just after the last record that was read
    struct statement next; // if it has an error, the statement that stopped the scan
    bool too_long;         // the scan stopped because a record or gap exceeds max_record_size
};

// Reads records from `at`, which lies between two records, until one ends at or after `until`. The
// text itself goes on to `end`. The wanted records are appended to `records`.
struct scan_result scan_records(struct scanner *scanner, const char *at, const char *until,
                                const char *end, struct arena *arena, scanned_record_vec *records);

// Looks up the text from the start of a keyword to its bracket in the cache, and adds it if it is
// new. NULL if it is not a plain keyword, or is too long for the cache.
const struct cached_keyword *scanner_cache_keyword(struct scanner *scanner, span written);

// Hashes the first and the last eight bytes of `written`, which ends in its bracket. If it is
// shorter than eight, bytes around it are read too. That only makes the cache miss more often.
static inline size_t keyword_cache_slot(const char *written, size_t len) {
    uint64_t first, last;
    memcpy(&first, written, sizeof first);
    memcpy(&last, written + len - sizeof last, sizeof last);
    return (size_t)(((first + len) ^ (last << 7 | last >> 57)) * 0x9E3779B97F4A7C15 >> 55);
}

#endif
