#include "query/value_hints.h"

#include "base/number.h"
#include "base/suggest.h"
#include "base/utf8.h"

void warn_of_doubtful_comparison(struct diag *diag, const struct facet *facet,
                                 const struct near_misses *misses) {
    struct arena scratch = {diag};
    struct buf text = {&scratch};
    if (misses->sized_text) {
        buf_printable(&text, facet->text);
        buf_text(&text, ": text is not compared by size, so it matches only if equal; use a "
                        "pattern, as in ");
        buf_printable(&text, facet->path->text);
        buf_text(&text, "=/regex/");
    } else if (facet->comparison.negated && !misses->found_value &&
               misses->nearness == OTHER_CASE) {
        buf_printable(&text, facet->text);
        buf_text(&text, " leaves nothing out; did you mean ");
        buf_query_value(&text, misses->nearest);
        buf_char(&text, '?');
    }
    if (text.count)
        warn_at(diag, 0, "%s", buf_string(&text));
    arena_free(&scratch);
}

typedef VEC(span) span_vec;

// Empty if there were too many to keep them all.
static span_vec sorted_texts(struct arena *arena, const struct near_misses *misses) {
    span_vec texts = {0};
    for (size_t i = 0; !misses->many_texts && i < misses->texts.texts.count; i++)
        PUSH(arena, &texts, misses->texts.texts.at[i]);
    SORT(&texts, compare_spans);
    return texts;
}

static bool has_digit(span text) {
    for (size_t i = 0; i < text.len; i++)
        if (ascii_digit(text.at[i]))
            return true;
    return false;
}

// Among few texts, a name with several typos can be found too.
static span nearest_text(const struct facet_comparison *comparison,
                         const struct near_misses *misses, span_vec texts) {
    struct suggestion nearest = {comparison->text};
    if (misses->nearness != FAR || comparison->pattern || has_digit(comparison->text) ||
        comparison->text.len < 3)
        return misses->nearest;
    EACH (const span, text, texts)
        suggest(&nearest, *text);
    return nearest.best;
}

static void add_nearest(struct buf *hint, const struct facet *facet, span nearest,
                        enum nearness nearness) {
    bool contains = nearness == CONTAINS_IT;
    buf_text(hint, "; did you mean ");
    buf_query_value(hint, nearest);
    buf_char(hint, '?');
    if (nearness == SAME_LONG_NAME)
        buf_text(hint, " You gave its LongName");
    else if (contains && facet->comparison.op == OP_EQUAL)
        buf_text(hint, " *= matches a part of a text");
    else if (contains)
        buf_text(hint, " *=/(?i)regex/ ignores letter case");
}

static void add_texts(struct buf *hint, span_vec texts) {
    enum { MOST_LISTED = 6 };
    buf_text(hint, texts.count == 1 ? "; the only value is " : "; the values are ");
    for (size_t i = 0; i < size_min(texts.count, MOST_LISTED); i++) {
        buf_text(hint, i ? ", " : "");
        buf_query_value(hint, texts.at[i]);
    }
    if (texts.count > MOST_LISTED)
        buf_format(hint, " and %zu more", texts.count - MOST_LISTED);
}

static void add_numbers(struct buf *hint, const struct facet_comparison *comparison,
                        const struct near_misses *misses) {
    if (comparison->unit_fits && !misses->had_fitting_unit) {
        buf_text(hint, misses->had_measure
                           ? "; the numbers measure something else, and table --si shows their unit"
                           : "; the numbers have no unit in the file, so leave it out");
        return;
    }
    bool differ = misses->lowest != misses->highest;
    buf_text(hint, differ ? "; the numbers go from " : "; the only number is ");
    buf_decimal(hint, number_without_noise(misses->lowest, NO_MEASURE), CONVERTED_DIGITS);
    if (differ) {
        buf_text(hint, " to ");
        buf_decimal(hint, number_without_noise(misses->highest, NO_MEASURE), CONVERTED_DIGITS);
    }
    if (misses->had_measure)
        buf_text(hint, comparison->unit_fits ? ", in the file's unit"
                                             : ", in the file's unit; a value may name its own");
}

// Values that other programs give a meaning to. NULL for any other.
static const char *misread_value(const struct facet_comparison *comparison) {
    span text = comparison->text;
    if (comparison->pattern || comparison->op != OP_EQUAL)
        return NULL;
    if (!text.len || span_is_nocase(text, "null"))
        return "; for no value, write NULL, in capitals and without quotes";
    if (span_starts(text, "*") || span_ends(text, "*") ||
        (span_starts(text, "%") && span_ends(text, "%")))
        return "; a text has no wildcards; use *= for \"contains\", or a /regular expression/";
    return NULL;
}

// Facets that are narrower than people take them for.
static const char *other_facet(span name) {
    if (span_is(name, "zone"))
        return "; space.zone is the zone of an element's space";
    if (span_is(name, "classification"))
        return "; classification.ReferencedSource is the level above";
    return span_is(name, "material") ? "; material.Name is the name of a layer set" : "";
}

void warn_of_unmatched_value(struct diag *diag, const struct facet *facet,
                             const struct near_misses *misses, bool is_room_name) {
    const struct facet_comparison *comparison = &facet->comparison;
    struct arena scratch = {diag};
    struct buf hint = {&scratch};
    span_vec texts = sorted_texts(&scratch, misses);
    span nearest = nearest_text(comparison, misses, texts);
    buf_text(&hint, "nothing has ");
    buf_printable(&hint, facet->text);
    if (misses->found_value) {
        buf_text(&hint, " among the records tested; that facet alone shows what has it");
    } else if (nearest.len) {
        add_nearest(&hint, facet, nearest, misses->nearness);
    } else if (misses->matches_in_any_case) {
        buf_text(&hint, "; did you mean /(?i)");
        buf_printable(&hint, comparison->text);
        buf_text(&hint, "/, which ignores letter case?");
    } else if (misread_value(comparison)) {
        buf_text(&hint, misread_value(comparison));
    } else {
        if (!misses->had_value)
            buf_text(
                &hint,
                "; no record that was tested has any value there; stats shows what the file has");
        else if (misses->had_number)
            add_numbers(&hint, comparison, misses);
        else if (texts.count)
            add_texts(&hint, texts);
        else
            buf_text(&hint, "; table --group-by lists the values");
        buf_text(&hint, is_room_name ? "; a room's name is often its LongName"
                                     : other_facet(facet->path->text));
    }
    if (comparison->pattern && comparison->op == OP_EQUAL && misses->had_value &&
        !misses->found_value && !misses->matches_in_any_case)
        buf_text(&hint, "; after =, a pattern must match from the start, and after *= anywhere");
    warn_at(diag, 0, "%s", buf_string(&hint));
    arena_free(&scratch);
}
