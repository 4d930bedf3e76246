#include "query/compare.h"

#include <math.h>

#include "base/number.h"
#include "ifc/global_id.h"
#include "query/plan.h"

// Longer ones first.
static const struct spelt_operator {
    const char *text;
    enum operator_kind op;
    bool negated;
} operators[] = {
    {"!*=", OP_CONTAINS, true}, {"!=", OP_EQUAL, true}, {"*=", OP_CONTAINS}, {">=", OP_AT_LEAST},
    {"<=", OP_AT_MOST},         {"=", OP_EQUAL},        {">", OP_ABOVE},     {"<", OP_BELOW},
};

static const struct spelt_operator *take_operator(struct cursor *cursor) {
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        // Space may follow the mark of negation.
        struct cursor ahead = *cursor;
        if ((!operators[i].negated || cursor_take(&ahead, "!")) &&
            cursor_take(&ahead, operators[i].text + operators[i].negated)) {
            *cursor = ahead;
            return &operators[i];
        }
    }
    return NULL;
}

bool at_operator(struct cursor *cursor) {
    struct cursor ahead = *cursor;
    return take_operator(&ahead) != NULL;
}

#define VALUE_STOPS " \t\n\r\f\v,=<>*!+"

// A plus belongs to a bare value, unless what follows it looks like the start of a group.
static span take_bare(struct cursor *cursor) {
    const char *start = cursor->at;
    for (cursor_until(cursor, VALUE_STOPS); *cursor->at == '+';) {
        struct cursor ahead = *cursor;
        ahead.at++;
        span word = cursor_until(&ahead, VALUE_STOPS);
        if (!word.len || word.at[0] == '#' || at_operator(&ahead) || looks_like_global_id(word) ||
            class_find(word) || is_short_name(word))
            break;
        *cursor = ahead;
    }
    return span_between(start, cursor->at);
}

static bool set_unit(struct cursor *cursor, struct comparison *comparison, double number,
                     span text) {
    struct symbol symbol;
    if (!symbol_parse(text, &symbol))
        return false;
    bool *fits = NEW_ARRAY(&cursor->owner->arena, bool, MEASURE_LIMIT);
    for (size_t measure = 1; fits && measure < measure_count(); measure++)
        fits[measure] = symbol_fits(&symbol, (measure_id)measure);
    comparison->fits = fits;
    comparison->number = number * symbol.scale + symbol.offset;
    return comparison->is_number = true;
}

// What starts with a number may be one with a unit, or mere text, as the tag 12B is.
static bool parse_bare(struct cursor *cursor, struct comparison *comparison) {
    span text = comparison->text = take_bare(cursor);
    if (!text.len)
        return cursor_fail(cursor, cursor->at, "expected a value; an empty text is \"\"");
    comparison->is_null = span_is(text, "NULL");
    const char *dot = memchr(text.at, '.', text.len);
    double number;
    size_t digits = scan_decimal(text, &number);
    span unit = span_between(text.at + digits, span_end(text));
    struct cursor ahead = *cursor;
    if (digits && !unit.len) {
        cursor_peek(&ahead);
        if (set_unit(cursor, comparison, number, cursor_until(&ahead, VALUE_STOPS)))
            *cursor = ahead;
        return true;
    }
    if (digits && set_unit(cursor, comparison, number, unit))
        return true;
    if (digits && !memchr(unit.at, '.', unit.len) && (dot || comparison->op > OP_CONTAINS))
        return cursor_fail(cursor, unit.at, "unknown unit %.*s%s", SPAN_ARG(unit),
                           did_you_mean(&cursor->owner->arena, symbol_nearest(unit)));
    return !dot || cursor_fail(cursor, dot, "a text with a dot needs double quotes");
}

static bool parse_value(struct cursor *cursor, struct comparison *comparison) {
    char first = cursor_peek(cursor);
    if (first == '"')
        return cursor_quoted(cursor, &comparison->text);
    if (first == '\'')
        return cursor_fail(cursor, cursor->at, "text goes in double quotes, not single ones");
    if (first != '/')
        return parse_bare(cursor, comparison);
    return cursor_pattern(cursor, &comparison->text) &&
           (comparison->pattern =
                cursor_compile(cursor, comparison->text, comparison->op != OP_CONTAINS));
}

