// Tests one facet on one element. Each kind of facet has a file in this folder.
#ifndef RULES_IDS_FACET_FACET_H
#define RULES_IDS_FACET_FACET_H

#include "rules/ids/facet/values.h"

// A required facet wants FACET_MATCHES, a prohibited one anything else, and an optional one
// anything but FACET_DIFFERS.
enum facet_outcome {
    FACET_ABSENT,  // the element has no such thing
    FACET_DIFFERS, // it has, but not as the facet says
    FACET_MATCHES,
};

// The outcome, and what it rests on. That is put into words only for a finding.
struct facet_result {
    enum facet_outcome outcome;
    rec source;     // the property, material, reference or whole that was found; or NO_REC
    span set, name; // of the attribute or the property, as far as one was found
    const struct ids_value *values;
    size_t value_count;
    bool has_wrong_type;
};

struct facet_kind {
    struct facet_result (*test)(struct ids_element *element, const struct ids_facet *facet);
    // Appends what was found: "Tag is 'P-1'".
    void (*describe)(struct buf *out, struct ids_element *element, const struct ids_facet *facet,
                     const struct facet_result *result);
    // Whether the facet can match a record of this class at all.
    bool (*suits)(const struct schema *schema, const struct ids_facet *facet, class_id cls);
    // Builds the relations that `test` reads, before the workers start. It may be NULL.
    void (*prepare)(const struct model *model, const struct ids_facet *facet);
};

extern const struct facet_kind entity_facet, attribute_facet, property_facet;
extern const struct facet_kind classification_facet, material_facet, part_of_facet;

// For partOf: whether a whole is of the facet's class and predefined type.
bool ids_entity_matches(struct ids_element *element, const struct ids_facet *facet, rec whole);

// Objects and types; and with `or_resource`, materials and profiles too.
bool ids_is_object(const struct schema *schema, class_id cls, bool or_resource);

#endif
