#include "stage/extract/summary.h"

#include <inttypes.h>

#include "ifc/class_counts.h"

// Whether the summary is about this record: it is kept; or, with -v, removed.
static bool is_counted(const struct subset_result *result, rec r) {
    return bits_has(result->kept, r) != result->inverted;
}

static size_t count_class(const struct model *model, struct arena *arena,
                          const struct subset_result *result, class_id cls) {
    rec_vec list = model_list(model, arena, cls);
    size_t count = 0;
    EACH (const rec, r, list)
        count += is_counted(result, *r);
    RELEASE(arena, &list);
    return count;
}

static void put_record_count(struct buf *text, const struct model *model,
                             const struct subset_result *result) {
    size_t count = bits_count(result->kept);
    if (result->inverted)
        count = model_size(model) - bits_count(model->overlay.dropped) - count;
    buf_format(text, "%zu record%s", count, plural(count));
}

// The counted records of a set, besides elements and ports.
static rec_vec list_others(const struct model *model, struct arena *arena,
                           const struct subset_result *result, struct bits records) {
    rec_vec others = {0};
    EACH_BIT (r, records)
        if (!model_is_a(model, (rec)r, IfcElement) && !model_is_a(model, (rec)r, IfcPort) &&
            is_counted(result, (rec)r))
            PUSH(arena, &others, (rec)r);
    return others;
}

// Elements and ports come first. Other matches and parts, such as a storey or a property set, are
// named if they are removed, or if there is nothing else to tell.
static void put_counts(struct buf *text, const struct model *model,
                       const struct subset_result *result) {
    size_t elements = count_class(model, text->arena, result, IfcElement);
    size_t ports = count_class(model, text->arena, result, IfcPort);
    rec_vec others = {0};
    if (model->schema && (result->inverted || !(elements + ports)))
        others = list_others(model, text->arena, result, result->with_parts);
    if (elements + ports) {
        buf_format(text, "%zu element%s and %zu port%s%s", elements, plural(elements), ports,
                   plural(ports), others.count ? ", and " : "");
        buf_class_counts(text, model, others);
        return;
    }
    buf_class_counts(text, model, others);
    buf_text(text, others.count ? "; " : "");
    put_record_count(text, model, result);
    buf_text(text, others.count ? " in all" : "");
}

static void put_orphaned(struct buf *text, const struct model *model,
                         const struct subset_result *result) {
    rec_vec orphaned = list_others(model, text->arena, result, result->orphaned);
    if (orphaned.count) {
        buf_text(text, "; also removed, as invalid without those: ");
        buf_class_counts(text, model, orphaned);
    }
}

static void put_cut_links(struct buf *text, const struct model *model, const struct subset *subset,
                          const struct subset_result *result) {
    rec_vec beyond = subset_cut_links(subset, result, text->arena);
    if (!beyond.count)
        return;
    struct buf classes = {text->arena};
    buf_class_counts(&classes, model, beyond);
    buf_format(text, "; cut %zu port link%s%s%s", beyond.count, plural(beyond.count),
               classes.count ? " to " : "", buf_string(&classes));
    if (!result->inverted)
        buf_text(text, "; --connected follows them");
}

static void put_cut_controls(struct buf *text, const struct model *model,
                             const struct subset *subset, const struct subset_result *result) {
    rec_vec beyond = subset_cut_controls(subset, result, text->arena);
    if (!beyond.count)
        return;
    buf_format(text, "; cut %zu control link%s to ", beyond.count, plural(beyond.count));
    buf_class_counts(text, model, beyond);
    if (!result->inverted)
        buf_text(text, "; add those to the query to keep them");
}

// The numbers stay as they are, so without its unit a pipe of 20 mm would be one of 20 m.
static void warn_of_lost_units(const struct model *model, const struct subset_result *result,
                               struct arena *arena) {
    rec_vec projects = model_list(model, arena, IfcProject);
    EACH (const rec, project, projects) {
        rec units = model_ref(model, *project, A_UnitsInContext);
        if (units != NO_REC &&
            (!bits_has(result->kept, units) || bits_has(result->to_prune, units)))
            warn_at(model->diag, 0,
                    "the project loses units, and its numbers are not converted, so they may now "
                    "mean other sizes; leave units out of the query");
    }
}

// Removing a point or a profile can take a whole shape or placement from a product that stays.
static void warn_of_stripped_products(const struct model *model,
                                      const struct subset_result *result) {
    size_t count = 0;
    if (bits_next(result->orphaned, 0) == result->orphaned.size)
        return;
    EACH_BIT (r, result->to_prune)
        count += model_is_a(model, (rec)r, IfcProduct) && bits_has(result->kept, r) &&
                 (bits_has(result->orphaned, model_ref(model, (rec)r, A_Representation)) ||
                  bits_has(result->orphaned, model_ref(model, (rec)r, A_ObjectPlacement)));
    if (count)
        warn_at(model->diag, 0, "%zu product%s shape or placement, which needed a removed record",
                count, count == 1 ? " loses its" : "s lose their");
}

static void warn_of_exceptions(const struct model *model, const struct subset_result *result) {
    if (result->dangling != UINT64_MAX)
        warn_at(model->diag, 0,
                "#%" PRIu64 " is referred to, but not defined; check lists all such references",
                result->dangling);
    if (result->placement_owners)
        warn_at(model->diag, 0,
                "%zu more product%s, without a shape: %s requires one for each placement, and kept "
                "placements hang from theirs",
                result->placement_owners, result->placement_owners == 1 ? " stays" : "s stay",
                schema_name(model->schema));
    if (result->empty_groups)
        warn_at(model->diag, 0, "%zu parent group%s left out: %s allows none without members",
                result->empty_groups, result->empty_groups == 1 ? " is" : "s are",
                schema_name(model->schema));
    if (result->spared)
        warn_at(model->diag, 0,
                "%zu record%s in spite of --drop: a match or an object would be invalid otherwise",
                result->spared, result->spared == 1 ? " stays" : "s stay");
}

void extract_summarise(struct invocation *invocation, const struct model *model,
                       const struct subset *subset, const struct subset_result *result) {
    struct arena arena = {model->diag};
    subset_warn_of_malformed(subset);
    warn_of_exceptions(model, result);
    warn_of_stripped_products(model, result);
    if (result->inverted)
        warn_of_lost_units(model, result, &arena);
    struct buf text = {&arena};
    buf_text(&text, result->inverted ? "removed " : "kept ");
    put_counts(&text, model, result);
    if (result->inverted && model->schema)
        put_orphaned(&text, model, result);
    put_cut_links(&text, model, subset, result);
    put_cut_controls(&text, model, subset, result);
    invocation_summarise(invocation, buf_string(&text));
    arena_free(&arena);
}
