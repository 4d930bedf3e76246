#include "edit/property_edit.h"

#include "ifc/properties.h"
#include "model/mutate.h"
#include "model/referrers.h"

// The holders that make the same edits to the same set.
struct party {
    const struct property_edit *edits; // those of its first holder
    size_t count;
    rec_vec holders;
    uint32_t next; // the next party with the same own set, or NOT_FOUND
    bool follows;  // it is not the first with that set
};

struct property_editor {
    struct editor *editor;
    struct model *model;
    struct arena arena, scratch;
    VEC(struct party) parties;
    struct multimap referrers; // of the own sets, and of the properties in them that change
    struct bits marks;         // empty between uses
    struct names made;         // the text of each new property
    rec_vec made_records;
};

static bool is_material(const struct model *model, rec r) {
    return model_is_a(model, r, IfcMaterial) || model_is_a(model, r, IfcMaterialDefinition);
}

static bool is_object(const struct model *model, rec r) {
    return model_is_a(model, r, IfcObject) || model_is_a(model, r, IfcContext);
}

class_id pset_class_for(const struct model *model, rec holder, class_id member) {
    bool is_quantity = schema_is_a(model->schema, member, IfcPhysicalQuantity);
    bool is_old = schema_version(model->schema) < IFC4;
    if (is_object(model, holder) || model_is_a(model, holder, IfcTypeObject))
        return is_quantity ? IfcElementQuantity : IfcPropertySet;
    if (is_quantity)
        return NO_CLASS;
    if (is_material(model, holder))
        return is_old ? IfcExtendedMaterialProperties : IfcMaterialProperties;
    return model_is_a(model, holder, IfcProfileDef) && !is_old ? IfcProfileProperties : NO_CLASS;
}

rec pset_member(const struct model *model, struct arena *scratch, rec set, span name) {
    EACH_REC (member, model, pset_members(model, set))
        if (span_equal(model_text(model, scratch, member, A_Name), name))
            return member;
    return NO_REC;
}

static int compare_sites(const struct property_edit *a, const struct property_edit *b) {
    if (a->set != b->set)
        return a->set < b->set ? -1 : 1;
    int order = span_compare(a->set_name, b->set_name);
    return order ? order : (a->type > b->type) - (a->type < b->type);
}

static int compare_edits(const void *a, const void *b) {
    const struct property_edit *x = a, *y = b;
    int order = compare_sites(x, y);
    return order ? order : span_compare(x->name, y->name);
}

static void add_to_key(struct buf *key, span text) {
    buf_add(key, (span){(const char *)&text.len, sizeof text.len});
    buf_add(key, text);
}

// Before IFC4 a set may belong to one type only, and a material's set always names its material.
static void join_party(struct property_editor *pset_editor, struct names *keys, struct buf *key,
                       const struct property_edit *edits, size_t count) {
    const struct model *model = pset_editor->model;
    rec holder = edits->holder;
    bool is_type = model_is_a(model, holder, IfcTypeObject);
    bool shares = is_type ? schema_version(model->schema) >= IFC4 : is_object(model, holder);
    const rec site[] = {edits->set, edits->type, shares ? NO_REC : holder, is_type};
    key->count = 0;
    add_to_key(key, (span){(const char *)site, sizeof site});
    add_to_key(key, edits->set_name);
    for (size_t i = 0; i < count; i++) {
        add_to_key(key, span_of(class_name(edits[i].cls)));
        add_to_key(key, edits[i].cls ? edits[i].args : edits[i].name);
    }
    uint32_t number = names_add_copy(keys, &pset_editor->arena, buf_span(key));
    if (number == pset_editor->parties.count)
        PUSH(&pset_editor->arena, &pset_editor->parties,
             (struct party){edits, count, .next = NOT_FOUND});
    if (number < pset_editor->parties.count)
        PUSH(&pset_editor->arena, &pset_editor->parties.at[number].holders, holder);
}

