// Reads a simpleValue or an xs:restriction.
#include "base/number.h"
#include "rules/ids/calendar.h"
#include "rules/ids/read/parts.h"
#include "rules/ids/read/xsd_pattern.h"

// Several editors write a boolean as True, and version 0.9 had TRUE. In version 1.0 the standard's
// test cases say that TRUE must not pass.
static bool spells_boolean(const struct ids_reader *reader, span text, const char *word) {
    return reader->is_old ? span_is_nocase(text, word) : span_is(text, word);
}

static void add_choice(struct ids_reader *reader, struct restriction *restriction, span text) {
    restriction_add_choice(restriction, reader->arena, arena_copy(reader->arena, text));
    restriction->allows_boolean[false] |= spells_boolean(reader, text, "False");
    restriction->allows_boolean[true] |= spells_boolean(reader, text, "True");
}

static void add_pattern(struct ids_reader *reader, struct restriction *restriction,
                        const struct ids_node *node, span text) {
    if (++reader->pattern_count > IDS_MAX_PATTERNS) {
        ids_refuse(reader, node, "the IDS has more than %d patterns", IDS_MAX_PATTERNS);
        return;
    }
    struct xsd_translation translation = xsd_pattern_translate(reader->arena, text);
    struct pattern_error error = {0};
    struct ids_pattern pattern = {arena_copy(reader->arena, text)};
    if (!translation.error && !failed(reader->arena->diag))
        pattern.compiled = pattern_compile(&reader->document->patterns, reader->arena,
                                           translation.pcre, true, &error);
    if (!pattern.compiled) {
        ids_refuse(reader, node, "the pattern '%.100s' is not valid: %s", pattern.text.at,
                   translation.error ? translation.error : error.cause);
        return;
    }
    PUSH(reader->arena, &restriction->patterns, pattern);
    if (translation.has_anchor)
        ids_tolerate(reader, node,
                     "a pattern starts with ^ or ends with $, which in IDS are plain characters; "
                     "a value may match with or without them");
    if (translation.has_perl_syntax)
        ids_tolerate(reader, node,
                     "a pattern has syntax that XML Schema lacks, such as (?: or \\b; it is read "
                     "as in Perl");
}

static void add_bound(struct ids_reader *reader, struct restriction *restriction,
                      const struct ids_node *node, span text) {
    struct bound bound = {arena_copy(reader->arena, span_trim(text))};
    bound.is_upper = node_is(node, "maxInclusive") || node_is(node, "maxExclusive");
    bound.exclusive = node_is(node, "minExclusive") || node_is(node, "maxExclusive");
    if (span_is(bound.text, bound.is_upper ? "INF" : "-INF") ||
        (bound.is_upper && span_is(bound.text, "+INF")))
        return;
    bool known = parse_decimal(bound.text, &bound.at);
    while (!known && bound.scale < SCALE_DURATION)
        known = calendar_seconds(++bound.scale, bound.text, &bound.at);
    if (known)
        PUSH(reader->arena, &restriction->bounds, bound);
    else
        ids_refuse(reader, node,
                   "<%s> has '%.80s', which is no number, date, time or duration; write a number "
                   "as 1234.5, in SI and with no unit",
                   node->name, bound.text.at);
}

static size_t read_count(struct ids_reader *reader, const struct ids_node *node, span text) {
    uint64_t count = 0;
    if (!parse_unsigned(span_trim(text), &count))
        ids_refuse(reader, node, "<%s> has '%.80s', which is not a whole number", node->name,
                   text.at);
    return (size_t)count;
}

