// extract: the matches, as a model that stands alone.
#include <inttypes.h>

#include "ifc/classify.h"
#include "stage/drop_option.h"

enum { INVERT, DROP };

static const struct option options[] = {
    [INVERT] = {"invert-match", 'v', NULL, "remove the matches, and what only they used"},
    [DROP] = DROP_OPTION,
    {0},
};

enum { MOST_CLASSES = 6 };

// How many records of a class the extract keeps; or, with -v, removes.
static size_t count_class(const struct model *model, struct arena *arena,
                          const struct subset_result *result, class_id cls) {
    rec_vec list = model_list(model, arena, cls);
    size_t count = 0;
    EACH (const rec, r, list)
        count += bits_has(result->kept, *r) != result->inverted;
    RELEASE(arena, &list);
    return count;
}

// Appends " to IfcValve (3), IfcPump (1)": the commonest classes among the elements.
static void put_classes(struct buf *text, const struct model *model, rec_vec elements) {
    size_t *counts = NEW_ARRAY(text->arena, size_t, CLASS_COUNT), named = 0;
    if (!counts)
        return;
    EACH (const rec, r, elements)
        counts[*r == NO_REC ? NO_CLASS : effective_class(model, *r)]++;
    for (size_t shown = 0; shown < MOST_CLASSES; shown++) {
        class_id most = NO_CLASS + 1;
        EACH_CLASS (cls)
            most = counts[cls] > counts[most] ? cls : most;
        if (!counts[most])
            break;
        buf_format(text, "%s%s (%zu)", shown ? ", " : " to ", class_name(most), counts[most]);
        named += counts[most];
        counts[most] = 0;
    }
    if (named && named < elements.count)
        buf_format(text, ", others (%zu)", elements.count - named);
}

static void put_counts(struct buf *text, const struct model *model,
                       const struct subset_result *result) {
    buf_text(text, result->inverted ? "removed " : "kept ");
    if (!model->schema) {
        size_t count = bits_count(result->kept);
        count = result->inverted ? model_size(model) - bits_count(model->overlay.dropped) - count
                                 : count;
        buf_format(text, "%zu record%s", count, plural(count));
        return;
    }
    size_t elements = count_class(model, text->arena, result, IfcElement);
    size_t ports = count_class(model, text->arena, result, IfcPort);
    buf_format(text, "%zu element%s and %zu port%s", elements, plural(elements), ports,
               plural(ports));
}

static void report(struct invocation *invocation, const struct model *model,
                   const struct subset *subset, const struct subset_result *result,
                   struct arena *arena) {
    if (result->dangling != UINT64_MAX)
        warn_at(invocation->diag, 0,
                "#%" PRIu64 " is referred to, but not defined; check lists all such references",
                result->dangling);
    if (result->placement_owners)
        warn_at(invocation->diag, 0,
                "%zu more product%s, without a shape: %s requires one for each placement, and kept "
                "placements hang from theirs",
                result->placement_owners, result->placement_owners == 1 ? " stays" : "s stay",
                schema_name(model->schema));
    if (result->empty_groups)
        warn_at(invocation->diag, 0, "%zu parent group%s left out: %s allows none without members",
                result->empty_groups, result->empty_groups == 1 ? " is" : "s are",
                schema_name(model->schema));
    struct buf text = {arena};
    put_counts(&text, model, result);
    rec_vec beyond = subset_cut_links(subset, result, arena);
    if (beyond.count) {
        buf_format(&text, "; cut %zu port link%s", beyond.count, plural(beyond.count));
        put_classes(&text, model, beyond);
        if (!result->inverted)
            buf_text(&text, "; --connected follows them");
    }
    invocation_summarise(invocation, buf_string(&text));
}

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    bool inverted = invocation->options[INVERT] != NULL;
    struct bits matches = invocation_select(invocation, model, scratch);
    if (bits_next(matches, 0) == matches.size && !(inverted && invocation->options[DROP])) {
        invocation_summarise(invocation, inverted ? "nothing matches, so nothing is removed"
                                                  : "nothing matches, so nothing is written");
        invocation->blocked = !inverted;
        return inverted ? STATUS_OK : STATUS_NO;
    }
    struct subset *subset = subset_open(model, scratch, drops_of(invocation->options[DROP]));
    if (!subset)
        return STATUS_ERROR;
    struct subset_result result = subset_compute(subset, matches, inverted);
    if (!invocation->quiet && !failed(invocation->diag))
        report(invocation, model, subset, &result, scratch);
    subset_apply(subset, &result, model);
    return STATUS_OK;
}

const struct stage extract_stage = {
    .name = "extract",
    .operands = "QUERY",
    .summary = "write the matches as a model that stands alone",
    .examples = "ifcsift extract pipes plant.ifc -o pipes.ifc\n"
                "ifcsift extract 'flow, system=\"Chilled Water\"' plant.ifc -o chilled.ifc.gz\n"
                "ifcsift extract -v ducts --drop ports plant.ifc -o lighter.ifc\n",
    .options = options,
    .writes_model = true,
    .needs_long_in_place = true,
    .run = run,
};
