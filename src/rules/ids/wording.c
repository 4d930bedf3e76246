#include "rules/ids/wording.h"

#include "base/number.h"
#include "model/decoded_value.h"

// In bytes, and in items of a list.
enum { MAX_TEXT = 80, MAX_INSTRUCTIONS = 300, MAX_LISTED = 6 };

static void add_cut(struct buf *out, span text, size_t most) {
    size_t len = size_min(text.len, most);
    while (len && len < text.len && (text.at[len] & 0xC0) == 0x80) // inside a UTF-8 character
        len--;
    buf_add(out, (span){text.at, len});
    if (len < text.len)
        buf_text(out, "...");
}

void word_text(struct buf *out, span text) {
    add_cut(out, text, MAX_TEXT);
}

void word_quoted(struct buf *out, span text) {
    buf_char(out, '\'');
    word_text(out, text);
    buf_char(out, '\'');
}

void word_class(struct buf *out, const char *name) {
    buf_text(out, "an ");
    word_text(out, span_of(name));
}

static void word_unit(struct buf *out, measure_id measure) {
    if (measure) {
        buf_char(out, ' ');
        buf_text(out, measure_symbol(measure));
    }
}

// Starts an item of "a, b or c", where `last_joint` is " or ". False, after it has said how many
// are left out, once the list is long enough.
static bool start_item(struct buf *out, size_t index, size_t count, const char *last_joint) {
    if (index == count)
        return false;
    if (index == MAX_LISTED && count > MAX_LISTED + 1) {
        buf_format(out, "%s%zu others", last_joint, count - index);
        return false;
    }
    buf_text(out, !index ? "" : index + 1 == count ? last_joint : ", ");
    return true;
}

void word_values(struct buf *out, const struct ids_value *values, size_t count) {
    for (size_t i = 0; start_item(out, i, count, " and "); i++) {
        const struct ids_value *one = &values[i];
        if (one->kind == IDS_TEXT) {
            word_quoted(out, one->text);
        } else if (one->kind == IDS_BOOLEAN) {
            buf_text(out, one->number != 0 ? "true" : "false");
        } else if (one->kind == IDS_INTEGER || one->kind == IDS_REAL) {
            buf_decimal(out, one->number, one->converted ? CONVERTED_DIGITS : EXACT_DIGITS);
            word_unit(out, one->measure);
        } else {
            buf_add(out, one->text);
        }
    }
}

// Restrictions

// How the choices of a restriction are shown.
struct style {
    enum { AS_VALUES, AS_TEXTS, AS_NAMES, AS_CLASSES } as;
    measure_id measure;
};

static void word_choice(struct buf *out, span choice, struct style style) {
    double number;
    class_id cls = style.as == AS_CLASSES ? class_find(choice) : (class_id)NO_CLASS;
    bool is_number = style.as == AS_VALUES && parse_decimal(span_trim(choice), &number);
    bool is_boolean =
        style.as == AS_VALUES && (span_is(choice, "true") || span_is(choice, "false"));
    if (style.as == AS_NAMES || style.as == AS_CLASSES || is_number || is_boolean)
        word_text(out, cls ? span_of(class_name(cls)) : choice);
    else
        word_quoted(out, choice);
    if (is_number)
        word_unit(out, style.measure);
}

// Starts one of several conditions, of which the first began at `start`.
static void start_condition(struct buf *out, size_t start) {
    buf_text(out, out->count > start ? " and " : "");
}

static void word_bound(struct buf *out, const struct bound *bound, struct style style) {
    static const char *const words[2][2] = {{"at least ", "above "}, {"at most ", "below "}};
    buf_text(out, words[bound->is_upper][bound->exclusive]);
    word_text(out, bound->text);
    word_unit(out, style.measure);
}

static void word_sizes(struct buf *out, size_t start, const struct restriction *restriction) {
    size_t min = restriction->min_length, max = restriction->max_length;
    if (min || max != SIZE_MAX) {
        start_condition(out, start);
        if (max == SIZE_MAX)
            buf_format(out, "text of at least %zu character%s", min, plural(min));
        else if (!min || min == max)
            buf_format(out, "text of %s%zu character%s", min ? "" : "at most ", max, plural(max));
        else
            buf_format(out, "text of %zu to %zu characters", min, max);
    }
    const size_t limits[] = {restriction->max_digits, restriction->max_decimals};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (limits[i] == SIZE_MAX)
            continue;
        start_condition(out, start);
        buf_format(out, "a number of at most %zu %s%s", limits[i], i ? "decimal" : "digit",
                   plural(limits[i]));
    }
}

static void word_conditions(struct buf *out, const struct restriction *restriction,
                            struct style style) {
    size_t start = out->count;
    for (size_t i = 0; start_item(out, i, restriction->choices.texts.count, " or "); i++)
        word_choice(out, restriction->choices.texts.at[i], style);
    if (restriction->patterns.count) {
        start_condition(out, start);
        buf_text(out, style.as == AS_NAMES || style.as == AS_CLASSES ? "" : "text that matches ");
    }
    for (size_t i = 0; start_item(out, i, restriction->patterns.count, " or "); i++) {
        buf_char(out, '/');
        word_text(out, restriction->patterns.at[i].text);
        buf_char(out, '/');
    }
    for (size_t i = 0; i < size_min(restriction->bounds.count, MAX_LISTED); i++) {
        start_condition(out, start);
        word_bound(out, &restriction->bounds.at[i], style);
    }
    word_sizes(out, start, restriction);
    buf_text(out, out->count > start ? "" : "anything");
}

