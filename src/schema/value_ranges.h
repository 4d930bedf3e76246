// The numbers that a defined type allows by its WHERE rule: an IfcPositiveLengthMeasure is above 0,
// and an IfcPHMeasure is from 0 to 14. `set` refuses other numbers, and `check` reports them.
#ifndef SCHEMA_VALUE_RANGES_H
#define SCHEMA_VALUE_RANGES_H

#include "schema/schema.h"

struct value_range {
    const char *type_name;
    double low, high;        // `high` may be infinite
    bool low_excluded;       // the number must be above `low`
    const char *description; // for messages: "a number from 0 to 14"
    bool high_excluded;      // the number must be below `high`
};

// NULL if the type has no range of its own. Ranges go by the type's name, and are the same in every
// schema.
const struct value_range *value_range_of(const struct schema *schema, type_id type);

bool value_range_allows(const struct value_range *range, double number);

#endif
