// Reads the steps that name sets and properties. ifc/properties.h says which property holds when an
// object has several of one name.
#include "query/path/read_internal.h"

#include "ifc/properties.h"
#include "query/path/pset_keys.h"
#include "query/path/words.h"

static span name_of(const struct path_context *context, rec r) {
    return model_text(context->model, context->scratch, r, A_Name);
}

static bool step_matches(const struct path_context *context, const struct path_step *step,
                         span name) {
    return step->pattern ? pattern_matches(step->pattern, &context->reader->matcher, name)
                         : span_equal(step->name, name);
}

static bool has_members(const struct model *model, rec r) {
    class_id cls = model_class(model, r);
    return cls != IfcPropertySingleValue && members_attr(model->schema, cls) != NO_ATTR;
}

static void emit_property_values(struct path_context *context, rec r) {
    struct property property = property_read(context->model, r);
    struct datum_type declared = {NO_TYPE, NO_MEASURE};
    if (*property.type)
        declared = path_reader_type(context->reader, span_of(property.type));
    for (size_t i = 0; i < property.count; i++)
        emit_value(context, r, property.values[i], declared, property.units[i]);
}

// Emits a property's values; or the property itself if the path goes on into it, as in
// Set.Range.UpperBoundValue. After a reference value, the path goes on into the record referred to.
static void emit_property(struct path_context *context, rec r) {
    const struct path_step *next = context->next;
    bool goes_on =
        next && !step_takes_list(next) && !model_is_a(context->model, r, IfcPropertyReferenceValue);
    if (goes_on || has_members(context->model, r))
        emit_record(context, r);
    else
        emit_property_values(context, r);
}

void emit_sets(struct path_context *context, rec r) {
    held_pset_vec sets = {0};
    object_psets(context->model, context->scratch, r, &sets);
    EACH (const struct held_pset, held, sets)
        if (step_matches(context, context->step, name_of(context, held->set)))
            emit_record(context, held->set);
}

bool emit_members(struct path_context *context, rec r) {
    size_t before = context->out.count;
    EACH_REC (member, context->model, pset_members(context->model, r)) {
        if (!step_matches(context, context->step, name_of(context, member)))
            continue;
        emit_property(context, member);
        if (!context->step->pattern && context->out.count > before)
            break;
    }
    return context->out.count > before;
}

// The name of a set and its list of members, from one pass over its record.
static span read_set_record(const struct path_context *context, rec set, value *members) {
    const struct model *model = context->model;
    class_id cls = model_class(model, set);
    attr_id list = members_attr(model->schema, cls);
    value name;
    model_two_items(model, set, schema_position(model->schema, cls, A_Name), &name,
                    schema_position(model->schema, cls, list), members);
    return model_decode(model, context->scratch, name);
}

// Searches one set for `Set.Property`. NO_REC if the set has another name, or no such property.
// Else the property; or the set itself if there is no single answer, and emit_all_named must look.
static rec search_set(const struct path_context *context, rec set) {
    const struct path_step *step = context->step;
    value members;
    if (!step_matches(context, step - 1, read_set_record(context, set, &members)))
        return NO_REC;
    if (!members.len && !has_members(context->model, set))
        return set;
    rec found = NO_REC;
    EACH_REC (member, context->model, members)
        if (step_matches(context, step, name_of(context, member)))
            found = found == NO_REC ? member : set;
    return found;
}

static rec search_set_cached(const struct path_context *context, rec set) {
    struct cached_member *cached = &context->reader->members[cache_slot(context->step, set)];
    if (cached->step != context->step || cached->set != set)
        *cached = (struct cached_member){context->step, set, search_set(context, set)};
    return cached->member;
}

static span extend_key(struct arena *scratch, span key, span name) {
    char *longer = arena_resize(scratch, NULL, 0, key.len + name.len + 1);
    if (!longer)
        return SPAN("\0"); // the job has failed, but a key always ends in a NUL
    memcpy(longer, key.at, key.len);
    if (name.len)
        memcpy(longer + key.len, name.at, name.len);
    longer[key.len + name.len] = '\0';
    return (span){longer, key.len + name.len + 1};
}

// Takes back what was emitted since `before`, because an earlier property of that name holds. If
// both belong to the object, or both to its type, this one is a repeat.
static void take_back(struct path_context *context, size_t before, bool is_repeat) {
    for (size_t i = before;
         is_repeat && context->repeats && !context->next && i < context->out.count; i++)
        PUSH(context->scratch, context->repeats, context->out.at[i]);
    context->out.count = before;
}

// The properties that have been emitted for one object, by their set's name and their own.
struct emitted_names {
    struct names keys;
    size_t own_count; // how many of them, from the first on, are not its type's
    bool in_type;     // the sets being read are its type's
};

// Of several properties with the same set name and name, only the first with a value counts. This
// takes back what was emitted since `before` if such a property was emitted earlier.
static void keep_if_first(struct path_context *context, struct emitted_names *emitted,
                          size_t before, rec set, span name) {
    if (context->out.count == before)
        return;
    span key = extend_key(context->scratch, NO_SPAN, name_of(context, set));
    size_t known = emitted->keys.texts.count;
    uint32_t number =
        names_add(&emitted->keys, context->scratch, extend_key(context->scratch, key, name));
    if (number != known)
        take_back(context, before, !emitted->in_type || number >= emitted->own_count);
    else if (!emitted->in_type)
        emitted->own_count++;
}

