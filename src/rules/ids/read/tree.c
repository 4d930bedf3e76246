#include "rules/ids/read/tree.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/suggest.h"
#include "base/utf8.h"
#include "format/xml_read.h"
#include "io/read_file.h"

#define IDS_NAMESPACE "http://standards.buildingsmart.org/IDS"
enum { MAX_WARNINGS = 20, FAULT_SIZE = 400 };

struct tree_builder {
    struct ids_reader *reader;
    struct ids_node *root;
    struct ids_node *open[XML_MAX_DEPTH];
    struct ids_node **next_place; // where the next element is linked in
    size_t depth, count;
};

static const char **copy_attributes(struct arena *arena, const struct xml_tag *tag) {
    size_t count = 0, kept = 0;
    while (tag->attributes[count])
        count += 2;
    const char **copy = NEW_ARRAY(arena, const char *, count + 1);
    for (size_t i = 0; copy && i < count; i += 2) {
        const char *name = tag->attributes[i], *colon = strchr(name, ':');
        if (span_starts(span_of(name), "xml")) // xmlns, xml:lang and their like
            continue;
        copy[kept++] = arena_copy(arena, span_of(colon ? colon + 1 : name)).at;
        copy[kept++] = arena_copy(arena, span_of(tag->attributes[i + 1])).at;
    }
    return copy;
}

static void check_root(struct ids_reader *reader, struct xml_reader *xml, const struct xml_tag *tag,
                       const struct ids_node *root) {
    if (!node_is(root, "ids")) {
        xml_fail(xml, "this is not an IDS: its root element is <%.80s>, not <ids>", root->name);
        return;
    }
    for (const char *const *pair = tag->attributes; *pair; pair += 2)
        if (span_starts(span_of(pair[0]), "xmlns") && strcmp(pair[1], IDS_NAMESPACE) == 0)
            return;
    ids_tolerate(reader, root, "<ids> does not declare the namespace " IDS_NAMESPACE);
}

static void start_element(struct xml_reader *xml, void *context, const struct xml_tag *tag) {
    struct tree_builder *builder = context;
    struct arena *arena = &builder->reader->scratch;
    struct ids_node *node = NEW(arena, struct ids_node);
    if (++builder->count > IDS_MAX_ELEMENTS)
        xml_fail(xml, "the IDS has more than %d elements", IDS_MAX_ELEMENTS);
    if (!node)
        return;
    *node = (struct ids_node){arena_copy(arena, tag->name).at, NO_SPAN, copy_attributes(arena, tag),
                              xml_line(xml)};
    *builder->next_place = builder->open[builder->depth++] = node;
    builder->next_place = &node->first;
    if (node == builder->root)
        check_root(builder->reader, xml, tag, node);
}

static void end_element(struct xml_reader *xml, void *context, span name, span text) {
    (void)xml, (void)name;
    struct tree_builder *builder = context;
    struct ids_node *node = builder->open[--builder->depth];
    if (!node->first && text.len)
        node->text = arena_copy(&builder->reader->scratch, text);
    builder->next_place = &node->next;
}

const struct ids_node *ids_read_tree(struct ids_reader *reader) {
    const char *path = reader->document->path;
    struct diag *diag = reader->arena->diag;
    struct tree_builder builder = {reader, .next_place = &builder.root};
    struct xml_job job = {input_name(path), IDS_MAX_BYTES, start_element, end_element, &builder};
    struct arena file = {diag};
    span bytes;
    if (read_file_up_to(&file, path, IDS_MAX_BYTES, &bytes) &&
        span_starts(without_bom(bytes), "ISO-10303-21"))
        fail_in(diag, job.name, 1, "this is a model, not an IDS; write --require FILE.ids MODEL");
    if (!failed(diag))
        xml_read(diag, &job, bytes);
    arena_free(&file);
    return failed(diag) ? NULL : builder.root;
}

bool node_is(const struct ids_node *node, const char *name) {
    return node && span_is_nocase(span_of(node->name), name);
}

const struct ids_node *node_child(const struct ids_node *node, const char *name) {
    const struct ids_node *child = node ? node->first : NULL;
    while (child && !node_is(child, name))
        child = child->next;
    return child;
}

