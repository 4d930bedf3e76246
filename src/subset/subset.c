#include "subset/internal.h"

#include "edit/prune_refs.h"
#include "ifc/global_id.h"
#include "model/parallel_filter.h"
#include "model/referrers.h"
#include "model/relations.h"

// A record that cannot stand without a banned one is banned too, and the cut starts again. From a
// point up to its product takes a dozen such rounds; a longer chain is followed backwards at once.
enum { USUAL_ROUNDS = 16, MAX_ROUNDS = 64 };

static bool is_required(const struct schema *schema, class_id cls, attr_id inverse) {
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, each, inverses)
        if (each->name == inverse)
            return each->min > 0;
    return false;
}

static void add_all(struct bits set, rec_vec list) {
    EACH (const rec, r, list)
        bits_add(set, *r);
}

static void find_dropped(struct subset *subset) {
    static const struct {
        unsigned drop;
        class_id cls;
    } classes_dropped[] = {
        {DROP_GEOMETRY, IfcProductRepresentation},
        {DROP_GEOMETRY, IfcRepresentationMap},
        {DROP_GEOMETRY, IfcConnectionGeometry},
        {DROP_PORTS, IfcPort},
        {DROP_PROPERTIES, IfcPropertySetDefinition},
        {DROP_PROPERTIES, IfcMaterialProperties},
        {DROP_COVERINGS, IfcCovering},
    };
    const struct model *model = subset->model;
    if (!(subset->drops & ~(unsigned)DROP_CONTEXT_GEOMETRY))
        return;
    struct classes classes = {0};
    for (size_t i = 0; i < COUNT_OF(classes_dropped); i++)
        if (subset->drops & classes_dropped[i].drop)
            classes_add(&classes, model->schema, classes_dropped[i].cls);
    classes.has[IfcMaterialDefinitionRepresentation] = false; // a material's colour, not a shape
    rec_vec list = model_list_classes(model, subset->arena, &classes);
    subset->dropped = bits_new(subset->arena, model_size(model));
    add_all(subset->dropped, list);
    RELEASE(subset->arena, &list);
}

struct subset *subset_open(const struct model *model, struct arena *arena, unsigned drops) {
    struct subset *subset = NEW(arena, struct subset);
    if (!subset)
        return NULL;
    *subset = (struct subset){model, .drops = drops, .arena = arena};
    if (!keep_graph_build(&subset->graph, model, arena) ||
        !closure_init(&subset->closure, &subset->graph, arena))
        return NULL;
    find_dropped(subset);
    subset->projects = model_list(model, arena, IfcProject);
    subset->products = model_list(model, arena, IfcProduct);
    subset->groups = model_list(model, arena, IfcGroup);
    subset->placements_need_products =
        is_required(model->schema, IfcObjectPlacement, A_PlacesObject);
    if (subset->placements_need_products)
        subset->placements = model_list(model, arena, IfcObjectPlacement);
    subset->groups_need_members = is_required(model->schema, IfcGroup, A_IsGroupedBy);
    struct bits *sets[] = {&subset->full, &subset->roots, &subset->excluded, &subset->shapeless,
                           &subset->spare};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        *sets[i] = bits_new(arena, model_size(model));
    return failed(model->diag) ? NULL : subset;
}

static void assign(struct bits set, struct bits other) {
    bits_clear(set);
    bits_unite(set, other);
}

static bool is_empty(struct bits set) {
    return bits_next(set, 0) == set.size;
}

static void find_parts(struct subset *subset, struct bits matches, struct arena *scratch) {
    assign(subset->full, matches);
    rec_vec wholes = {0};
    EACH_BIT (match, matches) {
        for (PUSH(scratch, &wholes, (rec)match); wholes.count;) {
            struct u32_slice parts = multimap_get(&subset->graph.down, wholes.at[--wholes.count]);
            EACH (const rec, part, parts) {
                if (!bits_has(subset->full, *part) && !bits_has(subset->excluded, *part)) {
                    bits_add(subset->full, *part);
                    PUSH(scratch, &wholes, *part);
                }
            }
        }
    }
}

