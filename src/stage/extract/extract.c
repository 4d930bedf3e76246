// extract: the matches, as a model that stands alone.
#include "model/relations.h"
#include "stage/drop_option.h"
#include "stage/extract/summary.h"

enum { INVERT, DROP };

static const struct option options[] = {
    [INVERT] = {"invert-match", 'v', NULL, "remove the matches, and what only they used"},
    [DROP] = DROP_OPTION,
    {0},
};

static enum status run(struct invocation *invocation, struct model *model, struct arena *scratch) {
    bool inverted = invocation->options[INVERT] != NULL;
    struct bits matches = invocation_select(invocation, model, scratch);
    if (bits_next(matches, 0) == matches.size && !(inverted && invocation->options[DROP])) {
        invocation_summarise(invocation, inverted ? "nothing matches, so nothing is removed"
                                                  : "nothing matches, so nothing is written");
        invocation->blocked = !inverted;
        return inverted ? STATUS_OK : STATUS_NO;
    }
    relations_forget(model->relations); // a subset has its own, and needs the memory
    struct name_search names = drop_people(invocation, invocation->options[DROP], model, scratch);
    struct subset *subset = subset_open(model, scratch, drops_of(invocation->options[DROP]));
    if (!subset)
        return STATUS_ERROR;
    struct subset_result result = subset_compute(subset, matches, inverted);
    if (failed(invocation->diag))
        return STATUS_ERROR;
    people_warn_of_names(model, &names, result.kept);
    if (!invocation->quiet)
        extract_summarise(invocation, model, subset, &result);
    subset_apply(subset, &result, model);
    return STATUS_OK;
}

const struct stage extract_stage = {
    .name = "extract",
    .operands = "QUERY",
    .summary = "write the matches as a model that stands alone",
    .examples = "ifcsift extract pipes plant.ifc -o pipes.ifc\n"
                "ifcsift extract 'flow, system=\"Chilled Water\"' plant.ifc -o chilled.ifc.gz\n"
                "ifcsift extract IfcProject --drop people plant.ifc -o shareable.ifczip\n"
                "ifcsift extract -v ducts --drop ports plant.ifc -o lighter.ifc\n",
    .options = options,
    .writes_model = true,
    .needs_long_in_place = true,
    .run = run,
};
