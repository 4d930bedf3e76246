// What brings what into a subset, read once from all the ties of a model.
#ifndef SUBSET_KEEP_GRAPH_H
#define SUBSET_KEEP_GRAPH_H

#include "model/model.h"
#include "subset/keep_rules.h"

// How the records of one keyword are read.
struct class_info {
    const struct keep_rule *tie; // or NULL
    int flags;                   // the tie's, or KEEP_LINK for a relationship that the schema lacks
    int members_at, head_at, shape_at; // positions, or -1
    bool is_leaf;                      // it is only numbers
};

// The two records that a link joins; NO_REC for a side that is anything but one sound reference.
struct ends {
    rec member, head;
};

struct keep_graph {
    const struct model *model;
    const struct class_info *classes; // by keyword
    struct multimap down;             // from a whole to its parts, and what it owns
    struct multimap up;   // from a record to the others that it brings without naming them
    struct bits has_list; // the ties that have more than one member
    struct ends *ends;    // of each of `links`
    rec_vec links;        // the ties of KEEP_LINK
};

// False on failure.
bool keep_graph_build(struct keep_graph *graph, const struct model *model, struct arena *arena);

static inline const struct class_info *keep_graph_class(const struct keep_graph *graph, rec r) {
    return &graph->classes[model_keyword(graph->model, r)];
}

#endif
