// Sets up a subset, and runs the rounds that compute it. subset/subset.h explains the steps.
#include "subset/internal.h"

#include "ifc/groups.h"

// Each round may exclude more records, and then the next starts again. Excluding an
// IfcCartesianPoint orphans its polyline, then its profile, and so on: about a dozen rounds up to
// the product's shape. After USUAL_ROUNDS, it is cheaper to index the referrers and follow the
// whole chain at once.
enum { USUAL_ROUNDS = 16 };

static bool inverse_is_required(const struct schema *schema, class_id cls, attr_id inverse) {
    struct inverses inverses = schema_inverses(schema, cls);
    EACH (const struct inverse, each, inverses)
        if (each->name == inverse)
            return each->min > 0;
    return false;
}

static void find_drop_records(struct subset *subset) {
    static const struct {
        unsigned drop;
        class_id cls;
    } drop_classes[] = {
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
    for (size_t i = 0; i < COUNT_OF(drop_classes); i++)
        if (subset->drops & drop_classes[i].drop)
            classes_add(&classes, model->schema, drop_classes[i].cls);
    classes.has[IfcMaterialDefinitionRepresentation] = false; // a material's colour, not a shape
    rec_vec list = model_list_classes(model, subset->arena, &classes);
    subset->drop_records = bits_new(subset->arena, model_size(model));
    add_records(subset->drop_records, list);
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
    find_drop_records(subset);
    subset->projects = model_list(model, arena, IfcProject);
    subset->products = model_list(model, arena, IfcProduct);
    subset->groups = model_list(model, arena, IfcGroup);
    subset->placements_need_products =
        inverse_is_required(model->schema, IfcObjectPlacement, A_PlacesObject);
    if (subset->placements_need_products)
        subset->placements = model_list(model, arena, IfcObjectPlacement);
    subset->groups_need_members = groups_need_members(model->schema);
    struct bits *sets[] = {&subset->with_parts, &subset->roots, &subset->shapeless,
                           &subset->scratch_set};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        *sets[i] = bits_new(arena, model_size(model));
    return failed(model->diag) ? NULL : subset;
}

void subset_allow_exclusions(struct subset *subset) {
    struct bits *sets[] = {&subset->excluded, &subset->orphaned, &subset->spared,
                           &subset->closure.orphaned, &subset->closure.referenced_relationships};
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        if (!sets[i]->size)
            *sets[i] = bits_new(subset->arena, model_size(subset->model));
}

void subset_warn_of_malformed(const struct subset *subset) {
    const struct model *model = subset->model;
    size_t count = bits_count(subset->graph.malformed.keys);
    if (count)
        warn_at(model->diag, model_line(model, (rec)bits_next(subset->graph.malformed.keys, 0)),
                "%zu relationship%s too few or too many attributes, so parts, properties or "
                "containers may be missed; check lists them",
                count, count == 1 ? " has" : "s have");
}

static bool is_empty(struct bits set) {
    return bits_next(set, 0) == set.size;
}

void subset_grow(struct subset *subset, rec_vec list) {
    if (!list.count)
        return;
    bits_clear(subset->scratch_set);
    add_records(subset->scratch_set, list);
    closure_grow(&subset->closure, subset->scratch_set);
}

// True if the subset is complete. False if the excluded records have changed, so that another round
// is needed.
static bool run_round(struct subset *subset, struct bits matches, struct subset_result *result,
                      struct arena *scratch) {
    struct closure *closure = &subset->closure;
    if (result->inverted)
        subset_find_inverted_roots(subset);
    else if (subset->is_whole)
        subset_add_rooted_records(subset, scratch);
    add_records(subset->roots, subset->projects);
    closure->excluded = is_empty(subset->excluded) ? (struct bits){0} : subset->excluded;
    closure->matched = result->inverted ? (struct bits){0} : matches;
    closure->shapeless = subset->shapeless;
    closure_clear(closure);
    closure_grow(closure, subset->roots);
    if (!subset_keep_placement_owners(subset, result) || !subset_exclude_invalid(subset, result))
        return false;
    subset_keep_peer_relationships(subset, result->inverted, scratch);
    return subset_exclude_invalid(subset, result);
}

static struct subset_result run_rounds(struct subset *subset, struct bits matches, bool inverted,
                                       struct arena *scratch) {
    struct diag *diag = subset->model->diag;
    struct subset_result result = {subset->closure.kept, subset->closure.to_prune,
                                   subset->shapeless, subset->with_parts, .inverted = inverted};
    bits_clear(subset->orphaned);
    subset_start(subset, matches, inverted, scratch);
    if (inverted && !subset_check_project_stays(subset))
        return result;
    for (int round = 0; !failed(diag) && !run_round(subset, matches, &result, scratch); round++) {
        if (round == MAX_ROUNDS)
            fail_at(
                diag, 0,
                "the records to be left out are needed by others, in a chain that is beyond the "
                "limit of %d levels",
                MAX_ROUNDS);
        else if (round >= USUAL_ROUNDS)
            subset_exclude_referrers(subset);
    }
    result.orphaned = subset->orphaned;
    result.dangling = *subset->closure.dangling;
    return result;
}

struct subset_result subset_compute(struct subset *subset, struct bits matches, bool inverted) {
    struct diag *diag = subset->model->diag;
    struct arena scratch = {diag};
    if (inverted || subset->drop_records.size)
        subset_allow_exclusions(subset);
    bits_clear(subset->spared);
    struct subset_result result = run_rounds(subset, matches, inverted, &scratch);
    for (int again = 0;
         again < MAX_ROUNDS && !failed(diag) && subset_spare_needed(subset, &scratch); again++)
        result = run_rounds(subset, matches, inverted, &scratch);
    if (!failed(diag))
        subset_check_losses(subset, inverted, &scratch);
    EACH_BIT (r, subset->spared)
        result.spared += bits_has(result.kept, r) && !bits_has(matches, r);
    arena_free(&scratch);
    return result;
}
