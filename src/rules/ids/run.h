// One IDS at work on one model: which specifications each class can meet, and the workers.
#ifndef RULES_IDS_RUN_H
#define RULES_IDS_RUN_H

#include "rules/ids/facet/facet.h"

struct ids_run {
    const struct ids_document *document;
    // As queries read it: with the classes that its schema lacks and another has.
    const struct model *model;
    struct model lenient; // what `model` points to, if the file has such classes
    struct units units;
    struct bits
        written; // the classes of the file's keywords, of which some may have no record left
    struct classes wanted;      // those of them that a specification may apply to
    struct multimap candidates; // from a class to the specifications that are on and may apply
    _Atomic(struct ids_run_worker *) workers;
};

struct ids_run_worker {
    struct ids_run_worker *next;
    struct rule_tally *tallies; // for each specification
    struct ids_worker worker;
};

// Sets check->state to a run, and returns that. NULL on failure.
const struct ids_run *ids_run_start(struct check *check);
void ids_run_free(struct check *check);

// That of this copy of the check, which is made on first use. NULL on failure.
struct ids_run_worker *ids_run_worker(struct check *check);

// The specifications that may apply to an element, in order.
struct ids_candidates {
    struct u32_slice by_written_class, by_mapped_class;
};
struct ids_candidates ids_candidates_of(const struct ids_run *run,
                                        const struct ids_element *element);
bool ids_next_candidate(struct ids_candidates *candidates, uint32_t *index);

bool ids_applies(struct ids_element *element, const struct ids_specification *specification);

extern const struct facet_kind *const ids_facet_kinds[IDS_FACET_KINDS];

#endif
