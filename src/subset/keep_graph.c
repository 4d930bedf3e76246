#include "subset/keep_graph.h"

#include "base/threads.h"
#include "model/parallel_filter.h"
#include "model/parallel_map.h"

enum { DOWN, UP, MAPS };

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
        .only_numbers = is_only_numbers(schema, cls),
    };
}

static void add_pair(struct map_pairs *pairs, int map, rec from, rec to) {
    PUSH(pairs->arena, &pairs->of[map], (struct pair){from, to});
}

// An IfcGridAxis is valid only as part of an IfcGrid, so it brings its grid.
static void read_grid(const struct model *model, const struct record *grid,
                      struct map_pairs *pairs) {
    EACH_REC (axis, model, grid->args)
        if (model_is_a(model, axis, IfcGridAxis))
            add_pair(pairs, UP, axis, grid->at);
}

static void read_relationship(const void *context, const struct record *record,
                              struct map_pairs *pairs) {
    const struct keep_graph *graph = context;
    const struct model *model = graph->model;
    const struct class_info *info = keep_graph_class(graph, record->at);
    if (!info->rule) {
        read_grid(model, record, pairs);
        return;
    }
    value members, head_value;
    value_two_items(record->args, info->members_at, &members, info->head_at, &head_value);
    rec head = info->flags & KEEP_DOWN ? model_resolve(model, head_value) : NO_REC;
    bool head_is_type = model_is_a(model, head, IfcTypeObject);
    class_id up_only_from = info->rule->up_only_from;
    size_t count = 0;
    EACH_REC (member, model, members) {
        if (head != NO_REC)
            add_pair(pairs, DOWN, head, member);
        // A type keeps its ports even if it is not a match, but only the type of one.
        if (head_is_type && model_is_a(model, member, IfcPort))
            add_pair(pairs, UP, head, member);
        if (info->flags & KEEP_UP && (!up_only_from || model_is_a(model, member, up_only_from)))
            add_pair(pairs, UP, member, record->at);
        count++;
    }
    if (count > 1)
        bits_add_atomic(graph->has_many_members, record->at);
}

static void read_peer_sides(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct keep_graph *graph = context;
    for (size_t i = from; i < to; i++) {
        model_prefetch(graph->model, graph->peer_relationships.at, i, to);
        const struct class_info *info = keep_graph_class(graph, graph->peer_relationships.at[i]);
        value member, head;
        value_two_items(model_record(graph->model, graph->peer_relationships.at[i]).args,
                        info->members_at, &member, info->head_at, &head);
        graph->peer_sides[i] = (struct peer_sides){model_resolve(graph->model, member),
                                                   model_resolve(graph->model, head)};
    }
}

// The records whose class has any of the flags, and those of `extra_class`.
static rec_vec list_by_flags(const struct keep_graph *graph, struct arena *arena, int flags,
                             class_id extra_class) {
    const struct keywords *keywords = &graph->model->source->keywords;
    size_t count = keywords->names.texts.count;
    bool *wanted = NEW_ARRAY(arena, bool, count);
    if (!wanted)
        return (rec_vec){0};
    for (size_t i = 0; i < count; i++)
        wanted[i] = graph->classes[i].flags & flags ||
                    schema_is_a(graph->model->schema, keywords->tags[i], extra_class);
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

    rec_vec relationships = list_by_flags(graph, arena, KEEP_UP | KEEP_DOWN, IfcGrid);
    struct multimap maps[MAPS];
    parallel_map(model, arena, relationships, read_relationship, graph, maps, MAPS);
    RELEASE(arena, &relationships);
    graph->down = maps[DOWN];
    graph->up = maps[UP];
    graph->peer_relationships = list_by_flags(graph, arena, KEEP_PEERS, NO_CLASS);
    if ((graph->peer_sides = NEW_ARRAY(arena, struct peer_sides, graph->peer_relationships.count)))
        parallel_for(model->threads, graph->peer_relationships.count, 4096, read_peer_sides, graph);
    return !failed(model->diag);
}
