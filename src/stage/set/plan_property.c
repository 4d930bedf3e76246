// Plans a change to one property of one record.
#include "stage/set/set.h"

#include "edit/property_value.h"
#include "ifc/properties.h"
#include "schema/standard_sets.h"

// One of the record's sets, its own or inherited, that has the requested name; and the requested
// property in it, or NO_REC.
struct named_pset {
    struct held_pset held;
    rec property;
    bool is_own, has_value;
};
typedef VEC(struct named_pset) named_pset_vec;

static named_pset_vec find_psets(struct edit_planner *planner, span pset_name, span name) {
    const struct model *model = planner->model;
    held_pset_vec psets = {0};
    named_pset_vec named = {0};
    object_psets(model, planner->scratch, planner->r, &psets);
    EACH (const struct held_pset, held, psets) {
        if (!span_equal(model_text(model, planner->scratch, held->set, A_Name), pset_name))
            continue;
        struct pset_match match = pset_find(model, planner->scratch, held->set, name);
        bool is_complex = !match.has_value && value_is_set(pset_members(model, match.property));
        struct named_pset candidate = {*held, match.property, held->holder == planner->r,
                                       match.has_value || is_complex};
        bool seen = false;
        EACH (const struct named_pset, earlier, named)
            seen |= earlier->held.set == held->set && earlier->is_own == candidate.is_own;
        if (!seen)
            PUSH(planner->scratch, &named, candidate);
    }
    return named;
}

// The set whose property is in effect: the first in which it has a value, or else the first that
// has it without one. NULL if no set has the property.
static const struct named_pset *effective_pset(named_pset_vec named) {
    const struct named_pset *first = NULL;
    EACH (const struct named_pset, candidate, named) {
        if (candidate->has_value)
            return candidate;
        first = first || candidate->property == NO_REC ? first : candidate;
    }
    return first;
}

// The property's value before the edit, as `table` shows it.
static span current_text(struct edit_planner *planner, const struct edit_request *request) {
    return path_cell(planner->reader, planner->scratch, request->path, planner->r, false);
}

// Whether the bare value would mean something else if the change list were applied. A unit may have
// decided a new property's type, and quotes where a list's items end.
static bool must_list_as_typed(struct edit_planner *planner, const struct edit_request *request,
                               const struct named_pset *current,
                               const struct record_builder *builder) {
    const struct user_value *input = &request->input;
    if (builder->cls != IfcPropertySingleValue)
        return input->text.len && memchr(input->text.at, '"', input->text.len);
    struct standard_property standard;
    return !(current && current->has_value) && !input->unit.measure && user_value_measure(input) &&
           request->example == NO_REC &&
           !standard_property_find(
               standard_set_find(planner->model->schema, request->path->at[0].name),
               request->path->at[1].name, &standard);
}

static void list_change(struct edit_planner *planner, const struct edit_request *request,
                        const struct named_pset *current, const struct record_builder *builder) {
    static const attr_id attrs[] = {
        A_NominalValue,  A_EnumerationValues, A_ListValues, A_LowerBoundValue, A_UpperBoundValue,
        A_SetPointValue, A_LengthValue,       A_AreaValue,  A_VolumeValue,     A_WeightValue,
        A_TimeValue,     A_CountValue,        A_NumberValue};
    struct buf new_value = {planner->scratch};
    bool wanted = change_list_wanted(planner->run->changes), numeric = !builder;
    for (size_t i = 0; wanted && builder && i < COUNT_OF(attrs); i++) {
        value v = builder_get(builder, attrs[i]);
        if (!value_is_set(v))
            continue;
        buf_text(&new_value, new_value.count ? ", " : "");
        buf_add(&new_value, listed_value(planner, v));
        numeric = value_kind(value_unwrap(v)) == VALUE_NUMBER;
    }
    if (wanted && builder && must_list_as_typed(planner, request, current, builder)) {
        new_value.count = 0;
        buf_add(&new_value, request->input.text);
    }
    span old =
        wanted && current && current->has_value ? current_text(planner, request) : SPAN("NULL");
    note_change(planner, request, request->path->text, old,
                builder ? buf_span(&new_value) : SPAN("NULL"), numeric);
}

