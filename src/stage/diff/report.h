// Compares all pairs on all threads, and writes what differs: as text for people, or as a table.
#ifndef STAGE_DIFF_REPORT_H
#define STAGE_DIFF_REPORT_H

#include "stage/diff/aspect.h"
#include "stage/table/writer.h"

enum outcome { ADDED, REMOVED, CHANGED, UNCHANGED, OUTCOMES };

// What became of one object. Its names are those in the newer model, unless it was removed.
struct object_report {
    enum outcome outcome;
    span guid, class_name, name;
    span type_name; // if it has no name of its own
    object_change_vec changes;
};

struct counted_name {
    span name;
    uint64_t counts[OUTCOMES];
};
typedef VEC(struct counted_name) counted_name_vec;

struct diff_counts {
    uint64_t objects[OUTCOMES];
    counted_name_vec classes, paths; // those with differences, most first
};

struct diff_report {
    struct invocation *invocation;
    struct table_writer table; // its format is NULL for text
    bool only_counts;
    struct diff_counts counts;
};

// Writes the whole report, and sets `counts`, which lie in the arena.
void diff_report_write(struct diff_report *report, const struct diff_side sides[SIDES],
                       struct diff_worker *workers, struct arena *arena);

// "added", and so on.
const char *outcome_name(enum outcome outcome);
// "3 added, 1 removed, 12 changed, 410 unchanged".
span counts_line(struct arena *arena, const struct diff_counts *counts);

// The two ways of writing. The functions for objects are called on several threads at once.
void diff_text_object(const struct diff_report *report, struct buf *out, struct arena *scratch,
                      const struct object_report *object);
void diff_text_counts(const struct diff_report *report, struct buf *out);

bool diff_table_open(struct diff_report *report);
void diff_table_object(const struct diff_report *report, struct buf *out, struct arena *scratch,
                       const struct object_report *object);
void diff_table_counts(const struct diff_report *report, struct buf *out);

// A value as text. With `with_unit`, a unit follows each run of numbers: "0, 0, 70 mm".
span change_text(struct arena *arena, datum_vec data, bool with_unit);

#endif
