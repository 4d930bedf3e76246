#include "edit/infer_type.h"

#include "base/number.h"
#include "base/utf8.h"

static type_id named(const struct schema *schema, const char *name) {
    return schema_find_type(schema, span_of(name));
}

type_id value_type_named(const struct schema *schema, span name) {
    type_id any = named(schema, "IfcValue"), type = schema_find_type(schema, name);
    for (size_t i = 0, count = schema_type(schema, any).count; type && i < count; i++)
        if (schema_choice(schema, any, i) == type)
            return type;
    return NO_TYPE;
}

// Of the types of one measure, the unrestricted one has the shortest name.
type_id type_of_measure(const struct schema *schema, measure_id measure) {
    type_id any = named(schema, "IfcValue");
    const char *best = NULL;
    for (size_t i = 0; i < schema_type(schema, any).count; i++) {
        const char *name = schema_type(schema, schema_choice(schema, any, i)).name;
        if (measure_of_type(span_of(name)) == measure && (!best || strlen(name) < strlen(best)))
            best = name;
    }
    return named(schema, best ? best : "IfcReal");
}

bool is_text_type(const struct schema *schema, type_id type) {
    return schema_type(schema, schema_underlying(schema, type)).kind == TYPE_STRING;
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

// A number with one letter right after it, as 2A, 3F or 1d, is often a room, a storey or a circuit.
// Such a letter is a unit only in a property whose name says so.
static bool is_code_suffix(span suffix, span property_name) {
    static const struct {
        const char *letters, *word;
    } units[] = {{"mlVW", ""},    {"A", "Current"},    {"A", "Amp"},     {"KC", "Temp"},
                 {"N", "Force"},  {"gt", "Weight"},    {"gt", "Mass"},   {"L", "Volume"},
                 {"shd", "Time"}, {"shd", "Duration"}, {"L", "Capacity"}};
    if (!ascii_letter(suffix.at[0]) || (suffix.len > 1 && !ascii_digit(suffix.at[1])))
        return false;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (strchr(units[i].letters, suffix.at[0]) &&
            span_contains_nocase(property_name, span_of(units[i].word)))
            return false;
    return true;
}

// The measure of a number with a unit; NO_MEASURE for anything else.
static measure_id infer_measure(const struct user_value *input, span property_name) {
    measure_id measure = user_value_measure(input);
    if (!measure || input->unit.measure)
        return measure;
    double number;
    span text = user_value_normalised(input), digits = {text.at, scan_decimal(text, &number)};
    span suffix = span_between(span_end(digits), span_end(text));
    return looks_like_number(digits) && !is_code_suffix(suffix, property_name)
               ? measure
               : (measure_id)NO_MEASURE;
}

type_id infer_type(const struct schema *schema, const struct user_value *input,
                   span property_name) {
    span text = input->normalised.len ? input->normalised : input->text;
    if (input->data_type)
        return input->data_type;
    if (!input->force_text) {
        measure_id measure = infer_measure(input, property_name);
        if (measure)
            return type_of_measure(schema, measure);
        if (span_is_nocase(text, "TRUE") || span_is_nocase(text, "FALSE"))
            return named(schema, "IfcBoolean");
        if (looks_like_number(text))
            return named(schema, text_is_integer(text) ? "IfcInteger" : "IfcReal");
    }
    return named(schema, utf8_length(input->text) > LABEL_SIZE ? "IfcText" : "IfcLabel");
}

type_id common_type(const struct schema *schema, type_id a, type_id b) {
    if (!a || a == b)
        return b;
    type_id integer = named(schema, "IfcInteger"), real = named(schema, "IfcReal");
    type_id long_text = named(schema, "IfcText");
    if ((a == integer && b == real) || (a == real && b == integer))
        return real;
    return a == long_text || b == long_text ? long_text : named(schema, "IfcLabel");
}
