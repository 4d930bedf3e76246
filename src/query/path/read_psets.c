// Reads the steps that name sets and properties.
#include "query/path/read_internal.h"

#include "ifc/properties.h"

static span name_of(const struct reading *reading, rec r) {
    return model_text(reading->model, reading->scratch, r, A_Name);
}

static bool step_names(const struct reading *reading, const struct step *step, span name) {
    return step->pattern ? pattern_matches(step->pattern, &reading->reader->matcher, name)
                         : span_equal(step->name, name);
}

static bool has_members(const struct model *model, rec r) {
    return members_attr(model->schema, model_class(model, r)) != NO_ATTR;
}

static void give_values(struct reading *reading, rec r) {
    struct property property = property_read(reading->model, r);
    measure_id measure = measure_of_type(span_of(property.type));
    for (size_t i = 0; i < property.count; i++)
        give_value(reading, r, property.values[i], measure, property.units[i]);
}

// A property stands for its values, unless the path goes on into it. What a reference value names
// is what the path goes on into.
static void give_property(struct reading *reading, rec r) {
    const struct step *next = reading->next;
    bool goes_on = next && !step_is_listwise(next) &&
                   !model_is_a(reading->model, r, IfcPropertyReferenceValue);
    if (goes_on || has_members(reading->model, r))
        give_record(reading, r);
    else
        give_values(reading, r);
}

// The properties of a set such as IfcDoorLiningProperties are the attributes that it adds.
static struct attributes fixed_properties(const struct model *model, rec set) {
    struct attributes all = schema_attributes(model->schema, model_class(model, set));
    size_t shared = schema_attributes(model->schema, IfcPropertySetDefinition).count;
    if (!model_is_a(model, set, IfcPropertySetDefinition) || has_members(model, set))
        return (struct attributes){0};
    return (struct attributes){all.at + shared, all.count - shared};
}

void give_sets(struct reading *reading, rec r) {
    held_pset_vec sets = {0};
    object_psets(reading->model, reading->scratch, r, &sets);
    EACH (const struct held_pset, held, sets)
        if (step_names(reading, reading->step, name_of(reading, held->set)))
            give_record(reading, held->set);
}

bool give_members(struct reading *reading, rec r) {
    size_t before = reading->out.count;
    EACH_REC (member, reading->model, pset_members(reading->model, r)) {
        if (!step_names(reading, reading->step, name_of(reading, member)))
            continue;
        give_property(reading, member);
        if (!reading->step->pattern && reading->out.count > before)
            break;
    }
    return reading->out.count > before;
}

static bool has_value(const struct model *model, rec r) {
    struct property property = property_read(model, r);
    return property_has_value(&property);
}

// NO_REC if the set has nothing for this step. Else the one member that the step names; or the set
// itself, if it has to be searched each time.
static rec look_into(const struct reading *reading, rec set) {
    const struct step *step = reading->step;
    if (!step_names(reading, step - 1, name_of(reading, set)))
        return NO_REC;
    if (!has_members(reading->model, set))
        return set;
    rec found = NO_REC;
    EACH_REC (member, reading->model, pset_members(reading->model, set)) {
        if (!step_names(reading, step, name_of(reading, member)))
            continue;
        found = found == NO_REC ? member : set;
        if (!step->pattern && has_value(reading->model, member))
            return member;
    }
    return found;
}

static rec look_into_once(const struct reading *reading, rec set) {
    struct known_set *known = &reading->reader->sets[cache_slot(reading->step, set)];
    if (known->step != reading->step || known->set != set)
        *known = (struct known_set){reading->step, set, look_into(reading, set)};
    return known->member;
}

static span key_below(struct arena *scratch, span key, span name) {
    struct buf longer = {scratch};
    buf_add(&longer, key);
    buf_add(&longer, name);
    buf_char(&longer, '\0');
    return buf_span(&longer);
}

