#include "query/no_match_hints.h"

#include "base/suggest.h"
#include "base/utf8.h"
#include "ifc/classify.h"
#include "model/parallel_filter.h"
#include "model/relations.h"

static const char *printable(struct arena *arena, span text) {
    struct buf shown = {arena};
    buf_printable(&shown, text);
    return buf_string(&shown);
}

static void warn_of_missing_guids(const struct bound_facet *facet, const struct model *model,
                                  struct arena *scratch) {
    for (size_t i = bits_next_gap(facet->found, 0); i < facet->found.size;
         i = bits_next_gap(facet->found, i + 1)) {
        warn_at(model->diag, 0, "GlobalId not found: %s",
                printable(scratch, facet->parsed->guids.texts.at[i]));
        arena_reset(scratch);
    }
}

// Whether the query asks for a class that a record of this generic class may turn out to be.
static bool depends_on_effective_class(const struct bound_query *query, class_id generic) {
    const struct schema *schema = query->model->schema;
    EACH (const struct bound_facet, facet, query->facets)
        for (class_id cls = NO_CLASS + 1; facet->effective && cls < CLASS_COUNT; cls++)
            if (facet->effective->has[cls] && generic_class_can_be(schema, generic, cls))
                return true;
    return false;
}

// Whether nothing says what a generic element is. A type such as IfcGasTerminalType does say so,
// although there is no IfcGasTerminal class.
static bool stays_generic(const struct model *model, rec r, class_id generic) {
    rec type = first_related(model, REL_TYPE, r);
    return model_class(model, r) == generic && effective_class(model, r) == generic &&
           !model_is_a(model, type, IfcDistributionFlowElementType) &&
           !model_is_a(model, type, IfcDistributionControlElementType);
}

static void warn_of_untyped(const struct model *model, struct arena *scratch, class_id generic) {
    rec_vec list = model_list(model, scratch, generic);
    size_t count = 0;
    EACH (const rec, r, list)
        count += stays_generic(model, *r, generic);
    if (count)
        warn_at(model->diag, 0,
                "left out %zu untyped %s, which may be of any kind; '%s, type=NULL' selects them",
                count, class_name(generic), class_name(generic));
}

void warn_of_missed_records(const struct bound_query *query) {
    const struct model *model = query->model;
    if (model->diag->quiet)
        return;
    struct arena scratch = {model->diag};
    EACH (const struct bound_facet, facet, query->facets)
        warn_of_missing_guids(facet, model, &scratch);
    EACH_CLASS (cls)
        if (class_is_generic(cls) && depends_on_effective_class(query, cls))
            warn_of_untyped(model, &scratch, cls);
    arena_free(&scratch);
}

// Whether any class that the file has, or that a stream has shown so far, has the attribute.
static bool file_has_attribute(const struct model *model, attr_id attr) {
    const struct keywords *keywords = &model->source->keywords;
    for (size_t i = 0; i < keywords->names.texts.count; i++) {
        class_id cls = keywords->tags[i];
        const struct schema *schema = model->schema;
        struct inverses inverses = schema_inverses(schema, cls);
        EACH (const struct inverse, inverse, inverses)
            if (inverse->name == attr)
                return true;
        if (schema_position(schema, cls, attr) >= 0)
            return true;
    }
    return false;
}

// Whether the file has a set, or a property, with the name that a step gives. If not, `nearest`
// holds the most similar name that it does have.
static bool file_has_name(const struct model *model, struct arena *arena,
                          const struct path_step *step, bool of_set, struct suggestion *nearest) {
    enum { MOST_OFFERED = 20000 };
    static const class_id kinds[2][3] = {
        {IfcProperty, IfcPhysicalQuantity},
        {IfcPropertySetDefinition, IfcMaterialProperties, IfcProfileProperties},
    };
    struct classes classes = {0};
    for (size_t i = 0; i < COUNT_OF(kinds[0]); i++)
        classes_add(&classes, model->schema, kinds[of_set][i]);
    rec_vec list = model_list_classes(model, arena, &classes);
    struct matcher matcher = {model->diag};
    struct arena scratch = {model->diag};
    struct names offered = {0};
    bool found = false;
    for (size_t i = 0; !found && i < list.count; i++, arena_reset(&scratch)) {
        model_prefetch(model, list.at, i, list.count);
        span name = model_text(model, &scratch, list.at[i], A_Name);
        found = step->pattern ? pattern_matches(step->pattern, &matcher, name)
                              : span_equal(step->name, name);
        if (!step->pattern && offered.texts.count < MOST_OFFERED)
            names_add_copy(&offered, arena, name);
    }
    for (size_t i = 0; !found && i < offered.texts.count; i++)
        suggest(nearest, offered.texts.at[i]);
    RELEASE(arena, &list);
    matcher_free(&matcher);
    arena_free(&scratch);
    return found;
}

enum name_role { ROLE_ATTRIBUTE, ROLE_SET, ROLE_PROPERTY };

static void warn_if_unused(const struct model *model, struct arena *scratch,
                           const struct path_step *step, enum name_role role, bool alone) {
    static const char *const nouns[] = {"attribute", "set", "property"};
    struct suggestion nearest = {step->name};
    if (role == ROLE_ATTRIBUTE ? file_has_attribute(model, step->attr)
                               : file_has_name(model, scratch, step, role == ROLE_SET, &nearest))
        return;
    if (role == ROLE_SET && !step->pattern && !step->attr && !nearest.best.len)
        nearest.best = nearest_step_name(step->name);
    const char *mark = step->pattern ? "/" : "";
    warn_at(model->diag, 0, "the file has no %s %s%s%s%s",
            nouns[alone && !step->pattern ? ROLE_ATTRIBUTE : role], mark,
            printable(scratch, step->name), mark, did_you_mean(scratch, nearest.best));
}

void warn_of_unused_path_names(const struct path *path, const struct model *model) {
    struct arena scratch = {model->diag};
    bool is_property = path_target(path) == TARGET_PROPERTY;
    for (size_t i = 0; i < path->count && !model->diag->quiet; i++) {
        const struct path_step *step = &path->at[i];
        bool after_set = i && (is_property || step[-1].kind == PATH_STEP_SET);
        if (after_set || (step->kind == PATH_STEP_PROPERTY && !step->attr))
            warn_if_unused(model, &scratch, step, ROLE_PROPERTY, false);
        else if (is_property || step->kind == PATH_STEP_SET)
            warn_if_unused(model, &scratch, step, ROLE_SET, i + 1 == path->count);
        else if (step->kind == PATH_STEP_ATTRIBUTE)
            warn_if_unused(model, &scratch, step, ROLE_ATTRIBUTE, false);
    }
    arena_free(&scratch);
}

void warn_of_unused_query_names(const struct bound_query *query) {
    enum { MOST_PATHS = 20 }; // each may cost a pass over the file's properties
    struct arena scratch = {query->model->diag};
    struct names done = {0};
    EACH (const struct bound_facet, bound, query->facets) {
        const struct facet *facet = bound->parsed;
        size_t count = done.texts.count;
        if (facet->kind == FACET_PATH && count < MOST_PATHS &&
            names_add(&done, &scratch, facet->path->text) == count)
            warn_of_unused_path_names(facet->path, query->model);
    }
    arena_free(&scratch);
}