static void grow_from_list(struct subset *subset, rec_vec list) {
    if (!list.count)
        return;
    bits_clear(subset->spare);
    add_all(subset->spare, list);
    closure_grow(&subset->closure, subset->spare);
}

// Whether a record stays when all that used it goes. Types and groups are only there for their
// members, and a type's ports for the type.
static bool stands_alone(const struct model *model, rec r) {
    if (model_is_a(model, r, IfcPort))
        return !model_is_a(model, first_related(model, REL_PORT_OWNER, r), IfcTypeObject);
    return (model_is_a(model, r, IfcObject) || model_is_a(model, r, IfcContext)) &&
           !model_is_a(model, r, IfcGroup);
}

// Everything is a root but what the banned records use, and the links, which are judged last.
static void find_inverted_roots(struct subset *subset) {
    const struct model *model = subset->model;
    struct closure *closure = &subset->closure;
    closure->excluded = closure->chosen = closure->shapeless = (struct bits){0};
    closure_clear(closure);
    closure_grow(closure, subset->excluded);
    closure_grow(closure, subset->shapeless);
    grow_from_list(subset, subset->graph.links);
    bits_fill(subset->roots);
    bits_subtract(subset->roots, model->overlay.dropped);
    EACH_BIT (r, closure->kept)
        if (!stands_alone(model, (rec)r))
            bits_remove(subset->roots, r);
}

static void lay_down(struct subset *subset, struct bits matches, bool inverted,
                     struct arena *scratch) {
    assign(subset->excluded, inverted ? (struct bits){0} : subset->dropped);
    bits_subtract(subset->excluded, matches);
    find_parts(subset, matches, scratch);
    bits_clear(subset->shapeless);
    for (size_t i = 0; subset->drops & DROP_CONTEXT_GEOMETRY && i < subset->products.count; i++) {
        rec r = subset->products.at[i];
        if (inverted ? !model_is_a(subset->model, r, IfcElement) : !bits_has(subset->full, r))
            bits_add(subset->shapeless, r);
    }
    if (inverted) {
        assign(subset->excluded, subset->full);
        bits_unite(subset->excluded, subset->dropped);
    } else {
        assign(subset->roots, subset->full);
    }
    EACH (const rec, project, subset->projects)
        bits_remove(subset->excluded, *project);
}

static rec placement_of(const struct model *model, const struct record *product) {
    return model_resolve(model, record_attr(model, product, A_ObjectPlacement));
}

static bool claims_placement(const void *context, struct arena *scratch,
                             const struct record *product) {
    (void)scratch;
    const struct subset *subset = context;
    return bits_claim(subset->spare, placement_of(subset->model, product));
}

static bool has_lonely_placement(const void *context, struct arena *scratch,
                                 const struct record *product) {
    (void)scratch;
    const struct subset *subset = context;
    rec placement = placement_of(subset->model, product);
    return bits_has(subset->closure.kept, placement) && !bits_has(subset->spare, placement);
}

static rec_vec select_kept(const struct subset *subset, rec_vec list, bool kept,
                           struct arena *scratch) {
    rec_vec selected = {0};
    EACH (const rec, r, list)
        if (bits_has(subset->closure.kept, *r) == kept)
            PUSH(scratch, &selected, *r);
    return selected;
}

// The products that are not kept, though their placement is, and no kept product has it.
static rec_vec find_holders(struct subset *subset, struct arena *scratch) {
    const struct model *model = subset->model;
    bits_clear(subset->spare);
    rec_vec kept = select_kept(subset, subset->products, true, scratch);
    parallel_filter(model, &kept, claims_placement, subset);
    // Mostly every kept placement has its product, and the other products need not be read.
    bool lonely = false;
    EACH (const rec, r, subset->placements)
        lonely |= bits_has(subset->closure.kept, *r) && !bits_has(subset->spare, *r);
    rec_vec others = lonely ? select_kept(subset, subset->products, false, scratch) : (rec_vec){0};
    parallel_filter(model, &others, has_lonely_placement, subset);
    return others;
}

