#include "query/compare.h"

#include <math.h>

#include "base/number.h"
#include "ifc/classify.h"
#include "ifc/global_id.h"
#include "query/plan.h"

// Longer ones first, so that >= is not read as >.
static const struct operator_spelling {
    const char *text;
    enum comparison_operator op;
    bool negated;
} operators[] = {
    {"!*=", OP_CONTAINS, true}, {"!=", OP_EQUAL, true}, {"*=", OP_CONTAINS}, {">=", OP_AT_LEAST},
    {"<=", OP_AT_MOST},         {"=", OP_EQUAL},        {">", OP_ABOVE},     {"<", OP_BELOW},
};

static const struct operator_spelling *take_operator(struct query_lexer *lexer) {
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        // A space may follow the !, as in `! =`.
        struct query_lexer ahead = *lexer;
        if ((!operators[i].negated || lexer_take(&ahead, "!")) &&
            lexer_take(&ahead, operators[i].text + operators[i].negated)) {
            *lexer = ahead;
            return &operators[i];
        }
    }
    return NULL;
}

bool at_operator(struct query_lexer *lexer) {
    struct query_lexer ahead = *lexer;
    return take_operator(&ahead) != NULL;
}

#define VALUE_STOPS " \t\n\r\f\v,=<>*!+"

// A + is part of a bare value, as in Tag=A+B, unless a new group seems to follow: Tag=A+IfcPump.
static span take_bare(struct query_lexer *lexer) {
    const char *start = lexer->at;
    for (lexer_read_until(lexer, VALUE_STOPS); *lexer->at == '+';) {
        struct query_lexer ahead = *lexer;
        ahead.at++;
        span word = lexer_read_until(&ahead, VALUE_STOPS);
        if (!word.len || word.at[0] == '#' || at_operator(&ahead) || looks_like_global_id(word) ||
            class_find(word) || is_short_name(word))
            break;
        *lexer = ahead;
    }
    return span_between(start, lexer->at);
}

static bool set_unit(struct query_lexer *lexer, struct facet_comparison *comparison, double number,
                     span text) {
    struct unit_symbol symbol;
    if (!symbol_parse(text, &symbol))
        return false;
    bool *fits = NEW_ARRAY(&lexer->owner->arena, bool, MEASURE_LIMIT);
    for (size_t measure = 1; fits && measure < measure_count(); measure++)
        fits[measure] = symbol_fits(&symbol, (measure_id)measure);
    comparison->unit_fits = fits;
    comparison->number = number * symbol.scale + symbol.offset;
    return comparison->is_number = true;
}

// A value that starts with digits may be a number with a unit, as 12mm, or plain text, as 12B.
static bool parse_bare(struct query_lexer *lexer, struct facet_comparison *comparison) {
    span text = comparison->text = take_bare(lexer);
    if (!text.len)
        return lexer_fail(lexer, lexer->at, "expected a value; an empty text is \"\"");
    comparison->is_null = span_is(text, "NULL");
    const char *dot = memchr(text.at, '.', text.len);
    double number;
    size_t digits = scan_decimal(text, &number);
    span unit = span_between(text.at + digits, span_end(text));
    struct query_lexer ahead = *lexer;
    if (digits && !unit.len) {
        lexer_peek(&ahead);
        if (set_unit(lexer, comparison, number, lexer_read_until(&ahead, VALUE_STOPS)))
            *lexer = ahead;
        return true;
    }
    if (digits && set_unit(lexer, comparison, number, unit))
        return true;
    if (digits && !memchr(unit.at, '.', unit.len) && (dot || compares_sizes(comparison)))
        return lexer_fail(lexer, unit.at, "unknown unit %.*s%s", SPAN_ARG(unit),
                          did_you_mean(&lexer->owner->arena, symbol_nearest(unit)));
    return !dot || lexer_fail(lexer, dot, "a text with a dot needs double quotes");
}

static bool parse_value(struct query_lexer *lexer, struct facet_comparison *comparison) {
    char first = lexer_peek(lexer);
    if (first == '"')
        return lexer_read_quoted(lexer, &comparison->text);
    if (first == '\'')
        return lexer_fail(lexer, lexer->at, "text goes in double quotes, not single ones");
    if (first != '/')
        return parse_bare(lexer, comparison);
    return lexer_read_regex(lexer, &comparison->text) &&
           (comparison->pattern =
                lexer_compile_regex(lexer, comparison->text, comparison->op != OP_CONTAINS));
}

bool comparison_parse(struct query_lexer *lexer, struct facet_comparison *comparison) {
    const struct operator_spelling *spelling = take_operator(lexer);
    if (!spelling)
        return lexer_fail(lexer, lexer->at, "expected an operator: = != > >= < <= *= !*=");
    *comparison = (struct facet_comparison){spelling->op, spelling->negated};
    if (lexer_peek(lexer) == '=')
        return lexer_fail(lexer, lexer->at, "one = is enough");
    const char *start = lexer->at;
    if (!parse_value(lexer, comparison))
        return false;
    if (compares_sizes(comparison) && (comparison->is_null || comparison->pattern))
        return lexer_fail(lexer, start, "%s needs a number", spelling->text);
    if (comparison->unit_fits)
        return true;
    comparison->is_number = parse_decimal(comparison->text, &comparison->number);
    bool is_true = span_is_nocase(comparison->text, "TRUE");
    if (is_true || span_is_nocase(comparison->text, "FALSE")) {
        comparison->is_boolean = true;
        comparison->number = is_true;
    }
    return true;
}

static bool text_holds(const struct facet_comparison *comparison, struct matcher *matcher,
                       span text) {
    span wanted = comparison->text;
    if (comparison->pattern)
        return pattern_matches(comparison->pattern, matcher, text);
    if (comparison->op == OP_CONTAINS)
        return !wanted.len || (text.len && memmem(text.at, text.len, wanted.at, wanted.len));
    return span_equal(text, wanted);
}

static bool number_holds(const struct facet_comparison *comparison, const struct datum *datum) {
    double number = datum->number, wanted = comparison->number;
    if (!comparison->is_number ||
        (comparison->unit_fits && !comparison->unit_fits[datum->unit.measure]))
        return false;
    // Two conversions round differently, and 50 mm has to equal 0.05 m.
    if (comparison->unit_fits) {
        number = unit_to_si(datum->unit, number);
        number = fabs(number - wanted) <= 1e-9 * fabs(wanted) ? wanted : number;
    }
    // Nor does rounding noise count, so that a query finds what a row of --group-by counts.
    if (fabs(number - wanted) < 1e-4 && number_without_noise(number, datum->unit.measure) == wanted)
        number = wanted;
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

static bool record_holds(const struct facet_comparison *comparison, const struct model *model,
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

bool comparison_holds(const struct facet_comparison *comparison, const struct model *model,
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
