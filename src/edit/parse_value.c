#include "edit/parse_value.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/number.h"
#include "base/suggest.h"
#include "base/utf8.h"
#include "ifc/global_id.h"
#include "step/lex/string_codec.h"

enum { LABEL_SIZE = 255, SHOWN_SIZE = 60, SURE_DIGITS = 15, LONGEST_INTEGER = 18 };

bool complain(struct value_parser *parser, const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    parser->complaint = arena_copy(parser->arena, span_of(text));
    return false;
}

bool complain_of(struct value_parser *parser, const char *allowed, span text) {
    span rest = text;
    uint32_t character;
    for (size_t i = 0; i < SHOWN_SIZE && rest.len; i++)
        utf8_next(&rest, &character);
    struct buf shown = {parser->arena};
    buf_printable(&shown, (span){text.at, text.len - rest.len});
    return complain(parser, "takes %s, not '%s%s'", allowed, buf_string(&shown),
                    rest.len ? "..." : "");
}

static span plain_of(const struct user_value *given) {
    return span_trim(given->plain.len ? given->plain : given->text);
}

bool encode_choice(struct value_parser *parser, span text, span_vec choices, size_t *index) {
    struct suggestion near = {span_trim(text)};
    *index = choices.count;
    for (size_t i = choices.count; i-- > 0;)
        if (span_equal(choices.at[i], near.typed) ||
            (*index == choices.count && span_equal_nocase(choices.at[i], near.typed)))
            *index = i;
    if (*index < choices.count)
        return true;
    struct buf allowed = {parser->arena};
    for (size_t i = 0; i < choices.count; i++) {
        suggest(&near, choices.at[i]);
        buf_text(&allowed, !i ? "" : i + 1 < choices.count ? ", " : " or ");
        buf_printable(&allowed, choices.at[i]);
    }
    complain_of(parser, buf_string(&allowed), text);
    return near.best.len && complain(parser, "%.*s; did you mean %.*s?",
                                     SPAN_ARG(parser->complaint), SPAN_ARG(near.best));
}

// An enumeration, a boolean or a logical.
static bool encode_item(struct value_parser *parser, const struct user_value *given, type_id type,
                        struct buf *buf) {
    static const char *const truths[] = {"TRUE", "FALSE", "UNKNOWN"};
    const struct schema *schema = parser->model->schema;
    struct type facts = schema_type(schema, type);
    bool is_enum = facts.kind == TYPE_ENUM;
    size_t count = is_enum ? facts.count : COUNT_OF(truths) - (facts.kind == TYPE_BOOLEAN), index;
    span_vec items = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(parser->arena, &items, span_of(is_enum ? schema_item(schema, type, i) : truths[i]));
    span text = is_enum ? span_trim(given->text) : plain_of(given);
    if (text.len > 2 && span_starts(text, ".") && span_ends(text, "."))
        text = (span){text.at + 1, text.len - 2};
    if (!encode_choice(parser, text, items, &index) || index >= items.count)
        return false;
    buf_char(buf, '.');
    buf_add(buf, (span){items.at[index].at, is_enum ? items.at[index].len : 1});
    buf_char(buf, '.');
    return true;
}

static bool encode_string(struct value_parser *parser, span text, type_id type, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    struct type facts = schema_type(schema, schema_underlying(schema, type));
    const char *name = schema_type(schema, type).name;
    // Before IFC4, only the standard's prose limits these two.
    bool is_label = strcmp(name, "IfcLabel") == 0 || strcmp(name, "IfcIdentifier") == 0;
    size_t most = is_label ? LABEL_SIZE : facts.max, count = utf8_length(text);
    if (!utf8_valid(text) || memchr(text.at, 0, text.len))
        return complain_of(parser, "UTF-8 text", text);
    if (strcmp(name, "IfcGloballyUniqueId") == 0 && global_id_problem(text))
        return complain_of(parser, "22 of the characters 0-9 A-Z a-z _ $, the first 0 to 3", text);
    if (most && most != UNBOUNDED && count > most)
        return complain(parser, "takes at most %zu characters, not %zu", most, count);
    string_encode(buf, text);
    return true;
}

bool unit_of_symbol(span text, struct unit *unit) {
    struct symbol symbol;
    if (!text.len || !symbol_parse(text, &symbol))
        return false;
    for (measure_id measure = NO_MEASURE + 1; measure < (measure_id)measure_count(); measure++) {
        if (*measure_symbol(measure) && symbol_fits(&symbol, measure)) {
            *unit = (struct unit){measure, symbol.scale, symbol.offset};
            return true;
        }
    }
    return false;
}

