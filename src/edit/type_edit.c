#include "edit/type_edit.h"

#include "model/relations.h"

// The lists in which a copy takes its place beside the original.
static const struct way memberships[] = {
    {IfcRelAssociates, A_RelatedObjects},
    {IfcRelAssigns, A_RelatedObjects},
    {IfcRelDefinesByProperties, A_RelatedObjects},
    {IfcRelDeclares, A_RelatedDefinitions},
};
// The relationships whose members can have one whole only, so that a copy needs its own.
static const struct way wholes[] = {
    {IfcRelNests, A_RelatingObject},
    {IfcRelAggregates, A_RelatingObject},
};

struct party {
    struct retyping *first;
    rec_vec occurrences;
    rec type;
};

struct retyper {
    struct author *author;
    const struct model *model;
    struct arena arena;
    VEC(struct party) parties;
    bool surveyed;
    struct multimap member_of, whole_of; // from an object to relationships
    pair_vec joiners;                    // a relationship, and a copy that is to join it
};

void retyping_apply(const struct retyping *retyping, struct draft *type) {
    if (retyping->cls && retyping->cls != type->cls)
        draft_reclassify(type, retyping->cls);
    if (retyping->item.len)
        draft_set(type, A_PredefinedType, retyping->item);
    if (retyping->label.len)
        draft_set(type, schema_label(type->schema, type->cls), retyping->label);
}

static rec add_copy(struct retyper *retyper, struct draft *draft) {
    rec copy = author_add(retyper->author, draft, draft->record.at);
    struct numbers relationships = multimap_get(&retyper->member_of, draft->record.at);
    EACH (const rec, r, relationships)
        PUSH(&retyper->arena, &retyper->joiners, (struct pair){*r, copy});
    return copy;
}

// A list of copies of the records in a list.
static value copy_all(struct retyper *retyper, value list) {
    rec_vec copies = {0};
    struct draft draft;
    EACH_REC (r, retyper->model, list) {
        rec copy = author_read(retyper->author, &draft, r) ? add_copy(retyper, &draft) : NO_REC;
        PUSH(&retyper->arena, &copies, copy);
    }
    return copies.count ? list_with(retyper->model, &retyper->arena, NO_VALUE,
                                    (struct numbers){copies.at, copies.count})
                        : SPAN("$");
}

static rec copy_type(struct retyper *retyper, struct draft *type) {
    const struct model *model = retyper->model;
    if (!retyper->surveyed) {
        retyper->member_of = ways_build(model, &retyper->arena, memberships, COUNT_OF(memberships));
        retyper->whole_of = ways_build(model, &retyper->arena, wholes, COUNT_OF(wholes));
        retyper->surveyed = true;
    }
    // Before IFC4, a set may belong to one type only.
    if (schema_version(model->schema) < IFC4)
        draft_set(type, A_HasPropertySets, copy_all(retyper, draft_get(type, A_HasPropertySets)));
    rec copy = add_copy(retyper, type);
    struct numbers relationships = multimap_get(&retyper->whole_of, type->record.at);
    struct draft draft;
    EACH (const rec, r, relationships) {
        if (!author_read(retyper->author, &draft, *r))
            break;
        draft_set(&draft, A_RelatingObject, ref_to(model, &retyper->arena, copy));
        draft_set(&draft, A_RelatedObjects, copy_all(retyper, draft_get(&draft, A_RelatedObjects)));
        if (value_is_set(draft_get(&draft, A_RelatedObjects)))
            author_add(retyper->author, &draft, copy);
    }
    return copy;
}

// A new type is named after what it is the type of: "PipeSegment".
static rec make_type(struct retyper *retyper, const struct retyping *request) {
    span name = span_of(class_name(request->cls));
    name = span_between(name.at + strlen("Ifc"), span_end(name) - strlen("Type"));
    struct draft draft;
    draft_start(&draft, retyper->model->schema, request->cls);
    draft_set(&draft, A_Name, string_of(&retyper->arena, name));
    retyping_apply(request, &draft);
    return author_add(retyper->author, &draft, request->occurrence);
}

// The draft of the type as a party wants it. False if it is so already.
static bool draft_type(struct retyper *retyper, const struct party *party, struct draft *draft) {
    if (!author_read(retyper->author, draft, party->type))
        return false;
    retyping_apply(party->first, draft);
    return party->first->more.len ||
           !span_equal(draft_text(draft, &retyper->arena), draft->record.text);
}

static uint32_t join_party(struct retyper *retyper, struct names *keys, struct buf *key,
                           struct retyping *request) {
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
    struct table gone = {0}; // how many occurrences each type has lost
    size_t made = 0;
    struct draft draft;
    EACH (struct party, party, retyper->parties) {
        rec old = party->type;
        if (failed(model->diag) || (old != NO_REC && !draft_type(retyper, party, &draft)))
            continue;
        uint32_t lost = table_add(&gone, &retyper->arena, old, 0);
        lost += (uint32_t)party->occurrences.count;
        table_set(&gone, &retyper->arena, old, lost);
        if (old != NO_REC && lost == related(model, REL_OCCURRENCES, old).count) {
            author_save(retyper->author, &draft);
            continue;
        }
        party->type = old == NO_REC ? make_type(retyper, party->first) : copy_type(retyper, &draft);
        EACH (const rec, r, party->occurrences)
            bits_add(leavers, *r);
        made++;
    }
    return made;
}

static void move_occurrences(struct retyper *retyper, struct bits leavers) {
    const struct model *model = retyper->model;
    const struct way typings = {IfcRelDefinesByType, A_RelatedObjects};
    struct multimap typing_of = ways_build(model, &retyper->arena, &typings, 1);
    struct bits done = bits_new(&retyper->arena, model_size(model));
    EACH_BIT (r, leavers) {
        struct numbers relationships = multimap_get(&typing_of, (rec)r);
        EACH (const rec, relationship, relationships)
            if (bits_claim(done, *relationship))
                author_cut(retyper->author, *relationship, leavers);
    }
    EACH (const struct party, party, retyper->parties)
        if (party->type != party->first->type)
            author_relate(retyper->author, IfcRelDefinesByType,
                          (struct numbers){party->occurrences.at, party->occurrences.count},
                          A_RelatingType, party->type);
    struct multimap joiners =
        multimap_build(&retyper->arena, model_size(model), &retyper->joiners, 1);
    EACH_BIT (r, joiners.keys)
        author_append(retyper->author, (rec)r,
                      model_is_a(model, (rec)r, IfcRelDeclares) ? A_RelatedDefinitions
                                                                : A_RelatedObjects,
                      multimap_get(&joiners, (rec)r));
}

size_t retype(struct author *author, retyping_vec requests) {
    const struct model *model = author->model;
    if (!requests.count)
        return 0;
    struct retyper retyper = {author, model, {model->diag}};
    struct names keys = {0};
    struct buf key = {&retyper.arena};
    uint32_t *party_of = NEW_ARRAY(&retyper.arena, uint32_t, requests.count);
    for (size_t i = 0; party_of && i < requests.count; i++)
        party_of[i] = join_party(&retyper, &keys, &key, &requests.at[i]);
    author->ids.expected += 8 * retyper.parties.count;
    struct bits leavers = bits_new(&retyper.arena, model_size(model));
    size_t made = serve_parties(&retyper, leavers);
    if (made && !failed(model->diag))
        move_occurrences(&retyper, leavers);
    for (size_t i = 0; party_of && i < requests.count && party_of[i] < retyper.parties.count; i++)
        requests.at[i].type = retyper.parties.at[party_of[i]].type;
    arena_free(&retyper.arena);
    return made;
}
