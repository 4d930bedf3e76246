// Whether a standard set is on the objects that it is meant for. A set is reported once, however
// many objects share it.
#include "rules/bsi/group.h"

#include "ifc/classify.h"
#include "rules/message_text.h"
#include "schema/standard_sets.h"

enum misfit { FITS, WRONG_CLASS, WRONG_KIND, NOT_A_TYPE, NOT_AN_OCCURRENCE, NOT_A_HISTORY };

struct judging {
    struct check *check;
    const struct standard_set *set;
    struct set_facts facts;
    const struct multimap *controlled; // by performance histories; NULL until one is met
};

static bool class_fits(const struct judging *judging, rec holder, class_id target) {
    const struct model *model = judging->check->model;
    if (model_is_a(model, holder, target))
        return true;
    if (model_is_a(model, holder, IfcTypeObject))
        return model_is_a(model, holder, class_type_of(target)) ||
               schema_is_a(model->schema, class_occurrence_of(model_class(model, holder)), target);
    // The tables of IFC2X3 do not say whether an occurrence may override a set of its type.
    return judging->facts.template_type == TEMPLATE_UNSTATED &&
           model_is_a(model, first_related(model, REL_TYPE, holder), target);
}

// Some conditions in the tables are on other attributes, or are misspelt. Those bind no one.
static bool has_condition(const struct schema *schema, struct set_target target) {
    int position =
        *target.predefined_type ? schema_position(schema, target.cls, A_PredefinedType) : -1;
    if (position < 0)
        return false;
    type_id type = schema_attributes(schema, target.cls).at[position].type;
    return schema_find_item(schema, type, span_of(target.predefined_type)) >= 0;
}

static bool kind_fits(struct check *check, rec holder, struct set_target target) {
    if (!has_condition(check->model->schema, target))
        return true;
    struct effective_predefined kind = effective_predefined(check->model, check->scratch, holder);
    return span_is_nocase(WORD_SPAN(kind.item), target.predefined_type) ||
           span_is_nocase(kind.label, target.predefined_type);
}

static enum misfit target_misfit(const struct judging *judging, rec holder) {
    enum misfit misfit = judging->facts.target_count ? WRONG_CLASS : FITS;
    for (size_t i = 0; i < judging->facts.target_count && misfit != FITS; i++) {
        struct set_target target = standard_set_target(judging->set, i);
        if (class_fits(judging, holder, target.cls))
            misfit = kind_fits(judging->check, holder, target) ? FITS : WRONG_KIND;
    }
    return misfit;
}

// A performance history stands for the objects that it controls. The one that does not fit takes
// its place in `holder`.
static enum misfit history_misfit(struct judging *judging, rec *holder) {
    if (target_misfit(judging, *holder) == FITS)
        return FITS;
    if (!judging->controlled)
        judging->controlled = relation_spec_map(
            judging->check->model, (struct relation_spec){IfcRelAssignsToControl, A_RelatingControl,
                                                          A_RelatedObjects, IfcPerformanceHistory});
    struct u32_slice objects = multimap_get(judging->controlled, *holder);
    EACH (const rec, object, objects) {
        enum misfit misfit = target_misfit(judging, *object);
        if (misfit != FITS) {
            *holder = *object;
            return misfit;
        }
    }
    return FITS;
}

static enum misfit holder_misfit(struct judging *judging, rec *holder) {
    const struct model *model = judging->check->model;
    enum set_template template = judging->facts.template_type;
    if (!schema_has(model->schema, model_class(model, *holder)))
        return FITS;
    if (template == TEMPLATE_PERFORMANCE || strstr(judging->facts.name, "PHistory"))
        return model_is_a(model, *holder, IfcPerformanceHistory) ? history_misfit(judging, holder)
                                                                 : NOT_A_HISTORY;
    enum misfit misfit = target_misfit(judging, *holder);
    bool is_type = model_is_a(model, *holder, IfcTypeObject);
    if (misfit == FITS && template == TEMPLATE_OCCURRENCE && is_type)
        return NOT_AN_OCCURRENCE;
    return misfit == FITS && template == TEMPLATE_TYPE_ONLY && !is_type ? NOT_A_TYPE : misfit;
}

// What the set is for, in the respect in which the holder falls short.
static const char *purpose(const struct judging *judging, rec holder, enum misfit misfit) {
    static const char *const plain[] = {
        [NOT_A_TYPE] = "a type",
        [NOT_AN_OCCURRENCE] = "an occurrence",
        [NOT_A_HISTORY] = "an IfcPerformanceHistory",
    };
    if (plain[misfit])
        return plain[misfit];
    struct choices choices = {0};
    for (size_t i = 0; i < judging->facts.target_count; i++) {
        struct set_target target = standard_set_target(judging->set, i);
        if (misfit == WRONG_CLASS)
            choices_add(&choices, class_name(target.cls));
        else if (class_fits(judging, holder, target.cls))
            choices_add(&choices, target.predefined_type);
    }
    return arena_format(judging->check->scratch, "%s %s",
                        misfit == WRONG_CLASS ? "an" : "the predefined type",
                        choices_text(judging->check, &choices))
        .at;
}

void judge_holders(struct check *check, size_t rule, rec set, const struct standard_set *standard) {
    struct judging judging = {check, standard, standard_set_facts(standard)};
    struct u32_slice holders = related(check->model, REL_HOLDERS, set);
    enum misfit first_misfit = FITS;
    rec first = NO_REC;
    size_t count = 0;
    EACH (const rec, each, holders) {
        rec holder = *each;
        enum misfit misfit = check_covers(check, holder) ? holder_misfit(&judging, &holder) : FITS;
        if (misfit != FITS && !count++) {
            first_misfit = misfit;
            first = holder;
        }
    }
    if (!count)
        return;
    const char *others =
        count > 1 ? arena_format(check->scratch, " and %zu more", count - 1).at : "";
    report(check, rule, "%s is only for %s, but is given to %s%s; %s", judging.facts.name,
           purpose(&judging, first, first_misfit), mention(check, first), others,
           first_misfit == WRONG_KIND    ? "correct the PredefinedType, or remove the set"
           : first_misfit == WRONG_CLASS ? "remove it, or rename it"
                                         : "move it to one");
}