// Removes the property from every set of the record's own. If its type has a value too, that would
// then show through, so it is removed from the type as well.
static void plan_removal(struct edit_planner *planner, const struct edit_request *request,
                         named_pset_vec named, struct property_edit edit) {
    struct edit_batch *batch = planner->batch;
    const struct named_pset *current = effective_pset(named);
    if (!current || !current->has_value)
        return;
    bool inherited = false;
    EACH (const struct named_pset, candidate, named) {
        edit.pset = candidate->held.set;
        if (candidate->is_own && candidate->property != NO_REC) {
            PUSH(&batch->arena, &batch->property_edits, edit);
        } else if (candidate->has_value && !inherited) {
            inherited = true;
            planner->type_edit.type = candidate->held.holder;
            buf_format(&planner->type_removal_key, "%.*s=", SPAN_ARG(request->path->text));
            PUSH(&batch->arena, &batch->type_property_removals, edit);
        }
    }
    list_change(planner, request, current, NULL);
}

static bool has_same_values(struct edit_planner *planner, rec property,
                            const struct record_builder *builder) {
    struct property old = property_read(planner->model, property);
    for (size_t i = 0; i < old.count; i++)
        if (!values_equal(planner->model, planner->scratch, old.values[i],
                          builder_get(builder, old.attrs[i]), IGNORE_TYPES))
            return false;
    return old.count > 0;
}

// An object may have a property several times: in one set, or in several of one name. This says
// whether one of those has another value than the new one. Its type's do not count if it has its
// own, which hides them.
static bool has_stale_twin(struct edit_planner *planner, named_pset_vec named,
                           const struct named_pset *current, span name,
                           const struct record_builder *builder) {
    const struct model *model = planner->model;
    EACH (const struct named_pset, candidate, named) {
        if (!candidate->has_value || candidate->is_own != current->is_own)
            continue;
        EACH_REC (member, model, pset_members(model, candidate->held.set)) {
            if (member == current->property ||
                !span_equal(model_text(model, planner->scratch, member, A_Name), name))
                continue;
            struct property twin = property_read(model, member);
            if (property_has_value(&twin) &&
                (twin.units[0] != property_read(model, current->property).units[0] ||
                 !has_same_values(planner, member, builder)))
                return true;
        }
    }
    return false;
}

static bool can_contain(const struct model *model, rec pset, class_id member) {
    return members_attr(model->schema, model_class(model, pset)) &&
           model_is_a(model, pset, IfcElementQuantity) ==
               schema_is_a(model->schema, member, IfcPhysicalQuantity);
}

static bool plan_new_pset(struct edit_planner *planner, named_pset_vec named,
                          struct property_edit edit) {
    const struct model *model = planner->model;
    struct edit_batch *batch = planner->batch;
    class_id cls = pset_class_for(model, planner->r, edit.cls);
    if (!schema_has(model->schema, cls))
        return reject_input(&planner->parser,
                            "cannot be set: an %.*s cannot have this kind of property set",
                            SPAN_ARG(model_class_name(model, planner->r)));
    for (size_t i = planner->first_property_edit; i < batch->property_edits.count; i++) {
        const struct property_edit *other = &batch->property_edits.at[i];
        if (other->pset == NO_REC && span_equal(other->pset_name, edit.pset_name) &&
            pset_class_for(model, planner->r, other->cls) != cls)
            return reject_input(&planner->parser, "would mix properties and quantities in one set");
    }
    EACH (const struct named_pset, candidate, named) {
        if (candidate->is_own)
            return reject_input(
                &planner->parser,
                "cannot be set: the set of that name is an %.*s, which cannot hold it",
                SPAN_ARG(model_class_name(model, candidate->held.set)));
        edit.type = candidate->held.holder;
    }
    PUSH(&batch->arena, &batch->property_edits, edit);
    return true;
}

