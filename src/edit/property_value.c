#include "edit/property_value.h"

#include "base/number.h"
#include "edit/infer_type.h"
#include "edit/list_items.h"
#include "ifc/properties.h"
#include "schema/standard_sets.h"

struct property_encoder {
    struct value_parser *parser;
    const struct user_value *input;
    const struct property_target *target;
    struct record_builder *builder;
    struct property current;
    struct standard_property standard; // if there is none: zeroed, with a data_type of ""
};

static const struct quantity_kind {
    class_id cls;
    attr_id attr;
    const char *type;
    const char *suffixes; // how the names of such quantities end, as in GrossSideArea
} quantities[] = {
    {IfcQuantityLength, A_LengthValue, "IfcLengthMeasure",
     "Length,Width,Height,Depth,Perimeter,Diameter,Radius,Thickness"},
    {IfcQuantityArea, A_AreaValue, "IfcAreaMeasure", "Area"},
    {IfcQuantityVolume, A_VolumeValue, "IfcVolumeMeasure", "Volume"},
    {IfcQuantityWeight, A_WeightValue, "IfcMassMeasure", "Weight,Mass"},
    {IfcQuantityTime, A_TimeValue, "IfcTimeMeasure", "Time,Duration"},
    {IfcQuantityCount, A_CountValue, "IfcCountMeasure", "Count"},
    {IfcQuantityNumber, A_NumberValue, "IfcNumericMeasure", "Number"},
};

static const struct quantity_kind *quantity_of(class_id cls) {
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        if (quantities[i].cls == cls)
            return &quantities[i];
    return NULL;
}

static bool ends_in_any(span name, const char *suffixes) {
    for (span rest = span_of(suffixes), suffix; span_split(&rest, ',', &suffix);)
        if (name.len >= suffix.len &&
            span_equal_nocase((span){span_end(name) - suffix.len, suffix.len}, suffix))
            return true;
    return false;
}

// By the value's unit, as `2kg`; or, if it has none, by the end of the quantity's name.
static class_id guess_quantity(const struct property_encoder *encoder) {
    measure_id measure = user_value_measure(encoder->input);
    for (const struct quantity_kind *each = quantities; each < quantities + COUNT_OF(quantities);
         each++)
        if (schema_has(encoder->parser->model->schema, each->cls) &&
            (measure ? measure == measure_of_type(span_of(each->type))
                     : ends_in_any(encoder->target->name, each->suffixes)))
            return each->cls;
    return NO_CLASS;
}

// The class of a new property or quantity. NO_CLASS for a quantity of which nothing says whether it
// is a length, an area and so on.
static class_id choose_class(const struct property_encoder *encoder) {
    const struct model *model = encoder->parser->model;
    const struct property_target *target = encoder->target;
    class_id known[] = {encoder->standard.kind, model_class(model, target->example)};
    bool is_quantity = target->pset != NO_REC
                           ? model_is_a(model, target->pset, IfcElementQuantity)
                           : span_starts(target->pset_name, "Qto_") || quantity_of(known[1]) ||
                                 span_is(target->pset_name, "BaseQuantities");
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (schema_has(model->schema, known[i]) && is_quantity == (quantity_of(known[i]) != NULL))
            return known[i];
    return is_quantity ? guess_quantity(encoder) : (class_id)IfcPropertySingleValue;
}

// The type of a property's first typed value, such as IfcLabel; or NO_TYPE.
static type_id data_type_of(const struct schema *schema, const struct property *property) {
    for (size_t i = 0; i < property->count; i++) {
        value v = property->values[i];
        v = value_kind(v) == VALUE_LIST ? value_item(v, 0) : v;
        struct value_word keyword = value_word(v);
        if (value_kind(v) == VALUE_TYPED)
            return value_type_named(schema, WORD_SPAN(keyword));
    }
    return NO_TYPE;
}

static rec own_unit(const struct property_encoder *encoder) {
    return encoder->current.count ? encoder->current.units[0] : NO_REC;
}

// The type that the property has, or that the standard or the example gives it; or NO_TYPE.
static type_id known_data_type(const struct property_encoder *encoder) {
    const struct model *model = encoder->parser->model;
    type_id type = data_type_of(model->schema, &encoder->current);
    if (!type && *encoder->standard.data_type)
        type = value_type_named(model->schema, span_of(encoder->standard.data_type));
    if (!type && encoder->target->example != NO_REC) {
        struct property example = property_read(model, encoder->target->example);
        type = data_type_of(model->schema, &example);
    }
    return type;
}

