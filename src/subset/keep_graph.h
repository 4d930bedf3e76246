// What brings what into a subset, read once from all the ties of a model.
#ifndef SUBSET_KEEP_GRAPH_H
#define SUBSET_KEEP_GRAPH_H

#include "model/model.h"
#include "subset/keep_rules.h"

// How the records of one keyword are read.
struct habit {
    const struct tie *tie; // or NULL
    int flags;             // the tie's, or TIE_LINK for a relationship that the schema lacks
    int members_at, head_at, shape_at; // positions, or -1
    bool is_leaf;                      // it is only numbers
};

// The two records that a link joins; NO_REC for a side that is anything but one sound reference.
struct ends {
    rec member, head;
};

struct web {
    const struct model *model;
    const struct habit *habits; // by keyword
    struct multimap down;       // from a whole to its parts, and what it owns
    struct multimap up;         // from a record to the others that it brings without naming them
    struct bits has_list;       // the ties that have more than one member
    struct ends *ends;          // of each of `links`
    rec_vec links;              // the ties of TIE_LINK
};

// False on failure.
bool web_build(struct web *web, const struct model *model, struct arena *arena);

static inline const struct habit *web_habit(const struct web *web, rec r) {
    return &web->habits[model_keyword(web->model, r)];
}

// Whether a record has a GlobalId. One of a class that the schema lacks has if it looks so.
bool is_rooted(const struct model *model, rec r);

#endif
