#include "stage/set/look_alikes.h"

static const struct {
    const char *steps, *advice;
    const char *column; // the one to edit in a table; or NULL
} look_alikes[] = {
    {"system,systems,distributionsystem", "to assign a system, write system=NAME", "system"},
    {"material,materials,mat,mats", "to assign a material, write material=NAME", "material"},
    {"classification,classifications",
     "to assign a classification, write classification=SYSTEM:CODE", "classification"},
    {"container,storey,story,buildingstorey,level,space,building,site,location",
     "to put an element in a storey or a space, write container=NAME", "container"},
    {"type", "to edit a type, select it, as in: set 'IfcTypeObject, Name=OLD' Name=NEW"},
};

static size_t find_look_alike(span step) {
    for (size_t i = 0; i < COUNT_OF(look_alikes); i++)
        for (span rest = span_of(look_alikes[i].steps), name; span_split(&rest, ',', &name);)
            if (span_equal_nocase(step, name))
                return i;
    return COUNT_OF(look_alikes);
}

const char *look_alike_advice(span step) {
    size_t at = find_look_alike(step);
    return at < COUNT_OF(look_alikes) ? look_alikes[at].advice : NULL;
}

const char *why_read_only(struct arena *arena, const struct path *path) {
    size_t at = path ? find_look_alike(path->at[0].name) : COUNT_OF(look_alikes);
    if (at == COUNT_OF(look_alikes) || !look_alikes[at].column)
        return "ignored, since that column cannot be set";
    return arena_format(
               arena,
               "ignored, since that column cannot be set; to assign a %s, use a column headed %s",
               look_alikes[at].column, look_alikes[at].column)
        .at;
}

// Site.Notes is plainly a property, but Site.Name may not have been meant as one.
static bool names_the_relation(span property) {
    return attr_find(property) || span_is_nocase(property, "Code");
}

void warn_of_look_alikes(const struct edit_run *run) {
    struct names seen = {0};
    EACH (const struct edit_batch, batch, run->batches) {
        const char *last = NULL; // most edits repeat the path of the one before
        EACH (const struct property_edit, edit, batch->property_edits) {
            if (edit->pset != NO_REC || edit->type != NO_REC || edit->name.at == last)
                continue;
            last = edit->name.at;
            const char *advice =
                names_the_relation(edit->name) ? look_alike_advice(edit->pset_name) : NULL;
            size_t count = seen.texts.count;
            if (advice && names_add(&seen, run->arena, edit->pset_name) == count)
                warn_at(run->model->diag, 0, "set: %.*s.%.*s makes a property set named %.*s; %s",
                        SPAN_ARG(edit->pset_name), SPAN_ARG(edit->name), SPAN_ARG(edit->pset_name),
                        advice);
        }
    }
}