// A property with no value may still have a unit, and then a number is of that unit's measure.
static type_id infer_data_type(const struct property_encoder *encoder,
                               const struct user_value *item) {
    const struct model *model = encoder->parser->model;
    double number;
    struct unit written;
    if (own_unit(encoder) != NO_REC && !item->force_text &&
        user_value_number(item, &number, &written)) {
        measure_id measure = unit_read(model, own_unit(encoder), NO_MEASURE).measure;
        if (measure)
            return type_of_measure(model->schema, measure);
    }
    return infer_type(model->schema, item, encoder->target->name);
}

// One type for all the items of the new value.
static type_id choose_data_type(const struct property_encoder *encoder,
                                const struct user_value *items, size_t count) {
    type_id known = known_data_type(encoder), inferred = NO_TYPE;
    for (size_t i = 0; !known && i < count; i++)
        inferred = common_type(encoder->parser->model->schema, inferred,
                               infer_data_type(encoder, &items[i]));
    return known ? known : inferred;
}

static bool encode_quantity(struct property_encoder *encoder,
                            const struct quantity_kind *quantity) {
    value new_value;
    double number;
    if (!encode_attribute(encoder->parser, encoder->input,
                          builder_attribute(encoder->builder, quantity->attr), NO_VALUE,
                          own_unit(encoder), &new_value))
        return false;
    builder_set(encoder->builder, quantity->attr, new_value);
    return quantity->cls == IfcQuantityNumber || !value_number(new_value, &number) || number >= 0 ||
           reject_unexpected(encoder->parser, "a number from 0 up", encoder->input->text);
}

static bool encode_single(struct property_encoder *encoder) {
    struct buf buf = {encoder->parser->arena};
    bool ok = encode_typed(encoder->parser, encoder->input,
                           choose_data_type(encoder, encoder->input, 1), own_unit(encoder), &buf);
    builder_set(encoder->builder, A_NominalValue, buf_span(&buf));
    return ok;
}

static bool encode_list(struct property_encoder *encoder, attr_id attr) {
    struct buf buf = {encoder->parser->arena};
    user_value_vec items;
    if (!split_items(encoder->parser, encoder->input, builder_get(encoder->builder, attr), NO_VALUE,
                     &items))
        return false;
    type_id type = choose_data_type(encoder, items.at, items.count);
    EACH (const struct user_value, item, items) {
        buf_char(&buf, item > items.at ? ',' : '(');
        if (!encode_typed(encoder->parser, item, type, own_unit(encoder), &buf))
            return false;
    }
    buf_char(&buf, ')');
    builder_set(encoder->builder, attr, buf_span(&buf));
    return true;
}

static rec enumeration_of(const struct property_encoder *encoder) {
    return model_resolve(encoder->parser->model,
                         builder_get(encoder->builder, A_EnumerationReference));
}

// Lists the choices of an IfcPropertyEnumeratedValue, each as plain text and as a STEP value. They
// come from its IfcPropertyEnumeration if it has one, or else from the standard.
static void list_choices(const struct property_encoder *encoder, span_vec *texts,
                         span_vec *values) {
    const struct model *model = encoder->parser->model;
    struct arena *arena = encoder->parser->arena;
    rec enumeration = enumeration_of(encoder);
    EACH_ITEM (item, model_attr(model, enumeration, A_EnumerationValues)) {
        struct buf text = {arena};
        double number;
        if (value_number(value_unwrap(item), &number))
            buf_decimal(&text, number, 17);
        else
            buf_add(&text, model_decode(model, arena, item));
        PUSH(arena, texts, buf_span(&text));
        PUSH(arena, values, item);
    }
    for (size_t i = 0; enumeration == NO_REC && i < encoder->standard.value_count; i++) {
        struct user_value choice = {span_of(standard_property_value(&encoder->standard, i)),
                                    .force_text = true};
        struct buf typed = {arena};
        if (encode_typed(encoder->parser, &choice, choose_data_type(encoder, &choice, 1), NO_REC,
                         &typed)) {
            PUSH(arena, texts, choice.text);
            PUSH(arena, values, buf_span(&typed));
        }
    }
}

static bool encode_enumerated(struct property_encoder *encoder) {
    struct value_parser *parser = encoder->parser;
    span_vec texts = {0}, values = {0};
    list_choices(encoder, &texts, &values);
    if (!texts.count || texts.count != values.count)
        return encode_list(encoder, A_EnumerationValues);
    struct buf buf = {parser->arena};
    user_value_vec items = {0};
    size_t index = 0;
    // Try the whole text before splitting it, since a choice may itself hold a comma.
    if (find_choice(parser, encoder->input->text, texts, &index))
        PUSH(parser->arena, &items, *encoder->input);
    else if (!split_items(parser, encoder->input, NO_VALUE,
                          model_attr(parser->model, enumeration_of(encoder), A_EnumerationValues),
                          &items))
        return false;
    EACH (const struct user_value, item, items) {
        if (!find_choice(parser, item->text, texts, &index))
            return false;
        buf_char(&buf, buf.count ? ',' : '(');
        buf_one_line(&buf, values.at[index]);
    }
    buf_char(&buf, ')');
    builder_set(encoder->builder, A_EnumerationValues, buf_span(&buf));
    return true;
}