// Keeps them without their shape. False if the cut must start again, because one was banned.
static bool keep_holders(struct subset *subset, struct subset_result *cut) {
    bool was_banned = false, more = subset->placements_need_products;
    for (int round = 0; more && !was_banned; round++) {
        struct arena scratch = {subset->model->diag};
        rec_vec holders = find_holders(subset, &scratch);
        EACH (const rec, r, holders)
            was_banned |= bits_has(subset->excluded, *r);
        EACH (const rec, r, holders)
            bits_remove(subset->excluded, *r);
        add_all(subset->shapeless, holders);
        add_all(subset->roots, holders);
        grow_from_list(subset, holders);
        cut->holders += holders.count;
        more = holders.count && !failed(scratch.diag);
        if (more && round == MAX_ROUNDS)
            more = fail_at(scratch.diag, model_line(subset->model, holders.at[0]),
                           "placements and their products hang from each other beyond the limit of "
                           "%d levels",
                           MAX_ROUNDS);
        arena_free(&scratch);
    }
    return !was_banned;
}

// Whether a group was only reached as the whole of another, and has lost all its own members.
static bool is_emptied(const struct subset *subset, rec group) {
    bool has_subgroup = false, has_member = false;
    struct u32_slice parts = multimap_get(&subset->graph.down, group);
    EACH (const rec, part, parts)
        has_subgroup |= model_is_a(subset->model, *part, IfcGroup);
    if (!has_subgroup)
        return false;
    struct u32_slice members = related(subset->model, REL_MEMBERS, group);
    EACH (const rec, member, members)
        has_member |= bits_has(subset->closure.kept, *member);
    return members.count && !has_member;
}

// False if the cut must start again.
static bool ban_what_cannot_stand(struct subset *subset, struct subset_result *cut) {
    const struct closure *closure = &subset->closure;
    bool settled = true;
    // A relationship that falls can simply go, unless some record names it.
    EACH_BIT (r, closure->orphaned) {
        bits_remove(closure->kept, r);
        if (!model_is_a(subset->model, (rec)r, IfcRelationship) ||
            bits_has(closure->named_ties, r)) {
            bits_add(subset->excluded, r);
            settled = false;
        }
    }
    for (size_t i = 0; subset->groups_need_members && i < subset->groups.count; i++) {
        rec group = subset->groups.at[i];
        if (bits_has(closure->kept, group) && !bits_has(subset->roots, group) &&
            is_emptied(subset, group)) {
            bits_add(subset->excluded, group);
            cut->empty_groups++;
            settled = false;
        }
    }
    return settled;
}

struct judging {
    const struct subset *subset;
    bool inverted;
};

// A side that names nothing at all is as it was, so only a subset, which must be tidy, minds it.
static bool side_survives(const struct judging *judging, const struct record *link, int position,
                          value side) {
    const struct model *model = judging->subset->model;
    bool names_any = false;
    EACH_REC (r, model, side) {
        if (bits_has(judging->subset->closure.kept, r))
            return true;
        names_any = true;
    }
    bool optional = schema_attributes(model->schema, link->cls).at[position].optional;
    return !names_any && (judging->inverted || (optional && !value_is_set(side)));
}

static bool link_survives(const void *context, struct arena *scratch, const struct record *link) {
    (void)scratch;
    const struct judging *judging = context;
    const struct subset *subset = judging->subset;
    const struct class_info *info = keep_graph_class(&subset->graph, link->at);
    if (info->tie) {
        value members, head;
        value_two_items(link->args, info->members_at, &members, info->head_at, &head);
        if (!side_survives(judging, link, info->members_at, members) ||
            !side_survives(judging, link, info->head_at, head))
            return false;
    }
    // Any other attribute that names objects, and is not optional, must be left with one.
    struct attributes attributes = schema_attributes(subset->model->schema, link->cls);
    bool any_kept = judging->inverted;
    size_t position = 0;
    EACH_ITEM (v, link->args) {
        bool lost = false, kept = false;
        EACH_REC (r, subset->model, v)
            if (is_rooted(subset->model, r))
                *(bits_has(subset->closure.kept, r) ? &kept : &lost) = true;
        if (lost && !kept && !(position < attributes.count && attributes.at[position].optional))
            return false;
        any_kept |= kept;
        position++;
    }
    return any_kept;
}

