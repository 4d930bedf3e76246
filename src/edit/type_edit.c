#include "edit/type_edit.h"

#include "model/relations.h"

// A copy is added to these lists wherever its original is in them, so that it has the same
// material, classification and so on.
static const struct relation_spec memberships[] = {
    {IfcRelAssociates, A_RelatedObjects},
    {IfcRelAssigns, A_RelatedObjects},
    {IfcRelDefinesByProperties, A_RelatedObjects},
    {IfcRelDeclares, A_RelatedDefinitions},
};
// A part, such as a type's port, can have only one parent. So a copy gets copies of these
// relationships, and of the parts in them.
static const struct relation_spec decompositions[] = {
    {IfcRelNests, A_RelatingObject},
    {IfcRelAggregates, A_RelatingObject},
};

// The occurrences that make the same edit to the same type.
struct type_edit_group {
    struct type_edit *first;
    rec_vec occurrences;
    rec type;
};

struct type_editor {
    struct editor *editor;
    const struct model *model;
    struct arena arena;
    VEC(struct type_edit_group) groups;
    // From an object to the relationships of the two tables above. Built for the first copy.
    struct multimap member_of, parent_in;
    bool indexed;
    pair_vec new_members; // a relationship, and a copy to add to its members
};

static void apply_edit(const struct type_edit *edit, struct record_builder *type) {
    if (edit->cls && edit->cls != type->cls)
        builder_reclassify(type, edit->cls);
    if (edit->predefined_type.len)
        builder_set(type, A_PredefinedType, edit->predefined_type);
    if (edit->label.len)
        builder_set(type, schema_label(type->schema, type->cls), edit->label);
}

static rec add_copy(struct type_editor *state, struct record_builder *builder) {
    rec copy = editor_add(state->editor, builder, builder->record.at);
    struct u32_slice relationships = multimap_get(&state->member_of, builder->record.at);
    EACH (const rec, r, relationships)
        PUSH(&state->arena, &state->new_members, (struct pair){*r, copy});
    return copy;
}

// Copies each record in a list, and returns the list of the copies.
static value copy_all(struct type_editor *state, value list) {
    rec_vec copies = {0};
    struct record_builder builder;
    EACH_REC (r, state->model, list) {
        rec copy = editor_read(state->editor, &builder, r) ? add_copy(state, &builder) : NO_REC;
        PUSH(&state->arena, &copies, copy);
    }
    return copies.count ? list_with(state->model, &state->arena, NO_VALUE,
                                    (struct u32_slice){copies.at, copies.count})
                        : SPAN("$");
}

static rec copy_type(struct type_editor *state, struct record_builder *type) {
    const struct model *model = state->model;
    if (!state->indexed) {
        state->member_of =
            relation_specs_build(model, &state->arena, memberships, COUNT_OF(memberships));
        state->parent_in =
            relation_specs_build(model, &state->arena, decompositions, COUNT_OF(decompositions));
        state->indexed = true;
    }
    // Before IFC4, a set may belong to one type only.
    if (schema_version(model->schema) < IFC4)
        builder_set(type, A_HasPropertySets, copy_all(state, builder_get(type, A_HasPropertySets)));
    rec copy = add_copy(state, type);
    struct u32_slice relationships = multimap_get(&state->parent_in, type->record.at);
    struct record_builder builder;
    EACH (const rec, r, relationships) {
        if (!editor_read(state->editor, &builder, *r))
            break;
        builder_set(&builder, A_RelatingObject, ref_to(model, &state->arena, copy));
        builder_set(&builder, A_RelatedObjects,
                    copy_all(state, builder_get(&builder, A_RelatedObjects)));
        if (value_is_set(builder_get(&builder, A_RelatedObjects)))
            editor_add(state->editor, &builder, copy);
    }
    return copy;
}

// A new type is named after its class: an IfcPipeSegmentType is "PipeSegment".
static rec add_type(struct type_editor *state, const struct type_edit *edit) {
    span name = span_of(class_name(edit->cls));
    name = span_between(name.at + strlen("Ifc"), span_end(name) - strlen("Type"));
    struct record_builder builder;
    builder_start(&builder, state->model->schema, edit->cls);
    builder_set(&builder, A_Name, string_of(&state->arena, name));
    apply_edit(edit, &builder);
    return editor_add(state->editor, &builder, edit->occurrence);
}

// Reads a group's type into a builder, and makes the edit there. False if nothing is to change.
static bool build_edited_type(struct type_editor *state, const struct type_edit_group *group,
                              struct record_builder *builder) {
    if (!editor_read(state->editor, builder, group->type))
        return false;
    apply_edit(group->first, builder);
    return group->first->group_key.len ||
           !span_equal(builder_text(builder, &state->arena), builder->record.text);
}