// If the user gives as many values as the property has now, they replace those in order. Otherwise
// two values are the lower and the upper bound, and a third is the set point. A single value is the
// set point, but only if the property has no value yet.
static bool encode_bounded(struct property_encoder *encoder) {
    enum { LOWER, UPPER, SET_POINT };
    static const attr_id attrs[] = {A_LowerBoundValue, A_UpperBoundValue, A_SetPointValue};
    struct record_builder *builder = encoder->builder;
    bool has_set_point = builder_attribute(builder, A_SetPointValue);
    user_value_vec items;
    if (!split_items(encoder->parser, encoder->input, NO_VALUE, NO_VALUE, &items))
        return false;
    size_t count = items.count, current_count = 0, taken = 0;
    for (size_t i = 0; i < COUNT_OF(attrs); i++)
        current_count += value_is_set(builder_get(builder, attrs[i]));
    if (count != current_count && count != 2 &&
        !(has_set_point && count == (current_count || count > 1 ? 3 : 1)))
        return reject_unexpected(encoder->parser,
                                 has_set_point ? "'LOWER, UPPER' or 'LOWER, UPPER, SET POINT'"
                                               : "'LOWER, UPPER'",
                                 encoder->input->text);
    type_id type = choose_data_type(encoder, items.at, count);
    for (size_t i = 0; i < COUNT_OF(attrs); i++) {
        bool takes_one = count == current_count ? value_is_set(builder_get(builder, attrs[i]))
                                                : count > 1 || i == SET_POINT;
        struct buf buf = {encoder->parser->arena};
        if (takes_one && taken < count &&
            !encode_typed(encoder->parser, &items.at[taken++], type, own_unit(encoder), &buf))
            return false;
        builder_set(builder, attrs[i], buf.count ? buf_span(&buf) : SPAN("$"));
    }
    double lower, upper;
    return !value_number(value_unwrap(builder_get(builder, attrs[LOWER])), &lower) ||
           !value_number(value_unwrap(builder_get(builder, attrs[UPPER])), &upper) ||
           lower <= upper ||
           reject_unexpected(encoder->parser, "the lower bound first", encoder->input->text);
}

static struct standard_property find_standard(const struct schema *schema,
                                              const struct property_target *target) {
    // Quantity sets were first standardised for IFC4, and older files use those.
    if (span_starts(target->pset_name, "Qto_") && schema_version(schema) < IFC4)
        schema = schema_get(IFC4);
    struct standard_property found;
    if (standard_property_find(standard_set_find(schema, target->pset_name), target->name, &found))
        return found;
    return (struct standard_property){.data_type = ""};
}

bool encode_property(struct value_parser *parser, const struct user_value *input,
                     const struct property_target *target, struct record_builder *builder) {
    const struct model *model = parser->model;
    struct property_encoder encoder = {parser, input, target, builder};
    encoder.standard = find_standard(model->schema, target);
    if (target->current == NO_REC) {
        builder_start(builder, model->schema, choose_class(&encoder));
        builder_set(builder, A_Name, string_of(parser->arena, target->name));
    } else if (builder_read(builder, model, target->current)) {
        encoder.current = property_read(model, target->current);
    } else {
        span why = builder_read_error(model, parser->arena, target->current);
        return reject_input(parser, "cannot be set: %.*s", SPAN_ARG(why));
    }
    const struct quantity_kind *quantity = quantity_of(builder->cls);
    if (quantity)
        return encode_quantity(&encoder, quantity);
    switch (builder->cls) {
    case IfcPropertySingleValue:
        return encode_single(&encoder);
    case IfcPropertyEnumeratedValue:
        return encode_enumerated(&encoder);
    case IfcPropertyListValue:
        return encode_list(&encoder, A_ListValues);
    case IfcPropertyBoundedValue:
        return encode_bounded(&encoder);
    case NO_CLASS:
        return reject_unexpected(
            parser,
            "a number with a unit, such as 2m, 2m2 or 2kg, to show which kind of "
            "quantity to create",
            input->text);
    default:
        return reject_input(parser, "cannot be set: it is an %s", class_name(builder->cls));
    }
}
