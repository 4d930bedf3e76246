#include "subset/keep_graph.h"

#include "base/threads.h"
#include "model/parallel_filter.h"
#include "model/parallel_map.h"
#include "network/ports.h"

enum { DOWN, ALONG, UP, SUBGROUPS, MALFORMED, MAPS };

// These classes make up most of a model's records or bytes. They refer to nothing, so they are kept
// without being read.
static bool is_only_numbers(const struct schema *schema, class_id cls) {
    static const class_id classes[] = {IfcCartesianPoint, IfcDirection, IfcCartesianPointList,
                                       IfcIndexedPolygonalFace, IfcColourRgbList};
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (schema_is_a(schema, cls, classes[i]))
            return true;
    return false;
}

// Context does not bring its parts, except those that define it: the ports of a type, with their
// inner ports, and the layouts, segments and stations of an alignment.
static bool has_defining_parts(const struct schema *schema, class_id cls) {
    return schema_is_a(schema, cls, IfcTypeObject) || schema_is_a(schema, cls, IfcPort) ||
           schema_is_a(schema, cls, IfcAlignment) || schema_is_a(schema, cls, IfcLinearElement);
}

static bool is_list(const struct schema *schema, class_id cls, attr_id attr) {
    type_id type = schema_attributes(schema, cls).at[schema_position(schema, cls, attr)].type;
    return schema_type(schema, schema_underlying(schema, type)).kind >= TYPE_LIST;
}

static struct class_info describe_class(const struct schema *schema, class_id cls, span keyword) {
    const struct keep_rule *rule = keep_rule_of(schema, cls);
    bool unknown_relationship =
        schema && !schema_knows(schema, cls) && span_starts(keyword, "IFCREL");
    return (struct class_info){
        .rule = rule,
        .flags = rule ? rule->flags : unknown_relationship * KEEP_PEERS,
        .members_at = rule ? schema_position(schema, cls, rule->members) : -1,
        .head_at = rule ? schema_position(schema, cls, rule->head) : -1,
        .shape_at = schema_is_a(schema, cls, IfcProduct)
                        ? schema_position(schema, cls, A_Representation)
                        : -1,
        .members_are_list = rule && is_list(schema, cls, rule->members),
        .has_defining_parts = has_defining_parts(schema, cls),
        .is_relationship = schema_is_a(schema, cls, IfcRelationship),
        .is_group = schema_is_a(schema, cls, IfcGroup),
        .only_numbers = is_only_numbers(schema, cls),
    };
}

static inline void add_pair(struct map_pairs *pairs, int map, rec from, rec to) {
    PUSH(pairs->arena, &pairs->of[map], (struct pair){from, to});
}

// An IfcGridAxis is valid only as part of an IfcGrid, so it brings its grid.
static void read_grid(const struct model *model, const struct record *grid,
                      struct map_pairs *pairs) {
    EACH_REC (axis, model, grid->args)
        if (model_is_a(model, axis, IfcGridAxis))
            add_pair(pairs, UP, axis, grid->at);
}

// A linear placement refers only to a curve, so the curve brings its alignment. Before IFC4X3 the
// curve is the alignment's Axis, and since then an item of its shape.
static void read_alignment(const struct model *model, const struct record *alignment,
                           struct map_pairs *pairs) {
    EACH_REC (curve, model, record_attr(model, alignment, A_Axis))
        add_pair(pairs, UP, curve, alignment->at);
    rec shape = model_resolve(model, record_attr(model, alignment, A_Representation));
    EACH_REC (representation, model, model_attr(model, shape, A_Representations))
        EACH_REC (item, model, model_attr(model, representation, A_Items))
            if (model_is_a(model, item, IfcCurve))
                add_pair(pairs, UP, item, alignment->at);
}

// A schedule assigns each task to the product that it builds. As with the products that a task
// uses, the task is context, and brings the product.
static void read_product_tasks(const struct model *model, const struct record *assignment,
                               struct map_pairs *pairs) {
    rec product = model_resolve(model, record_attr(model, assignment, A_RelatingProduct));
    EACH_REC (task, model, record_attr(model, assignment, A_RelatedObjects)) {
        if (product != NO_REC && model_is_a(model, task, IfcProcess)) {
            add_pair(pairs, UP, product, task);
            add_pair(pairs, ALONG, task, product);
        }
    }
}

typedef void reader_fn(const struct model *, const struct record *, struct map_pairs *);

// The reader for a class that brings records in a way that no keep rule can express; or NULL.
static reader_fn *reader_of(const struct schema *schema, class_id cls) {
    static const struct {
        class_id cls;
        reader_fn *read;
    } readers[] = {{IfcGrid, read_grid},
                   {IfcAlignment, read_alignment},
                   {IfcRelAssignsToProduct, read_product_tasks}};
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (schema_is_a(schema, cls, readers[i].cls))
            return readers[i].read;
    return NULL;
}

bool is_type_port(const struct model *model, rec port) {
    struct u32_slice owners = port_elements(model, port);
    EACH (const rec, owner, owners)
        if (!model_is_a(model, *owner, IfcTypeObject))
            return false;
    return owners.count > 0;
}

// Whether a part is one of those that has_defining_parts speaks of.
static bool defines_whole(const struct model *model, rec part, rec whole) {
    if (model_is_a(model, whole, IfcTypeObject))
        return model_is_a(model, part, IfcPort);
    if (model_is_a(model, whole, IfcPort))
        return model_is_a(model, part, IfcPort) && is_type_port(model, whole);
    return model_is_a(model, part, IfcLinearElement) || model_is_a(model, part, IfcReferent);
}

