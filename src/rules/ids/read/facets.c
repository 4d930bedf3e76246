// Reads the six facets.
#include "base/number.h"
#include "base/suggest.h"
#include "rules/ids/read/parts.h"

// The attributes that any facet may have, in this version or an earlier one.
#define COMMON_ATTRIBUTES "cardinality instructions uri minOccurs maxOccurs use"

enum { MAX_NAME_SIZE = 96 }; // of a class

static struct restriction *read_mandatory(struct ids_reader *reader, const struct ids_node *node,
                                          const char *name) {
    const struct ids_node *parameter = node_child(node, name);
    if (!parameter)
        ids_refuse(reader, node, "<%s> has no <%s>", node->name, name);
    return ids_read_parameter(reader, parameter);
}

static span upper_class_name(class_id cls, char room[MAX_NAME_SIZE]) {
    span name = span_of(class_name(cls));
    name.len = size_min(name.len, MAX_NAME_SIZE);
    for (size_t i = 0; i < name.len; i++)
        room[i] = ascii_upper(name.at[i]);
    return (span){room, name.len};
}

static bool is_list_of_names(const struct restriction *names) {
    return names && names->choices.texts.count && !names->patterns.count && !names->or_else;
}

static void tolerate_unknown_class(struct ids_reader *reader, const struct ids_node *node,
                                   span name) {
    struct suggestion guess = {name};
    if (reader->faults.count < 100) // the search is slow, and few warnings are shown
        EACH_CLASS (cls)
            suggest(&guess, span_of(class_name(cls)));
    ids_tolerate(reader, node, "no schema has a class '%.80s', so nothing is one%s%.*s%s", name.at,
                 guess.best.len ? "; did you mean " : "", SPAN_ARG(guess.best),
                 guess.best.len ? "?" : "");
}

// IDS wants IFCWALL, and people write IfcWall. That is read as it is meant, except in a required
// entity of version 1.0, where the standard's test cases say that it must not pass.
static void add_miscased_class(struct ids_reader *reader, const struct ids_node *node,
                               struct ids_facet *facet, class_id cls, bool is_requirement) {
    if (is_requirement && facet->kind == IDS_ENTITY && !reader->is_old) {
        ids_tolerate(reader, node, "a required class is not in upper case, so nothing is one");
        return;
    }
    ids_tolerate(reader, node, "a class is not in upper case; it is read as if it were");
    bits_add(facet->named, cls);
}

static void name_classes(struct ids_reader *reader, const struct ids_node *node,
                         struct ids_facet *facet, bool is_requirement) {
    char room[MAX_NAME_SIZE];
    facet->named = bits_new(reader->arena, CLASS_COUNT);
    if (is_list_of_names(facet->name)) {
        EACH (const span, name, facet->name->choices.texts) {
            class_id cls = class_find(span_trim(*name));
            if (!cls)
                tolerate_unknown_class(reader, node, *name);
            else if (span_equal(span_trim(*name), upper_class_name(cls, room)))
                bits_add(facet->named, cls);
            else
                add_miscased_class(reader, node, facet, cls, is_requirement);
        }
        return;
    }
    EACH_CLASS (cls)
        if (restriction_allows_text(facet->name, &reader->matcher, upper_class_name(cls, room)))
            bits_add(facet->named, cls);
    if (bits_count(facet->named))
        return;
    EACH_CLASS (cls)
        if (restriction_allows_text(facet->name, &reader->matcher, span_of(class_name(cls))))
            add_miscased_class(reader, node, facet, cls, is_requirement);
    if (!bits_count(facet->named))
        ids_tolerate(reader, node, "no class of any schema matches this <name>");
}

// Early drafts put the class of a whole straight into its <entity>.
static void read_entity(struct ids_reader *reader, const struct ids_node *node,
                        struct ids_facet *facet, bool is_requirement) {
    if (node_child(node, "simpleValue") || node_child(node, "restriction")) {
        ids_tolerate(reader, node, "<entity> has a value in place of a <name>");
        facet->name = ids_read_parameter(reader, node);
    } else if (ids_expect_children(reader, node, "name predefinedType")) {
        facet->name = read_mandatory(reader, node, "name");
        facet->value = ids_read_parameter(reader, node_child(node, "predefinedType"));
    }
    name_classes(reader, node, facet, is_requirement);
}

static void read_attribute(struct ids_reader *reader, const struct ids_node *node,
                           struct ids_facet *facet) {
    ids_expect_children(reader, node, "name value");
    facet->name = read_mandatory(reader, node, "name");
    facet->value = ids_read_parameter(reader, node_child(node, "value"));
    facet->named = bits_new(reader->arena, ATTR_COUNT);
    if (!is_list_of_names(facet->name)) {
        EACH_ATTR (attr)
            if (restriction_allows_text(facet->name, &reader->matcher, span_of(attr_name(attr))))
                bits_add(facet->named, attr);
        return;
    }
    EACH (const span, name, facet->name->choices.texts) {
        attr_id attr = attr_find(span_trim(*name));
        bits_add(facet->named, attr);
        if (!attr)
            ids_tolerate(reader, node, "no class has an attribute '%.80s'", name->at);
        else if (!span_is(*name, attr_name(attr)))
            ids_tolerate(reader, node, "the attribute '%.80s' is read as %s", name->at,
                         attr_name(attr));
    }
}

