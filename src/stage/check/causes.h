// Collects the findings on one file by their cause, for the reports that people read. An exporter
// repeats one mistake thousands of times, and that is one entry here: a count, some examples, and
// the remedy. Memory is bounded, however many findings there are.
#ifndef STAGE_CHECK_CAUSES_H
#define STAGE_CHECK_CAUSES_H

#include "base/hash_table.h"
#include "stage/check/columns.h"

// A finding that is kept to be shown.
struct example {
    struct finding_location location;
    struct finding_element element;
    bool is_element; // the subject is its own element
    span problem;    // empty if it says no more than the cause
    span expected, remedy;
    struct report_row cells; // of -c, with their texts only
    bool is_new_kind;        // no earlier example of the cause is worded like it
};

struct cause {
    size_t number; // in the order in which the causes were first met, from 0
    const struct listed_rule *listed;
    size_t rank; // see causes_sort
    span text;
    uint64_t count;
    bool spans_classes; // see `joins_classes`
    // What its first finding expects and advises, and whether all the others do the same.
    span expected, remedy;
    bool same_expected, same_remedy;
    VEC(struct example) examples; // in file order
};

// Start from one that has only its limits set.
struct causes {
    size_t max_examples; // of one cause
    // Past `max_examples`, it keeps as many more that are of a new kind.
    bool seeks_variety;
    // Rules such as IfcPump.CorrectPredefinedType and IfcFan.CorrectPredefinedType share an entry.
    bool joins_classes;

    VEC(struct cause) list;
    struct hash_table by_key; // indexes into `list`, until it is sorted
    struct hash_table kinds;  // of the examples
    size_t example_count;
};

// The finding must have DETAIL_FULL. All that is kept lies in file->arena. Returns the finding's
// cause, which is valid until the next call; or NULL on failure.
const struct cause *causes_add(struct causes *causes, const struct check_report *report,
                               struct checked_file *file, const struct finding *finding);

// Puts what matters first: errors before warnings; what the user has required, then what keeps
// programs from reading the model, then the rest; and the frequent before the rare. Nothing can be
// added afterwards.
void causes_sort(struct causes *causes);

// Appends "line 20: #12 IfcDistributionPort of IfcPump 'P-1' 0Bx...: the problem", or as much of
// that as applies. In brief, only the element's name or the class stands for the record.
void example_write(struct buf *buf, const struct example *example, bool brief);

// Whether `expected` adds anything to the cause's text. It never does for a specification, whose
// causes are its demands.
bool cause_expects_more(const struct cause *cause);

// Appends the remedy of a cause, or else what it expects; or nothing. Advice that is only about the
// first example says so.
void cause_write_advice(struct buf *buf, const struct cause *cause);

#endif