const char *node_attribute(const struct ids_node *node, const char *name) {
    for (const char **pair = node ? node->attributes : NULL; pair && *pair; pair += 2)
        if (span_is_nocase(span_of(*pair), name))
            return pair[1];
    return NULL;
}

const char *ids_prose(struct ids_reader *reader, const char *text) {
    struct buf line = {reader->arena};
    span words = text ? span_trim(span_of(text)) : NO_SPAN;
    for (size_t i = 0; i < words.len; i++) {
        if (!ascii_space(words.at[i]))
            buf_char(&line, words.at[i]);
        else if (!ascii_space(words.at[i - 1]))
            buf_char(&line, ' ');
    }
    return line.count ? buf_string(&line) : "";
}

static span printable(struct ids_reader *reader, const char *text) {
    struct buf shown = {&reader->scratch};
    buf_printable(&shown, span_of(text));
    return buf_span(&shown);
}

bool ids_refuse(struct ids_reader *reader, const struct ids_node *node, const char *format, ...) {
    char cause[FAULT_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    span shown = printable(reader, cause);
    return fail_in(reader->arena->diag, input_name(reader->document->path), node->line, "%.*s",
                   SPAN_ARG(shown));
}

void ids_tolerate(struct ids_reader *reader, const struct ids_node *node, const char *format, ...) {
    char text[FAULT_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    uint32_t index = names_add_copy(&reader->fault_texts, &reader->scratch, span_of(text));
    if (index == reader->faults.count)
        PUSH(&reader->scratch, &reader->faults, (struct ids_fault){node->line});
    if (index < reader->faults.count)
        reader->faults.at[index].count++;
}

void ids_give_warnings(struct ids_reader *reader) {
    struct diag *diag = reader->arena->diag;
    const char *name = input_name(reader->document->path);
    size_t count = reader->faults.count;
    for (size_t i = 0; i < size_min(count, MAX_WARNINGS); i++) {
        const struct ids_fault *fault = &reader->faults.at[i];
        span text = printable(reader, reader->fault_texts.texts.at[i].at);
        span times = arena_format(&reader->scratch, " (%" PRIu64 " times)", fault->count);
        warn_at(diag, 0, "%s:%" PRIu64 ": %.*s%s", name, fault->line, SPAN_ARG(text),
                fault->count > 1 ? times.at : "");
    }
    if (count > MAX_WARNINGS)
        warn_at(diag, 0, "%s: %zu more warning%s not shown", name, count - MAX_WARNINGS,
                plural(count - MAX_WARNINGS));
}

// The word's index in the list; or -1, and `nearest` may have a word.
static int find_word(const char *list, const char *word, span *nearest) {
    struct suggestion guess = {span_of(word)};
    int index = 0;
    for (span rest = span_of(list), each; span_split(&rest, ' ', &each); index++)
        if (span_equal_nocase(each, guess.typed))
            return index;
    for (span rest = span_of(list), each; span_split(&rest, ' ', &each);)
        suggest(&guess, each);
    *nearest = guess.best;
    return -1;
}

bool ids_expect_children(struct ids_reader *reader, const struct ids_node *node,
                         const char *known) {
    unsigned seen = 0;
    EACH_CHILD(child, node) {
        span nearest;
        int index = find_word(known, child->name, &nearest);
        if (index < 0)
            return ids_refuse(reader, child, "<%s> cannot hold <%.80s>%s%.*s%s", node->name,
                              child->name, nearest.len ? "; did you mean <" : "", SPAN_ARG(nearest),
                              nearest.len ? ">?" : "");
        if (seen >> index & 1)
            return ids_refuse(reader, child, "<%s> has a second <%s>", node->name, child->name);
        seen |= 1U << index;
    }
    return true;
}

void ids_expect_attributes(struct ids_reader *reader, const struct ids_node *node,
                           const char *known) {
    for (const char **pair = node->attributes; *pair; pair += 2) {
        span nearest;
        if (find_word(known, *pair, &nearest) < 0)
            ids_tolerate(reader, node,
                         "the attribute %.80s of <%s> is unknown, and ignored%s%.*s%s", *pair,
                         node->name, nearest.len ? "; did you mean " : "", SPAN_ARG(nearest),
                         nearest.len ? "?" : "");
    }
}