static bool has_all_attributes(const struct model *model, rec r) {
    struct record record = model_record(model, r);
    return record_has_all_attributes(model, &record);
}

static void read_relationship(const struct keep_graph *graph, rec r, const struct class_info *info,
                              struct map_pairs *pairs) {
    const struct model *model = graph->model;
    value members, head_value;
    model_two_items(model, r, info->members_at, &members, info->head_at, &head_value);
    bool has_head = info->flags & (KEEP_DOWN | KEEP_ALONG);
    rec head = has_head ? model_resolve(model, head_value) : NO_REC;
    bool may_define = head != NO_REC && keep_graph_class(graph, head)->has_defining_parts;
    bool is_group = head != NO_REC && keep_graph_class(graph, head)->is_group;
    size_t count = 0;
    EACH_REC (member, model, members) {
        if (head != NO_REC && info->flags & KEEP_DOWN) {
            add_pair(pairs, DOWN, head, member);
            if (is_group && keep_graph_class(graph, member)->is_group)
                add_pair(pairs, SUBGROUPS, head, member);
            if (may_define && defines_whole(model, member, head))
                add_pair(pairs, UP, head, member);
        } else if (head != NO_REC && !model_is_a(model, member, info->rule->not_along)) {
            add_pair(pairs, ALONG, head, member);
        }
        if (info->flags & KEEP_UP)
            add_pair(pairs, UP, member, r);
        count++;
    }
    if (count > 1)
        bits_add_atomic(graph->has_many_members, r);
    // Counting attributes is slow, so it is done only where a side looks wrong.
    bool looks_wrong = !count || (has_head && head == NO_REC) ||
                       info->members_are_list != (value_kind(members) == VALUE_LIST);
    if (looks_wrong && model_is_a(model, r, IfcRelationship) && !has_all_attributes(model, r))
        add_pair(pairs, MALFORMED, r, r);
}

static void read_pairs(const void *context, rec r, struct map_pairs *pairs) {
    const struct keep_graph *graph = context;
    const struct class_info *info = keep_graph_class(graph, r);
    if (info->flags & (KEEP_UP | KEEP_DOWN | KEEP_ALONG)) {
        read_relationship(graph, r, info, pairs);
        return;
    }
    struct record record = model_record(graph->model, r);
    reader_of(graph->model->schema, record.cls)(graph->model, &record, pairs);
}

static void read_peer_sides(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct keep_graph *graph = context;
    for (size_t i = from; i < to; i++) {
        model_prefetch(graph->model, graph->peer_relationships.at, i, to);
        const struct class_info *info = keep_graph_class(graph, graph->peer_relationships.at[i]);
        value member, head;
        model_two_items(graph->model, graph->peer_relationships.at[i], info->members_at, &member,
                        info->head_at, &head);
        graph->peer_sides[i] = (struct peer_sides){model_resolve(graph->model, member),
                                                   model_resolve(graph->model, head)};
    }
}

static bool is_peer_relationship(const struct schema *schema, class_id cls, int flags) {
    (void)schema, (void)cls;
    return flags & KEEP_PEERS;
}

static bool brings_others(const struct schema *schema, class_id cls, int flags) {
    return flags & (KEEP_UP | KEEP_DOWN | KEEP_ALONG) || reader_of(schema, cls);
}

static rec_vec list_classes(const struct keep_graph *graph, struct arena *arena,
                            bool (*is_wanted)(const struct schema *, class_id, int flags)) {
    const struct keywords *keywords = &graph->model->source->keywords;
    size_t count = keywords->names.texts.count;
    bool *wanted = NEW_ARRAY(arena, bool, count);
    if (!wanted)
        return (rec_vec){0};
    for (size_t i = 0; i < count; i++)
        wanted[i] = is_wanted(graph->model->schema, keywords->tags[i], graph->classes[i].flags);
    return model_list_keywords(graph->model, arena, wanted);
}

bool keep_graph_build(struct keep_graph *graph, const struct model *model, struct arena *arena) {
    const struct keywords *keywords = &model->source->keywords;
    struct class_info *classes = NEW_ARRAY(arena, struct class_info, keywords->names.texts.count);
    *graph =
        (struct keep_graph){model, classes, .has_many_members = bits_new(arena, model_size(model))};
    if (!classes)
        return false;
    for (size_t i = 0; i < keywords->names.texts.count; i++)
        classes[i] = describe_class(model->schema, keywords->tags[i], keywords->names.texts.at[i]);

    rec_vec relationships = list_classes(graph, arena, brings_others);
    struct multimap maps[MAPS];
    parallel_map(model, arena, relationships, read_pairs, graph, maps, MAPS);
    RELEASE(arena, &relationships);
    graph->down = maps[DOWN];
    graph->along = maps[ALONG];
    graph->up = maps[UP];
    graph->subgroups = maps[SUBGROUPS];
    graph->malformed = maps[MALFORMED];
    graph->peer_relationships = list_classes(graph, arena, is_peer_relationship);
    if ((graph->peer_sides = NEW_ARRAY(arena, struct peer_sides, graph->peer_relationships.count)))
        parallel_for(model->threads, graph->peer_relationships.count, 4096, read_peer_sides, graph);
    return !failed(model->diag);
}

int keep_graph_shape_position(const struct keep_graph *graph, rec product) {
    const struct model *model = graph->model;
    int position = keep_graph_class(graph, product)->shape_at;
    if (position < 0)
        return -1;
    rec shape = model_ref(model, product, A_Representation);
    bool is_shape =
        model_is_a(model, shape, IfcProductRepresentation) || has_all_attributes(model, product);
    return is_shape ? position : -1;
}
