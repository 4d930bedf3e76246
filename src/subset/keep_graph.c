#include "subset/keep_graph.h"

#include "base/threads.h"
#include "model/parallel_filter.h"
#include "model/parallel_map.h"

enum { DOWN, UP, MAPS };

// These are most of a model's records or bytes, and are kept without being read.
static bool is_only_numbers(const struct schema *schema, class_id cls) {
    static const class_id leaves[] = {IfcCartesianPoint, IfcDirection, IfcCartesianPointList,
                                      IfcIndexedPolygonalFace, IfcColourRgbList};
    for (size_t i = 0; i < COUNT_OF(leaves); i++)
        if (schema_is_a(schema, cls, leaves[i]))
            return true;
    return false;
}

static struct class_info habit_of(const struct schema *schema, class_id cls, span keyword) {
    const struct keep_rule *tie = keep_rule_of(schema, cls);
    bool strange_link = schema && !schema_knows(schema, cls) && span_starts(keyword, "IFCREL");
    return (struct class_info){
        .tie = tie,
        .flags = tie ? tie->flags : strange_link * KEEP_LINK,
        .members_at = tie ? schema_position(schema, cls, tie->members) : -1,
        .head_at = tie ? schema_position(schema, cls, tie->head) : -1,
        .shape_at = schema_is_a(schema, cls, IfcProduct)
                        ? schema_position(schema, cls, A_Representation)
                        : -1,
        .is_leaf = is_only_numbers(schema, cls),
    };
}

static void add_pair(struct pairs *pairs, int map, rec from, rec to) {
    PUSH(pairs->arena, &pairs->of[map], (struct pair){from, to});
}

// An axis is only valid in its grid.
static void read_grid(const struct model *model, const struct record *grid, struct pairs *pairs) {
    EACH_REC (axis, model, grid->args)
        if (model_is_a(model, axis, IfcGridAxis))
            add_pair(pairs, UP, axis, grid->at);
}

static void read_tie(const void *context, const struct record *record, struct pairs *pairs) {
    const struct keep_graph *graph = context;
    const struct model *model = graph->model;
    const struct class_info *info = keep_graph_class(graph, record->at);
    if (!info->tie) {
        read_grid(model, record, pairs);
        return;
    }
    value members, whole;
    value_two_items(record->args, info->members_at, &members, info->head_at, &whole);
    rec head = info->flags & KEEP_DOWN ? model_resolve(model, whole) : NO_REC;
    bool head_is_type = model_is_a(model, head, IfcTypeObject);
    class_id up_only = info->tie->up_only;
    size_t count = 0;
    EACH_REC (member, model, members) {
        if (head != NO_REC)
            add_pair(pairs, DOWN, head, member);
        // A type has its ports even when it is only kept as context.
        if (head_is_type && model_is_a(model, member, IfcPort))
            add_pair(pairs, UP, head, member);
        if (info->flags & KEEP_UP && (!up_only || model_is_a(model, member, up_only)))
            add_pair(pairs, UP, member, record->at);
        count++;
    }
    if (count > 1)
        bits_claim(graph->has_list, record->at);
}

static void read_ends(void *context, unsigned worker, size_t from, size_t to) {
    (void)worker;
    const struct keep_graph *graph = context;
    for (size_t i = from; i < to; i++) {
        model_prefetch(graph->model, graph->links.at, i, to);
        const struct class_info *info = keep_graph_class(graph, graph->links.at[i]);
        value member, head;
        value_two_items(model_record(graph->model, graph->links.at[i]).args, info->members_at,
                        &member, info->head_at, &head);
        graph->ends[i] =
            (struct ends){model_resolve(graph->model, member), model_resolve(graph->model, head)};
    }
}

// The records whose habit has any of the flags, and those of one class more.
static rec_vec list_ties(const struct keep_graph *graph, struct arena *arena, int flags,
                         class_id also) {
    const struct keywords *keywords = &graph->model->source->keywords;
    size_t count = keywords->names.texts.count;
    bool *wanted = NEW_ARRAY(arena, bool, count);
    if (!wanted)
        return (rec_vec){0};
    for (size_t i = 0; i < count; i++)
        wanted[i] = graph->classes[i].flags & flags ||
                    schema_is_a(graph->model->schema, keywords->tags[i], also);
    return model_list_keywords(graph->model, arena, wanted);
}

bool keep_graph_build(struct keep_graph *graph, const struct model *model, struct arena *arena) {
    const struct keywords *keywords = &model->source->keywords;
    struct class_info *classes = NEW_ARRAY(arena, struct class_info, keywords->names.texts.count);
    *graph = (struct keep_graph){model, classes, .has_list = bits_new(arena, model_size(model))};
    if (!classes)
        return false;
    for (size_t i = 0; i < keywords->names.texts.count; i++)
        classes[i] = habit_of(model->schema, keywords->tags[i], keywords->names.texts.at[i]);

    rec_vec ties = list_ties(graph, arena, KEEP_UP | KEEP_DOWN, IfcGrid);
    struct multimap maps[MAPS];
    parallel_map(model, arena, ties, read_tie, graph, maps, MAPS);
    RELEASE(arena, &ties);
    graph->down = maps[DOWN];
    graph->up = maps[UP];
    graph->links = list_ties(graph, arena, KEEP_LINK, NO_CLASS);
    if ((graph->ends = NEW_ARRAY(arena, struct ends, graph->links.count)))
        parallel_for(model->threads, graph->links.count, 4096, read_ends, graph);
    return !failed(model->diag);
}
