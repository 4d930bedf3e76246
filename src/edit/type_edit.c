#include "edit/type_edit.h"

#include "model/relations.h"

// The lists in which a copy takes its place beside the original.
static const struct relation_spec memberships[] = {
    {IfcRelAssociates, A_RelatedObjects},
    {IfcRelAssigns, A_RelatedObjects},
    {IfcRelDefinesByProperties, A_RelatedObjects},
    {IfcRelDeclares, A_RelatedDefinitions},
};
// The relationships whose members can have one whole only, so that a copy needs its own.
static const struct relation_spec wholes[] = {
    {IfcRelNests, A_RelatingObject},
    {IfcRelAggregates, A_RelatingObject},
};

struct party {
    struct type_edit *first;
    rec_vec occurrences;
    rec type;
};

struct retyper {
    struct editor *editor;
    const struct model *model;
    struct arena arena;
    VEC(struct party) parties;
    bool surveyed;
    struct multimap member_of, whole_of; // from an object to relationships
    pair_vec joiners;                    // a relationship, and a copy that is to join it
};

void type_edit_apply(const struct type_edit *type_edit, struct record_builder *type) {
    if (type_edit->cls && type_edit->cls != type->cls)
        builder_reclassify(type, type_edit->cls);
    if (type_edit->item.len)
        builder_set(type, A_PredefinedType, type_edit->item);
    if (type_edit->label.len)
        builder_set(type, schema_label(type->schema, type->cls), type_edit->label);
}

static rec add_copy(struct retyper *retyper, struct record_builder *builder) {
    rec copy = editor_add(retyper->editor, builder, builder->record.at);
    struct u32_slice relationships = multimap_get(&retyper->member_of, builder->record.at);
    EACH (const rec, r, relationships)
        PUSH(&retyper->arena, &retyper->joiners, (struct pair){*r, copy});
    return copy;
}

// A list of copies of the records in a list.
static value copy_all(struct retyper *retyper, value list) {
    rec_vec copies = {0};
    struct record_builder builder;
    EACH_REC (r, retyper->model, list) {
        rec copy = editor_read(retyper->editor, &builder, r) ? add_copy(retyper, &builder) : NO_REC;
        PUSH(&retyper->arena, &copies, copy);
    }
    return copies.count ? list_with(retyper->model, &retyper->arena, NO_VALUE,
                                    (struct u32_slice){copies.at, copies.count})
                        : SPAN("$");
}

static rec copy_type(struct retyper *retyper, struct record_builder *type) {
    const struct model *model = retyper->model;
    if (!retyper->surveyed) {
        retyper->member_of =
            relation_specs_build(model, &retyper->arena, memberships, COUNT_OF(memberships));
        retyper->whole_of = relation_specs_build(model, &retyper->arena, wholes, COUNT_OF(wholes));
        retyper->surveyed = true;
    }
    // Before IFC4, a set may belong to one type only.
    if (schema_version(model->schema) < IFC4)
        builder_set(type, A_HasPropertySets,
                    copy_all(retyper, builder_get(type, A_HasPropertySets)));
    rec copy = add_copy(retyper, type);
    struct u32_slice relationships = multimap_get(&retyper->whole_of, type->record.at);
    struct record_builder builder;
    EACH (const rec, r, relationships) {
        if (!editor_read(retyper->editor, &builder, *r))
            break;
        builder_set(&builder, A_RelatingObject, ref_to(model, &retyper->arena, copy));
        builder_set(&builder, A_RelatedObjects,
                    copy_all(retyper, builder_get(&builder, A_RelatedObjects)));
        if (value_is_set(builder_get(&builder, A_RelatedObjects)))
            editor_add(retyper->editor, &builder, copy);
    }
    return copy;
}

// A new type is named after what it is the type of: "PipeSegment".
static rec make_type(struct retyper *retyper, const struct type_edit *request) {
    span name = span_of(class_name(request->cls));
    name = span_between(name.at + strlen("Ifc"), span_end(name) - strlen("Type"));
    struct record_builder builder;
    builder_start(&builder, retyper->model->schema, request->cls);
    builder_set(&builder, A_Name, string_of(&retyper->arena, name));
    type_edit_apply(request, &builder);
    return editor_add(retyper->editor, &builder, request->occurrence);
}

