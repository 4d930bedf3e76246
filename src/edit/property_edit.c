#include "edit/property_edit.h"

#include "ifc/properties.h"
#include "model/referrers.h"

// The objects that make the same edits to the same set.
struct property_edit_group {
    const struct property_edit *edits; // those of its first object
    size_t count;
    rec_vec objects;
    uint32_t next;     // the next group that edits the same existing set, or NOT_FOUND
    bool has_previous; // an earlier group edits that set too
};

struct property_editor {
    struct editor *editor;
    struct model *model;
    struct arena arena, scratch;
    VEC(struct property_edit_group) groups;
    struct multimap referrers; // of the edited sets, and of the edited properties in them
    struct bits marks;         // a scratch set of records, empty between uses
    // Equal new properties are added only once. These two have the same numbering.
    struct names new_property_texts;
    rec_vec new_properties;
};

static bool is_material(const struct model *model, rec r) {
    return model_is_a(model, r, IfcMaterial) || model_is_a(model, r, IfcMaterialDefinition);
}

static bool is_occurrence(const struct model *model, rec r) {
    return model_is_a(model, r, IfcObject) || model_is_a(model, r, IfcContext);
}

class_id pset_class_for(const struct model *model, rec object, class_id member) {
    bool is_quantity = schema_is_a(model->schema, member, IfcPhysicalQuantity);
    bool before_ifc4 = schema_version(model->schema) < IFC4;
    if (is_occurrence(model, object) || model_is_a(model, object, IfcTypeObject))
        return is_quantity ? IfcElementQuantity : IfcPropertySet;
    if (is_quantity)
        return NO_CLASS;
    if (is_material(model, object))
        return before_ifc4 ? IfcExtendedMaterialProperties : IfcMaterialProperties;
    return model_is_a(model, object, IfcProfileDef) && !before_ifc4 ? IfcProfileProperties
                                                                    : NO_CLASS;
}

static int compare_psets(const struct property_edit *a, const struct property_edit *b) {
    if (a->pset != b->pset)
        return a->pset < b->pset ? -1 : 1;
    int order = span_compare(a->pset_name, b->pset_name);
    return order ? order : (a->type > b->type) - (a->type < b->type);
}

static int compare_edits(const void *a, const void *b) {
    const struct property_edit *x = a, *y = b;
    int order = compare_psets(x, y);
    return order ? order : span_compare(x->name, y->name);
}

static void add_to_key(struct buf *key, span text) {
    buf_add(key, (span){(const char *)&text.len, sizeof text.len});
    buf_add(key, text);
}

// Adds an object to the group that makes these edits, or starts that group. Two kinds of object
// cannot share a set, and so get a group each: a type before IFC4, and a material or a profile,
// whose set refers back to it.
static void join_group(struct property_editor *state, struct names *keys, struct buf *key,
                       const struct property_edit *edits, size_t count) {
    const struct model *model = state->model;
    rec object = edits->object;
    bool is_type = model_is_a(model, object, IfcTypeObject);
    bool may_share = is_type ? schema_version(model->schema) >= IFC4 : is_occurrence(model, object);
    const rec target[] = {edits->pset, edits->type, may_share ? NO_REC : object, is_type};
    key->count = 0;
    add_to_key(key, (span){(const char *)target, sizeof target});
    add_to_key(key, edits->pset_name);
    for (size_t i = 0; i < count; i++) {
        add_to_key(key, span_of(class_name(edits[i].cls)));
        add_to_key(key, edits[i].cls ? edits[i].args : edits[i].name);
    }
    uint32_t number = names_add_copy(keys, &state->arena, buf_span(key));
    if (number == state->groups.count)
        PUSH(&state->arena, &state->groups,
             (struct property_edit_group){edits, count, .next = NOT_FOUND});
    if (number < state->groups.count)
        PUSH(&state->arena, &state->groups.at[number].objects, object);
}