// A number, and its unit: the one after it, or else the one that it was given with.
static bool read_number(const struct user_value *given, double *number, struct unit *unit) {
    span text = plain_of(given);
    size_t len = scan_decimal(text, number);
    span symbol = span_trim((span){text.at + len, text.len - len});
    *unit = given->unit;
    return len && isfinite(*number) && (!symbol.len || unit_of_symbol(symbol, unit));
}

measure_id user_value_measure(const struct user_value *given) {
    double number;
    struct unit unit;
    return read_number(given, &number, &unit) ? unit.measure : (measure_id)NO_MEASURE;
}

static bool convert(struct value_parser *parser, const struct user_value *given, struct unit from,
                    struct unit to, double *number) {
    struct symbol symbol;
    double bare;
    if (!to.measure)
        return given->copied || (from.scale == 1 && parse_decimal(plain_of(given), &bare)) ||
               complain_of(parser, "a number without a unit", given->text);
    if (!symbol_parse(span_of(measure_symbol(from.measure)), &symbol) ||
        !symbol_fits(&symbol, to.measure))
        return complain(parser, "takes a number in a unit like %s, not like %s",
                        measure_symbol(to.measure), measure_symbol(from.measure));
    if (from.scale == to.scale && from.offset == to.offset)
        return true;
    // The last digits of a conversion are noise, and an offset can leave nothing else.
    double si = unit_to_si(from, *number), exact = unit_from_si(to, si);
    struct buf rounded = {parser->arena};
    buf_decimal(&rounded, exact, to.offset != 0 ? SURE_DIGITS - 3 : SURE_DIGITS);
    return (isfinite(exact) && parse_decimal(buf_span(&rounded), number)) ||
           complain_of(parser, "a smaller number", given->text);
}

// What the rules of the defined types allow.
static const struct range {
    const char *type;
    double low, high;
    bool above; // `low` itself is out
    const char *allowed;
} ranges[] = {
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
};

static bool is_integer(span text) {
    size_t sign = span_starts(text, "-");
    uint64_t digits;
    return text.len - sign <= LONGEST_INTEGER &&
           parse_unsigned((span){text.at + sign, text.len - sign}, &digits);
}

static bool encode_number(struct value_parser *parser, const struct user_value *given, type_id type,
                          rec own, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    bool whole = schema_type(schema, schema_underlying(schema, type)).kind == TYPE_INTEGER;
    double number;
    struct unit unit;
    if (given->ambiguous)
        return complain(parser,
                        "cannot tell whether '%.*s' has decimals or thousands: write it without "
                        "grouping, and give --decimal point or --decimal comma",
                        SPAN_ARG(given->text));
    if (!read_number(given, &number, &unit))
        return complain_of(parser, whole ? "a whole number" : "a number", given->text);
    measure_id measure = measure_of_attribute(schema, type);
    if (unit.measure &&
        !convert(parser, given, unit, unit_of(parser->model, parser->units, measure, own), &number))
        return false;
    for (const struct range *range = ranges; range < ranges + COUNT_OF(ranges); range++)
        if (strcmp(range->type, schema_type(schema, type).name) == 0 &&
            (number < range->low || number > range->high || (range->above && number == range->low)))
            return complain_of(parser, range->allowed, given->text);
    if (!whole)
        real_encode(buf, number);
    else if (number == floor(number) && fabs(number) < 1e15)
        buf_format(buf, "%lld", (long long)number);
    else if (!unit.measure && is_integer(plain_of(given)))
        buf_add(buf, plain_of(given));
    else
        return complain_of(parser, "a whole number", given->text);
    return true;
}

static bool encode_single(struct value_parser *parser, const struct user_value *given, type_id type,
                          rec unit, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    type_id underlying = schema_underlying(schema, type);
    switch (schema_type(schema, underlying).kind) {
    case TYPE_STRING:
        return encode_string(parser, given->text, type, buf);
    case TYPE_INTEGER:
    case TYPE_REAL:
    case TYPE_NUMBER:
        return encode_number(parser, given, type, unit, buf);
    case TYPE_BOOLEAN:
    case TYPE_LOGICAL:
    case TYPE_ENUM:
        return encode_item(parser, given, underlying, buf);
    default:
        return complain(parser, "cannot be set: it holds no text, number or enumeration");
    }
}

bool user_value_next(const struct user_value *given, span *rest, struct user_value *item) {
    if (!rest->at)
        return false;
    const char *cut = memmem(rest->at, rest->len, ", ", 2);
    *item = *given;
    item->text = cut ? span_between(rest->at, cut) : *rest;
    *rest = cut ? span_between(cut + 2, span_end(*rest)) : (span){0};
    return true;
}

