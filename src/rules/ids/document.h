// An IDS (buildingSMART's Information Delivery Specification) as it is checked.
//
// A document is a list of specifications. Each picks elements by the facets of its applicability,
// and holds them to the facets of its requirements. read/ makes a document from a file, once for a
// job; facet/ tests one facet on one element; group.c runs them over a model.
#ifndef RULES_IDS_DOCUMENT_H
#define RULES_IDS_DOCUMENT_H

#include "rules/group.h"
#include "rules/ids/restriction.h"

enum ids_cardinality { IDS_REQUIRED, IDS_OPTIONAL, IDS_PROHIBITED };

enum ids_facet_kind {
    IDS_ENTITY,
    IDS_ATTRIBUTE,
    IDS_PROPERTY,
    IDS_CLASSIFICATION,
    IDS_MATERIAL,
    IDS_PART_OF,
    IDS_FACET_KINDS
};

// What a partOf facet follows, as bits.
enum {
    IDS_AGGREGATES = 1,
    IDS_GROUPS = 2,
    IDS_CONTAINED = 4,
    IDS_NESTS = 8,
    IDS_VOIDS = 16,
    IDS_FILLS = 32,
    IDS_ANY_RELATION = 63
};

// The relationship of one of those bits.
static inline class_id ids_relation_class(unsigned relation) {
    static const class_id classes[] = {
        IfcRelAggregates, IfcRelAssignsToGroup, IfcRelContainedInSpatialStructure,
        IfcRelNests,      IfcRelVoidsElement,   IfcRelFillsElement};
    return classes[__builtin_ctz(relation)];
}

struct ids_facet {
    enum ids_facet_kind kind;
    enum ids_cardinality cardinality;
    uint32_t number; // among all the facets of the document

    // NULL allows anything.
    //
    //                     set            name          value
    //     entity, partOf                 class         predefined type
    //     attribute                      attribute     its value
    //     property        property set   property      its value
    //     classification                 system        code
    //     material                                     name or category
    const struct restriction *set, *name, *value;

    struct bits named;  // the class_ids, or the attr_ids, that `name` allows
    span data_type;     // of a property; or empty
    unsigned relations; // of partOf

    // For the findings on a requirement.
    const char *expected, *cause, *instructions;
};
typedef VEC(struct ids_facet) ids_facet_vec;

struct ids_specification {
    struct rule_specification about;
    enum ids_cardinality cardinality;
    unsigned versions; // a bit for each schema_version of its ifcVersion; 0 if it names none
    ids_facet_vec applicability, requirements;
    const char *applies_to; // the applicability in words: "an IfcPump, where Tag is given"
};

struct ids_document {
    const char *path;
    VEC(struct ids_specification) specifications;
    struct patterns patterns;
};

// Reads a file into a zeroed document, with a warning for each kind of fault that leaves its
// meaning plain. Even after a failure, the caller must free the document's `patterns`.
bool ids_read(struct ids_document *document, struct arena *arena, const char *path);

#endif
