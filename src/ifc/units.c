#include "ifc/units.h"

#include <math.h>

static const struct si_unit_prefix {
    const char *item;
    double scale;
} prefixes[] = {{"MILLI", 1e-3}, {"KILO", 1e3},   {"CENTI", 1e-2},  {"DECI", 1e-1},
                {"DECA", 1e1},   {"HECTO", 1e2},  {"MEGA", 1e6},    {"GIGA", 1e9},
                {"TERA", 1e12},  {"PETA", 1e15},  {"EXA", 1e18},    {"MICRO", 1e-6},
                {"NANO", 1e-9},  {"PICO", 1e-12}, {"FEMTO", 1e-15}, {"ATTO", 1e-18}};

// A unit is a product of powers of other units. Its factors are queued, and reduced to SI one by
// one. A slot of the queue is never reused, so a cycle of definitions ends when it is full.
enum { MAX_FACTORS = 64 };

struct unit_product {
    const struct model *model;
    struct unit unit;
    bool derived; // then a temperature is a difference, and has no offset
    size_t count;
    struct unit_factor {
        rec unit;
        double power;
    } factors[MAX_FACTORS];
};

static bool add_factor(struct unit_product *product, rec unit, double power) {
    if (product->count == MAX_FACTORS)
        return false;
    product->factors[product->count++] = (struct unit_factor){unit, power};
    return true;
}

static void convert(struct unit_product *product, double scale, double offset, double power) {
    scale = pow(scale, power);
    product->unit.scale *= scale;
    product->unit.offset = product->derived ? 0 : product->unit.offset * scale + offset;
}

static bool reduce_si(struct unit_product *product, struct unit_factor factor) {
    value prefix = model_attr(product->model, factor.unit, A_Prefix);
    value name = model_attr(product->model, factor.unit, A_Name);
    double scale = 1;
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (value_is(prefix, prefixes[i].item))
            scale = prefixes[i].scale;
    // MILLI SQUARE_METRE is a square millimetre. And the SI unit of mass is the kilogram.
    scale = value_is(name, "SQUARE_METRE")  ? scale * scale
            : value_is(name, "CUBIC_METRE") ? scale * scale * scale
            : value_is(name, "GRAM")        ? scale / 1000
                                            : scale;
    convert(product, scale, value_is(name, "DEGREE_CELSIUS") ? 273.15 : 0, factor.power);
    return true;
}

static bool is_fahrenheit(value name) {
    span wanted = SPAN("fahrenheit");
    for (size_t at = 0; at + wanted.len <= name.len; at++)
        if (span_equal_nocase((span){name.at + at, wanted.len}, wanted))
            return true;
    return false;
}

static bool reduce_converted(struct unit_product *product, struct unit_factor factor) {
    const struct model *model = product->model;
    // Exporters write the factor and the offset of Fahrenheit in several ways, so go by its name.
    if (is_fahrenheit(model_attr(model, factor.unit, A_Name))) {
        convert(product, 5.0 / 9, 459.67 * 5 / 9, factor.power);
        return true;
    }
    rec conversion = model_ref(model, factor.unit, A_ConversionFactor);
    double scale, offset;
    if (!value_number(value_unwrap(model_attr(model, conversion, A_ValueComponent)), &scale))
        return false;
    // With an offset, the standard's formula runs the other way: unit = base * factor + offset.
    if (value_number(model_attr(model, factor.unit, A_ConversionOffset), &offset) && offset != 0)
        convert(product, 1 / scale, -offset / scale, factor.power);
    else
        convert(product, scale, 0, factor.power);
    return add_factor(product, model_ref(model, conversion, A_UnitComponent), factor.power);
}

static bool reduce_derived(struct unit_product *product, struct unit_factor factor) {
    const struct model *model = product->model;
    product->derived = true;
    EACH_REC (element, model, model_attr(model, factor.unit, A_Elements)) {
        double power;
        if (!value_number(model_attr(model, element, A_Exponent), &power) ||
            !add_factor(product, model_ref(model, element, A_Unit), power * factor.power))
            return false;
    }
    return true;
}

static bool reduce(struct unit_product *product, struct unit_factor factor) {
    if (model_is_a(product->model, factor.unit, IfcSIUnit))
        return reduce_si(product, factor);
    if (model_is_a(product->model, factor.unit, IfcConversionBasedUnit))
        return reduce_converted(product, factor);
    return model_is_a(product->model, factor.unit, IfcDerivedUnit) &&
           reduce_derived(product, factor);
}

static measure_id measure_of_unit(const struct model *model, rec unit) {
    struct value_word type = value_word(model_attr(model, unit, A_UnitType));
    return measure_of_unit_type(WORD_SPAN(type));
}

struct unit unit_read(const struct model *model, rec unit, measure_id measure) {
    measure_id stated = measure_of_unit(model, unit);
    struct unit_product product = {model, {stated ? stated : measure, 1, 0}};
    add_factor(&product, unit, 1);
    for (size_t i = 0; i < product.count; i++)
        if (!reduce(&product, product.factors[i]))
            return NO_UNIT;
    bool valid = product.unit.measure && isnormal(product.unit.scale) && product.unit.scale > 0 &&
                 isfinite(product.unit.offset);
    return valid ? product.unit : NO_UNIT;
}

// The project's IfcUnitAssignment; or, in a file with none, the first project library's.
static rec find_assignment(const struct model *model, struct arena *scratch) {
    static const class_id contexts[] = {IfcProject, IfcContext};
    for (size_t i = 0; i < COUNT_OF(contexts); i++) {
        rec_vec list = model_list(model, scratch, contexts[i]);
        EACH (const rec, context, list) {
            rec assignment = model_ref(model, *context, A_UnitsInContext);
            if (assignment != NO_REC)
                return assignment;
        }
    }
    return NO_REC;
}

void units_read(const struct model *model, struct arena *scratch, struct units *units) {
    for (size_t i = 0; i < MEASURE_LIMIT; i++) {
        units->of[i] = (struct unit){(measure_id)i, 1, 0};
        units->records[i] = NO_REC;
    }
    EACH_REC (unit, model, model_attr(model, find_assignment(model, scratch), A_Units)) {
        measure_id measure = measure_of_unit(model, unit);
        if (measure && units->records[measure] == NO_REC) {
            units->records[measure] = unit;
            units->of[measure] = unit_read(model, unit, measure);
        }
    }
}

measure_id measure_of_attribute(const struct schema *schema, type_id type) {
    while (type != NO_TYPE) {
        struct type facts = schema_type(schema, type);
        measure_id measure = measure_of_type(span_of(facts.name));
        if (measure || facts.kind < TYPE_DEFINED)
            return measure;
        type = facts.of;
    }
    return NO_MEASURE;
}

void units_needs(struct classes *classes, const struct schema *schema) {
    static const class_id read[] = {IfcProject,    IfcContext,         IfcUnitAssignment,
                                    IfcNamedUnit,  IfcMeasureWithUnit, IfcDerivedUnitElement,
                                    IfcDerivedUnit};
    for (size_t i = 0; i < COUNT_OF(read); i++)
        classes_add(classes, schema, read[i]);
}