// Searches a whole set without the cache, for a step that may match several of its properties.
static void emit_all_named(struct path_context *context, struct emitted_names *emitted, rec set) {
    const struct model *model = context->model;
    EACH_REC (member, model, pset_members(model, set)) {
        size_t before = context->out.count;
        span name = name_of(context, member);
        if (step_matches(context, context->step, name))
            emit_property(context, member);
        keep_if_first(context, emitted, before, set, name);
    }
    struct attributes fixed = fixed_properties(model, set);
    EACH (const struct attribute, attribute, fixed) {
        size_t before = context->out.count;
        span name = span_of(attr_name(attribute->name));
        if (step_matches(context, context->step, name))
            emit_attribute(context, set, attribute->name);
        keep_if_first(context, emitted, before, set, name);
    }
}

static void mark_inherited(struct path_context *context, size_t before, bool inherited) {
    for (size_t i = before; i < context->out.count; i++)
        context->out.at[i].inherited = inherited;
}

void emit_properties(struct path_context *context, rec r) {
    bool by_pattern = context->step->pattern || context->step[-1].pattern;
    bool is_first_record = r == context->start;
    size_t first = context->out.count;
    struct emitted_names emitted = {0};
    held_pset_vec sets = {0};
    object_psets(context->model, context->scratch, r, &sets);
    // The sets are far apart in the file, so prefetching lets the cache misses overlap.
    EACH (const struct held_pset, held, sets)
        __builtin_prefetch(context->model->bytes.at +
                           index_offset(&context->model->index, held->set));
    EACH (const struct held_pset, held, sets) {
        size_t before = context->out.count;
        bool is_settled = !by_pattern && before > first;
        if (is_settled && (!context->repeats || held->holder != held[-1].holder))
            return;
        emitted.in_type = held->holder != r;
        rec member = search_set_cached(context, held->set);
        if (member == held->set) {
            emit_all_named(context, &emitted, held->set);
        } else if (member != NO_REC) {
            emit_property(context, member);
            if (by_pattern)
                keep_if_first(context, &emitted, before, held->set, name_of(context, member));
        }
        if (is_settled)
            take_back(context, before, true);
        mark_inherited(context, before, emitted.in_type && is_first_record);
    }
}

// A complex property, whose members are still to be listed.
struct pending_members {
    rec r;
    span key;
};

// Lists what is in one set.
struct set_lister {
    struct path_context *context;
    keyed_data_vec *all;
    bool reads_values;
    VEC(struct pending_members) pending;
    struct hash_table seen; // complex properties may form a cycle
};

static void add_keyed(struct set_lister *lister, span key) {
    struct path_context *context = lister->context;
    PUSH(context->scratch, lister->all, (struct keyed_data){key, context->out});
    context->out = (datum_vec){0};
}

static void add_members(struct set_lister *lister, value members, span holder_key) {
    enum { LONGEST_KEY = 4096 }; // or a long chain of complex properties would be quadratic
    struct path_context *context = lister->context;
    struct arena *scratch = context->scratch;
    EACH_REC (member, context->model, members) {
        span key = extend_key(scratch, holder_key, name_of(context, member));
        uint32_t place = (uint32_t)lister->pending.count;
        if (!has_members(context->model, member)) {
            if (lister->reads_values)
                emit_property_values(context, member);
            add_keyed(lister, key);
        } else if (key.len < LONGEST_KEY &&
                   hash_add(&lister->seen, scratch, member, place) == place) {
            PUSH(scratch, &lister->pending, (struct pending_members){member, key});
        }
    }
}

static void add_set(struct path_context *context, keyed_data_vec *all, rec set, bool reads_values) {
    struct set_lister lister = {context, all, reads_values};
    struct arena *scratch = context->scratch;
    value members;
    span set_key = extend_key(scratch, NO_SPAN, read_set_record(context, set, &members));
    struct attributes fixed =
        members.len ? (struct attributes){0} : fixed_properties(context->model, set);
    EACH (const struct attribute, attribute, fixed) {
        if (reads_values)
            emit_attribute(context, set, attribute->name);
        add_keyed(&lister, extend_key(scratch, set_key, span_of(attr_name(attribute->name))));
    }
    add_members(&lister, members, set_key);
    for (size_t i = 0; i < lister.pending.count; i++) {
        struct pending_members holder = lister.pending.at[i];
        add_members(&lister, pset_members(context->model, holder.r), holder.key);
    }
}

keyed_data_vec properties_read(struct path_reader *reader, struct arena *scratch, rec r) {
    keyed_data_vec all = {0};
    if (!reader)
        return all;
    struct path_context context = {reader, reader->model, scratch};
    held_pset_vec sets = {0};
    object_psets(reader->model, scratch, r, &sets);
    EACH (const struct held_pset, held, sets) {
        size_t before = all.count;
        add_set(&context, &all, held->set, true);
        for (size_t i = before; i < all.count; i++)
            EACH (struct datum, datum, all.at[i].data)
                datum->inherited = held->holder != r;
    }
    return all;
}

keyed_data_vec pset_read(struct path_reader *reader, struct arena *scratch, rec set) {
    keyed_data_vec all = {0};
    if (reader)
        add_set(&(struct path_context){reader, reader->model, scratch}, &all, set, true);
    return all;
}

keyed_data_vec pset_read_keys(struct path_reader *reader, struct arena *scratch, rec set) {
    keyed_data_vec all = {0};
    if (reader)
        add_set(&(struct path_context){reader, reader->model, scratch}, &all, set, false);
    return all;
}
