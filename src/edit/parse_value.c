#include "edit/parse_value.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/utf8.h"
#include "edit/infer_type.h"
#include "edit/list_items.h"
#include "ifc/global_id.h"
#include "model/decoded_value.h"
#include "schema/value_ranges.h"
#include "step/lex/string_codec.h"

enum { SHOWN_SIZE = 60 }; // characters of a bad value that an error quotes

bool reject_input(struct value_parser *parser, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    parser->error = arena_copy(parser->arena, span_of(text));
    return false;
}

bool reject_unexpected(struct value_parser *parser, const char *allowed, span text) {
    span rest = text;
    uint32_t character;
    for (size_t i = 0; i < SHOWN_SIZE && rest.len; i++)
        utf8_next(&rest, &character);
    struct buf shown = {parser->arena};
    buf_printable(&shown, (span){text.at, text.len - rest.len});
    return reject_input(parser, "takes %s, not '%s%s'", allowed, buf_string(&shown),
                        rest.len ? "..." : "");
}

bool find_choice(struct value_parser *parser, span text, span_vec choices, size_t *index) {
    struct suggestion suggestion = {span_trim(text)};
    *index = choices.count;
    for (size_t i = choices.count; i-- > 0;)
        if (span_equal(choices.at[i], suggestion.typed) ||
            (*index == choices.count && span_equal_nocase(choices.at[i], suggestion.typed)))
            *index = i;
    if (*index < choices.count)
        return true;
    struct buf allowed = {parser->arena};
    for (size_t i = 0; i < choices.count; i++) {
        suggest(&suggestion, choices.at[i]);
        buf_text(&allowed, !i ? "" : i + 1 < choices.count ? ", " : " or ");
        buf_printable(&allowed, choices.at[i]);
    }
    reject_unexpected(parser, buf_string(&allowed), text);
    return suggestion.best.len && reject_input(parser, "%.*s; did you mean %.*s?",
                                               SPAN_ARG(parser->error), SPAN_ARG(suggestion.best));
}

// An enumeration, a boolean or a logical.
static bool encode_enumeration(struct value_parser *parser, const struct user_value *input,
                               type_id type, struct buf *buf) {
    static const char *const logicals[] = {"TRUE", "FALSE", "UNKNOWN"};
    const struct schema *schema = parser->model->schema;
    struct type info = schema_type(schema, type);
    bool is_enum = info.kind == TYPE_ENUM;
    size_t count = is_enum ? info.count : COUNT_OF(logicals) - (info.kind == TYPE_BOOLEAN), index;
    span_vec items = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(parser->arena, &items, span_of(is_enum ? schema_item(schema, type, i) : logicals[i]));
    span text = is_enum ? span_trim(input->text) : user_value_normalised(input);
    if (text.len > 2 && span_starts(text, ".") && span_ends(text, "."))
        text = (span){text.at + 1, text.len - 2};
    if (!find_choice(parser, text, items, &index) || index >= items.count)
        return false;
    buf_char(buf, '.');
    buf_add(buf, (span){items.at[index].at, is_enum ? items.at[index].len : 1});
    buf_char(buf, '.');
    return true;
}

// Whether text starts as a spreadsheet writes a date: 16.03.24 or 3/16/2024.
static bool is_local_date(span text) {
    size_t marks = 0, at = 0;
    for (; at < text.len && text.at[at] != ' '; at++) {
        if (text.at[at] == '.' || text.at[at] == '/')
            marks++;
        else if (!ascii_digit(text.at[at]))
            return false;
    }
    return marks == 2 && at >= strlen("1/2/25");
}

static bool encode_string(struct value_parser *parser, span text, type_id type, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    struct type info = schema_type(schema, schema_underlying(schema, type));
    const char *name = schema_type(schema, type).name;
    // Before IFC4 the schema has no limit for these two, though the standard's text gives one.
    bool is_label = strcmp(name, "IfcLabel") == 0 || strcmp(name, "IfcIdentifier") == 0;
    size_t limit = is_label ? LABEL_SIZE : info.max, count = utf8_length(text);
    if (!utf8_valid(text) || memchr(text.at, 0, text.len))
        return reject_unexpected(parser, "UTF-8 text", text);
    if (strcmp(name, "IfcGloballyUniqueId") == 0 && global_id_problem(text))
        return reject_unexpected(parser, "22 of the characters 0-9 A-Z a-z _ $, the first 0 to 3",
                                 text);
    if ((strcmp(name, "IfcDate") == 0 || strcmp(name, "IfcDateTime") == 0) && is_local_date(text))
        return reject_unexpected(parser, "a date in the form YYYY-MM-DD", text);
    if (limit && limit != UNBOUNDED && count > limit)
        return reject_input(parser, "takes at most %zu characters, not %zu", limit, count);
    string_encode(buf, text);
    return true;
}