static void form_groups(struct property_editor *state, property_edit_vec edits) {
    struct names keys = {0};
    struct buf key = {&state->arena};
    for (size_t from = 0, to = 0; from < edits.count; from = to) {
        while (to < edits.count && edits.at[to].object == edits.at[from].object)
            to++;
        vec_sort(edits.at + from, to - from, sizeof *edits.at, compare_edits);
        for (size_t first = from, end = from; first < to; first = end) {
            while (end < to && compare_psets(&edits.at[first], &edits.at[end]) == 0)
                end++;
            join_group(state, &keys, &key, &edits.at[first], end - first);
        }
    }
}

// The index of the group's edit to the property of this name; or its count, if it has none.
static size_t edit_of(const struct property_edit_group *group, span name) {
    size_t e = 0;
    while (e < group->count && !span_equal(group->edits[e].name, name))
        e++;
    return e;
}

// Chains together the groups that edit the same existing set, and finds the records that refer to
// those sets and to their edited properties.
static void index_groups(struct property_editor *state) {
    const struct model *model = state->model;
    struct hash_table latest = {0};
    for (uint32_t i = 0; i < state->groups.count; i++, arena_reset(&state->scratch)) {
        struct property_edit_group *group = &state->groups.at[i];
        rec pset = group->edits->pset;
        if (pset == NO_REC)
            continue;
        uint32_t before = hash_get(&latest, pset);
        group->has_previous = before != NOT_FOUND;
        if (group->has_previous)
            state->groups.at[before].next = i;
        hash_set(&latest, &state->arena, pset, i);
        bits_add(state->marks, pset);
        EACH_REC (member, model, pset_members(model, pset))
            if (edit_of(group, model_text(model, &state->scratch, member, A_Name)) < group->count)
                bits_add(state->marks, member);
    }
    state->referrers = referrers_of(model, &state->arena, state->marks);
    bits_clear(state->marks);
}

// Adds the edit's property to the model, unless an equal one has just been added.
static rec add_property(struct property_editor *state, const struct property_edit *edit) {
    struct buf key = {&state->scratch};
    buf_text(&key, class_name(edit->cls));
    buf_add(&key, edit->args);
    uint32_t number = names_add_copy(&state->new_property_texts, &state->arena, buf_span(&key));
    if (number == state->new_properties.count) {
        struct record_builder builder;
        builder_start(&builder, state->model->schema, edit->cls);
        value *slot = builder.values;
        EACH_ITEM (item, edit->args)
            *slot++ = item;
        rec r = editor_add(state->editor, &builder, edit->object);
        PUSH(&state->arena, &state->new_properties, r);
    }
    return number < state->new_properties.count ? state->new_properties.at[number] : NO_REC;
}

// False, with no change, if another set lists the property too, or its class is to change.
static bool edit_property_in_place(struct property_editor *state, rec property,
                                   const struct property_edit *edit) {
    const struct model *model = state->model;
    struct u32_slice referrers = multimap_get(&state->referrers, property);
    size_t lists = 0;
    for (size_t i = 0; i < referrers.count && lists < 2; i++)
        lists += members_attr(model->schema, model_class(model, referrers.at[i])) != NO_ATTR;
    struct record_builder builder;
    if (lists != 1 || !builder_read(&builder, model, property) || builder.cls != edit->cls)
        return false;
    value *slot = builder.values;
    EACH_ITEM (item, edit->args)
        *slot++ = item;
    editor_save(state->editor, &builder);
    return true;
}

// The reference that replaces `item` in a set's list of members; empty to remove it.
static value edit_member(struct property_editor *state, const struct property_edit *edit,
                         value item, bool unshared) {
    if (unshared && edit->cls &&
        edit_property_in_place(state, model_resolve(state->model, item), edit))
        return item;
    editor_release(state->editor, item);
    return edit->cls ? ref_to(state->model, &state->scratch, add_property(state, edit)) : NO_VALUE;
}

