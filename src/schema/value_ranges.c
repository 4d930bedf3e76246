#include "schema/value_ranges.h"

#include <math.h>

static const struct value_range ranges[] = {
    {"IfcPositiveLengthMeasure", 0, INFINITY, true, "a number above 0"},
    {"IfcPositivePlaneAngleMeasure", 0, INFINITY, true, "a number above 0"},
    {"IfcPositiveRatioMeasure", 0, INFINITY, true, "a number above 0"},
    {"IfcPositiveInteger", 0, INFINITY, true, "a whole number above 0"},
    {"IfcHeatingValueMeasure", 0, INFINITY, true, "a number above 0"},
    {"IfcCardinalPointReference", 0, INFINITY, true, "a whole number above 0"},
    {"IfcNonNegativeLengthMeasure", 0, INFINITY, false, "a number from 0 up"},
    {"IfcNormalisedRatioMeasure", 0, 1, false, "a number from 0 to 1"},
    {"IfcSpecularRoughness", 0, 1, false, "a number from 0 to 1"},
    {"IfcPHMeasure", 0, 14, false, "a number from 0 to 14"},
    {"IfcDimensionCount", 1, 3, false, "1, 2 or 3"},
    {"IfcDayInWeekNumber", 1, 7, false, "a whole number from 1 to 7"},
    {"IfcDayInMonthNumber", 1, 31, false, "a whole number from 1 to 31"},
    {"IfcMonthInYearNumber", 1, 12, false, "a whole number from 1 to 12"},
    {"IfcDaylightSavingHour", 0, 2, false, "0, 1 or 2"},
    {"IfcHourInDay", 0, 23, false, "a whole number from 0 to 23"},
    {"IfcMinuteInHour", 0, 59, false, "a whole number from 0 to 59"},
    {"IfcSecondInMinute", 0, 60, false, "a number from 0 to below 60", .high_excluded = true},
};

const struct value_range *value_range_of(const struct schema *schema, type_id type) {
    const char *name = schema_type(schema, type).name;
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (strcmp(ranges[i].type_name, name) == 0)
            return &ranges[i];
    return NULL;
}

bool value_range_allows(const struct value_range *range, double number) {
    return (range->low_excluded ? number > range->low : number >= range->low) &&
           (range->high_excluded ? number < range->high : number <= range->high);
}