static bool convert_unit(struct value_parser *parser, const struct user_value *input,
                         struct unit from, struct unit to, double *number) {
    struct unit_symbol symbol;
    double bare;
    if (!to.measure)
        return input->from_model ||
               (from.scale == 1 && parse_decimal(user_value_normalised(input), &bare)) ||
               reject_unexpected(parser, "a number without a unit", input->text);
    if (!symbol_parse(span_of(measure_symbol(from.measure)), &symbol) ||
        !symbol_fits(&symbol, to.measure))
        return reject_input(parser, "takes a unit that converts to %s, not to %s",
                            measure_symbol(to.measure), measure_symbol(from.measure));
    if (from.scale == to.scale && from.offset == to.offset)
        return true;
    // Round off the floating-point noise of the conversion. Subtracting an offset, as from kelvin
    // to Celsius, loses more digits.
    double si = unit_to_si(from, *number), exact = unit_from_si(to, si);
    struct buf rounded = {parser->arena};
    buf_decimal(&rounded, exact, to.offset != 0 ? CONVERTED_DIGITS - 3 : CONVERTED_DIGITS);
    return (isfinite(exact) && parse_decimal(buf_span(&rounded), number)) ||
           reject_unexpected(parser, "a smaller number", input->text);
}

static bool encode_number(struct value_parser *parser, const struct user_value *input, type_id type,
                          rec own_unit, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    bool integer = schema_type(schema, schema_underlying(schema, type)).kind == TYPE_INTEGER;
    double number;
    struct unit unit;
    if (input->ambiguous)
        return reject_input(
            parser,
            "cannot tell whether '%.*s' has decimals or thousands: write it without "
            "grouping, and give --decimal point or --decimal comma",
            SPAN_ARG(input->text));
    if (!user_value_number(input, &number, &unit))
        return reject_unexpected(parser, integer ? "a whole number" : "a number", input->text);
    measure_id measure = measure_of_attribute(schema, type);
    if (unit.measure &&
        !convert_unit(parser, input, unit, unit_of(parser->model, parser->units, measure, own_unit),
                      &number))
        return false;
    const struct value_range *range = value_range_of(schema, type);
    if (range && !value_range_allows(range, number))
        return reject_unexpected(parser, range->description, input->text);
    if (!integer)
        real_encode(buf, number);
    else if (number == floor(number) && fabs(number) < 1e15)
        buf_format(buf, "%lld", (long long)number);
    else if (!unit.measure && text_is_integer(user_value_normalised(input)))
        buf_add(buf, user_value_normalised(input));
    else
        return reject_unexpected(parser, "a whole number", input->text);
    return true;
}

static bool encode_single(struct value_parser *parser, const struct user_value *input, type_id type,
                          rec unit, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    type_id underlying = schema_underlying(schema, type);
    switch (schema_type(schema, underlying).kind) {
    case TYPE_STRING:
        return encode_string(parser, input->text, type, buf);
    case TYPE_INTEGER:
    case TYPE_REAL:
    case TYPE_NUMBER:
        return encode_number(parser, input, type, unit, buf);
    case TYPE_BOOLEAN:
    case TYPE_LOGICAL:
    case TYPE_ENUM:
        return encode_enumeration(parser, input, underlying, buf);
    default:
        return reject_input(parser,
                            "cannot be set: its type is not text, a number or an enumeration");
    }
}

// One value, or a list of them if the type is a LIST, a SET or an ARRAY.
static bool encode_value(struct value_parser *parser, const struct user_value *input, type_id type,
                         value old, rec unit, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    struct type list = schema_type(schema, schema_underlying(schema, type));
    if (list.kind < TYPE_LIST)
        return encode_single(parser, input, type, unit, buf);
    user_value_vec items;
    if (!split_items(parser, input, old, NO_VALUE, &items))
        return false;
    EACH (const struct user_value, item, items) {
        buf_char(buf, item > items.at ? ',' : '(');
        if (!encode_single(parser, item, list.of, unit, buf))
            return false;
    }
    buf_char(buf, ')');
    if (items.count < list.min)
        return reject_input(parser, "takes at least %u values, joined by ', '", list.min);
    return list.max == UNBOUNDED || items.count <= list.max ||
           reject_input(parser, "takes at most %u values", list.max);
}

bool encode_typed(struct value_parser *parser, const struct user_value *input, type_id type,
                  rec unit, struct buf *buf) {
    for (const char *c = schema_type(parser->model->schema, type).name; *c; c++)
        buf_char(buf, ascii_upper(*c));
    buf_char(buf, '(');
    bool ok = encode_value(parser, input, type, NO_VALUE, unit, buf);
    buf_char(buf, ')');
    return ok;
}

bool encode_attribute(struct value_parser *parser, const struct user_value *input,
                      const struct attribute *attribute, value old, rec unit, value *new_value) {
    const struct schema *schema = parser->model->schema;
    uint64_t id;
    if (attribute->derived)
        return reject_input(parser, "cannot be set: it is derived");
    if (next_ref(&(span){old.at, old.len}, &id))
        return reject_input(parser, "cannot be set: it refers to another record");
    *new_value = SPAN("$");
    if (input->unset)
        return attribute->optional || reject_input(parser, "must have a value, and cannot be NULL");
    struct buf buf = {parser->arena};
    struct value_word keyword = value_word(old);
    type_id type =
        value_kind(old) == VALUE_TYPED ? schema_find_type(schema, WORD_SPAN(keyword)) : 0;
    if (!type && attribute->type == schema_find_type(schema, SPAN("IfcValue")))
        type = infer_type(schema, input, NO_SPAN);
    bool typed = type && schema_type(schema, attribute->type).kind == TYPE_SELECT;
    bool ok = typed ? encode_typed(parser, input, type, unit, &buf)
                    : encode_value(parser, input, attribute->type, old, unit, &buf);
    *new_value = buf_span(&buf);
    return ok;
}
