#include "stage/check/causes.h"

#include <inttypes.h>

#include "base/utf8.h"

enum {
    // Past this many, each rule's further causes share one entry.
    MAX_CAUSES = 2000,
    // Past this many examples in all, a cause keeps only a few.
    MAX_EXAMPLES = 50000,
    FEW_EXAMPLES = 10,
    MAX_TEXT_LENGTH = 300, // of a name or a cell, in characters
    BRIEF_NAME_LENGTH = 20,
};

#define OTHER_CAUSES SPAN("further causes, too many to list one by one")

static size_t rank_of(const struct listed_rule *listed, const struct finding *finding) {
    const struct rule_group_kind *const order[] = {&schema_group, &syntax_group, &where_group,
                                                   &flow_group, &bsi_group};
    if (listed->group->requirement_count)
        return 0;
    if (finding->at) // on the header, which few programs read
        return COUNT_OF(order) + 1;
    size_t place = 0;
    while (place < COUNT_OF(order) && order[place] != listed->group->kind)
        place++;
    return place + 1;
}

static uint64_t rule_key(const struct causes *causes, const struct listed_rule *listed,
                         const struct finding *finding) {
    const char *dot = strchr(listed->rule.name, '.');
    return causes->joins_classes && dot && listed->group->kind == &where_group
               ? digest_of(span_of(dot), 0).low
               : finding->rule;
}

// NULL on failure.
static struct cause *find_cause(struct causes *causes, struct checked_file *file,
                                const struct finding *finding) {
    const struct listed_rule *listed = finding_rule(file, finding);
    uint64_t rule = rule_key(causes, listed, finding);
    span text = finding->cause;
    uint32_t index = hash_get(&causes->by_key, digest_of(text, rule).low);
    if (index != NOT_FOUND)
        return &causes->list.at[index];
    if (causes->list.count >= MAX_CAUSES)
        text = OTHER_CAUSES;
    if (!RESERVE(&file->arena, &causes->list, 1))
        return NULL;
    index = hash_add(&causes->by_key, &file->arena, digest_of(text, rule).low,
                     (uint32_t)causes->list.count);
    if (index == causes->list.count)
        causes->list.at[causes->list.count++] =
            (struct cause){index, listed, rank_of(listed, finding), arena_copy(&file->arena, text)};
    return index == NOT_FOUND ? NULL : &causes->list.at[index];
}

static void note_advice(struct cause *cause, struct arena *arena, const struct finding *finding) {
    span remedy = finding->remedy_for_all.len ? finding->remedy_for_all : finding->remedy;
    if (!cause->count) {
        cause->expected = arena_copy(arena, finding->expected);
        cause->remedy = arena_copy(arena, remedy);
        cause->same_expected = cause->same_remedy = true;
    }
    cause->same_expected = cause->same_expected && span_equal(cause->expected, finding->expected);
    cause->same_remedy = cause->same_remedy && span_equal(cause->remedy, remedy);
}

// Two findings are of a kind if their rules and problems differ only in digits.
static bool note_kind(struct causes *causes, const struct cause *cause, struct checked_file *file,
                      const struct finding *finding) {
    char wording[MAX_MESSAGE_LENGTH];
    size_t len = 0;
    for (size_t i = 0; i < finding->problem.len && len < sizeof wording; i++)
        if (!ascii_digit(finding->problem.at[i]))
            wording[len++] = finding->problem.at[i];
    uint64_t key =
        digest_of((span){wording, len}, (uint64_t)cause->number << 32 | finding->rule).low;
    return hash_get(&causes->kinds, key) == NOT_FOUND &&
           hash_set(&causes->kinds, &file->arena, key, 0);
}

// At most `limit` characters of the text, and then "..." if there were more.
static void add_cut(struct buf *buf, span text, size_t limit) {
    span rest = text;
    for (uint32_t character; rest.len && limit; limit--)
        utf8_next(&rest, &character);
    buf_add(buf, rest.len > strlen("...") ? span_between(text.at, rest.at) : text);
    buf_text(buf, rest.len > strlen("...") ? "..." : "");
}

static span keep_text(struct checked_file *file, span text) {
    struct buf cut = {&file->scratch};
    add_cut(&cut, text, MAX_TEXT_LENGTH);
    return arena_copy(&file->arena, buf_span(&cut));
}

