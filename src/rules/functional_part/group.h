// What the files of the group profile share: the two functional parts that model flow segments and
// flow fittings.
#ifndef RULES_FUNCTIONAL_PART_GROUP_H
#define RULES_FUNCTIONAL_PART_GROUP_H

#include "model/relations.h"
#include "network/flow_kinds.h"
#include "rules/group.h"

enum {
    FP_SELECTION,
    FP_TYPE,
    FP_TYPE_NAME,
    FP_PREDEFINED_TYPE,
    FP_LABEL,
    FP_PLACEMENT,
    FP_SHAPE,
    FP_PORTS,
    FP_MAP,
    FP_AXIS,
    FP_BODY,
    FP_OWNER_HISTORY,
    FP_MATERIAL,
    FP_WEIGHT,
    FP_CLASSIFICATION,
    FP_SETS,
};

// profile_parse.c: one argument of --require.
struct part_requirement {
    enum flow_role role;
    enum flow_service service; // NO_SERVICE for all
    span predefined_type;      // a predefined type or a label, as typed; empty for all
};

// False, with fail(), if the text is bad. The result points into the text.
bool requirement_parse(struct diag *diag, const char *text, struct part_requirement *requirement);
// Whether two parameters are the same, but for letter case, spaces and a SEGMENT ending.
bool parameter_is(span typed, span name);
// Offers the standard predefined types that a requirement could ask for.
struct choice_list;
void requirement_predefined_types(const struct part_requirement *requirement,
                                  const struct schema *schema, struct choice_list *choices);

// profile_shape.c: the Axis and the Body of a segment.
void check_axis_and_body(struct check *check, rec shape);

// profile_data.c
void check_element_data(struct check *check, rec element); // material, weight and classification
// The standard sets that the elements lack: each once, as a finding on the record being judged.
void check_advised_sets(struct check *check, struct u32_slice elements);

#endif
