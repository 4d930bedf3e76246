// The predicates of WHERE rules on units, map coordinates, dates and tables.
#include <math.h>

#include "model/decoded_value.h"
#include "rules/duplicates.h"
#include "rules/where/predicates.h"

enum { BASE_QUANTITIES = 7 };

// The powers of length, mass, time, current, temperature, amount of substance and luminous
// intensity in each kind of named unit.
static const struct unit_kind {
    const char *unit_type, *si_names;
    int8_t powers[BASE_QUANTITIES];
} kinds[] = {
    {"LENGTHUNIT", "METRE", {1}},
    {"AREAUNIT", "SQUARE_METRE", {2}},
    {"VOLUMEUNIT", "CUBIC_METRE", {3}},
    {"MASSUNIT", "GRAM", {0, 1}},
    {"TIMEUNIT", "SECOND", {0, 0, 1}},
    {"ELECTRICCURRENTUNIT", "AMPERE", {0, 0, 0, 1}},
    {"THERMODYNAMICTEMPERATUREUNIT", "KELVIN, DEGREE_CELSIUS", {0, 0, 0, 0, 1}},
    {"AMOUNTOFSUBSTANCEUNIT", "MOLE", {0, 0, 0, 0, 0, 1}},
    {"LUMINOUSINTENSITYUNIT", "CANDELA", {0, 0, 0, 0, 0, 0, 1}},
    {"LUMINOUSFLUXUNIT", "LUMEN", {0, 0, 0, 0, 0, 0, 1}},
    {"ILLUMINANCEUNIT", "LUX", {-2, 0, 0, 0, 0, 0, 1}},
    {"PLANEANGLEUNIT", "RADIAN", {0}},
    {"SOLIDANGLEUNIT", "STERADIAN", {0}},
    {"FREQUENCYUNIT", "HERTZ", {0, 0, -1}},
    {"RADIOACTIVITYUNIT", "BECQUEREL", {0, 0, -1}},
    {"ABSORBEDDOSEUNIT", "GRAY", {2, 0, -2}},
    {"DOSEEQUIVALENTUNIT", "SIEVERT", {2, 0, -2}},
    {"FORCEUNIT", "NEWTON", {1, 1, -2}},
    {"PRESSUREUNIT", "PASCAL", {-1, 1, -2}},
    {"ENERGYUNIT", "JOULE", {2, 1, -2}},
    {"POWERUNIT", "WATT", {2, 1, -3}},
    {"ELECTRICCHARGEUNIT", "COULOMB", {0, 0, 1, 1}},
    {"ELECTRICVOLTAGEUNIT", "VOLT", {2, 1, -3, -1}},
    {"ELECTRICRESISTANCEUNIT", "OHM", {2, 1, -3, -2}},
    {"ELECTRICCONDUCTANCEUNIT", "SIEMENS", {-2, -1, 3, 2}},
    {"ELECTRICCAPACITANCEUNIT", "FARAD", {-2, -1, 4, 2}},
    {"INDUCTANCEUNIT", "HENRY", {2, 1, -2, -2}},
    {"MAGNETICFLUXUNIT", "WEBER", {2, 1, -2, -1}},
    {"MAGNETICFLUXDENSITYUNIT", "TESLA", {0, 1, -2, -1}},
};

// Before IFC4, the schemas give capacitance these wrong powers, and the farad yet others.
static const int8_t old_capacitance[BASE_QUANTITIES] = {-2, 1, 4, 1};

static const struct unit_kind *kind_of_unit_type(value unit_type) {
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (value_is(unit_type, kinds[i].unit_type))
            return &kinds[i];
    return NULL;
}

static bool si_name_fits(struct where_evaluation *evaluation, const struct unit_kind *kind) {
    struct value_word name = value_word(where_attr(evaluation, A_Name));
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (is_among_words(WORD_SPAN(name), kinds[i].si_names) &&
            memcmp(kinds[i].powers, kind->powers, BASE_QUANTITIES) != 0) {
            evaluation->remedy =
                phrase(evaluation->check, "the names that fit are: %s", kind->si_names);
            return BROKEN(evaluation, "UnitType is %s, but Name is %s", kind->unit_type, name.at);
        }
    return true;
}

static bool exponents_fit(struct where_evaluation *evaluation, const struct unit_kind *kind,
                          const int8_t powers[BASE_QUANTITIES]) {
    rec exponents = where_ref(evaluation, A_Dimensions);
    if (!where_is_a(evaluation, exponents, IfcDimensionalExponents))
        return true;
    struct attributes all = schema_attributes(evaluation->model->schema, IfcDimensionalExponents);
    for (size_t i = 0; i < size_min(all.count, BASE_QUANTITIES); i++) {
        double power;
        if (value_number(where_attr_of(evaluation, exponents, all.at[i].name), &power) &&
            power != powers[i]) {
            evaluation->remedy = phrase(evaluation->check, "make that %d", powers[i]);
            return BROKEN(evaluation, "UnitType is %s, but %s of %s is %g", kind->unit_type,
                          attr_name(all.at[i].name), where_mention(evaluation, exponents), power);
        }
    }
    return true;
}