// The draft of the type as a party wants it. False if it is so already.
static bool builder_type(struct retyper *retyper, const struct party *party,
                         struct record_builder *builder) {
    if (!editor_read(retyper->editor, builder, party->type))
        return false;
    type_edit_apply(party->first, builder);
    return party->first->more.len ||
           !span_equal(builder_text(builder, &retyper->arena), builder->record.text);
}

static uint32_t join_party(struct retyper *retyper, struct names *keys, struct buf *key,
                           struct type_edit *request) {
    const size_t numbers[] = {request->type, request->cls, request->item.len, request->label.len};
    key->count = 0;
    buf_add(key, (span){(const char *)numbers, sizeof numbers});
    buf_add(key, request->item);
    buf_add(key, request->label);
    buf_add(key, request->more);
    uint32_t number = names_add_copy(keys, &retyper->arena, buf_span(key));
    request->leads = number == retyper->parties.count;
    if (request->leads)
        PUSH(&retyper->arena, &retyper->parties, (struct party){request, .type = request->type});
    if (number < retyper->parties.count)
        PUSH(&retyper->arena, &retyper->parties.at[number].occurrences, request->occurrence);
    return number;
}

// The parties of a type move to copies, until one is all that the type has left.
static size_t serve_parties(struct retyper *retyper, struct bits leavers) {
    const struct model *model = retyper->model;
    struct hash_table gone = {0}; // how many occurrences each type has lost
    size_t made = 0;
    struct record_builder builder;
    EACH (struct party, party, retyper->parties) {
        rec old = party->type;
        if (failed(model->diag) || (old != NO_REC && !builder_type(retyper, party, &builder)))
            continue;
        uint32_t lost = hash_add(&gone, &retyper->arena, old, 0);
        lost += (uint32_t)party->occurrences.count;
        hash_set(&gone, &retyper->arena, old, lost);
        if (old != NO_REC && lost == related(model, REL_OCCURRENCES, old).count) {
            editor_save(retyper->editor, &builder);
            continue;
        }
        party->type =
            old == NO_REC ? make_type(retyper, party->first) : copy_type(retyper, &builder);
        EACH (const rec, r, party->occurrences)
            bits_add(leavers, *r);
        made++;
    }
    return made;
}

static void move_occurrences(struct retyper *retyper, struct bits leavers) {
    const struct model *model = retyper->model;
    const struct relation_spec typings = {IfcRelDefinesByType, A_RelatedObjects};
    struct multimap typing_of = relation_specs_build(model, &retyper->arena, &typings, 1);
    struct bits done = bits_new(&retyper->arena, model_size(model));
    EACH_BIT (r, leavers) {
        struct u32_slice relationships = multimap_get(&typing_of, (rec)r);
        EACH (const rec, relationship, relationships)
            if (bits_claim(done, *relationship))
                editor_cut(retyper->editor, *relationship, leavers);
    }
    EACH (const struct party, party, retyper->parties)
        if (party->type != party->first->type)
            editor_relate(retyper->editor, IfcRelDefinesByType,
                          (struct u32_slice){party->occurrences.at, party->occurrences.count},
                          A_RelatingType, party->type);
    struct multimap joiners =
        multimap_build(&retyper->arena, model_size(model), &retyper->joiners, 1);
    EACH_BIT (r, joiners.keys)
        editor_append(retyper->editor, (rec)r,
                      model_is_a(model, (rec)r, IfcRelDeclares) ? A_RelatedDefinitions
                                                                : A_RelatedObjects,
                      multimap_get(&joiners, (rec)r));
}

size_t retype(struct editor *editor, type_edit_vec requests) {
    const struct model *model = editor->model;
    if (!requests.count)
        return 0;
    struct retyper retyper = {editor, model, {model->diag}};
    struct names keys = {0};
    struct buf key = {&retyper.arena};
    uint32_t *party_of = NEW_ARRAY(&retyper.arena, uint32_t, requests.count);
    for (size_t i = 0; party_of && i < requests.count; i++)
        party_of[i] = join_party(&retyper, &keys, &key, &requests.at[i]);
    editor->ids.expected += 8 * retyper.parties.count;
    struct bits leavers = bits_new(&retyper.arena, model_size(model));
    size_t made = serve_parties(&retyper, leavers);
    if (made && !failed(model->diag))
        move_occurrences(&retyper, leavers);
    for (size_t i = 0; party_of && i < requests.count && party_of[i] < retyper.parties.count; i++)
        requests.at[i].type = retyper.parties.at[party_of[i]].type;
    arena_free(&retyper.arena);
    return made;
}
