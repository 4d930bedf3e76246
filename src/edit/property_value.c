#include "edit/property_value.h"

#include "base/number.h"
#include "ifc/properties.h"
#include "schema/standard_sets.h"

struct request {
    struct value_parser *parser;
    const struct user_value *given;
    const struct property_site *site;
    struct record_builder *builder;
    struct property present;
    struct standard_property standard; // zeroed, but for an empty type, if there is none
};

static const struct quantity {
    class_id cls;
    attr_id attr;
    const char *type, *endings; // of the names that such a quantity has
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

static const struct quantity *quantity_of(class_id cls) {
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        if (quantities[i].cls == cls)
            return &quantities[i];
    return NULL;
}

static bool ends_in_any(span name, const char *endings) {
    for (span rest = span_of(endings), ending; span_split(&rest, ',', &ending);)
        if (name.len >= ending.len &&
            span_equal_nocase((span){span_end(name) - ending.len, ending.len}, ending))
            return true;
    return false;
}

static class_id guess_quantity(const struct request *request) {
    measure_id measure = user_value_measure(request->given);
    for (const struct quantity *each = quantities; each < quantities + COUNT_OF(quantities); each++)
        if (schema_has(request->parser->model->schema, each->cls) &&
            (measure ? measure == measure_of_type(span_of(each->type))
                     : ends_in_any(request->site->name, each->endings)))
            return each->cls;
    return NO_CLASS;
}

// NO_CLASS for a quantity whose kind cannot be told.
static class_id choose_class(const struct request *request) {
    const struct model *model = request->parser->model;
    const struct property_site *site = request->site;
    class_id known[] = {request->standard.kind, model_class(model, site->peer)};
    bool is_quantity = site->set != NO_REC
                           ? model_is_a(model, site->set, IfcElementQuantity)
                           : span_starts(site->set_name, "Qto_") || quantity_of(known[1]) ||
                                 span_is(site->set_name, "BaseQuantities");
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (schema_has(model->schema, known[i]) && is_quantity == (quantity_of(known[i]) != NULL))
            return known[i];
    return is_quantity ? guess_quantity(request) : (class_id)IfcPropertySingleValue;
}

static type_id type_in(const struct schema *schema, const struct property *property) {
    for (size_t i = 0; i < property->count; i++) {
        value v = property->values[i];
        v = value_kind(v) == VALUE_LIST ? value_item(v, 0) : v;
        struct word keyword = value_word(v);
        if (value_kind(v) == VALUE_TYPED)
            return value_type_named(schema, WORD_SPAN(keyword));
    }
    return NO_TYPE;
}

static type_id choose_type(const struct request *request, const struct user_value *first) {
    const struct model *model = request->parser->model;
    type_id type = type_in(model->schema, &request->present);
    if (!type && *request->standard.data_type)
        type = value_type_named(model->schema, span_of(request->standard.data_type));
    if (!type && request->site->peer != NO_REC) {
        struct property peer = property_read(model, request->site->peer);
        type = type_in(model->schema, &peer);
    }
    return type ? type : infer_type(model->schema, first);
}

static rec own_unit(const struct request *request) {
    return request->present.count ? request->present.units[0] : NO_REC;
}

static bool encode_quantity(struct request *request, const struct quantity *quantity) {
    value fresh;
    double number;
    if (!encode_attribute(request->parser, request->given,
                          builder_attribute(request->builder, quantity->attr), NO_VALUE,
                          own_unit(request), &fresh))
        return false;
    builder_set(request->builder, quantity->attr, fresh);
    return quantity->cls == IfcQuantityNumber || !value_number(fresh, &number) || number >= 0 ||
           complain_of(request->parser, "a number from 0 up", request->given->text);
}

static bool encode_single(struct request *request) {
    struct buf buf = {request->parser->arena};
    bool spelt = encode_typed(request->parser, request->given, choose_type(request, request->given),
                              own_unit(request), &buf);
    builder_set(request->builder, A_NominalValue, buf_span(&buf));
    return spelt;
}

static bool encode_list(struct request *request, attr_id attr) {
    struct buf buf = {request->parser->arena};
    struct user_value item;
    type_id type = NO_TYPE;
    for (span rest = request->given->text; user_value_next(request->given, &rest, &item);) {
        buf_char(&buf, type ? ',' : '(');
        type = type ? type : choose_type(request, &item);
        if (!encode_typed(request->parser, &item, type, own_unit(request), &buf))
            return false;
    }
    buf_char(&buf, ')');
    builder_set(request->builder, attr, buf_span(&buf));
    return true;
}

// What an enumerated property allows, as text and as values: its own enumeration's, or else the
// standard's.
static void list_choices(const struct request *request, span_vec *texts, span_vec *values) {
    const struct model *model = request->parser->model;
    struct arena *arena = request->parser->arena;
    rec enumeration = model_resolve(model, builder_get(request->builder, A_EnumerationReference));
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
    for (size_t i = 0; enumeration == NO_REC && i < request->standard.value_count; i++) {
        struct user_value choice = {span_of(standard_property_value(&request->standard, i)),
                                    .is_text = true};
        struct buf typed = {arena};
        if (encode_typed(request->parser, &choice, choose_type(request, &choice), NO_REC, &typed)) {
            PUSH(arena, texts, choice.text);
            PUSH(arena, values, buf_span(&typed));
        }
    }
}

static bool encode_enumerated(struct request *request) {
    struct value_parser *parser = request->parser;
    span_vec texts = {0}, values = {0};
    list_choices(request, &texts, &values);
    if (!texts.count || texts.count != values.count)
        return encode_list(request, A_EnumerationValues);
    struct buf buf = {parser->arena};
    struct user_value item;
    size_t index = 0;
    // A choice may itself hold a comma.
    bool is_one = encode_choice(parser, request->given->text, texts, &index);
    for (span rest = is_one ? NO_SPAN : request->given->text;
         user_value_next(request->given, &rest, &item);) {
        if (!is_one && !encode_choice(parser, item.text, texts, &index))
            return false;
        buf_char(&buf, buf.count ? ',' : '(');
        buf_one_line(&buf, values.at[index]);
    }
    buf_char(&buf, ')');
    builder_set(request->builder, A_EnumerationValues, buf_span(&buf));
    return true;
}

// As many values as the property shows replace those. Else two are the bounds, a third is the set
// point, and one alone is the set point of a property that has no value yet.
static bool encode_bounded(struct request *request) {
    enum { LOWER, UPPER, SET_POINT };
    static const attr_id attrs[] = {A_LowerBoundValue, A_UpperBoundValue, A_SetPointValue};
    struct record_builder *builder = request->builder;
    bool has_set_point = builder_attribute(builder, A_SetPointValue);
    size_t count = 0, shown = 0;
    struct user_value item;
    for (span rest = request->given->text; user_value_next(request->given, &rest, &item);)
        count++;
    for (size_t i = 0; i < COUNT_OF(attrs); i++)
        shown += value_is_set(builder_get(builder, attrs[i]));
    if (count != shown && count != 2 && !(has_set_point && count == (shown || count > 1 ? 3 : 1)))
        return complain_of(request->parser,
                           has_set_point ? "'LOWER, UPPER' or 'LOWER, UPPER, SET POINT'"
                                         : "'LOWER, UPPER'",
                           request->given->text);
    span rest = request->given->text;
    type_id type = NO_TYPE;
    for (size_t i = 0; i < COUNT_OF(attrs); i++) {
        bool takes_one = count == shown ? value_is_set(builder_get(builder, attrs[i]))
                                        : count > 1 || i == SET_POINT;
        struct buf buf = {request->parser->arena};
        if (takes_one && user_value_next(request->given, &rest, &item)) {
            type = type ? type : choose_type(request, &item);
            if (!encode_typed(request->parser, &item, type, own_unit(request), &buf))
                return false;
        }
        builder_set(builder, attrs[i], buf.count ? buf_span(&buf) : SPAN("$"));
    }
    double lower, upper;
    return !value_number(value_unwrap(builder_get(builder, attrs[LOWER])), &lower) ||
           !value_number(value_unwrap(builder_get(builder, attrs[UPPER])), &upper) ||
           lower <= upper ||
           complain_of(request->parser, "the lower bound first", request->given->text);
}

static struct standard_property find_standard(const struct schema *schema,
                                              const struct property_site *site) {
    // Quantity sets were first standardised for IFC4, and older files use those.
    if (span_starts(site->set_name, "Qto_") && schema_version(schema) < IFC4)
        schema = schema_get(IFC4);
    struct standard_property found;
    if (standard_property_find(standard_set_find(schema, site->set_name), site->name, &found))
        return found;
    return (struct standard_property){.data_type = ""};
}

bool encode_property(struct value_parser *parser, const struct user_value *given,
                     const struct property_site *site, struct record_builder *builder) {
    const struct model *model = parser->model;
    struct request request = {parser, given, site, builder};
    request.standard = find_standard(model->schema, site);
    if (site->present == NO_REC) {
        builder_start(builder, model->schema, choose_class(&request));
        builder_set(builder, A_Name, string_of(parser->arena, site->name));
    } else if (builder_read(builder, model, site->present)) {
        request.present = property_read(model, site->present);
    } else {
        span why = builder_refusal(model, parser->arena, site->present);
        return complain(parser, "cannot be set: %.*s", SPAN_ARG(why));
    }
    const struct quantity *quantity = quantity_of(builder->cls);
    if (quantity)
        return encode_quantity(&request, quantity);
    switch (builder->cls) {
    case IfcPropertySingleValue:
        return encode_single(&request);
    case IfcPropertyEnumeratedValue:
        return encode_enumerated(&request);
    case IfcPropertyListValue:
        return encode_list(&request, A_ListValues);
    case IfcPropertyBoundedValue:
        return encode_bounded(&request);
    case NO_CLASS:
        return complain_of(parser, "a number with a unit that tells its kind, as 2m, 2m2 or 2kg",
                           given->text);
    default:
        return complain(parser, "cannot be set: it is an %s", class_name(builder->cls));
    }
}