bool comparison_parse(struct cursor *cursor, struct comparison *comparison) {
    const struct spelt_operator *spelt = take_operator(cursor);
    if (!spelt)
        return cursor_fail(cursor, cursor->at, "expected an operator: = != > >= < <= *= !*=");
    *comparison = (struct comparison){spelt->op, spelt->negated};
    if (cursor_peek(cursor) == '=')
        return cursor_fail(cursor, cursor->at, "one = is enough");
    const char *start = cursor->at;
    if (!parse_value(cursor, comparison))
        return false;
    if (comparison->op > OP_CONTAINS && (comparison->is_null || comparison->pattern))
        return cursor_fail(cursor, start, "%s needs a number", spelt->text);
    if (comparison->fits)
        return true;
    comparison->is_number = parse_decimal(comparison->text, &comparison->number);
    bool is_true = span_is_nocase(comparison->text, "TRUE");
    if (is_true || span_is_nocase(comparison->text, "FALSE")) {
        comparison->is_boolean = true;
        comparison->number = is_true;
    }
    return true;
}

static bool text_holds(const struct comparison *comparison, struct matcher *matcher, span text) {
    span wanted = comparison->text;
    if (comparison->pattern)
        return pattern_matches(comparison->pattern, matcher, text);
    if (comparison->op == OP_CONTAINS)
        return !wanted.len || (text.len && memmem(text.at, text.len, wanted.at, wanted.len));
    return span_equal(text, wanted);
}

static bool number_holds(const struct comparison *comparison, const struct datum *datum) {
    double number = datum->number, wanted = comparison->number;
    if (!comparison->is_number || (comparison->fits && !comparison->fits[datum->unit.measure]))
        return false;
    // Two conversions round differently, and 50 mm has to equal 0.05 m.
    if (comparison->fits) {
        number = unit_to_si(datum->unit, number);
        number = fabs(number - wanted) <= 1e-9 * fabs(wanted) ? wanted : number;
    }
    switch (comparison->op) {
    case OP_BELOW:
        return number < wanted;
    case OP_AT_MOST:
        return number <= wanted;
    case OP_ABOVE:
        return number > wanted;
    case OP_AT_LEAST:
        return number >= wanted;
    default:
        return number == wanted;
    }
}

static bool record_holds(const struct comparison *comparison, const struct model *model,
                         struct matcher *matcher, struct arena *scratch, rec r) {
    static const attr_id others[] = {A_Category, A_Identification, A_ItemReference};
    value name = record_name(model, r);
    if (name.len && text_holds(comparison, matcher, model_decode(model, scratch, name)))
        return true;
    for (size_t i = 0; i < COUNT_OF(others) && !model_is_a(model, r, IfcRoot); i++) {
        value other = model_attr(model, r, others[i]);
        if (value_kind(other) == VALUE_STRING &&
            text_holds(comparison, matcher, model_decode(model, scratch, other)))
            return true;
    }
    span text = comparison->text;
    uint64_t id;
    if (comparison->pattern || !text.len)
        return false;
    if (text.at[0] == '#' && parse_unsigned((span){text.at + 1, text.len - 1}, &id))
        return model_find(model, id) == r;
    return text.len == GLOBAL_ID_SIZE &&
           span_equal(model_text(model, scratch, r, A_GlobalId), text);
}

bool comparison_holds(const struct comparison *comparison, const struct model *model,
                      struct matcher *matcher, struct arena *scratch, const struct datum *datum) {
    if (datum->kind == DATUM_RECORD)
        return record_holds(comparison, model, matcher, scratch, datum->r);
    if (datum->kind == DATUM_TEXT)
        return text_holds(comparison, matcher, datum->text);
    if (comparison->pattern) {
        struct buf text = {scratch};
        datum_format(&text, model, datum, false);
        return text_holds(comparison, matcher, buf_span(&text));
    }
    if (datum->kind == DATUM_BOOLEAN && comparison->is_boolean)
        return datum->number == comparison->number;
    return number_holds(comparison, datum);
}