// A type's name as the schemas spell it; or empty.
static span known_type(span name) {
    for (int version = SCHEMA_COUNT - 1; version >= 0; version--) {
        const struct schema *schema = schema_get((enum schema_version)version);
        type_id type = schema_find_type(schema, name);
        if (type != NO_TYPE)
            return span_of(schema_type(schema, type).name);
    }
    return NO_SPAN;
}

// Before dataType there was `measure`, which at first had Length for IfcLengthMeasure.
static span read_data_type(struct ids_reader *reader, const struct ids_node *node) {
    const char *given = node_attribute(node, "dataType");
    span name = span_of(ids_prose(reader, given ? given : node_attribute(node, "measure")));
    span type = known_type(name);
    if (!name.len || type.len)
        return type;
    if (!given)
        type = known_type(arena_format(&reader->scratch, "Ifc%.80sMeasure", name.at));
    if (!type.len)
        ids_tolerate(reader, node, "no schema has a data type '%.80s', so %s", name.at,
                     given ? "no value is of it" : "it is ignored");
    return given ? name : type;
}

static void tolerate_miscased_boolean(struct ids_reader *reader, const struct ids_node *node,
                                      const struct ids_facet *facet) {
    bool may_be_boolean = !facet->data_type.len || span_is(facet->data_type, "IfcBoolean") ||
                          span_is(facet->data_type, "IfcLogical");
    if (!facet->value || !may_be_boolean || reader->is_old)
        return;
    EACH (const span, choice, facet->value->choices.texts) {
        bool truth = span_is_nocase(*choice, "true");
        const char *right = truth ? "true" : "false";
        if (span_is_nocase(*choice, right) && !span_is(*choice, right))
            ids_tolerate(reader, node, "IDS writes a boolean as %s; '%s' %s", right, choice->at,
                         facet->value->allows_boolean[truth] ? "is read as that" : "equals none");
    }
}

static void read_property(struct ids_reader *reader, const struct ids_node *node,
                          struct ids_facet *facet) {
    bool has_old_name = node_child(node, "name") && !node_child(node, "baseName");
    ids_expect_children(reader, node,
                        has_old_name ? "propertySet name value" : "propertySet baseName value");
    facet->set = read_mandatory(reader, node, "propertySet");
    facet->name = read_mandatory(reader, node, has_old_name ? "name" : "baseName");
    facet->value = ids_read_parameter(reader, node_child(node, "value"));
    facet->data_type = read_data_type(reader, node);
}

static void read_classification(struct ids_reader *reader, const struct ids_node *node,
                                struct ids_facet *facet) {
    ids_expect_children(reader, node, "system value");
    if (!node_child(node, "system") && !reader->is_old)
        ids_tolerate(reader, node, "<classification> has no <system>, so any will do");
    facet->name = ids_read_parameter(reader, node_child(node, "system"));
    facet->value = ids_read_parameter(reader, node_child(node, "value"));
}

static void read_material(struct ids_reader *reader, const struct ids_node *node,
                          struct ids_facet *facet) {
    ids_expect_children(reader, node, "value");
    facet->value = ids_read_parameter(reader, node_child(node, "value"));
}

static unsigned read_relations(struct ids_reader *reader, const struct ids_node *node) {
    unsigned relations = 0;
    span rest = span_of(ids_prose(reader, node_attribute(node, "relation")));
    for (span word; rest.len && span_split(&rest, ' ', &word);) {
        unsigned relation = 1;
        while (relation < IDS_ANY_RELATION && ids_relation_class(relation) != class_find(word))
            relation <<= 1;
        if (relation > IDS_ANY_RELATION)
            ids_refuse(reader, node,
                       "the relation '%.*s' is none of IFCRELAGGREGATES, IFCRELASSIGNSTOGROUP, "
                       "IFCRELCONTAINEDINSPATIALSTRUCTURE, IFCRELNESTS and 'IFCRELVOIDSELEMENT "
                       "IFCRELFILLSELEMENT'",
                       (int)size_min(word.len, 80), word.at);
        relations |= relation;
    }
    return relations ? relations : IDS_ANY_RELATION;
}

static void read_part_of(struct ids_reader *reader, const struct ids_node *node,
                         struct ids_facet *facet) {
    const char *old_class = node_attribute(node, "entity");
    const struct ids_node *entity = node_child(node, "entity");
    facet->relations = read_relations(reader, node);
    if (node_child(node, "name")) {
        ids_tolerate(reader, node, "<partOf> has a <name> in place of an <entity>");
        read_entity(reader, node, facet, false);
    } else if (ids_expect_children(reader, node, "entity") && entity) {
        read_entity(reader, entity, facet, false);
    } else {
        struct ids_node bare = {"partOf", span_of(old_class ? old_class : ""), .line = node->line};
        facet->name = ids_read_parameter(reader, &bare);
        name_classes(reader, node, facet, false);
    }
}

