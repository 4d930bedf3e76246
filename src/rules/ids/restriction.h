// What an IDS allows for one name or value: a simpleValue, or an xs:restriction.
#ifndef RULES_IDS_RESTRICTION_H
#define RULES_IDS_RESTRICTION_H

#include "base/hash_table.h"
#include "query/regex.h"
#include "schema/measure.h"

// One value of a model, ready to be compared.
struct ids_value {
    enum {
        IDS_EMPTY, // '', () or the logical UNKNOWN
        IDS_TEXT,  // an enumeration's item too
        IDS_BOOLEAN,
        IDS_INTEGER,
        IDS_REAL,
        IDS_OPAQUE, // it is there, but equals nothing: `text` says what it is, as "a list"
    } kind;
    span text;
    double number;      // in SI
    bool converted;     // from another unit, so its last bits are rounding error
    measure_id measure; // of the number
    const char *type;   // "IfcLabel"; or ""
};

// What the bounds of a restriction are: numbers, or points or lengths of time, in seconds.
enum bound_scale { SCALE_NUMBER, SCALE_DATE, SCALE_TIME_OF_DAY, SCALE_DURATION };

struct bound {
    span text; // as written; empty if there is no such bound
    enum bound_scale scale;
    double at;
    bool is_upper, exclusive;
};

struct ids_pattern {
    span text; // as written
    const struct pattern *compiled;
};

// A value must pass each kind of test that the restriction has: be one of the choices, match one of
// the patterns, lie within all bounds, and so on. A simpleValue is a single choice.
struct restriction {
    span simple; // if it is a single choice and nothing else, that choice; else `at` is NULL
    struct names choices;
    VEC(double) reals, integers; // the choices that can be read so, in rising order
    bool allows_boolean[2];
    VEC(struct ids_pattern) patterns;
    VEC(struct bound) bounds;
    size_t min_length, max_length;     // in characters
    size_t max_digits, max_decimals;   // these and max_length are SIZE_MAX if not given
    const struct restriction *or_else; // version 0.9 allows several restrictions for one value
};

// One that allows anything. NULL on failure.
struct restriction *restriction_new(struct arena *arena);
// The text must last as long as the arena. Call restriction_finish once all is added.
void restriction_add_choice(struct restriction *restriction, struct arena *arena, span text);
void restriction_finish(struct restriction *restriction);

// These take a NULL restriction, which allows anything.
bool restriction_allows(const struct restriction *restriction, struct matcher *matcher,
                        const struct ids_value *found);

static inline bool restriction_is_simple(const struct restriction *restriction) {
    return restriction && restriction->simple.at;
}

static inline bool restriction_allows_text(const struct restriction *restriction,
                                           struct matcher *matcher, span text) {
    if (restriction && restriction->simple.at)
        return span_equal(restriction->simple, text);
    return restriction_allows(restriction, matcher, &(struct ids_value){IDS_TEXT, text});
}

#endif
