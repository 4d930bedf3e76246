// The fast path of the groups `syntax`, `schema` and `where`. It reads a record once, against types
// that were compiled beforehand for the classes that the file has.
//
// It never reports a finding. It passes a record whose tokens and values are all valid, as nearly
// all are, and gives up at an error or at anything unusual, such as a comment. Such a record then
// gets the full check of syntax/strict_lexer.c, schema/attributes.c and where/defined_types.c. So
// the fast path only saves time, and never changes a finding.
//
// Most WHERE rules on geometry ask about the points and directions that a record refers to. So
// those are read before all else, and each is summed up in one byte, its traits. While the fast
// path follows the references of a later record, it collects their traits too. That settles, for
// example, that all points of an IfcPolyLoop are 3D: see where/shortcuts.c.
#ifndef RULES_SCHEMA_FAST_PATH_H
#define RULES_SCHEMA_FAST_PATH_H

#include "model/model.h"

// Only an IfcCartesianPoint or IfcDirection that passes, and that breaks no WHERE rule, has any.
enum point_traits {
    TRAIT_2D = 1,
    TRAIT_3D = 2,
    TRAIT_X = 4, // these three are for a direction: which of its ratios are not 0
    TRAIT_Y = 8,
    TRAIT_Z = 16,
};

// What the fast path saw of one attribute.
struct fast_attribute {
    value text;
    size_t references; // how many it holds, at any depth of lists
    rec last;          // where the last of them leads
    uint8_t traits;    // those that all their targets have; with no references, all traits
};

enum { MAX_FAST_ATTRIBUTES = 32 };

// A record that has passed.
struct fast_record {
    rec at;
    uint8_t traits; // if it has any, it was read beforehand, and `attributes` is not filled in
    const uint8_t *traits_of; // those of every record
    struct fast_attribute attributes[MAX_FAST_ATTRIBUTES];
};

// Compiles the types, and reads the points and directions on all threads. NULL on failure, and for
// a file that is not IFC.
const struct fast_path *fast_path_new(const struct model *model, struct arena *arena);
// If it passes, `record` says what was read.
bool fast_path_passes(const struct fast_path *fast_path, struct arena *scratch, rec r,
                      struct fast_record *record);

#endif