// A set's list of members after a group's edits; empty if none is left. `unshared` says that no
// copy of the set lists the same properties, so that they may be changed in place.
static value edit_members(struct property_editor *state, const struct property_edit_group *group,
                          value list, bool unshared) {
    const struct model *model = state->model;
    struct arena *scratch = &state->scratch;
    struct bits done = bits_new(scratch, group->count);
    struct buf text = {scratch};
    const char *last_end = NULL;
    EACH_ITEM (item, list) {
        span name = model_text(model, scratch, model_resolve(model, item), A_Name);
        span separator = text.count ? span_between(last_end, item.at) : SPAN("(");
        last_end = span_end(item);
        size_t e = edit_of(group, name);
        value new_value = item;
        if (e < group->count && bits_add_atomic(done, e)) {
            new_value = edit_member(state, &group->edits[e], item, unshared);
        } else if (e < group->count) { // a duplicate of that name would keep the old value
            editor_release(state->editor, item);
            new_value = NO_VALUE;
        }
        buf_add(&text, new_value.len ? separator : NO_SPAN);
        buf_add(&text, new_value);
    }
    for (size_t e = 0; e < group->count; e++) {
        if (group->edits[e].cls && !bits_has(done, e)) {
            buf_char(&text, text.count ? ',' : '(');
            buf_add(&text, ref_to(model, scratch, add_property(state, &group->edits[e])));
        }
    }
    buf_text(&text, text.count ? ")" : "");
    return buf_span(&text);
}

static rec inherited_pset(struct property_editor *state, const struct property_edit *edit,
                          class_id cls) {
    const struct model *model = state->model;
    held_pset_vec psets = {0};
    if (edit->type != NO_REC)
        object_psets(model, &state->scratch, edit->type, &psets);
    EACH (const struct held_pset, held, psets)
        if (model_class(model, held->set) == cls &&
            span_equal(model_text(model, &state->scratch, held->set, A_Name), edit->pset_name))
            return held->set;
    return NO_REC;
}

// Gives a group a set of its own, with its edits made: a copy of the set that it has or inherits,
// or else a new one.
static void add_pset(struct property_editor *state, const struct property_edit_group *group) {
    const struct model *model = state->model;
    const struct property_edit *edit = group->edits;
    class_id cls = pset_class_for(model, edit->object, edit->cls);
    rec base = edit->pset != NO_REC ? edit->pset : inherited_pset(state, edit, cls);
    struct record_builder builder;
    if (base == NO_REC) {
        value object = ref_to(model, &state->scratch, edit->object);
        builder_start(&builder, model->schema, cls);
        builder_set(&builder, A_Name, string_of(&state->scratch, edit->pset_name));
        builder_set(&builder, is_material(model, edit->object) ? A_Material : A_ProfileDefinition,
                    object);
    } else if (!editor_read(state->editor, &builder, base)) {
        return;
    }
    attr_id attr = members_attr(model->schema, builder.cls);
    value members = edit_members(state, group, builder_get(&builder, attr), false);
    if (!members.len)
        return;
    builder_set(&builder, attr, members);
    rec pset = editor_add(state->editor, &builder, edit->object);
    struct u32_slice objects = {group->objects.at, group->objects.count};
    if (is_occurrence(model, edit->object))
        editor_relate(state->editor, IfcRelDefinesByProperties, objects,
                      A_RelatingPropertyDefinition, pset);
    else if (model_is_a(model, edit->object, IfcTypeObject))
        EACH (const rec, type, objects)
            editor_append(state->editor, *type, A_HasPropertySets, (struct u32_slice){&pset, 1});
}

// How many objects have this set. The set of a material or a profile has exactly one.
static size_t count_users(const struct property_editor *state, rec pset) {
    const struct model *model = state->model;
    struct u32_slice referrers = multimap_get(&state->referrers, pset);
    size_t count = !model_is_a(model, pset, IfcPropertySetDefinition);
    EACH (const rec, r, referrers) {
        count += model_is_a(model, *r, IfcTypeObject);
        if (model_is_a(model, *r, IfcRelDefinesByProperties))
            count += value_count(model_attr(model, *r, A_RelatedObjects));
    }
    return count;
}

static void remove_pset_ref(struct property_editor *state, rec r, rec pset) {
    bits_add(state->marks, pset);
    editor_prune_refs(state->editor, r, state->marks);
    bits_remove(state->marks, pset);
}

