// An IDS file as a tree of XML elements, and the errors and warnings that name its lines.
#ifndef RULES_IDS_READ_TREE_H
#define RULES_IDS_READ_TREE_H

#include "rules/ids/document.h"

// A file past one of these limits is refused.
enum {
    IDS_MAX_BYTES = 64 << 20,
    IDS_MAX_ELEMENTS = 2000000,
    IDS_MAX_SPECIFICATIONS = 10000,
    IDS_MAX_FACETS = 100000,
    IDS_MAX_PATTERNS = 20000,
};

struct ids_node {
    const char *name;        // without its prefix
    span text;               // of an element with no children
    const char **attributes; // a name without its prefix, its value, and so on; then NULL
    uint64_t line;
    struct ids_node *first, *next; // child and sibling
};

#define EACH_CHILD(child, parent)                                                                  \
    for (const struct ids_node *(child) = (parent)->first; (child); (child) = (child)->next)

// A kind of fault, and where it was first seen.
struct ids_fault {
    uint64_t line, count;
};

struct ids_reader {
    struct ids_document *document;
    struct arena *arena;  // the document's
    struct arena scratch; // the tree's
    struct matcher matcher;
    bool is_old; // the file is laid out as version 0.9
    uint32_t facet_count, pattern_count;
    struct names fault_texts;
    VEC(struct ids_fault) faults; // in the order of their texts
};

// The root, which is an <ids>. NULL on failure.
const struct ids_node *ids_read_tree(struct ids_reader *reader);

// Names are compared in any letter case. These take a NULL node, and give NULL if there is none.
bool node_is(const struct ids_node *node, const char *name);
const struct ids_node *node_child(const struct ids_node *node, const char *name);
const char *node_attribute(const struct ids_node *node, const char *name);

// Text for people: a copy on one line, in the document's arena. It is "" for NULL.
const char *ids_prose(struct ids_reader *reader, const char *text);

// Fails at the node's line, and returns false.
bool ids_refuse(struct ids_reader *reader, const struct ids_node *node, const char *format, ...)
    PRINTF(3, 4);
// Notes a fault that leaves the meaning plain. Repeats of one text become one warning.
void ids_tolerate(struct ids_reader *reader, const struct ids_node *node, const char *format, ...)
    PRINTF(3, 4);
void ids_give_warnings(struct ids_reader *reader);

// `known` is names between spaces. Leaving out another child, or a repeated one, could change a
// verdict, so that fails. Another attribute is only warned of.
bool ids_expect_children(struct ids_reader *reader, const struct ids_node *node, const char *known);
void ids_expect_attributes(struct ids_reader *reader, const struct ids_node *node,
                           const char *known);

#endif