enum ids_cardinality ids_read_occurs(struct ids_reader *reader, const struct ids_node *node,
                                     enum ids_cardinality otherwise) {
    const char *min_text = node_attribute(node, "minOccurs");
    const char *max_text = node_attribute(node, "maxOccurs");
    if (!min_text && !max_text)
        return otherwise;
    span min_word = span_trim(span_of(min_text ? min_text : "1"));
    span max_word = span_trim(span_of(max_text ? max_text : "unbounded"));
    uint64_t min = 1, max = UINT64_MAX;
    if (!parse_unsigned(min_word, &min) ||
        (!span_is_nocase(max_word, "unbounded") && !parse_unsigned(max_word, &max)))
        ids_refuse(reader, node, "minOccurs must be 0 or 1, and maxOccurs 0 or unbounded");
    if (!max && min && min_text)
        ids_refuse(reader, node, "minOccurs is above maxOccurs");
    if (min > 1 || (max && max != UINT64_MAX && !reader->is_old))
        ids_tolerate(reader, node,
                     "IDS sets no number of elements, so a minOccurs above 1 is read as 1, and a "
                     "maxOccurs above 0 as unbounded");
    return !max ? IDS_PROHIBITED : min ? IDS_REQUIRED : IDS_OPTIONAL;
}

static enum ids_cardinality read_cardinality(struct ids_reader *reader,
                                             const struct ids_node *node) {
    static const char *const words[] = {
        [IDS_REQUIRED] = "required", [IDS_OPTIONAL] = "optional", [IDS_PROHIBITED] = "prohibited"};
    const char *given = node_attribute(node, "cardinality");
    if (!given && !(given = node_attribute(node, "use")))
        return ids_read_occurs(reader, node, IDS_REQUIRED);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (span_is_nocase(span_trim(span_of(given)), words[i]))
            return (enum ids_cardinality)i;
    ids_refuse(reader, node, "the cardinality '%.80s' is none of required, optional and prohibited",
               given);
    return IDS_REQUIRED;
}

static const struct facet_syntax {
    const char *element, *attributes;
    void (*read)(struct ids_reader *reader, const struct ids_node *node, struct ids_facet *facet);
} facet_syntax[IDS_FACET_KINDS] = {
    [IDS_ENTITY] = {"entity", COMMON_ATTRIBUTES},
    [IDS_ATTRIBUTE] = {"attribute", COMMON_ATTRIBUTES, read_attribute},
    [IDS_PROPERTY] = {"property", COMMON_ATTRIBUTES " dataType measure", read_property},
    [IDS_CLASSIFICATION] = {"classification", COMMON_ATTRIBUTES, read_classification},
    [IDS_MATERIAL] = {"material", COMMON_ATTRIBUTES, read_material},
    [IDS_PART_OF] = {"partOf", COMMON_ATTRIBUTES " relation entity", read_part_of},
};

static bool read_facet(struct ids_reader *reader, const struct ids_node *node, bool is_requirement,
                       struct ids_facet *facet) {
    *facet = (struct ids_facet){.number = reader->facet_count++, .data_type = NO_SPAN};
    while (facet->kind < IDS_FACET_KINDS && !node_is(node, facet_syntax[facet->kind].element))
        facet->kind++;
    if (facet->kind == IDS_FACET_KINDS)
        return ids_refuse(reader, node,
                          "<%.80s> is no facet; those are entity, attribute, property, "
                          "classification, material and partOf",
                          node->name);
    if (reader->facet_count > IDS_MAX_FACETS)
        return ids_refuse(reader, node, "the IDS has more than %d facets", IDS_MAX_FACETS);
    ids_expect_attributes(reader, node, facet_syntax[facet->kind].attributes);
    facet->cardinality = read_cardinality(reader, node);
    if (!is_requirement && facet->cardinality != IDS_REQUIRED)
        ids_tolerate(reader, node, "a cardinality within <applicability> is ignored");
    facet->instructions = ids_prose(reader, node_attribute(node, "instructions"));
    if (facet->kind == IDS_ENTITY)
        read_entity(reader, node, facet, is_requirement);
    else
        facet_syntax[facet->kind].read(reader, node, facet);
    if (facet->kind == IDS_PROPERTY || facet->kind == IDS_ATTRIBUTE)
        tolerate_miscased_boolean(reader, node, facet);
    return !failed(reader->arena->diag);
}

void ids_read_facets(struct ids_reader *reader, const struct ids_node *parent,
                     ids_facet_vec *facets) {
    struct ids_facet facet;
    EACH_CHILD(node, parent)
    if (!read_facet(reader, node, node_is(parent, "requirements"), &facet) ||
        !PUSH(reader->arena, facets, facet))
        return;
}
