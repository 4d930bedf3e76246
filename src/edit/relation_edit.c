#include "edit/relation_edit.h"

#include "ifc/groups.h"
#include "model/parallel_filter.h"
#include "model/record_list.h"
#include "model/referrers.h"
#include "model/relations.h"

enum { MOST_LEVELS = 64 }; // of groups that held nothing but a group that is removed

struct member_editor {
    struct editor *editor;
    struct model *model;
    struct arena arena;
    struct membership membership;
    struct multimap relationships_of; // each head
};

// A subclass, such as IfcRelAssignsToGroupByFactor, says more than that its members belong.
static rec plain_relationship(const struct member_editor *state, rec head) {
    struct u32_slice all = multimap_get(&state->relationships_of, head);
    EACH (const rec, r, all)
        if (model_class(state->model, *r) == state->membership.cls)
            return *r;
    return NO_REC;
}

static void add_members(struct member_editor *state, struct arena *scratch, rec head,
                        struct u32_slice joining) {
    const struct model *model = state->model;
    if (!joining.count)
        return;
    rec_vec members = {0};
    rec_vec_add_all(scratch, &members, joining);
    rec_vec_sort_unique(&members, 0);
    struct record_builder builder;
    rec relationship = plain_relationship(state, head);
    if (relationship == NO_REC) {
        builder_start(&builder, model->schema, state->membership.cls);
        builder_set(&builder, state->membership.head, ref_to(model, scratch, head));
    } else if (!editor_read(state->editor, &builder, relationship)) {
        return;
    }
    attr_id list = state->membership.members;
    builder_set(&builder, list,
                list_with(model, scratch, builder_get(&builder, list),
                          (struct u32_slice){members.at, members.count}));
    // It may promise that all members are of another kind, such as groups.
    value kind = builder_get(&builder, A_RelatedObjectsType);
    if (value_is_set(kind) && !value_is(kind, "PRODUCT") && !value_is(kind, "NOTDEFINED"))
        builder_set(&builder, A_RelatedObjectsType, SPAN("$"));
    if (relationship == NO_REC)
        editor_add(state->editor, &builder, joining.at[0]);
    else
        editor_save(state->editor, &builder);
}

static bool has_relationship(const struct member_editor *state, rec head) {
    struct u32_slice all = multimap_get(&state->relationships_of, head);
    EACH (const rec, r, all)
        if (model_has(state->model, *r))
            return true;
    return false;
}

// `marks` is an empty set, and is empty again afterwards.
static void remove_members(struct member_editor *state, struct bits marks, rec head,
                           struct u32_slice leaving) {
    struct u32_slice all = multimap_get(&state->relationships_of, head);
    EACH (const rec, member, leaving)
        bits_add(marks, *member);
    EACH (const rec, r, all)
        editor_prune_refs(state->editor, *r, marks);
    EACH (const rec, member, leaving)
        bits_remove(marks, *member);
}

struct removed_search {
    const struct model *model;
    struct bits removed;
};

static bool refers_to_removed(const void *context, struct arena *scratch,
                              const struct record *record) {
    (void)scratch;
    const struct removed_search *search = context;
    EACH_REC (r, search->model, record->args)
        if (bits_has(search->removed, r))
            return true;
    return false;
}

// Every relationship is read, since exporters also put a group where the schema allows none: a
// circuit among the elements of a storey, say.
static rec_vec find_referrers(const struct model *model, struct arena *arena, struct bits removed) {
    rec_vec list = model_list(model, arena, IfcRelationship);
    rec_vec others = possible_referrers(model, arena, removed);
    EACH (const rec, r, others)
        if (!model_is_a(model, *r, IfcRelationship))
            PUSH(arena, &list, *r);
    parallel_filter(model, &list, refers_to_removed, &(struct removed_search){model, removed});
    return list;
}

// Drops the groups, and all references to them. Returns the groups that this leaves empty.
static rec_vec remove_groups(struct member_editor *state, rec_vec groups) {
    struct model *model = state->model;
    struct arena scratch = {model->diag};
    struct bits removed = bits_new(&scratch, model_size(model));
    EACH (const rec, group, groups)
        bits_add(removed, *group);
    rec_vec to_prune = find_referrers(model, &scratch, removed), emptied = {0};
    EACH (const rec, r, to_prune) {
        rec outer = model_ref(model, *r, A_RelatingGroup);
        editor_prune_refs(state->editor, *r, removed);
        if (!model_has(model, *r) && !bits_has(removed, outer) && !has_relationship(state, outer))
            rec_vec_add(&state->arena, &emptied, outer);
    }
    EACH (const rec, group, groups)
        editor_drop(state->editor, *group);
    arena_free(&scratch);
    return emptied;
}

static size_t remove_empty_groups(struct member_editor *state, rec_vec groups) {
    size_t count = 0;
    for (int level = 0; groups.count && !failed(state->model->diag); level++) {
        if (level == MOST_LEVELS)
            fail_at(state->model->diag, 0,
                    "the groups that are left empty lie within each other beyond the limit of %d "
                    "levels",
                    MOST_LEVELS);
        count += groups.count;
        groups = remove_groups(state, groups);
    }
    return count;
}

size_t edit_members(struct editor *editor, struct membership membership,
                    const struct member_moves *moves) {
    struct model *model = editor->model;
    if (!moves->joins.count && !moves->leaves.count)
        return 0;
    struct member_editor state = {editor, model, {model->diag}, membership};
    struct arena scratch = {model->diag};
    const struct relation_spec spec = {membership.cls, membership.head, NO_ATTR};
    state.relationships_of = relation_specs_build(model, &state.arena, &spec, 1);
    struct multimap joins = multimap_build(&state.arena, model_size(model), &moves->joins, 1);
    struct multimap leaves = multimap_build(&state.arena, model_size(model), &moves->leaves, 1);
    // Joining comes first, so that a relationship whose members are all replaced stays.
    EACH_BIT (head, joins.keys) {
        add_members(&state, &scratch, (rec)head, multimap_get(&joins, (rec)head));
        arena_reset(&scratch);
    }
    struct bits marks = bits_new(&state.arena, model_size(model));
    bool must_have_members =
        membership.cls == IfcRelAssignsToGroup && groups_need_members(model->schema);
    rec_vec emptied = {0};
    EACH_BIT (head, leaves.keys) {
        remove_members(&state, marks, (rec)head, multimap_get(&leaves, (rec)head));
        if (must_have_members && !bits_has(joins.keys, head) &&
            !has_relationship(&state, (rec)head))
            PUSH(&state.arena, &emptied, (rec)head);
    }
    size_t removed = remove_empty_groups(&state, emptied);
    arena_free(&scratch);
    arena_free(&state.arena);
    return removed;
}
