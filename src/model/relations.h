// Who refers to whom, backwards and across relationships.
//
// Nothing is indexed until it is asked for. The first question about a relation reads all its
// records, on all threads; after that, each answer is a few memory reads. Any thread may ask, but
// one that is about to start workers does best to call relation_map first. Answers are in the file
// order of the relationships, and stay valid until relations_forget.
#ifndef MODEL_RELATIONS_H
#define MODEL_RELATIONS_H

#include "model/model.h"

enum relation {
    REL_TYPE,        // an occurrence's types: one, in a sound model
    REL_OCCURRENCES, // a type's
    REL_SETS,        // an object's own property and quantity sets; a type holds its own in a list
    REL_HOLDERS,     // the objects and the types that have a set
    REL_CONTAINER,
    REL_WHOLE, // by aggregation
    REL_PARTS,
    REL_NEST,    // what an object is nested in
    REL_OPENING, // the opening that a door or a window fills
    REL_HOST,    // the element that a feature voids, projects from or adheres to
    REL_GROUPS,
    REL_MEMBERS,
    REL_MATERIAL,
    REL_CLASSIFICATION,
    REL_PORTS,      // an element's or a type's, by either mechanism
    REL_PORT_OWNER, // one, in a sound model
    REL_LINKS,      // the ports that a port is linked to, whatever the direction
    RELATION_COUNT
};

// Never NULL.
const struct multimap *relation_map(const struct model *model, enum relation relation);

static inline struct u32_slice related(const struct model *model, enum relation relation, rec r) {
    return multimap_get(relation_map(model, relation), r);
}

static inline rec first_related(const struct model *model, enum relation relation, rec r) {
    struct u32_slice all = related(model, relation, r);
    return all.count ? all.at[0] : NO_REC;
}

// One map that leads backwards along several relations, built in an arena and not remembered.
struct multimap relations_reversed(const struct model *model, struct arena *arena,
                                   const enum relation *relations, size_t count);

// Adds the classes of the relationships that a relation is made from, for model_load.
void relation_needs(struct classes *classes, const struct schema *schema, enum relation relation);

// Any other way from one record to another: through the records of a class, from what one attribute
// names to what another does. NO_ATTR stands for the record itself, so the inverse attribute
// StyledByItem is {IfcStyledItem, A_Item, NO_ATTR}.
struct relation_spec {
    class_id through;
    attr_id from, to;
    class_id from_class, to_class; // if set, only records of these count
};

// Never NULL. This takes a lock, so keep the map and do not ask for it once for each record.
const struct multimap *relation_spec_map(const struct model *model, struct relation_spec spec);
// The same map, built afresh in an arena and not remembered.
struct multimap relation_specs_build(const struct model *model, struct arena *arena,
                                     const struct relation_spec *specs, size_t count);

// Other facts that are worked out from the whole model on first use, and forgotten with the
// relations. The layer that knows a fact gives `build`, which may itself ask for relations.
enum derived_fact { DERIVED_PORT_STATES, DERIVED_COUNT };
typedef const void *derive_fn(const struct model *model, struct arena *arena);

// What `build` gave the first time that this fact was asked for. Any thread may ask.
const void *model_derived(const struct model *model, enum derived_fact fact, derive_fn *build);

// For model/load.c and the chain.
struct relations *relations_new(struct arena *arena);
void relations_forget(struct relations *relations); // takes NULL

#endif
