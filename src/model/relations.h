// Follows IFC's relationships, such as from an element to its type or to its ports.
//
// Nothing is indexed until it is asked for. The first question about a relation reads all its
// records, on all threads; after that, each answer is a few memory reads. Any thread may ask, but
// call relation_map before starting workers, or they all wait while one builds it. Answers are in
// the file order of the relationships, and stay valid until relations_forget.
#ifndef MODEL_RELATIONS_H
#define MODEL_RELATIONS_H

#include "model/model.h"

// Each comment says what related() gives for a record.
enum relation {
    REL_TYPE,           // an occurrence's types; a valid model has at most one
    REL_OCCURRENCES,    // a type's occurrences
    REL_PSETS,          // an object's property and quantity sets; not a type's HasPropertySets
    REL_PSET_OWNERS,    // the objects and the types that have a set
    REL_CONTAINER,      // the storey, space or other spatial element that contains an element
    REL_REFERENCED_IN,  // the zones and other spatial elements that an element is referenced in
    REL_AGGREGATE,      // what an object is a part of, by IfcRelAggregates
    REL_PARTS,          // its parts, likewise
    REL_NEST,           // what an object is nested in
    REL_OPENING,        // the opening that a door or a window fills
    REL_HOST,           // the element that a feature voids, projects from or adheres to
    REL_GROUPS,         // the groups, systems and zones that an object is assigned to
    REL_MEMBERS,        // a group's members
    REL_MATERIAL,       // an object's material, or its set of layers, profiles or constituents
    REL_CLASSIFICATION, // its classification references
    REL_PORTS,      // an element's or type's ports, by IfcRelNests or IfcRelConnectsPortToElement
    REL_PORT_OWNER, // what holds a port; a valid model has at most one
    REL_LINKS,      // the ports that a port is linked to, whatever the direction
    RELATION_COUNT
};

// Never NULL.
const struct multimap *relation_map(const struct model *model, enum relation relation);

// A record that the file relates twice may be listed twice.
static inline struct u32_slice related(const struct model *model, enum relation relation, rec r) {
    return multimap_get(relation_map(model, relation), r);
}

static inline rec first_related(const struct model *model, enum relation relation, rec r) {
    struct u32_slice all = related(model, relation, r);
    return all.count ? all.at[0] : NO_REC;
}

// One map that follows several relations backwards. It is built in the arena, and not cached.
struct multimap relations_reversed(const struct model *model, struct arena *arena,
                                   const enum relation *relations, size_t count);

// Adds the classes of the relationships that a relation is made from, for model_load.
void relation_needs(struct classes *classes, const struct schema *schema, enum relation relation);

// Describes any relation: each record of class `through` leads from the records in its attribute
// `from` to those in its attribute `to`. For example, REL_TYPE is {IfcRelDefinesByType,
// A_RelatedObjects, A_RelatingType}. NO_ATTR stands for the `through` record itself, so the inverse
// attribute StyledByItem is {IfcStyledItem, A_Item, NO_ATTR}.
struct relation_spec {
    class_id through;
    attr_id from, to;
    class_id from_class, to_class; // if set, records of other classes are ignored at that end
};

// The map of such a relation, cached until relations_forget. Never NULL. This takes a lock, so keep
// the map instead of asking for it once for each record.
const struct multimap *relation_spec_map(const struct model *model, struct relation_spec spec);
// One map for several specs together. It is built in the arena, and not cached.
struct multimap relation_specs_build(const struct model *model, struct arena *arena,
                                     const struct relation_spec *specs, size_t count);

// Other facts about the whole model, such as which ports are open, are cached in the same way:
// built on first use, and dropped by relations_forget. The layer that knows how to work a fact out
// passes `build`, which may itself ask for relations.
enum derived_fact {
    DERIVED_PORT_STATES,
    DERIVED_NETWORK_PIECES,
    DERIVED_SHADOWED_WORDS,
    DERIVED_SHAPES,
    DERIVED_COUNT
};
typedef const void *derive_fn(const struct model *model, struct arena *arena);

// What `build` gave the first time that this fact was asked for. Any thread may ask.
const void *model_derived(const struct model *model, enum derived_fact fact, derive_fn *build);
// Whether it has been asked for.
bool model_has_derived(const struct model *model, enum derived_fact fact);

// For model/load.c and the chain.
struct relations *relations_new(struct arena *arena);
void relations_forget(struct relations *relations); // takes NULL

#endif
