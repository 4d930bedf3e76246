// The shapes of rule that look at other records.
#include "model/decoded_value.h"
#include "rules/duplicates.h"
#include "rules/where/group.h"

static void add_all(const struct trial *trial, rec_vec *list, value v) {
    EACH_REC (r, trial->check->model, v)
        PUSH(trial->check->scratch, list, r);
}

// Where the first step of the path leads.
static struct u32_slice first_step(const struct trial *trial) {
    if (trial->inverse)
        return multimap_get(trial->inverse, trial->record->at);
    rec_vec list = {0};
    add_all(trial, &list, trial_attr(trial, trial->clause->path.first));
    return (struct u32_slice){list.at, list.count};
}

static struct u32_slice follow(const struct trial *trial) {
    struct path path = trial->clause->path;
    struct u32_slice near = first_step(trial);
    if (path.one)
        near.count = size_min(near.count, 1);
    if (!path.then)
        return near;
    rec_vec far = {0};
    EACH (const rec, r, near)
        add_all(trial, &far, model_attr(trial->check->model, *r, path.then));
    return (struct u32_slice){far.at, far.count};
}

static bool is_known(const struct trial *trial, rec r) {
    return schema_has(trial->check->model->schema, model_class(trial->check->model, r));
}

// Whether a record is known not to be of a class.
static bool is_not(const struct trial *trial, rec r, class_id cls) {
    return is_known(trial, r) && !model_is_a(trial->check->model, r, cls);
}

static bool is_listed(const struct trial *trial, rec r) {
    const struct clause *clause = trial->clause;
    bool listed = !clause->classes[0];
    for (size_t i = 0; i < MAX_CLASSES && clause->classes[i]; i++)
        listed = listed || model_is_a(trial->check->model, r, clause->classes[i]);
    return listed && !(clause->except && model_is_a(trial->check->model, r, clause->except));
}

static bool leads_to(struct trial *trial, rec r) {
    struct path path = trial->clause->path;
    return BROKEN(trial, "%s%s%s names %s", attr_name(path.first), path.then ? "." : "",
                  attr_name(path.then), mention(trial->check, r));
}

bool has_right_type(struct trial *trial) {
    struct u32_slice types = multimap_get(trial->inverse, trial->record->at);
    return !types.count || !is_not(trial, types.at[0], trial->rule->type_class) ||
           BROKEN(trial, "its type is %s; it must be an %s, or this record must change class",
                  mention(trial->check, types.at[0]), class_name(trial->rule->type_class));
}

bool all_are(struct trial *trial) {
    struct u32_slice all = follow(trial);
    if (all.count < trial->clause->min)
        return BROKEN(trial, "%s is empty", attr_name(trial->clause->path.first));
    EACH (const rec, r, all)
        if (is_known(trial, *r) && !is_listed(trial, *r))
            return leads_to(trial, *r);
    return true;
}

bool none_is(struct trial *trial) {
    struct u32_slice all = follow(trial);
    EACH (const rec, r, all)
        if (is_listed(trial, *r))
            return leads_to(trial, *r);
    return true;
}

bool counts(struct trial *trial) {
    const struct clause *clause = trial->clause;
    size_t count = 0;
    if (trial->inverse) {
        struct u32_slice all = follow(trial);
        EACH (const rec, r, all)
            count += is_listed(trial, *r);
    } else { // a member that dangles is still a member
        value list = trial_attr(trial, clause->path.first);
        count = value_is_set(list) ? value_count(list) : clause->min;
    }
    if (count >= clause->min && (clause->max == UNBOUNDED || count <= clause->max))
        return true;
    class_id counted = clause->classes[1] ? NO_CLASS : clause->classes[0];
    counted = counted ? counted : clause->path.through;
    if (counted)
        return BROKEN(trial, "it has %zu %s", count, class_name(counted));
    return BROKEN(trial, "%s has %zu%s member%s", attr_name(clause->path.first), count,
                  clause->classes[0] ? " such" : "", plural(count));
}

bool not_among(struct trial *trial) {
    attr_id attr = trial->clause->attrs[0];
    rec one =
        attr ? model_resolve(trial->check->model, trial_attr(trial, attr)) : trial->record->at;
    EACH_REC (r, trial->check->model, trial_attr(trial, trial->clause->path.first))
        if (r == one)
            return attr ? BROKEN(trial, "both %s and %s name %s", attr_name(attr),
                                 attr_name(trial->clause->path.first), mention(trial->check, r))
                        : leads_to(trial, r);
    return true;
}

bool same_class(struct trial *trial) {
    const struct model *model = trial->check->model;
    rec one = model_resolve(model, trial_attr(trial, trial->clause->attrs[0]));
    struct u32_slice all = follow(trial);
    EACH (const rec, r, all)
        if (is_known(trial, one) && is_known(trial, *r) &&
            model_class(model, *r) != model_class(model, one))
            return BROKEN(trial, "%s nests %s", mention(trial->check, one),
                          mention(trial->check, *r));
    return true;
}