static uint32_t join_group(struct type_editor *state, struct names *keys, struct buf *key,
                           struct type_edit *edit) {
    const size_t numbers[] = {edit->type, edit->cls, edit->predefined_type.len, edit->label.len};
    key->count = 0;
    buf_add(key, (span){(const char *)numbers, sizeof numbers});
    buf_add(key, edit->predefined_type);
    buf_add(key, edit->label);
    buf_add(key, edit->group_key);
    uint32_t number = names_add_copy(keys, &state->arena, buf_span(key));
    edit->first_in_group = number == state->groups.count;
    if (edit->first_in_group)
        PUSH(&state->arena, &state->groups, (struct type_edit_group){edit, .type = edit->type});
    if (number < state->groups.count)
        PUSH(&state->arena, &state->groups.at[number].occurrences, edit->occurrence);
    return number;
}

// Each group gets a copy of its type, unless it holds all the occurrences that the type has left;
// then the type is edited in place. Adds the occurrences that must change type to `moved`, and
// returns how many types were added.
static size_t edit_or_copy_types(struct type_editor *state, struct bits moved) {
    const struct model *model = state->model;
    struct hash_table moved_counts = {0}; // from a type to how many occurrences have left it
    size_t made = 0;
    struct record_builder builder;
    EACH (struct type_edit_group, group, state->groups) {
        rec old = group->type;
        if (failed(model->diag) || (old != NO_REC && !build_edited_type(state, group, &builder)))
            continue;
        uint32_t moved_count = hash_add(&moved_counts, &state->arena, old, 0);
        moved_count += (uint32_t)group->occurrences.count;
        hash_set(&moved_counts, &state->arena, old, moved_count);
        if (old != NO_REC && moved_count == related(model, REL_OCCURRENCES, old).count) {
            editor_save(state->editor, &builder);
            continue;
        }
        group->type = old == NO_REC ? add_type(state, group->first) : copy_type(state, &builder);
        EACH (const rec, r, group->occurrences)
            bits_add(moved, *r);
        made++;
    }
    return made;
}

// Moves occurrences from their old IfcRelDefinesByType to a new one, and adds the copies to the
// lists that their originals are in.
static void move_occurrences(struct type_editor *state, struct bits moved) {
    const struct model *model = state->model;
    const struct relation_spec typings = {IfcRelDefinesByType, A_RelatedObjects};
    struct multimap typing_of = relation_specs_build(model, &state->arena, &typings, 1);
    struct bits done = bits_new(&state->arena, model_size(model));
    EACH_BIT (r, moved) {
        struct u32_slice relationships = multimap_get(&typing_of, (rec)r);
        EACH (const rec, relationship, relationships)
            if (bits_add_atomic(done, *relationship))
                editor_prune_refs(state->editor, *relationship, moved);
    }
    EACH (const struct type_edit_group, group, state->groups)
        if (group->type != group->first->type)
            editor_relate(state->editor, IfcRelDefinesByType,
                          (struct u32_slice){group->occurrences.at, group->occurrences.count},
                          A_RelatingType, group->type);
    struct multimap new_members =
        multimap_build(&state->arena, model_size(model), &state->new_members, 1);
    EACH_BIT (r, new_members.keys)
        editor_append(state->editor, (rec)r,
                      model_is_a(model, (rec)r, IfcRelDeclares) ? A_RelatedDefinitions
                                                                : A_RelatedObjects,
                      multimap_get(&new_members, (rec)r));
}

size_t edit_types(struct editor *editor, type_edit_vec edits) {
    const struct model *model = editor->model;
    if (!edits.count)
        return 0;
    struct type_editor state = {editor, model, {model->diag}};
    struct names keys = {0};
    struct buf key = {&state.arena};
    uint32_t *group_of = NEW_ARRAY(&state.arena, uint32_t, edits.count);
    for (size_t i = 0; group_of && i < edits.count; i++)
        group_of[i] = join_group(&state, &keys, &key, &edits.at[i]);
    editor->ids.expected += 8 * state.groups.count;
    struct bits moved = bits_new(&state.arena, model_size(model));
    size_t made = edit_or_copy_types(&state, moved);
    if (made && !failed(model->diag))
        move_occurrences(&state, moved);
    for (size_t i = 0; group_of && i < edits.count && group_of[i] < state.groups.count; i++)
        edits.at[i].type = state.groups.at[group_of[i]].type;
    arena_free(&state.arena);
    return made;
}
