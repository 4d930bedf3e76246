// The units of a model's numbers: the project's, and those that a property names for itself.
#ifndef IFC_UNITS_H
#define IFC_UNITS_H

#include "model/model.h"
#include "schema/measure.h"

// The project's units. Where it assigns none, a measure is in SI.
struct units {
    struct unit of[MEASURE_LIMIT];
    rec records[MEASURE_LIMIT]; // the assigned unit, or NO_REC
};

void units_read(const struct model *model, struct arena *scratch, struct units *units);

// A unit record of any kind: SI with its prefix, conversion-based, or derived. NO_UNIT if it cannot
// be converted to SI, as a context-dependent one cannot. A USERDEFINED one has `measure`.
struct unit unit_read(const struct model *model, rec unit, measure_id measure);

// The unit of a number: `own` unless that is NO_REC, else the project's.
static inline struct unit unit_of(const struct model *model, const struct units *units,
                                  measure_id measure, rec own) {
    return own == NO_REC ? units->of[measure] : unit_read(model, own, measure);
}

// The measure of an attribute's type, or of the items of its list.
measure_id measure_of_attribute(const struct schema *schema, type_id type);

// Adds the classes that must be loaded for these functions.
void units_needs(struct classes *classes, const struct schema *schema);

#endif