static bool encode_value(struct value_parser *parser, const struct user_value *given, type_id type,
                         rec unit, struct buf *buf) {
    const struct schema *schema = parser->model->schema;
    struct type list = schema_type(schema, schema_underlying(schema, type));
    if (list.kind < TYPE_LIST)
        return encode_single(parser, given, type, unit, buf);
    size_t count = 0;
    struct user_value item;
    for (span rest = given->text; user_value_next(given, &rest, &item);) {
        buf_char(buf, count++ ? ',' : '(');
        if (!encode_single(parser, &item, list.of, unit, buf))
            return false;
    }
    buf_char(buf, ')');
    if (count < list.min)
        return complain(parser, "takes at least %u values, joined by ', '", list.min);
    return list.max == UNBOUNDED || count <= list.max ||
           complain(parser, "takes at most %u values", list.max);
}

bool encode_typed(struct value_parser *parser, const struct user_value *given, type_id type,
                  rec unit, struct buf *buf) {
    for (const char *c = schema_type(parser->model->schema, type).name; *c; c++)
        buf_char(buf, ascii_upper(*c));
    buf_char(buf, '(');
    bool spelt = encode_value(parser, given, type, unit, buf);
    buf_char(buf, ')');
    return spelt;
}

bool encode_attribute(struct value_parser *parser, const struct user_value *given,
                      const struct attribute *attribute, value old, rec unit, value *fresh) {
    const struct schema *schema = parser->model->schema;
    uint64_t id;
    if (attribute->derived)
        return complain(parser, "cannot be set: it is derived");
    if (next_ref(&(span){old.at, old.len}, &id))
        return complain(parser, "cannot be set: it refers to another record");
    *fresh = SPAN("$");
    if (given->unset)
        return attribute->optional || complain(parser, "must have a value, and cannot be NULL");
    struct buf buf = {parser->arena};
    struct word keyword = value_word(old);
    type_id type =
        value_kind(old) == VALUE_TYPED ? schema_find_type(schema, WORD_SPAN(keyword)) : 0;
    if (!type && attribute->type == schema_find_type(schema, SPAN("IfcValue")))
        type = infer_type(schema, given);
    bool typed = type && schema_type(schema, attribute->type).kind == TYPE_SELECT;
    bool spelt = typed ? encode_typed(parser, given, type, unit, &buf)
                       : encode_value(parser, given, attribute->type, unit, &buf);
    *fresh = buf_span(&buf);
    return spelt;
}

type_id value_type_named(const struct schema *schema, span name) {
    type_id any = schema_find_type(schema, SPAN("IfcValue")), type = schema_find_type(schema, name);
    for (size_t i = 0, count = schema_type(schema, any).count; type && i < count; i++)
        if (schema_choice(schema, any, i) == type)
            return type;
    return NO_TYPE;
}

// Of the types of one measure, the one with no rule has the shortest name.
static const char *type_of_measure(const struct schema *schema, measure_id measure) {
    type_id any = schema_find_type(schema, SPAN("IfcValue"));
    const char *best = NULL;
    for (size_t i = 0; i < schema_type(schema, any).count; i++) {
        const char *name = schema_type(schema, schema_choice(schema, any, i)).name;
        if (measure_of_type(span_of(name)) == measure && (!best || strlen(name) < strlen(best)))
            best = name;
    }
    return best ? best : "IfcReal";
}

// 007, +44 and 12E4 are more likely codes than numbers.
static bool looks_like_number(span text) {
    double number;
    size_t sign = span_starts(text, "-");
    return parse_decimal(text, &number) && ascii_digit(text.at[sign]) &&
           !(text.at[sign] == '0' && text.len > sign + 1 && ascii_digit(text.at[sign + 1])) &&
           (is_integer(text) || memchr(text.at, '.', text.len) ||
            memchr(text.at + 1, '-', text.len - 1));
}

type_id infer_type(const struct schema *schema, const struct user_value *given) {
    span text = given->plain.len ? given->plain : given->text;
    const char *name = utf8_length(given->text) > LABEL_SIZE ? "IfcText" : "IfcLabel";
    if (!given->is_text && (span_is_nocase(text, "TRUE") || span_is_nocase(text, "FALSE")))
        name = "IfcBoolean";
    else if (!given->is_text && given->unit.measure && user_value_measure(given))
        name = type_of_measure(schema, user_value_measure(given));
    else if (!given->is_text && looks_like_number(text))
        name = is_integer(text) ? "IfcInteger" : "IfcReal";
    return schema_find_type(schema, span_of(name));
}