static struct example make_example(const struct cause *cause, const struct check_report *report,
                                   struct checked_file *file, const struct finding *finding) {
    struct example example = {finding_locate(file, finding), finding_element(file, finding)};
    example.is_element = example.element.at == finding->subject && finding->subject != NO_REC;
    example.location.global_id = keep_text(file, example.location.global_id);
    example.element.global_id = keep_text(file, example.element.global_id);
    example.element.name = keep_text(file, example.element.name);
    if (!memmem(cause->text.at, cause->text.len, finding->problem.at, finding->problem.len))
        example.problem = arena_copy(&file->arena, finding->problem);
    example.expected = span_equal(finding->expected, cause->expected)
                           ? cause->expected
                           : arena_copy(&file->arena, finding->expected);
    example.remedy = span_equal(finding->remedy, cause->remedy)
                         ? cause->remedy
                         : arena_copy(&file->arena, finding->remedy);
    struct report_row read = finding_row(report, file, finding, NO_COLUMNS);
    example.cells = finding_headings(report, &file->arena, NO_COLUMNS);
    for (size_t i = 0; i < size_min(read.count, example.cells.count); i++)
        example.cells.at[i].text = keep_text(file, read.at[i].text);
    return example;
}

const struct cause *causes_add(struct causes *causes, const struct check_report *report,
                               struct checked_file *file, const struct finding *finding) {
    struct cause *cause = find_cause(causes, file, finding);
    if (!cause)
        return NULL;
    note_advice(cause, &file->arena, finding);
    cause->count++;
    cause->spans_classes |= cause->listed != finding_rule(file, finding);

    size_t kept = cause->examples.count, limit = causes->max_examples;
    if (causes->example_count >= MAX_EXAMPLES)
        limit = size_min(limit, FEW_EXAMPLES);
    bool is_new_kind =
        causes->seeks_variety && kept < 2 * limit && note_kind(causes, cause, file, finding);
    if (kept < limit || is_new_kind) {
        struct example example = make_example(cause, report, file, finding);
        example.is_new_kind = is_new_kind;
        PUSH(&file->arena, &cause->examples, example);
        causes->example_count++;
    }
    return cause;
}

static int compare_causes(const void *a, const void *b) {
    const struct cause *x = a, *y = b;
    if (x->listed->rule.severity != y->listed->rule.severity)
        return x->listed->rule.severity < y->listed->rule.severity ? -1 : 1;
    if (x->rank != y->rank)
        return x->rank < y->rank ? -1 : 1;
    if (x->count != y->count)
        return x->count > y->count ? -1 : 1;
    return (x->number > y->number) - (x->number < y->number);
}

void causes_sort(struct causes *causes) {
    SORT(&causes->list, compare_causes);
}

static void add_word(struct buf *buf, span word) {
    if (word.len) {
        buf_char(buf, ' ');
        buf_add(buf, word);
    }
}

static void add_name(struct buf *buf, const char *before, span name, size_t limit) {
    if (name.len) {
        buf_format(buf, "%s'", before);
        add_cut(buf, name, limit);
        buf_char(buf, '\'');
    }
}

static void write_subject(struct buf *buf, const struct example *example) {
    const struct finding_element *element = &example->element;
    buf_format(buf, "#%" PRIu64, example->location.id);
    add_word(buf, example->location.class_name);
    if (element->at != NO_REC && !example->is_element) {
        buf_text(buf, " of");
        add_word(buf, element->class_name);
    }
    add_name(buf, " ", element->name, MAX_TEXT_LENGTH);
    add_word(buf, element->at == NO_REC ? example->location.global_id : element->global_id);
}

void example_write(struct buf *buf, const struct example *example, bool brief) {
    const struct finding_location *location = &example->location;
    if (location->line)
        buf_format(buf, "line %" PRIu64 "%s", location->line, location->has_record ? ": " : "");
    if (brief && example->element.name.len)
        add_name(buf, "", example->element.name, BRIEF_NAME_LENGTH);
    else if (brief && location->has_record)
        buf_add(buf, location->class_name);
    else if (location->has_record)
        write_subject(buf, example);
    cells_write_text(buf, example->cells);
    buf_text(buf, (location->line || location->has_record) && example->problem.len ? ": " : "");
    buf_add(buf, example->problem);
}

bool cause_expects_more(const struct cause *cause) {
    return cause->expected.len && !span_equal(cause->expected, cause->text) &&
           !cause->listed->rule.specification;
}

void cause_write_advice(struct buf *buf, const struct cause *cause) {
    bool tells_expected = cause_expects_more(cause) && (!cause->remedy.len || cause->same_expected);
    bool only_first =
        (cause->remedy.len && !cause->same_remedy) || (tells_expected && !cause->same_expected);
    if (only_first)
        buf_text(buf, "for the first: ");
    buf_add(buf, tells_expected ? cause->expected : NO_SPAN);
    buf_text(buf, tells_expected && cause->remedy.len ? "; " : "");
    buf_add(buf, cause->remedy);
}