// Of the properties that have the same names, only the first with a value counts. This takes back
// what was given since `before` if it is not the first.
static void keep_if_first(struct reading *reading, struct names *given, size_t before, rec set,
                          span name) {
    if (reading->out.count == before)
        return;
    span key = key_below(reading->scratch, NO_SPAN, name_of(reading, set));
    size_t known = given->texts.count;
    if (names_add(given, reading->scratch, key_below(reading->scratch, key, name)) != known)
        reading->out.count = before;
}

// Searches a whole set. It is the slow way, for a step that may name several properties.
static void give_all_named(struct reading *reading, struct names *given, rec set) {
    const struct model *model = reading->model;
    EACH_REC (member, model, pset_members(model, set)) {
        size_t before = reading->out.count;
        span name = name_of(reading, member);
        if (step_names(reading, reading->step, name))
            give_property(reading, member);
        keep_if_first(reading, given, before, set, name);
    }
    struct attributes fixed = fixed_properties(model, set);
    EACH (const struct attribute, attribute, fixed) {
        size_t before = reading->out.count;
        span name = span_of(attr_name(attribute->name));
        if (step_names(reading, reading->step, name))
            give_attribute(reading, set, attribute->name);
        keep_if_first(reading, given, before, set, name);
    }
}

void give_properties(struct reading *reading, rec r) {
    bool by_pattern = reading->step->pattern || reading->step[-1].pattern;
    size_t first = reading->out.count;
    struct names given = {0};
    held_pset_vec sets = {0};
    object_psets(reading->model, reading->scratch, r, &sets);
    // The sets lie apart, and this lets the trips to memory overlap.
    EACH (const struct held_pset, held, sets)
        __builtin_prefetch(reading->model->bytes.at +
                           index_offset(&reading->model->index, held->set));
    EACH (const struct held_pset, held, sets) {
        size_t before = reading->out.count;
        rec member = look_into_once(reading, held->set);
        if (member == held->set) {
            give_all_named(reading, &given, held->set);
        } else if (member != NO_REC) {
            give_property(reading, member);
            if (by_pattern)
                keep_if_first(reading, &given, before, held->set, name_of(reading, member));
        }
        if (!by_pattern && reading->out.count > first)
            return;
    }
}

// A set, or a complex property, whose members are still to be listed.
struct holder {
    rec r;
    span key;
};

static void add_keyed(struct reading *reading, keyed_data_vec *all, span key) {
    PUSH(reading->scratch, all, (struct keyed_data){key, reading->out});
    reading->out = (datum_vec){0};
}

static void add_set(struct reading *reading, keyed_data_vec *all, rec set) {
    const struct model *model = reading->model;
    struct arena *scratch = reading->scratch;
    span set_key = key_below(scratch, NO_SPAN, name_of(reading, set));
    struct attributes fixed = fixed_properties(model, set);
    EACH (const struct attribute, attribute, fixed) {
        give_attribute(reading, set, attribute->name);
        add_keyed(reading, all, key_below(scratch, set_key, span_of(attr_name(attribute->name))));
    }

    enum { LONGEST_KEY = 4096 }; // or a long chain of complex properties would be quadratic
    VEC(struct holder) holders = {0};
    struct hash_table met = {0}; // they may also form a circle
    PUSH(scratch, &holders, (struct holder){set, set_key});
    for (size_t i = 0; i < holders.count; i++) {
        struct holder holder = holders.at[i];
        EACH_REC (member, model, pset_members(model, holder.r)) {
            span key = key_below(scratch, holder.key, name_of(reading, member));
            uint32_t place = (uint32_t)holders.count;
            if (!has_members(model, member)) {
                give_values(reading, member);
                add_keyed(reading, all, key);
            } else if (key.len < LONGEST_KEY && hash_add(&met, scratch, member, place) == place) {
                PUSH(scratch, &holders, (struct holder){member, key});
            }
        }
    }
}

keyed_data_vec properties_read(struct reader *reader, struct arena *scratch, rec r) {
    keyed_data_vec all = {0};
    if (!reader)
        return all;
    struct reading reading = {reader, reader->model, scratch};
    held_pset_vec sets = {0};
    object_psets(reader->model, scratch, r, &sets);
    EACH (const struct held_pset, held, sets)
        add_set(&reading, &all, held->set);
    return all;
}
