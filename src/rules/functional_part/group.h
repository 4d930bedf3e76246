// What the files of the group `profile` share. It checks segments and fittings against one of
// buildingSMART's functional parts, which are lists of what a model must say about them. The code
// avoids the group's name, since in IFC a profile is a cross-section.
#ifndef RULES_FUNCTIONAL_PART_GROUP_H
#define RULES_FUNCTIONAL_PART_GROUP_H

#include "model/relations.h"
#include "network/flow_kinds.h"
#include "rules/message_text.h"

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

#define SEGMENT_PART_NAME "fp_model_flow_segment"
#define FITTING_PART_NAME "fp_model_flow_fitting"

// parse.c: one argument of --require, such as fp_model_flow_fitting[Pipe,Bend].
struct part_requirement {
    const char *text; // as typed
    enum flow_role role;
    enum flow_service service; // NO_SERVICE for all
    span predefined_type;      // a predefined type or a label, as typed; empty for all
};

// Whether the text starts with the name of a functional part.
bool names_functional_part(const char *text);
// For a text that does. False, with fail(), if its parameters are bad. The result points into the
// text.
bool requirement_parse(struct diag *diag, const char *text, struct part_requirement *requirement);
// Whether a parameter matches a name, ignoring letter case, spaces, underscores and a SEGMENT
// ending.
bool parameter_is(span typed, span name);
// Adds the standard predefined types that the requirement could have asked for.
void requirement_predefined_types(const struct part_requirement *requirement,
                                  const struct schema *schema, struct choice_list *choices);

// shape.c: checks the Axis and the Body of a segment.
void check_axis_and_body(struct check *check, rec shape);

// data.c
void check_element_data(struct check *check, rec element); // material, weight and classification
// Reports each advised set that any of the elements lacks, once, on the record that is being
// checked: the element itself, or the type that the elements share.
void check_advised_sets(struct check *check, struct u32_slice elements);

#endif
