// Checks that a standard set is on the objects that it is meant for. An object or a type that has
// the set is its holder. A set is reported once, however many holders are wrong.
#include "rules/bsi/group.h"

#include "ifc/classify.h"
#include "schema/standard_sets.h"

enum holder_mismatch {
    FITS,
    WRONG_CLASS,
    WRONG_PREDEFINED_TYPE,
    NOT_A_TYPE,
    NOT_AN_OCCURRENCE,
    NOT_A_HISTORY
};

struct set_usage {
    struct check *check;
    const struct standard_set *set;
    struct standard_set_info facts;
    // From performance histories to the objects that they control. NULL until it is needed.
    const struct multimap *controlled;
};

static bool class_fits(const struct set_usage *usage, rec holder, class_id target) {
    const struct model *model = usage->check->model;
    if (model_is_a(model, holder, target))
        return true;
    if (model_is_a(model, holder, IfcTypeObject))
        return model_is_a(model, holder, class_type_of(target)) ||
               schema_is_a(model->schema, class_occurrence_of(model_class(model, holder)), target);
    // The tables of IFC2X3 do not say whether an occurrence may override a set of its type.
    return usage->facts.template_type == TEMPLATE_UNSTATED &&
           model_is_a(model, first_related(model, REL_TYPE, holder), target);
}

// Whether a target is limited to one predefined type. Some limits in the standard's tables are
// misspelt, or are about another attribute, and those are ignored.
static bool has_condition(const struct schema *schema, struct set_target target) {
    int position =
        *target.predefined_type ? schema_position(schema, target.cls, A_PredefinedType) : -1;
    if (position < 0)
        return false;
    type_id type = schema_attributes(schema, target.cls).at[position].type;
    return schema_find_item(schema, type, span_of(target.predefined_type)) >= 0;
}

static bool predefined_type_fits(struct check *check, rec holder, struct set_target target) {
    if (!has_condition(check->model->schema, target))
        return true;
    struct effective_predefined predefined =
        effective_predefined(check->model, check->scratch, holder);
    return span_is_nocase(WORD_SPAN(predefined.item), target.predefined_type) ||
           span_is_nocase(predefined.label, target.predefined_type);
}

static enum holder_mismatch target_mismatch(const struct set_usage *usage, rec holder) {
    enum holder_mismatch mismatch = usage->facts.target_count ? WRONG_CLASS : FITS;
    for (size_t i = 0; i < usage->facts.target_count && mismatch != FITS; i++) {
        struct set_target target = standard_set_target(usage->set, i);
        if (class_fits(usage, holder, target.cls))
            mismatch =
                predefined_type_fits(usage->check, holder, target) ? FITS : WRONG_PREDEFINED_TYPE;
    }
    return mismatch;
}

// A set on an IfcPerformanceHistory describes the objects that the history controls, so those are
// checked. If one does not fit, `holder` is changed to that object.
static enum holder_mismatch history_mismatch(struct set_usage *usage, rec *holder) {
    if (target_mismatch(usage, *holder) == FITS)
        return FITS;
    if (!usage->controlled)
        usage->controlled = relation_spec_map(
            usage->check->model, (struct relation_spec){IfcRelAssignsToControl, A_RelatingControl,
                                                        A_RelatedObjects, IfcPerformanceHistory});
    struct u32_slice objects = multimap_get(usage->controlled, *holder);
    EACH (const rec, object, objects) {
        enum holder_mismatch mismatch = target_mismatch(usage, *object);
        if (mismatch != FITS) {
            *holder = *object;
            return mismatch;
        }
    }
    return FITS;
}

static enum holder_mismatch holder_mismatch(struct set_usage *usage, rec *holder) {
    const struct model *model = usage->check->model;
    enum set_template template = usage->facts.template_type;
    if (!schema_has(model->schema, model_class(model, *holder)))
        return FITS;
    if (template == TEMPLATE_PERFORMANCE || strstr(usage->facts.name, "PHistory"))
        return model_is_a(model, *holder, IfcPerformanceHistory) ? history_mismatch(usage, holder)
                                                                 : NOT_A_HISTORY;
    enum holder_mismatch mismatch = target_mismatch(usage, *holder);
    bool is_type = model_is_a(model, *holder, IfcTypeObject);
    if (mismatch == FITS && template == TEMPLATE_OCCURRENCE && is_type)
        return NOT_AN_OCCURRENCE;
    return mismatch == FITS && template == TEMPLATE_TYPE_ONLY && !is_type ? NOT_A_TYPE : mismatch;
}

// Completes "the set is only for ...", with the requirement that the holder fails.
static const char *intended_for(const struct set_usage *usage, rec holder,
                                enum holder_mismatch mismatch) {
    static const char *const plain[] = {
        [NOT_A_TYPE] = "a type",
        [NOT_AN_OCCURRENCE] = "an occurrence",
        [NOT_A_HISTORY] = "an IfcPerformanceHistory",
    };
    if (plain[mismatch])
        return plain[mismatch];
    struct choice_list choices = {0};
    for (size_t i = 0; i < usage->facts.target_count; i++) {
        struct set_target target = standard_set_target(usage->set, i);
        if (mismatch == WRONG_CLASS)
            choices_add(&choices, class_name(target.cls));
        else if (class_fits(usage, holder, target.cls))
            choices_add(&choices, target.predefined_type);
    }
    return phrase(usage->check, "%s %s", mismatch == WRONG_CLASS ? "an" : "the predefined type",
                  choices_text(usage->check, &choices));
}

void check_set_applicability(struct check *check, size_t rule, rec set,
                             const struct standard_set *standard) {
    static const char *const causes[] = {
        [WRONG_CLASS] = "a standard set is on a class that it is not meant for",
        [WRONG_PREDEFINED_TYPE] = "a standard set is meant for another predefined type",
        [NOT_A_TYPE] = "a standard set for types is on an occurrence",
        [NOT_AN_OCCURRENCE] = "a standard set for occurrences is on a type",
        [NOT_A_HISTORY] = "a standard set for performance histories is on something else",
    };
    struct set_usage usage = {check, standard, standard_set_info(standard)};
    struct u32_slice holders = related(check->model, REL_PSET_OWNERS, set);
    enum holder_mismatch first_mismatch = FITS;
    rec first = NO_REC;
    size_t count = 0;
    EACH (const rec, each, holders) {
        rec holder = *each;
        enum holder_mismatch mismatch =
            check_covers(check, holder) ? holder_mismatch(&usage, &holder) : FITS;
        if (mismatch != FITS && !count++) {
            first_mismatch = mismatch;
            first = holder;
        }
    }
    if (!count)
        return;
    REPORT(check, rule,
           .problem = phrase(check, "%s is only for %s, but is given to %s%s", usage.facts.name,
                             intended_for(&usage, first, first_mismatch), mention(check, first),
                             count > 1 ? phrase(check, " and %zu more", count - 1) : ""),
           .remedy = first_mismatch == WRONG_PREDEFINED_TYPE
                         ? "correct the PredefinedType, or remove the set"
                     : first_mismatch == WRONG_CLASS ? "remove it, or rename it"
                                                     : "move it to one",
           .cause = causes[first_mismatch], .related = RECORDS(set, first));
}
