#include "edit/user_value.h"

#include <math.h>

#include "base/number.h"
#include "base/utf8.h"

enum { LONGEST_INTEGER = 18 }; // digits, so that it fits in 64 bits

span user_value_normalised(const struct user_value *input) {
    return span_trim(input->normalised.len ? input->normalised : input->text);
}

bool user_value_next(const struct user_value *input, span *rest, struct user_value *item) {
    if (!rest->at)
        return false;
    const char *comma = memmem(rest->at, rest->len, ", ", 2);
    *item = *input;
    item->text = comma ? span_between(rest->at, comma) : *rest;
    *rest = comma ? span_between(comma + 2, span_end(*rest)) : (span){0};
    return true;
}

bool unit_of_symbol(span text, struct unit *unit) {
    struct unit_symbol symbol;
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

bool user_value_number(const struct user_value *input, double *number, struct unit *unit) {
    span text = user_value_normalised(input);
    size_t len = scan_decimal(text, number);
    span symbol = span_trim((span){text.at + len, text.len - len});
    *unit = input->unit;
    return len && isfinite(*number) && (!symbol.len || unit_of_symbol(symbol, unit));
}

measure_id user_value_measure(const struct user_value *input) {
    double number;
    struct unit unit;
    return user_value_number(input, &number, &unit) ? unit.measure : (measure_id)NO_MEASURE;
}

bool text_is_integer(span text) {
    size_t sign = span_starts(text, "-");
    uint64_t digits;
    return text.len - sign <= LONGEST_INTEGER &&
           parse_unsigned((span){text.at + sign, text.len - sign}, &digits);
}

type_id value_type_named(const struct schema *schema, span name) {
    type_id any = schema_find_type(schema, SPAN("IfcValue")), type = schema_find_type(schema, name);
    for (size_t i = 0, count = schema_type(schema, any).count; type && i < count; i++)
        if (schema_choice(schema, any, i) == type)
            return type;
    return NO_TYPE;
}

// The type for a measure that has no WHERE rule to restrict it. That is the one with the shortest
// name: IfcLengthMeasure, not IfcPositiveLengthMeasure.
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

// False for 007, +44 and 12E4, which are more likely codes than numbers.
static bool looks_like_number(span text) {
    double number;
    size_t sign = span_starts(text, "-");
    return parse_decimal(text, &number) && ascii_digit(text.at[sign]) &&
           !(text.at[sign] == '0' && text.len > sign + 1 && ascii_digit(text.at[sign + 1])) &&
           (text_is_integer(text) || memchr(text.at, '.', text.len) ||
            memchr(text.at + 1, '-', text.len - 1));
}

type_id infer_type(const struct schema *schema, const struct user_value *input) {
    span text = input->normalised.len ? input->normalised : input->text;
    const char *name = utf8_length(input->text) > LABEL_SIZE ? "IfcText" : "IfcLabel";
    if (!input->force_text && (span_is_nocase(text, "TRUE") || span_is_nocase(text, "FALSE")))
        name = "IfcBoolean";
    else if (!input->force_text && input->unit.measure && user_value_measure(input))
        name = type_of_measure(schema, user_value_measure(input));
    else if (!input->force_text && looks_like_number(text))
        name = text_is_integer(text) ? "IfcInteger" : "IfcReal";
    return schema_find_type(schema, span_of(name));
}