static void add_constraint(struct ids_reader *reader, struct restriction *restriction,
                           const struct ids_node *node, span text) {
    if (node_is(node, "enumeration"))
        add_choice(reader, restriction, text);
    else if (node_is(node, "pattern"))
        add_pattern(reader, restriction, node, text);
    else if (node_is(node, "minInclusive") || node_is(node, "minExclusive") ||
             node_is(node, "maxInclusive") || node_is(node, "maxExclusive"))
        add_bound(reader, restriction, node, text);
    else if (node_is(node, "length"))
        restriction->min_length = restriction->max_length = read_count(reader, node, text);
    else if (node_is(node, "minLength"))
        restriction->min_length = read_count(reader, node, text);
    else if (node_is(node, "maxLength"))
        restriction->max_length = read_count(reader, node, text);
    else if (node_is(node, "totalDigits"))
        restriction->max_digits = read_count(reader, node, text);
    else if (node_is(node, "fractionDigits"))
        restriction->max_decimals = read_count(reader, node, text);
    else if (node_is(node, "whiteSpace"))
        ids_tolerate(reader, node, "<whiteSpace> is not part of IDS, and is ignored");
    else
        ids_refuse(reader, node, "<restriction> cannot hold <%.80s>", node->name);
}

static struct restriction *read_restriction(struct ids_reader *reader,
                                            const struct ids_node *node) {
    struct restriction *restriction = restriction_new(reader->arena);
    bool is_empty = true;
    if (!restriction)
        return NULL;
    EACH_CHILD(child, node) {
        const char *text = node_attribute(child, "value");
        if (node_is(child, "annotation") || failed(reader->arena->diag))
            continue;
        is_empty = false;
        if (!text && span_trim(child->text).len) {
            text = child->text.at;
            ids_tolerate(reader, child, "<%.80s> has text in place of value=\"...\"", child->name);
        }
        if (text)
            add_constraint(reader, restriction, child, span_of(text));
        else
            ids_refuse(reader, child, "<%.80s> has no value=\"...\"", child->name);
    }
    restriction_finish(restriction);
    if (is_empty)
        ids_tolerate(reader, node, "<restriction> is empty, so it allows anything");
    return is_empty ? NULL : restriction;
}

// Spaces belong to a value, since exporters do write names that end in one. But a value on a line
// of its own has been laid out by an XML editor.
static struct restriction *read_simple(struct ids_reader *reader, const struct ids_node *node) {
    span text = node->text, bare = span_trim(text);
    const char *line_end = memchr(text.at, '\n', text.len);
    if (line_end && line_end < bare.at) {
        text = bare;
        ids_tolerate(reader, node, "the line breaks and spaces around a value are ignored");
    }
    struct restriction *restriction = restriction_new(reader->arena);
    if (restriction) {
        add_choice(reader, restriction, text);
        restriction_finish(restriction);
    }
    return restriction;
}

static struct restriction *read_restrictions(struct ids_reader *reader,
                                             const struct ids_node *parameter) {
    struct restriction *first = NULL, *last = NULL;
    bool allows_anything = false;
    EACH_CHILD(child, parameter) {
        if (!node_is(child, "restriction")) {
            ids_refuse(reader, child, "<%s> must hold one <simpleValue> or one <xs:restriction>",
                       parameter->name);
            return NULL;
        }
        struct restriction *restriction = read_restriction(reader, child);
        allows_anything |= !restriction;
        if (last && restriction) {
            last->or_else = restriction;
            restriction_finish(last);
            ids_tolerate(reader, child, "of several restrictions on one value, any may be met");
        }
        first = first ? first : restriction;
        last = restriction;
    }
    return allows_anything ? NULL : first;
}

struct restriction *ids_read_parameter(struct ids_reader *reader,
                                       const struct ids_node *parameter) {
    if (!parameter)
        return NULL;
    const struct ids_node *simple = parameter->first ? parameter->first : parameter;
    if (parameter->first && (!node_is(simple, "simpleValue") || simple->next))
        return read_restrictions(reader, parameter);
    if (!ids_expect_children(reader, simple, ""))
        return NULL;
    if (!span_trim(simple->text).len) {
        ids_tolerate(reader, parameter, "<%s> is empty, so it allows anything", parameter->name);
        return NULL;
    }
    if (simple == parameter)
        ids_tolerate(reader, parameter, "<%s> has text in place of a <simpleValue>",
                     parameter->name);
    return read_simple(reader, simple);
}