bool is_item(struct trial *trial) {
    const struct clause *clause = trial->clause;
    attr_id attr = clause->attrs[0];
    struct u32_slice others = clause->path.first ? follow(trial) : (struct u32_slice){0};
    if (clause->path.first && !others.count)
        return true;
    value v = others.count ? model_attr(trial->check->model, others.at[0], attr)
                           : trial_attr(trial, attr);
    if (value_kind(v) != VALUE_ENUM || value_is(v, clause->items[0]))
        return true;
    return BROKEN(trial, "%s%s%s is %s", attr_name(attr), others.count ? " of " : "",
                  others.count ? mention(trial->check, others.at[0]) : "", value_word(v).at);
}

// The records are a set, so one that comes twice counts once.
static bool judge_names(struct trial *trial, struct u32_slice all) {
    const struct model *model = trial->check->model;
    struct arena *scratch = trial->check->scratch;
    keyed_vec names = {0};
    if (all.count < 2 || !RESERVE(scratch, &names, all.count))
        return true;
    EACH (const rec, r, all) {
        if (!is_listed(trial, *r))
            continue;
        value name = model_attr(model, *r, A_Name);
        if (!value_is_set(name))
            return true;
        names.at[names.count++] = (struct keyed){value_hash(model, scratch, name), *r};
    }
    size_t first, second;
    return !find_repeat(names, &first, &second) ||
           BROKEN(trial, "%s and %s are both named '%s'", mention(trial->check, (rec)first),
                  mention(trial->check, (rec)second),
                  excerpt(trial->check, model_text(model, scratch, (rec)first, A_Name)));
}

bool names_differ(struct trial *trial) {
    return judge_names(trial, follow(trial));
}

// The map leads past the relationships, straight to the sets.
bool set_names_differ(struct trial *trial) {
    return judge_names(trial, multimap_get(trial->inverse, trial->record->at));
}

bool fits_assignment(struct trial *trial) {
    static const struct {
        const char *item;
        class_id cls;
    } kinds[] = {{"PRODUCT", IfcProduct},   {"PROCESS", IfcProcess}, {"CONTROL", IfcControl},
                 {"RESOURCE", IfcResource}, {"ACTOR", IfcActor},     {"GROUP", IfcGroup},
                 {"PROJECT", IfcProject}};
    value kind = trial_attr(trial, A_RelatedObjectsType);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!value_is(kind, kinds[i].item))
            continue;
        EACH_REC (r, trial->check->model, trial_attr(trial, A_RelatedObjects))
            if (is_not(trial, r, kinds[i].cls))
                return BROKEN(trial, "RelatedObjectsType is %s, but %s is no %s", kinds[i].item,
                              mention(trial->check, r), class_name(kinds[i].cls));
    }
    return true;
}

bool has_spatial_parent(struct trial *trial) {
    struct u32_slice wholes = first_step(trial);
    if (wholes.count != 1)
        return BROKEN(trial, "it is part of %zu wholes", wholes.count);
    if (is_not(trial, wholes.at[0], IfcRelAggregates))
        return leads_to(trial, wholes.at[0]);
    rec whole = model_ref(trial->check->model, wholes.at[0], A_RelatingObject);
    return !is_not(trial, whole, IfcProject) || !is_not(trial, whole, IfcSpatialStructureElement) ||
           BROKEN(trial, "it is part of %s", mention(trial->check, whole));
}

bool parts_or_shape(struct trial *trial) {
    size_t count = first_step(trial).count;
    if (count > 1)
        return BROKEN(trial, "%zu relationships give it parts", count);
    return !count || !value_is_set(trial_attr(trial, A_Representation)) ||
           BROKEN(trial, "it has both parts and a Representation");
}

static bool judge_boundary(struct trial *trial, bool older) {
    const struct model *model = trial->check->model;
    value kind = trial_attr(trial, A_PhysicalOrVirtualBoundary);
    value named = trial_attr(trial, A_RelatedBuildingElement);
    rec element = model_resolve(model, named);
    bool physical = value_is(kind, "PHYSICAL"),
         unreal = model_is_a(model, element, IfcVirtualElement);
    if (older && physical && !value_is_set(named))
        return BROKEN(trial, "it is PHYSICAL, but has no RelatedBuildingElement");
    bool opening = !older && model_is_a(model, element, IfcOpeningElement);
    bool wrong = physical
                     ? unreal
                     : value_is(kind, "VIRTUAL") && is_known(trial, element) && !unreal && !opening;
    return !wrong || BROKEN(trial, "it is %s, but its element is %s", value_word(kind).at,
                            mention(trial->check, element));
}

bool fits_boundary(struct trial *trial) {
    return judge_boundary(trial, false);
}

bool fits_older_boundary(struct trial *trial) {
    return judge_boundary(trial, true);
}

bool one_item_each(struct trial *trial) {
    struct u32_slice shapes = follow(trial);
    EACH (const rec, shape, shapes) {
        value items = model_attr(trial->check->model, *shape, A_Items);
        if (value_is_set(items) && value_count(items) != 1)
            return BROKEN(trial, "%s has %zu items", mention(trial->check, *shape),
                          value_count(items));
    }
    return true;
}

bool points_only(struct trial *trial) {
    const struct model *model = trial->check->model;
    struct u32_slice shapes = follow(trial);
    EACH (const rec, shape, shapes) {
        rec item = model_resolve(model, value_item(model_attr(model, *shape, A_Items), 0));
        if (is_known(trial, item) && !is_listed(trial, item))
            return BROKEN(trial, "%s starts with %s", mention(trial->check, *shape),
                          mention(trial->check, item));
    }
    return true;
}