static void form_parties(struct property_editor *pset_editor, property_edit_vec edits) {
    struct names keys = {0};
    struct buf key = {&pset_editor->arena};
    for (size_t from = 0, to = 0; from < edits.count; from = to) {
        while (to < edits.count && edits.at[to].holder == edits.at[from].holder)
            to++;
        vec_sort(edits.at + from, to - from, sizeof *edits.at, compare_edits);
        for (size_t first = from, end = from; first < to; first = end) {
            while (end < to && compare_sites(&edits.at[first], &edits.at[end]) == 0)
                end++;
            join_party(pset_editor, &keys, &key, &edits.at[first], end - first);
        }
    }
}

// Chains the parties of each own set, and finds out who else has those sets and their properties.
static void survey(struct property_editor *pset_editor) {
    const struct model *model = pset_editor->model;
    struct hash_table latest = {0};
    for (uint32_t i = 0; i < pset_editor->parties.count; i++, arena_reset(&pset_editor->scratch)) {
        struct party *party = &pset_editor->parties.at[i];
        rec set = party->edits->set;
        if (set == NO_REC)
            continue;
        uint32_t before = hash_get(&latest, set);
        party->follows = before != NOT_FOUND;
        if (party->follows)
            pset_editor->parties.at[before].next = i;
        hash_set(&latest, &pset_editor->arena, set, i);
        bits_add(pset_editor->marks, set);
        for (size_t e = 0; e < party->count; e++)
            bits_add(pset_editor->marks,
                     pset_member(model, &pset_editor->scratch, set, party->edits[e].name));
    }
    pset_editor->referrers = referrers_of(model, &pset_editor->arena, pset_editor->marks);
    bits_clear(pset_editor->marks);
}

static rec make_property(struct property_editor *pset_editor, const struct property_edit *edit) {
    struct buf key = {&pset_editor->scratch};
    buf_text(&key, class_name(edit->cls));
    buf_add(&key, edit->args);
    uint32_t number = names_add_copy(&pset_editor->made, &pset_editor->arena, buf_span(&key));
    if (number == pset_editor->made_records.count) {
        struct record_builder builder;
        builder_start(&builder, pset_editor->model->schema, edit->cls);
        value *slot = builder.values;
        EACH_ITEM (item, edit->args)
            *slot++ = item;
        rec r = editor_add(pset_editor->editor, &builder, edit->holder);
        PUSH(&pset_editor->arena, &pset_editor->made_records, r);
    }
    return number < pset_editor->made_records.count ? pset_editor->made_records.at[number] : NO_REC;
}

static bool rewrite_property(struct property_editor *pset_editor, rec property,
                             const struct property_edit *edit) {
    const struct model *model = pset_editor->model;
    struct u32_slice referrers = multimap_get(&pset_editor->referrers, property);
    size_t lists = 0;
    for (size_t i = 0; i < referrers.count && lists < 2; i++)
        lists += members_attr(model->schema, model_class(model, referrers.at[i])) != NO_ATTR;
    struct record_builder builder;
    if (lists != 1 || !builder_read(&builder, model, property) || builder.cls != edit->cls)
        return false;
    value *slot = builder.values;
    EACH_ITEM (item, edit->args)
        *slot++ = item;
    editor_save(pset_editor->editor, &builder);
    return true;
}

// What stands in a set's list in place of a member: empty to take it out.
static value edit_member(struct property_editor *pset_editor, const struct property_edit *edit,
                         value item, bool alone) {
    if (alone && edit->cls &&
        rewrite_property(pset_editor, model_resolve(pset_editor->model, item), edit))
        return item;
    editor_loosen(pset_editor->editor, item);
    return edit->cls
               ? ref_to(pset_editor->model, &pset_editor->scratch, make_property(pset_editor, edit))
               : NO_VALUE;
}