// Removes the `detached` objects from an IfcRelDefinesByProperties. If it assigns several sets at
// once, they must keep the other sets. Then this set is taken out of it instead, and assigned to
// the remaining objects by a new relationship.
static void detach_from_relationship(struct property_editor *state, rec relationship, rec pset,
                                     struct bits detached) {
    const struct model *model = state->model;
    value psets = model_attr(model, relationship, A_RelatingPropertyDefinition);
    if (value_count(value_unwrap(psets)) < 2) {
        editor_prune_refs(state->editor, relationship, detached);
        return;
    }
    rec_vec remaining = {0};
    EACH_REC (r, model, model_attr(model, relationship, A_RelatedObjects))
        if (!bits_has(detached, r))
            PUSH(&state->scratch, &remaining, r);
    remove_pset_ref(state, relationship, pset);
    editor_relate(state->editor, IfcRelDefinesByProperties,
                  (struct u32_slice){remaining.at, remaining.count}, A_RelatingPropertyDefinition,
                  pset);
}

// Takes a set away from some objects. `detached` is a scratch set, which is left empty.
static void detach_from_pset(struct property_editor *state, rec pset, rec_vec objects,
                             struct bits detached) {
    const struct model *model = state->model;
    struct u32_slice referrers = multimap_get(&state->referrers, pset);
    EACH (const rec, r, objects)
        bits_add(detached, *r);
    EACH (const rec, r, referrers) {
        if (bits_has(detached, *r))
            remove_pset_ref(state, *r, pset);
        else if (model_is_a(model, *r, IfcRelDefinesByProperties))
            detach_from_relationship(state, *r, pset, detached);
    }
    EACH (const rec, r, objects)
        bits_remove(detached, *r);
    if (model_is_a(model, pset, IfcPropertySetDefinition))
        editor_release(state->editor, ref_to(model, &state->scratch, pset));
    else
        editor_drop(state->editor, pset);
}

// False, with the set unchanged, if the edits would leave it empty.
static bool edit_pset_in_place(struct property_editor *state,
                               const struct property_edit_group *group, bool unshared) {
    struct record_builder builder;
    if (!editor_read(state->editor, &builder, group->edits->pset))
        return true;
    attr_id attr = members_attr(builder.schema, builder.cls);
    value members = edit_members(state, group, builder_get(&builder, attr), unshared);
    builder_set(&builder, attr, members);
    if (members.len)
        editor_save(state->editor, &builder);
    return members.len;
}

// Makes the edits of all the groups that have one set. Each gets a copy, except that the last edits
// the set in place if no other object uses it by then.
static void edit_own_pset(struct property_editor *state, const struct property_edit_group *first,
                          struct bits detached) {
    rec pset = first->edits->pset;
    size_t users_left = count_users(state, pset);
    rec_vec objects = {0};
    for (const struct property_edit_group *group = first; group;) {
        bool is_last = group->next == NOT_FOUND,
             in_place = is_last && group->objects.count == users_left;
        if (!in_place)
            add_pset(state, group);
        if (!in_place || !edit_pset_in_place(state, group, group == first))
            EACH (const rec, r, group->objects)
                PUSH(&state->scratch, &objects, *r);
        users_left -= group->objects.count;
        group = is_last ? NULL : &state->groups.at[group->next];
    }
    if (objects.count)
        detach_from_pset(state, pset, objects, detached);
}

void edit_properties(struct editor *editor, property_edit_vec edits) {
    struct model *model = editor->model;
    if (!edits.count)
        return;
    struct property_editor state = {editor, model, {model->diag}, {model->diag}};
    state.marks = bits_new(&state.arena, model_size(model));
    struct bits detached = bits_new(&state.arena, model_size(model));
    form_groups(&state, edits);
    index_groups(&state);
    EACH (const struct property_edit_group, group, state.groups)
        editor->ids.expected += group->count + 2;
    for (size_t i = 0; i < state.groups.count && !failed(model->diag); i++) {
        const struct property_edit_group *group = &state.groups.at[i];
        if (group->edits->pset == NO_REC)
            add_pset(&state, group);
        else if (!group->has_previous)
            edit_own_pset(&state, group, detached);
        arena_reset(&state.scratch);
    }
    arena_free(&state.scratch);
    arena_free(&state.arena);
}