static bool is_left_out(const struct subset *subset, rec r) {
    return r != NO_REC && !bits_has(subset->closure.kept, r);
}

static void keep_links(struct subset *subset, bool inverted, struct arena *scratch) {
    const struct keep_graph *graph = &subset->graph;
    rec_vec links = {0};
    for (size_t i = 0; i < graph->links.count; i++)
        if (!is_left_out(subset, graph->ends[i].member) &&
            !is_left_out(subset, graph->ends[i].head))
            PUSH(scratch, &links, graph->links.at[i]);
    parallel_filter(subset->model, &links, link_survives, &(struct judging){subset, inverted});
    grow_from_list(subset, links);
}

static bool try_cut(struct subset *subset, struct bits matches, struct subset_result *cut,
                    struct arena *scratch) {
    struct closure *closure = &subset->closure;
    if (cut->inverted)
        find_inverted_roots(subset);
    add_all(subset->roots, subset->projects);
    closure->excluded = is_empty(subset->excluded) ? (struct bits){0} : subset->excluded;
    closure->chosen = cut->inverted ? (struct bits){0} : matches;
    closure->shapeless = subset->shapeless;
    closure_clear(closure);
    closure_grow(closure, subset->roots);
    if (!keep_holders(subset, cut) || !ban_what_cannot_stand(subset, cut))
        return false;
    keep_links(subset, cut->inverted, scratch);
    return ban_what_cannot_stand(subset, cut);
}

// Bans what falls with the records that have just fallen, however far up. Each is judged once, lest
// a long list be read for each member, and the next round makes up for that.
static void ban_cascade(struct subset *subset) {
    const struct model *model = subset->model;
    const struct closure *closure = &subset->closure;
    struct arena scratch = {model->diag};
    struct bits unjudged = bits_copy(&scratch, closure->kept);
    rec_vec orphaned = {0};
    assign(subset->spare, closure->kept);
    bits_unite(subset->spare, closure->orphaned);
    struct multimap referrers = referrers_of(model, &scratch, subset->spare);
    EACH_BIT (r, closure->orphaned)
        if (bits_has(subset->excluded, r))
            PUSH(&scratch, &orphaned, (rec)r);
    for (size_t next = 0; next < orphaned.count; next++) {
        struct u32_slice users = multimap_get(&referrers, orphaned.at[next]);
        EACH (const rec, user, users) {
            if (!bits_has(unjudged, *user) || model_is_a(model, *user, IfcRelationship))
                continue;
            bits_remove(unjudged, *user);
            struct record record = model_record(model, *user);
            if (!prune_refs(model, &record, (struct removed_refs){subset->excluded, false, -1},
                            NULL)) {
                bits_add(subset->excluded, *user);
                PUSH(&scratch, &orphaned, *user);
            }
        }
    }
    arena_free(&scratch);
}

struct subset_result subset_compute(struct subset *subset, struct bits matches, bool inverted) {
    struct diag *diag = subset->model->diag;
    struct arena scratch = {diag};
    struct subset_result cut = {subset->closure.kept, subset->closure.to_prune, subset->shapeless};
    cut.inverted = inverted;
    lay_down(subset, matches, inverted, &scratch);
    for (int round = 0; !failed(diag) && !try_cut(subset, matches, &cut, &scratch); round++) {
        if (round == MAX_ROUNDS)
            fail_at(diag, 0, "what is to go is needed by a chain of records beyond the limit of %d",
                    MAX_ROUNDS);
        else if (round >= USUAL_ROUNDS)
            ban_cascade(subset);
    }
    cut.dangling = *subset->closure.dangling;
    arena_free(&scratch);
    return cut;
}
