// Makes sure that a subset loses nothing that nobody asked to lose.
//
// A record with a mandatory reference to an excluded one is orphaned, and goes too. That is right
// for a property set that has lost its last property. It is wrong for a pipe: in IFC2X3 every
// object needs an IfcOwnerHistory, which needs an IfcPerson, so removing the person would empty the
// model.
#include "subset/internal.h"

#include "ifc/class_counts.h"
#include "ifc/global_id.h"

// Only objects are the wholes or the members of IFC's relationships.
static bool is_related(const struct subset *subset, rec r) {
    struct u32_slice brought = multimap_get(&subset->graph.up, r);
    EACH (const rec, other, brought)
        if (model_is_a(subset->model, *other, IfcRelationship))
            return true;
    return bits_has(subset->graph.down.keys, r);
}

bool subset_is_unknown_object(const struct subset *subset, rec r) {
    const struct model *model = subset->model;
    return model->schema && !schema_knows(model->schema, model_class(model, r)) &&
           !keep_graph_class(&subset->graph, r)->flags &&
           (is_related(subset, r) || is_rooted(model, r));
}

static bool is_product(const struct subset *subset, rec r) {
    return model_is_a(subset->model, r, IfcProduct) || subset_is_unknown_object(subset, r);
}

rec_vec subset_products_outside(const struct subset *subset, struct bits records,
                                struct arena *arena) {
    const struct model *model = subset->model;
    struct classes classes = {.has[NO_CLASS] = true};
    classes_add(&classes, model->schema, IfcProduct);
    rec_vec candidates = model_list_classes(model, arena, &classes), outside = {0};
    EACH (const rec, r, candidates)
        if (!bits_has(records, *r) && !bits_has(subset->drop_records, *r) &&
            is_product(subset, *r) && !(model_is_a(model, *r, IfcPort) && is_type_port(model, *r)))
            PUSH(arena, &outside, *r);
    return outside;
}

static bool is_object_or_type(const struct subset *subset, rec r) {
    const struct model *model = subset->model;
    return model_is_a(model, r, IfcObject) || model_is_a(model, r, IfcTypeObject) ||
           model_is_a(model, r, IfcContext) || subset_is_unknown_object(subset, r);
}

size_t subset_spare_needed(struct subset *subset, struct arena *scratch) {
    const struct model *model = subset->model;
    struct bits seen = subset->scratch_set;
    rec_vec stack = {0};
    EACH_BIT (r, subset->orphaned)
        if (bits_has(subset->closure.matched, r) || is_object_or_type(subset, (rec)r))
            PUSH(scratch, &stack, (rec)r);
    if (!stack.count || !subset->drop_records.size)
        return 0;
    size_t spared = 0;
    for (bits_clear(seen); stack.count;) {
        rec user = stack.at[--stack.count];
        EACH_REC (used, model, model_refs(model, user)) {
            if (!bits_add_atomic(seen, used))
                continue;
            PUSH(scratch, &stack, used);
            if (bits_has(subset->drop_records, used))
                spared += bits_add_atomic(subset->spared, used);
        }
    }
    return spared;
}

bool subset_check_project_stays(const struct subset *subset) {
    const struct model *model = subset->model;
    EACH (const rec, project, subset->projects)
        if (bits_has(subset->with_parts, *project))
            return fail_at(model->diag, model_line(model, *project),
                           "this would remove the project, and all that is in it; end the query "
                           "with `, ! IfcProject`, or leave out -v to keep the matches");
    return true;
}

// Appends ": #7 IfcWall needs #2 IfcOwnerHistory, which needs #1 IfcPerson".
static void put_cause(struct buf *text, const struct subset *subset, rec lost) {
    enum { MOST_STEPS = 8 };
    const struct model *model = subset->model;
    for (size_t step = 0; lost != NO_REC && step < MOST_STEPS; step++) {
        buf_text(text, step == 0 ? ". #" : step == 1 ? " needs #" : ", which needs #");
        buf_unsigned(text, model_id(model, lost));
        buf_char(text, ' ');
        buf_add(text, model_class_name(model, lost));
        lost = bits_has(subset->orphaned, lost) ? subset_missing_need(subset, lost) : NO_REC;
    }
}

// A product that was to go may be orphaned all the same, having been kept for its placement.
static bool is_wanted(const struct subset *subset, bool inverted, rec r) {
    if (bits_has(subset->closure.matched, r))
        return true;
    return is_product(subset, r) && !bits_has(subset->drop_records, r) &&
           !(inverted && bits_has(subset->with_parts, r));
}

void subset_check_losses(const struct subset *subset, bool inverted, struct arena *scratch) {
    const struct model *model = subset->model;
    rec project = NO_REC;
    rec_vec lost = {0};
    EACH_BIT (r, subset->orphaned) {
        if (model_is_a(model, (rec)r, IfcProject))
            project = (rec)r;
        else if (is_wanted(subset, inverted, (rec)r))
            PUSH(scratch, &lost, (rec)r);
    }
    if (project == NO_REC && !lost.count)
        return;
    struct buf text = {scratch};
    if (project != NO_REC)
        buf_text(&text, lost.count ? "the project and " : "the project");
    if (lost.count) {
        buf_format(&text, "%zu product%s that the query does not name: ", lost.count,
                   plural(lost.count));
        buf_class_counts(&text, model, lost);
    }
    rec first = lost.count ? lost.at[0] : project;
    put_cause(&text, subset, first);
    fail_at(model->diag, model_line(model, first),
            "nothing is written, because this would also remove %s", buf_string(&text));
}