// The list after a party's edits; empty if nothing is left. With `alone`, no copy of the set
// exists.
static value edit_members(struct property_editor *pset_editor, const struct party *party,
                          value list, bool alone) {
    const struct model *model = pset_editor->model;
    struct arena *scratch = &pset_editor->scratch;
    struct bits done = bits_new(scratch, party->count);
    struct buf text = {scratch};
    const char *last_end = NULL;
    EACH_ITEM (item, list) {
        span name = model_text(model, scratch, model_resolve(model, item), A_Name);
        span lead = text.count ? span_between(last_end, item.at) : SPAN("(");
        last_end = span_end(item);
        size_t e = 0;
        while (e < party->count && !span_equal(party->edits[e].name, name))
            e++;
        value fresh = item;
        if (e < party->count && bits_claim(done, e)) {
            fresh = edit_member(pset_editor, &party->edits[e], item, alone);
        } else if (e < party->count) { // a second of the same name would contradict the first
            editor_loosen(pset_editor->editor, item);
            fresh = NO_VALUE;
        }
        buf_add(&text, fresh.len ? lead : NO_SPAN);
        buf_add(&text, fresh);
    }
    for (size_t e = 0; e < party->count; e++) {
        if (party->edits[e].cls && !bits_has(done, e)) {
            buf_char(&text, text.count ? ',' : '(');
            buf_add(&text, ref_to(model, scratch, make_property(pset_editor, &party->edits[e])));
        }
    }
    buf_text(&text, text.count ? ")" : "");
    return buf_span(&text);
}

static rec inherited_set(struct property_editor *pset_editor, const struct property_edit *edit,
                         class_id cls) {
    const struct model *model = pset_editor->model;
    held_pset_vec sets = {0};
    if (edit->type != NO_REC)
        object_psets(model, &pset_editor->scratch, edit->type, &sets);
    EACH (const struct held_pset, held, sets)
        if (model_class(model, held->set) == cls &&
            span_equal(model_text(model, &pset_editor->scratch, held->set, A_Name), edit->set_name))
            return held->set;
    return NO_REC;
}

static void give_new_set(struct property_editor *pset_editor, const struct party *party) {
    const struct model *model = pset_editor->model;
    const struct property_edit *edit = party->edits;
    class_id cls = pset_class_for(model, edit->holder, edit->cls);
    rec base = edit->set != NO_REC ? edit->set : inherited_set(pset_editor, edit, cls);
    struct record_builder builder;
    if (base == NO_REC) {
        value holder = ref_to(model, &pset_editor->scratch, edit->holder);
        builder_start(&builder, model->schema, cls);
        builder_set(&builder, A_Name, string_of(&pset_editor->scratch, edit->set_name));
        builder_set(&builder, is_material(model, edit->holder) ? A_Material : A_ProfileDefinition,
                    holder);
    } else if (!editor_read(pset_editor->editor, &builder, base)) {
        return;
    }
    attr_id attr = members_attr(model->schema, builder.cls);
    value members = edit_members(pset_editor, party, builder_get(&builder, attr), false);
    if (!members.len)
        return;
    builder_set(&builder, attr, members);
    rec set = editor_add(pset_editor->editor, &builder, edit->holder);
    struct u32_slice holders = {party->holders.at, party->holders.count};
    if (is_object(model, edit->holder))
        editor_relate(pset_editor->editor, IfcRelDefinesByProperties, holders,
                      A_RelatingPropertyDefinition, set);
    else if (model_is_a(model, edit->holder, IfcTypeObject))
        EACH (const rec, type, holders)
            editor_append(pset_editor->editor, *type, A_HasPropertySets,
                          (struct u32_slice){&set, 1});
}

static size_t count_holders(const struct property_editor *pset_editor, rec set) {
    const struct model *model = pset_editor->model;
    struct u32_slice referrers = multimap_get(&pset_editor->referrers, set);
    size_t count = !model_is_a(model, set, IfcPropertySetDefinition);
    EACH (const rec, r, referrers) {
        count += model_is_a(model, *r, IfcTypeObject);
        if (model_is_a(model, *r, IfcRelDefinesByProperties))
            count += value_count(model_attr(model, *r, A_RelatedObjects));
    }
    return count;
}

static void cut_set(struct property_editor *pset_editor, rec r, rec set) {
    bits_add(pset_editor->marks, set);
    editor_cut(pset_editor->editor, r, pset_editor->marks);
    bits_remove(pset_editor->marks, set);
}