static void word_restriction(struct buf *out, const struct restriction *restriction,
                             struct style style) {
    for (size_t i = 0; restriction && i < MAX_LISTED; i++, restriction = restriction->or_else) {
        buf_text(out, i ? ", or " : "");
        word_conditions(out, restriction, style);
    }
}

void word_names(struct buf *out, const struct restriction *names) {
    bool is_several = names && names->choices.texts.count + names->patterns.count != 1;
    buf_text(out, !names ? "/.*/" : is_several ? "(" : "");
    word_restriction(out, names, (struct style){AS_NAMES});
    buf_text(out, is_several ? ")" : "");
}

// Facets. Each is a subject and a predicate, as "Tag" and "text of 6 characters".

static bool is_about_the_element(const struct ids_facet *facet) {
    return facet->kind == IDS_ENTITY || facet->kind == IDS_CLASSIFICATION ||
           facet->kind == IDS_PART_OF;
}

static void word_subject(struct buf *out, const struct ids_facet *facet) {
    if (is_about_the_element(facet)) {
        buf_text(out, "the element");
    } else if (facet->kind == IDS_MATERIAL) {
        buf_text(out, "the material");
    } else if (facet->kind == IDS_PROPERTY) {
        word_names(out, facet->set);
        buf_char(out, '.');
        word_names(out, facet->name);
    } else {
        word_names(out, facet->name);
    }
}

static void word_entity(struct buf *out, const struct ids_facet *facet) {
    if (facet->name && bits_count(facet->named) < CLASS_COUNT - 1) {
        buf_text(out, facet->name->choices.texts.count ? "an " : "a record of the class ");
        word_restriction(out, facet->name, (struct style){AS_CLASSES});
    } else {
        buf_text(out, "anything");
    }
    if (facet->value) {
        buf_text(out, " whose predefined type is ");
        word_restriction(out, facet->value, (struct style){AS_TEXTS});
    }
}

static void word_part_of(struct buf *out, const struct ids_facet *facet) {
    const char *joint = ", by ";
    buf_text(out, "part of ");
    word_entity(out, facet);
    for (unsigned relation = 1; relation < IDS_ANY_RELATION; relation <<= 1) {
        if (facet->relations != IDS_ANY_RELATION && (facet->relations & relation)) {
            buf_format(out, "%s%s", joint, class_name(ids_relation_class(relation)));
            joint = " or ";
        }
    }
}

static void word_classification(struct buf *out, const struct ids_facet *facet) {
    buf_text(out, facet->name ? "classified in " : "classified");
    if (facet->name && !facet->name->choices.texts.count)
        buf_text(out, "a system whose name is ");
    word_restriction(out, facet->name, (struct style){AS_TEXTS});
    buf_text(out, facet->value ? " as " : "");
    word_restriction(out, facet->value, (struct style){AS_TEXTS});
}

static void word_predicate(struct buf *out, const struct ids_facet *facet) {
    if (facet->kind == IDS_ENTITY) {
        word_entity(out, facet);
    } else if (facet->kind == IDS_PART_OF) {
        word_part_of(out, facet);
    } else if (facet->kind == IDS_CLASSIFICATION) {
        word_classification(out, facet);
    } else {
        struct style style = {facet->kind == IDS_MATERIAL ? AS_TEXTS : AS_VALUES,
                              measure_of_type(facet->data_type)};
        buf_text(out, facet->value ? "" : "given");
        word_restriction(out, facet->value, style);
        if (facet->data_type.len) {
            buf_text(out, facet->value ? ", as " : " as ");
            word_class(out, facet->data_type.at);
        }
    }
}

// With `as_it`, the subject is left to the sentence before.
static void word_sentence(struct buf *out, const struct ids_facet *facet, bool as_it,
                          const char *verb) {
    if (as_it)
        buf_text(out, "it");
    else
        word_subject(out, facet);
    buf_text(out, verb);
    word_predicate(out, facet);
}

static void word_demand(struct buf *out, const struct ids_facet *facet, bool as_it) {
    buf_text(out, facet->cardinality == IDS_OPTIONAL ? "if given, " : "");
    word_sentence(out, facet, as_it,
                  facet->cardinality == IDS_PROHIBITED ? " must not be " : " must be ");
}

// The cause is the demand itself, since that is all that a missing and a wrong value share.
static void word_requirement(struct ids_facet *facet, struct arena *arena,
                             const char *general_instructions) {
    struct buf expected = {arena}, cause = {arena}, instructions = {arena};
    word_demand(&expected, facet, facet->kind != IDS_ENTITY);
    word_demand(&cause, facet, false);
    add_cut(&instructions,
            span_of(*facet->instructions ? facet->instructions : general_instructions),
            MAX_INSTRUCTIONS);
    facet->expected = buf_string(&expected);
    facet->cause = buf_string(&cause);
    facet->instructions = buf_string(&instructions);
}

void ids_word_specification(struct ids_specification *specification, struct arena *arena) {
    EACH (struct ids_facet, facet, specification->requirements)
        word_requirement(facet, arena, specification->about.instructions);
    struct buf text = {arena};
    const struct ids_facet *facets = specification->applicability.at;
    size_t count = size_min(specification->applicability.count, MAX_LISTED);
    size_t first = count && facets[0].kind == IDS_ENTITY;
    if (first)
        word_entity(&text, facets);
    else
        buf_text(&text, "an object");
    for (size_t i = first; i < count; i++) {
        buf_text(&text, i == first ? ", where " : ", and ");
        word_sentence(&text, &facets[i], is_about_the_element(&facets[i]), " is ");
    }
    specification->applies_to = buf_string(&text);
}
