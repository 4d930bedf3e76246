// Reads an IDS file: its title and its specifications.
#include "rules/ids/read/parts.h"
#include "rules/ids/wording.h"

static bool has_occurs(const struct ids_node *node) {
    return node_attribute(node, "minOccurs") || node_attribute(node, "maxOccurs");
}

static bool is_old_facet(const struct ids_node *facet) {
    if (has_occurs(facet) || node_attribute(facet, "use") || node_attribute(facet, "measure"))
        return true;
    return node_is(facet, "property") && node_child(facet, "name");
}

// Versions 0.9 and 1.0 share a namespace, and many a file names one and is the other. So the
// layout decides. This gives the first element that 1.0 does not allow, or NULL.
static const struct ids_node *find_old_layout(const struct ids_node *specifications) {
    EACH_CHILD(specification, specifications) {
        if (has_occurs(specification))
            return specification;
        EACH_CHILD(part, specification)
        EACH_CHILD(facet, part)
        if (is_old_facet(facet))
            return facet;
    }
    return NULL;
}

static void detect_version(struct ids_reader *reader, const struct ids_node *root,
                           const struct ids_node *specifications) {
    const char *location = node_attribute(root, "schemaLocation");
    const struct ids_node *old = find_old_layout(specifications);
    if (!old && location && (strstr(location, "/0.9") || strstr(location, "ids_09")))
        old = root;
    reader->is_old = old != NULL;
    if (old)
        ids_tolerate(reader, old, "this is IDS 0.9, not 1.0; it is read as that version meant it");
}

static const char *info_text(struct ids_reader *reader, const struct ids_node *info,
                             const char *name) {
    const struct ids_node *node = node_child(info, name);
    return ids_prose(reader, node ? node->text.at : NULL);
}

// Returns the title. Nothing in <info> bears on a verdict.
static const char *read_info(struct ids_reader *reader, const struct ids_node *root) {
    const struct ids_node *info = node_child(root, "info"), *author = node_child(info, "author");
    if (!node_child(info, "title"))
        ids_tolerate(reader, info ? info : root, "the IDS has no <title> in an <info>");
    if (author && !strchr(author->text.at, '@'))
        ids_tolerate(reader, author, "<author> is not an e-mail address");
    return info_text(reader, info, "title");
}

static unsigned read_versions(struct ids_reader *reader, const struct ids_node *node) {
    unsigned versions = 0;
    span rest = span_of(ids_prose(reader, node_attribute(node, "ifcVersion")));
    if (!rest.len)
        ids_tolerate(reader, node, "<specification> has no ifcVersion");
    for (span word; rest.len && span_split(&rest, ' ', &word);) {
        const struct schema *schema = schema_find(word, NULL);
        versions |= schema ? 1U << schema_version(schema) : 0;
        bool is_standard = span_is(word, "IFC2X3") || span_is(word, "IFC4") ||
                           span_is(word, reader->is_old ? "IFC4X3" : "IFC4X3_ADD2");
        if (!is_standard && !(schema && reader->is_old))
            ids_tolerate(reader, node, "ifcVersion '%.*s' is none of IFC2X3, IFC4 and IFC4X3_ADD2",
                         (int)size_min(word.len, 80), word.at);
    }
    return versions;
}

static struct rule_specification read_about(struct ids_reader *reader, const struct ids_node *node,
                                            const char *title) {
    struct rule_specification about = {
        .number = reader->document->specifications.count + 1,
        .name = ids_prose(reader, node_attribute(node, "name")),
        .identifier = ids_prose(reader, node_attribute(node, "identifier")),
        .description = ids_prose(reader, node_attribute(node, "description")),
        .instructions = ids_prose(reader, node_attribute(node, "instructions")),
        .file = reader->document->path,
        .title = title,
        .line = node->line,
    };
    if (!*about.name) {
        ids_tolerate(reader, node, "<specification> has no name, so it is known by its number");
        about.name = arena_format(reader->arena, "specification %zu", about.number).at;
    }
    return about;
}

static bool read_specification(struct ids_reader *reader, const struct ids_node *node,
                               const char *title) {
    const struct ids_node *applicability = node_child(node, "applicability");
    const struct ids_node *requirements = node_child(node, "requirements");
    if (!ids_expect_children(reader, node, "applicability requirements"))
        return false;
    if (!applicability)
        return ids_refuse(reader, node, "<specification> has no <applicability>");
    ids_expect_attributes(
        reader, node, "name identifier description instructions ifcVersion minOccurs maxOccurs");
    ids_expect_attributes(reader, applicability, "minOccurs maxOccurs");
    struct ids_specification specification = {read_about(reader, node, title)};
    specification.versions = read_versions(reader, node);
    specification.cardinality =
        ids_read_occurs(reader, applicability, ids_read_occurs(reader, node, IDS_REQUIRED));
    ids_read_facets(reader, applicability, &specification.applicability);
    if (!applicability->first)
        ids_tolerate(reader, applicability, "<applicability> is empty, so it means every object");
    if (requirements)
        ids_read_facets(reader, requirements, &specification.requirements);
    if (specification.cardinality == IDS_PROHIBITED && specification.requirements.count) {
        ids_tolerate(reader, node, "the requirements of a prohibited specification are ignored");
        specification.requirements.count = 0;
    }
    if (failed(reader->arena->diag))
        return false;
    ids_word_specification(&specification, reader->arena);
    return PUSH(reader->arena, &reader->document->specifications, specification);
}

static bool read_document(struct ids_reader *reader, const struct ids_node *root) {
    const struct ids_node *specifications = node_child(root, "specifications");
    if (!ids_expect_children(reader, root, "info specifications"))
        return false;
    if (!specifications || !specifications->first)
        return ids_refuse(reader, specifications ? specifications : root,
                          "the IDS has no <specification>, so there is nothing to check");
    detect_version(reader, root, specifications);
    const char *title = read_info(reader, root);
    EACH_CHILD(node, specifications) {
        if (!node_is(node, "specification"))
            return ids_refuse(reader, node, "<specifications> cannot hold <%.80s>", node->name);
        if (reader->document->specifications.count == IDS_MAX_SPECIFICATIONS)
            return ids_refuse(reader, node, "the IDS has more than %d specifications",
                              IDS_MAX_SPECIFICATIONS);
        if (!read_specification(reader, node, title))
            return false;
    }
    return true;
}

bool ids_read(struct ids_document *document, struct arena *arena, const char *path) {
    struct ids_reader reader = {document, arena, {arena->diag}, {arena->diag}};
    document->path = path;
    const struct ids_node *root = ids_read_tree(&reader);
    if (root && read_document(&reader, root))
        ids_give_warnings(&reader);
    matcher_free(&reader.matcher);
    arena_free(&reader.scratch);
    return !failed(arena->diag);
}
