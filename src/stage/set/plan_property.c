// Plans a change to one property of one record.
#include "stage/set/set.h"

#include "edit/property_value.h"
#include "ifc/properties.h"

// A set of the name that is wished for, and the property of that name in it, or NO_REC.
struct place {
    struct held_pset held;
    rec property;
    bool is_own, has_value;
};
typedef VEC(struct place) place_vec;

static place_vec find_places(struct planner *planner, span set_name, span name) {
    const struct model *model = planner->model;
    held_pset_vec sets = {0};
    place_vec places = {0};
    object_psets(model, planner->scratch, planner->r, &sets);
    EACH (const struct held_pset, held, sets) {
        if (!span_equal(model_text(model, planner->scratch, held->set, A_Name), set_name))
            continue;
        struct place place = {*held, pset_member(model, planner->scratch, held->set, name),
                              held->holder == planner->r};
        struct property property = property_read(model, place.property);
        place.has_value =
            property_has_value(&property) || value_is_set(pset_members(model, place.property));
        bool seen = false;
        EACH (const struct place, earlier, places)
            seen |= earlier->held.set == held->set && earlier->is_own == place.is_own;
        if (!seen)
            PUSH(planner->scratch, &places, place);
    }
    return places;
}

// As property_find has it. NULL if the property is nowhere.
static const struct place *place_in_force(place_vec places) {
    const struct place *first = NULL;
    EACH (const struct place, place, places) {
        if (place->has_value)
            return place;
        first = first || place->property == NO_REC ? first : place;
    }
    return first;
}

static span shown_now(struct planner *planner, const struct wish *wish) {
    return path_cell(planner->reader, planner->scratch, wish->path, planner->r, false);
}

static void list_change(struct planner *planner, const struct wish *wish,
                        const struct place *present, const struct record_builder *builder) {
    static const attr_id attrs[] = {
        A_NominalValue,  A_EnumerationValues, A_ListValues, A_LowerBoundValue, A_UpperBoundValue,
        A_SetPointValue, A_LengthValue,       A_AreaValue,  A_VolumeValue,     A_WeightValue,
        A_TimeValue,     A_CountValue,        A_NumberValue};
    struct buf fresh = {planner->scratch};
    bool wanted = change_list_wanted(planner->run->changes), numeric = !builder;
    for (size_t i = 0; wanted && builder && i < COUNT_OF(attrs); i++) {
        value v = builder_get(builder, attrs[i]);
        if (!value_is_set(v))
            continue;
        buf_text(&fresh, fresh.count ? ", " : "");
        buf_add(&fresh, plan_shown(planner, v));
        numeric = value_kind(value_unwrap(v)) == VALUE_NUMBER;
    }
    span old = wanted && present && present->has_value ? shown_now(planner, wish) : SPAN("NULL");
    plan_change(planner, wish, wish->path->text, old, builder ? buf_span(&fresh) : SPAN("NULL"),
                numeric);
}

// No value of the occurrence's own can hide its type's, so the type must lose that too.
static void plan_removal(struct planner *planner, const struct wish *wish, place_vec places,
                         struct property_edit edit) {
    struct batch *batch = planner->batch;
    const struct place *present = place_in_force(places);
    if (!present || !present->has_value)
        return;
    bool inherited = false;
    EACH (const struct place, place, places) {
        edit.set = place->held.set;
        if (place->is_own && place->property != NO_REC) {
            PUSH(&batch->arena, &batch->edits, edit);
        } else if (place->has_value && !inherited) {
            inherited = true;
            planner->type_edit.type = place->held.holder;
            buf_format(&planner->disinherited, "%.*s=", SPAN_ARG(wish->path->text));
            PUSH(&batch->arena, &batch->disinherited, edit);
        }
    }
    list_change(planner, wish, present, NULL);
}

static bool is_as_drafted(struct planner *planner, rec property,
                          const struct record_builder *builder) {
    struct property old = property_read(planner->model, property);
    for (size_t i = 0; i < old.count; i++)
        if (!values_equal(planner->model, planner->scratch, old.values[i],
                          builder_get(builder, old.attrs[i]), IGNORE_TYPES))
            return false;
    return old.count > 0;
}

