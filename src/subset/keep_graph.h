// The keep rules, applied to one model: for each record, the others that it brings into a subset
// although it does not refer to them. It is built once, from all the model's relationships.
#ifndef SUBSET_KEEP_GRAPH_H
#define SUBSET_KEEP_GRAPH_H

#include "model/model.h"
#include "subset/keep_rules.h"

// What a subset needs to know about the records of one class.
struct class_info {
    const struct keep_rule *rule; // or NULL
    int flags;                    // the rule's; KEEP_PEERS for an IFCREL... that the schema lacks
    int members_at, head_at;      // the positions of the rule's two attributes, or -1
    int shape_at;                 // the position of a product's Representation, or -1
    bool members_are_list;        // the schema declares them as a set or a list
    bool has_defining_parts;      // it brings some of its parts even as context
    bool is_relationship, is_group;
    bool only_numbers; // it refers to nothing, as an IfcCartesianPoint does
};

// The two records that a peer relationship joins. A side is NO_REC if it is a list, or is unset or
// dangling.
struct peer_sides {
    rec member, head;
};

struct keep_graph {
    const struct model *model;
    const struct class_info *classes; // by the numbers of model_keyword
    struct multimap down;             // from a record to its parts, by KEEP_DOWN
    struct multimap along;            // to what else it brings as a match, by KEEP_ALONG
    // From a record to the relationships that it brings, by KEEP_UP. Also to the few records that
    // it is incomplete without: from a type to its ports, from an IfcGridAxis to its grid, and so
    // on.
    struct multimap up;
    struct multimap subgroups;    // from a group to those of its parts that are groups
    struct bits has_many_members; // the relationships with more than one member
    // Its keys are those that cannot be read, having too few or too many attributes.
    struct multimap malformed;
    rec_vec peer_relationships;    // those with KEEP_PEERS
    struct peer_sides *peer_sides; // one for each of them
};

// False on failure.
bool keep_graph_build(struct keep_graph *graph, const struct model *model, struct arena *arena);

static inline const struct class_info *keep_graph_class(const struct keep_graph *graph, rec r) {
    return &graph->classes[model_keyword(graph->model, r)];
}

// Whether a port, which may be an inner one, belongs to types alone.
bool is_type_port(const struct model *model, rec port);

// The position of a product's shape, or -1. In a record with too few or too many
// attributes, the place of Representation may hold something else.
int keep_graph_shape_position(const struct keep_graph *graph, rec product);

#endif