// The edit goes to each of the record's own sets that has the property. If none has, it goes to the
// first that can hold it; or else to a new set.
static bool plan_edit(struct edit_planner *planner, named_pset_vec named,
                      struct property_edit edit) {
    struct edit_batch *batch = planner->batch;
    size_t before = batch->property_edits.count;
    for (int must_have = 1; must_have >= 0 && batch->property_edits.count == before; must_have--) {
        EACH (const struct named_pset, candidate, named) {
            edit.pset = candidate->held.set;
            if (candidate->is_own && can_contain(planner->model, edit.pset, edit.cls) &&
                (must_have ? candidate->property != NO_REC : batch->property_edits.count == before))
                PUSH(&batch->arena, &batch->property_edits, edit);
        }
    }
    edit.pset = NO_REC;
    return batch->property_edits.count > before || plan_new_pset(planner, named, edit);
}

// A property set and a quantity set may have one name. The one that cannot hold the new value loses
// its old one.
static void remove_other_kinds(struct edit_planner *planner, named_pset_vec named,
                               struct property_edit edit) {
    EACH (const struct named_pset, candidate, named) {
        if (candidate->is_own && candidate->has_value &&
            !can_contain(planner->model, candidate->held.set, edit.cls))
            PUSH(&planner->batch->arena, &planner->batch->property_edits,
                 (struct property_edit){edit.object, candidate->held.set, NO_REC, NO_CLASS,
                                        edit.pset_name, edit.name});
    }
}

// The names of a new set and a new property must be valid as IfcLabel.
static bool check_names(struct edit_planner *planner, const struct property_target *target) {
    const struct attribute name = {A_Name,
                                   schema_find_type(planner->model->schema, SPAN("IfcLabel"))};
    const span names[] = {target->pset_name, target->name};
    value encoded;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (!encode_attribute(&planner->parser, &(struct user_value){names[i]}, &name, NO_VALUE,
                              NO_REC, &encoded))
            return reject_input(&planner->parser,
                                "cannot be created: the name of a set or a property %.*s",
                                SPAN_ARG(planner->parser.error));
    return true;
}

bool plan_property(struct edit_planner *planner, const struct edit_request *request) {
    struct property_edit edit = {
        planner->r, NO_REC, NO_REC, NO_CLASS, request->path->at[0].name, request->path->at[1].name};
    named_pset_vec named = find_psets(planner, edit.pset_name, edit.name);
    if (request->input.unset) {
        plan_removal(planner, request, named, edit);
        return true;
    }
    const struct named_pset *current = effective_pset(named);
    struct property_target target = {edit.pset_name, edit.name,
                                     current ? current->property : NO_REC,
                                     named.count ? named.at[0].held.set : NO_REC, request->example};
    struct record_builder builder;
    if (!current && planner->valid_path != request->path) {
        if (!check_names(planner, &target))
            return false;
        planner->valid_path = request->path;
    }
    if (!encode_property(&planner->parser, &request->input, &target, &builder))
        // Setting the value that it has already is no error, even if that value is invalid.
        return current && current->has_value && !request->input.unit.measure &&
               span_equal(current_text(planner, request), request->input.text);
    // An inherited value that is right already needs no edit, unless the type is selected too and
    // the template may give the type another value.
    bool type_may_change = current && !current->is_own && request->is_template &&
                           bits_has(planner->run->selected, current->held.holder);
    if (current && !type_may_change && has_same_values(planner, current->property, &builder) &&
        !has_stale_twin(planner, named, current, edit.name, &builder))
        return true;
    edit.cls = builder.cls;
    edit.args = arena_copy(&planner->batch->arena, builder_args(&builder, planner->scratch));
    list_change(planner, request, current, &builder);
    remove_other_kinds(planner, named, edit);
    return plan_edit(planner, named, edit);
}