static bool can_list(const struct model *model, rec set, class_id member) {
    return members_attr(model->schema, model_class(model, set)) &&
           model_is_a(model, set, IfcElementQuantity) ==
               schema_is_a(model->schema, member, IfcPhysicalQuantity);
}

static bool plan_new_set(struct planner *planner, place_vec places, struct property_edit edit) {
    const struct model *model = planner->model;
    struct batch *batch = planner->batch;
    class_id cls = pset_class_for(model, planner->r, edit.cls);
    if (!schema_has(model->schema, cls))
        return complain(&planner->parser, "cannot be set: an %.*s can have no such set",
                        SPAN_ARG(model_class_name(model, planner->r)));
    for (size_t i = planner->first_edit; i < batch->edits.count; i++) {
        const struct property_edit *other = &batch->edits.at[i];
        if (other->set == NO_REC && span_equal(other->set_name, edit.set_name) &&
            pset_class_for(model, planner->r, other->cls) != cls)
            return complain(&planner->parser, "would mix properties and quantities in one set");
    }
    EACH (const struct place, place, places) {
        if (place->is_own)
            return complain(&planner->parser, "cannot be set: its set is an %.*s",
                            SPAN_ARG(model_class_name(model, place->held.set)));
        edit.type = place->held.holder;
    }
    PUSH(&batch->arena, &batch->edits, edit);
    return true;
}

// The edit goes to every own set that has the property; else to the first that can; else to a new.
static bool plan_edit(struct planner *planner, place_vec places, struct property_edit edit) {
    struct batch *batch = planner->batch;
    size_t before = batch->edits.count;
    for (int must_have = 1; must_have >= 0 && batch->edits.count == before; must_have--) {
        EACH (const struct place, place, places) {
            edit.set = place->held.set;
            if (place->is_own && can_list(planner->model, edit.set, edit.cls) &&
                (must_have ? place->property != NO_REC : batch->edits.count == before))
                PUSH(&batch->arena, &batch->edits, edit);
        }
    }
    edit.set = NO_REC;
    return batch->edits.count > before || plan_new_set(planner, places, edit);
}

// The names of a new set and property are labels too.
static bool names_fit(struct planner *planner, const struct property_site *site) {
    const struct attribute name = {A_Name,
                                   schema_find_type(planner->model->schema, SPAN("IfcLabel"))};
    const span names[] = {site->set_name, site->name};
    value spelt;
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (!encode_attribute(&planner->parser, &(struct user_value){names[i]}, &name, NO_VALUE,
                              NO_REC, &spelt))
            return complain(&planner->parser, "cannot be made: a name %.*s",
                            SPAN_ARG(planner->parser.complaint));
    return true;
}

bool plan_property(struct planner *planner, const struct wish *wish) {
    struct property_edit edit = {
        planner->r, NO_REC, NO_REC, NO_CLASS, wish->path->at[0].name, wish->path->at[1].name};
    place_vec places = find_places(planner, edit.set_name, edit.name);
    if (wish->given.unset) {
        plan_removal(planner, wish, places, edit);
        return true;
    }
    const struct place *present = place_in_force(places);
    struct property_site site = {edit.set_name, edit.name, present ? present->property : NO_REC,
                                 places.count ? places.at[0].held.set : NO_REC, wish->peer};
    struct record_builder builder;
    if (!present && !names_fit(planner, &site))
        return false;
    if (!encode_property(&planner->parser, &wish->given, &site, &builder))
        // A value that is there already is no edit, even if it is not allowed.
        return present && present->has_value && !wish->given.unit.measure &&
               span_equal(shown_now(planner, wish), wish->given.text);
    // A type that is selected too may be given another value, if this one came from a template.
    bool may_shift = present && !present->is_own && wish->is_template &&
                     bits_has(planner->run->selected, present->held.holder);
    if (present && !may_shift && is_as_drafted(planner, present->property, &builder))
        return true;
    edit.cls = builder.cls;
    edit.args = arena_copy(&planner->batch->arena, builder_args(&builder, planner->scratch));
    list_change(planner, wish, present, &builder);
    return plan_edit(planner, places, edit);
}