bool dimensions_fit_unit(struct where_evaluation *evaluation) {
    const struct unit_kind *kind = kind_of_unit_type(where_attr(evaluation, A_UnitType));
    if (!kind)
        return true;
    bool is_old = schema_version(evaluation->model->schema) < IFC4 &&
                  strcmp(kind->unit_type, "ELECTRICCAPACITANCEUNIT") == 0;
    if (!where_is_a(evaluation, evaluation->subject, IfcSIUnit))
        return exponents_fit(evaluation, kind, is_old ? old_capacitance : kind->powers);
    if (!is_old)
        return si_name_fits(evaluation, kind);
    evaluation->remedy = "remove it if no value needs it, or use IFC4";
    return BROKEN(evaluation, "by a mistake in %s, no SI unit fits %s",
                  schema_name(evaluation->model->schema), kind->unit_type);
}

bool unit_is_derived(struct where_evaluation *evaluation) {
    value elements = where_attr(evaluation, A_Elements);
    size_t count = value_count(elements);
    if (value_kind(elements) != VALUE_LIST || count > 1)
        return true;
    if (!count)
        return BROKEN(evaluation, "it has no elements");
    rec element = model_resolve(evaluation->model, value_item(elements, 0));
    double exponent;
    return !value_number(where_attr_of(evaluation, element, A_Exponent), &exponent) ||
           exponent != 1 ||
           BROKEN(evaluation, "its only element, %s, has the exponent 1",
                  where_mention(evaluation, element));
}

bool unit_types_differ(struct where_evaluation *evaluation) {
    struct check *check = evaluation->check;
    keyed_item_vec types = {0};
    EACH_REC (unit, check->model, where_attr(evaluation, A_Units)) {
        value type = where_is_a(evaluation, unit, IfcMonetaryUnit)
                         ? SPAN(".MONEY.")
                         : where_attr_of(evaluation, unit, A_UnitType);
        if (value_kind(type) == VALUE_ENUM && !value_is(type, "USERDEFINED"))
            PUSH(check->scratch, &types,
                 (struct keyed_item){value_hash(check->model, check->scratch, type), unit});
    }
    size_t first, second;
    if (!find_duplicate(types, &first, &second))
        return true;
    struct value_word type = value_word(where_attr_of(evaluation, (rec)first, A_UnitType));
    const char *one = where_mention(evaluation, (rec)first);
    return BROKEN(evaluation, "%s and %s are both %s", one, where_mention(evaluation, (rec)second),
                  type.len ? type.at : "currencies");
}

bool offsets_are_alike(struct where_evaluation *evaluation) {
    static const char *const measures[] = {"IfcLengthMeasure", "IfcPlaneAngleMeasure"};
    value first = nth_attr(evaluation, 0), second = nth_attr(evaluation, 1);
    for (size_t i = 0; i < COUNT_OF(measures); i++)
        if (where_value_is_a(evaluation, first, measures[i]) &&
            where_value_is_a(evaluation, second, measures[i]))
            return true;
    return value_kind(first) != VALUE_TYPED || value_kind(second) != VALUE_TYPED ||
           BROKEN(evaluation, "%s is %s, and %s is %s", nth_name(evaluation, 0),
                  excerpt(evaluation->check, first), nth_name(evaluation, 1),
                  excerpt(evaluation->check, second));
}

// A year that is unknown may be a leap year.
static double days_in_month(const struct where_evaluation *evaluation) {
    double month, year;
    if (!value_number(where_attr(evaluation, A_MonthComponent), &month))
        return 31;
    if (month != 2)
        return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
    bool leap = !value_number(where_attr(evaluation, A_YearComponent), &year) ||
                (fmod(year, 4) == 0 && fmod(year, 100) != 0) || fmod(year, 400) == 0;
    return leap ? 29 : 28;
}

bool day_is_in_month(struct where_evaluation *evaluation) {
    double day, days = days_in_month(evaluation);
    return !value_number(where_attr(evaluation, A_DayComponent), &day) ||
           (day >= 1 && day <= days) ||
           BROKEN(evaluation, "DayComponent is %g, and the month has %g days", day, days);
}

// 0 if it is unknown.
static uint32_t count_cells(const struct where_evaluation *evaluation, rec row) {
    return (uint32_t)value_count(model_attr(evaluation->model, row, A_RowCells));
}

bool rows_same_length(struct where_evaluation *evaluation) {
    value rows = where_attr(evaluation, A_Rows);
    rec first = model_resolve(evaluation->model, value_item(rows, 0));
    uint32_t needed = where_ask(evaluation, count_cells, first);
    EACH_REC (row, evaluation->model, rows) {
        uint32_t found = where_ask(evaluation, count_cells, row);
        if (needed && found && found != needed)
            return BROKEN(evaluation, "its first row has %u cell%s, but %s has %u", needed,
                          plural(needed), where_mention(evaluation, row), found);
    }
    return true;
}

bool one_heading_at_most(struct where_evaluation *evaluation) {
    size_t count = 0;
    EACH_REC (row, evaluation->model, where_attr(evaluation, A_Rows))
        count += value_is(where_attr_of(evaluation, row, A_IsHeading), "T");
    return count <= 1 || BROKEN(evaluation, "%zu of its rows are headings", count);
}