// Takes the marked holders out of a relationship. If it gives several sets at once, they must keep
// the others, so it is this set that goes, to a relationship of its own.
static void leave_relationship(struct property_editor *pset_editor, rec relationship, rec set,
                               struct bits leavers) {
    const struct model *model = pset_editor->model;
    value sets = model_attr(model, relationship, A_RelatingPropertyDefinition);
    if (value_count(value_unwrap(sets)) < 2) {
        editor_cut(pset_editor->editor, relationship, leavers);
        return;
    }
    rec_vec stayers = {0};
    EACH_REC (r, model, model_attr(model, relationship, A_RelatedObjects))
        if (!bits_has(leavers, r))
            PUSH(&pset_editor->scratch, &stayers, r);
    cut_set(pset_editor, relationship, set);
    editor_relate(pset_editor->editor, IfcRelDefinesByProperties,
                  (struct u32_slice){stayers.at, stayers.count}, A_RelatingPropertyDefinition, set);
}

static void leave_set(struct property_editor *pset_editor, rec set, rec_vec leaving,
                      struct bits leavers) {
    const struct model *model = pset_editor->model;
    struct u32_slice referrers = multimap_get(&pset_editor->referrers, set);
    EACH (const rec, r, leaving)
        bits_add(leavers, *r);
    EACH (const rec, r, referrers) {
        if (bits_has(leavers, *r))
            cut_set(pset_editor, *r, set);
        else if (model_is_a(model, *r, IfcRelDefinesByProperties))
            leave_relationship(pset_editor, *r, set, leavers);
    }
    EACH (const rec, r, leaving)
        bits_remove(leavers, *r);
    if (model_is_a(model, set, IfcPropertySetDefinition))
        editor_loosen(pset_editor->editor, ref_to(model, &pset_editor->scratch, set));
    else
        editor_drop(pset_editor->editor, set);
}

// False if that would leave it empty.
static bool edit_in_place(struct property_editor *pset_editor, const struct party *party,
                          bool alone) {
    struct record_builder builder;
    if (!editor_read(pset_editor->editor, &builder, party->edits->set))
        return true;
    attr_id attr = members_attr(builder.schema, builder.cls);
    value members = edit_members(pset_editor, party, builder_get(&builder, attr), alone);
    builder_set(&builder, attr, members);
    if (members.len)
        editor_save(pset_editor->editor, &builder);
    return members.len;
}

// Where all of a set's holders change it, the last party keeps the set itself.
static void edit_own_set(struct property_editor *pset_editor, const struct party *first,
                         struct bits leavers) {
    rec set = first->edits->set;
    size_t left = count_holders(pset_editor, set);
    rec_vec leaving = {0};
    for (const struct party *party = first; party;) {
        bool is_last = party->next == NOT_FOUND, keeps = is_last && party->holders.count == left;
        if (!keeps)
            give_new_set(pset_editor, party);
        if (!keeps || !edit_in_place(pset_editor, party, party == first))
            EACH (const rec, r, party->holders)
                PUSH(&pset_editor->scratch, &leaving, *r);
        left -= party->holders.count;
        party = is_last ? NULL : &pset_editor->parties.at[party->next];
    }
    if (leaving.count)
        leave_set(pset_editor, set, leaving, leavers);
}

void edit_properties(struct editor *editor, property_edit_vec edits) {
    struct model *model = editor->model;
    if (!edits.count)
        return;
    struct property_editor pset_editor = {editor, model, {model->diag}, {model->diag}};
    pset_editor.marks = bits_new(&pset_editor.arena, model_size(model));
    struct bits leavers = bits_new(&pset_editor.arena, model_size(model));
    form_parties(&pset_editor, edits);
    survey(&pset_editor);
    EACH (const struct party, party, pset_editor.parties)
        editor->ids.expected += party->count + 2;
    for (size_t i = 0; i < pset_editor.parties.count && !failed(model->diag); i++) {
        const struct party *party = &pset_editor.parties.at[i];
        if (party->edits->set == NO_REC)
            give_new_set(&pset_editor, party);
        else if (!party->follows)
            edit_own_set(&pset_editor, party, leavers);
        arena_reset(&pset_editor.scratch);
    }
    arena_free(&pset_editor.scratch);
    arena_free(&pset_editor.arena);
}
