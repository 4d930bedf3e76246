#include "query/path/hints.h"

#include "base/suggest.h"
#include "base/utf8.h"
#include "geometry/georeference.h"
#include "model/parallel_filter.h"
#include "query/lexer.h"
#include "query/path/plan.h"
#include "query/path/read.h"
#include "query/path/shadowed_words.h"

struct name_search {
    const struct model *model;
    const struct classes *subjects;
    rec_vec records;
    struct arena arena;
};

// Whether any class that the file has, or that a stream has shown so far, has the attribute. With
// `subjects`, only those classes count.
static bool file_has_attribute(const struct model *model, const struct classes *subjects,
                               attr_id attr) {
    const struct keywords *keywords = &model->source->keywords;
    for (size_t i = 0; i < keywords->names.texts.count; i++)
        if ((!subjects || subjects->has[keywords->tags[i]]) &&
            class_has_attribute(model->schema, keywords->tags[i], attr))
            return true;
    return false;
}

// Offers the path words, what other programs call some of them, and the attributes that the file
// has.
static void suggest_steps(const struct model *model, const struct classes *subjects,
                          struct suggestion *nearest) {
    static const char *const synonyms[][2] = {
        {"Level", "storey"},  {"Floor", "storey"},     {"Story", "storey"}, {"Room", "space"},
        {"GUID", "GlobalId"}, {"IfcGUID", "GlobalId"}, {"Entity", "class"}, {"IfcClass", "class"},
    };
    struct suggestion word = *nearest;
    suggest_path_words(&word);
    if (!word.distance || nearest->typed.len > strlen("site")) // Size is no typo for site
        *nearest = word;
    for (size_t i = 0; i < COUNT_OF(synonyms); i++)
        if (span_is_nocase(nearest->typed, synonyms[i][0]))
            *nearest = (struct suggestion){nearest->typed, span_of(synonyms[i][1]), 1};
    EACH_ATTR (attr) {
        struct suggestion with = *nearest;
        suggest(&with, span_of(attr_name(attr)));
        // Among all the file's classes, Length would be taken for the start of LengthExponent.
        bool is_close = subjects || with.best.len <= with.typed.len + 2;
        if (with.best.at != nearest->best.at && is_close &&
            file_has_attribute(model, subjects, attr))
            *nearest = with;
    }
}

// Whether the file has a set, or a property, with the name that a step gives. If not, `nearest`
// holds the most similar name that it does have.
static bool file_has_name(struct name_search *search, const struct path_step *step, bool of_set,
                          struct suggestion *nearest) {
    enum { MOST_OFFERED = 20000 };
    static const class_id kinds[2][3] = {
        {IfcProperty, IfcPhysicalQuantity},
        {IfcPropertySetDefinition, IfcMaterialProperties, IfcProfileProperties},
    };
    const struct model *model = search->model;
    struct classes classes = {0};
    for (size_t i = 0; i < COUNT_OF(kinds[0]); i++)
        classes_add(&classes, model->schema, kinds[of_set][i]);
    rec_vec list = model_list_classes(model, &search->arena, &classes);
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
            names_add_copy(&offered, &search->arena, name);
    }
    for (size_t i = 0; !found && i < offered.texts.count; i++)
        suggest(nearest, offered.texts.at[i]);
    RELEASE(&search->arena, &list);
    matcher_free(&matcher);
    arena_free(&scratch);
    return found;
}

// The keys of the properties that have a value on the subjects, or on an even sample of many.
static struct names subject_properties(struct name_search *search) {
    enum { MOST_READ = 2000 };
    struct names keys = {0};
    struct arena scratch = {search->model->diag};
    struct path_reader *reader = path_reader_open(search->model);
    rec_vec list = search->records;
    for (size_t i = 0; i < list.count; i += 1 + list.count / MOST_READ, arena_reset(&scratch)) {
        keyed_data_vec all = properties_read(reader, &scratch, list.at[i]);
        EACH (const struct keyed_data, property, all)
            if (property->data.count)
                names_add_copy(&keys, &search->arena, property->key);
    }
    path_reader_close(reader);
    arena_free(&scratch);
    return keys;
}

// The last name of a key.
static span property_of_key(span key) {
    span name = NO_SPAN;
    for (key.len--; span_split(&key, '\0', &name);)
        continue;
    return name;
}

// NominalDiameter, for Diameter.
static span shortest_containing(const struct names *keys, span part) {
    span best = NO_SPAN;
    EACH (const span, key, keys->texts) {
        span name = property_of_key(*key);
        if (part.len > 2 && (!best.len || name.len < best.len) && span_contains_nocase(name, part))
            best = name;
    }
    return best;
}

// The path of the subjects' property whose name is nearest to `name`. Of several sets that have it,
// the one nearest to `set` is taken.
static struct suggestion nearest_property(struct name_search *search, span set, span name) {
    struct names keys = subject_properties(search);
    struct suggestion property = {name}, holder = {set};
    EACH (const span, key, keys.texts)
        suggest(&property, property_of_key(*key));
    if (!property.best.len)
        property = (struct suggestion){name, shortest_containing(&keys, name), SIZE_MAX};
    span best = NO_SPAN;
    EACH (const span, key, keys.texts) {
        if (!property.best.len || !span_equal(property_of_key(*key), property.best))
            continue;
        suggest(&holder, span_of(key->at));
        if (!best.len || holder.best.at == key->at)
            best = *key;
    }
    property.best = best.len ? property_key_path(&search->arena, best) : NO_SPAN;
    return property;
}

static const char *shown_step(struct name_search *search, const struct path_step *step) {
    struct buf text = {&search->arena};
    buf_text(&text, step->pattern ? "/" : "");
    buf_printable(&text, step->name);
    buf_text(&text, step->pattern ? "/" : "");
    return buf_string(&text);
}

static void warn_of_name(struct name_search *search, const char *noun, const struct path_step *step,
                         span nearest) {
    warn_at(search->model->diag, 0, "the file has no %s %s%s", noun, shown_step(search, step),
            did_you_mean(&search->arena, nearest));
}

// A single name, such as Length, is often meant as a property of any set.
static bool check_single_name(struct name_search *search, const struct path *path) {
    const struct model *model = search->model;
    const struct path_step *step = path->at;
    struct suggestion set = {step->name}, nearest = {step->name};
    bool is_attribute = step->kind == PATH_STEP_ATTRIBUTE;
    if (is_attribute ? file_has_attribute(model, search->subjects, step->attr)
                     : file_has_name(search, step, true, &set))
        return false;
    suggest_steps(model, search->subjects, &nearest);
    bool has_properties =
        !is_attribute || path_misses_attribute(path, model->schema, search->subjects);
    struct suggestion property =
        has_properties ? nearest_property(search, NO_SPAN, step->name) : (struct suggestion){0};
    if (property.best.len && (!nearest.best.len || property.distance < nearest.distance))
        nearest = property;
    const char *name = shown_step(search, step);
    const char *advice = did_you_mean(&search->arena, nearest.best.len ? nearest.best : set.best);
    if (!*advice)
        advice = "; a property is written Set.Name, or /.*/.Name for any set";
    if (is_attribute && file_has_attribute(model, NULL, step->attr))
        warn_at(model->diag, 0, "only other classes have the attribute %s%s", name, advice);
    else
        warn_at(model->diag, 0, "the file has no attribute %s%s", name, advice);
    return true;
}

// Set.Property, for which the subjects have a property of that name in another set, or a similar
// one.
static bool check_set_and_property(struct name_search *search, const struct path *path) {
    const struct path_step *set = path->at, *property = set + 1;
    span nearest = nearest_property(search, set->name, property->name).best;
    struct buf typed = {&search->arena};
    buf_set_name(&typed, set->name);
    buf_char(&typed, '.');
    size_t set_size = typed.count;
    buf_property_name(&typed, property->name);
    if (!nearest.len || !typed.at || span_equal(nearest, buf_span(&typed)))
        return false;
    // If the set is right, only the property's name is suggested.
    bool same_set = nearest.len > set_size && memcmp(nearest.at, typed.at, set_size) == 0;
    span other_name = same_set ? span_between(nearest.at + set_size, span_end(nearest)) : nearest;
    if (!file_has_name(search, set, true, &(struct suggestion){0}))
        warn_of_name(search, "set", set, nearest);
    else if (!file_has_name(search, property, false, &(struct suggestion){0}))
        warn_of_name(search, "property", property, other_name);
    else
        warn_at(search->model->diag, 0, "no record of these classes has %s.%s%s",
                shown_step(search, set), shown_step(search, property),
                did_you_mean(&search->arena, nearest));
    return true;
}

enum name_role { ROLE_ATTRIBUTE, ROLE_SET, ROLE_PROPERTY };

static bool check_step(struct name_search *search, const struct path_step *step,
                       enum name_role role, bool last) {
    static const char *const nouns[] = {"attribute", "set", "property"};
    struct suggestion nearest = {step->name};
    if (role == ROLE_ATTRIBUTE ? file_has_attribute(search->model, NULL, step->attr)
                               : file_has_name(search, step, role == ROLE_SET, &nearest))
        return false;
    if (role == ROLE_SET && !step->pattern && !step->attr && !nearest.best.len)
        suggest_steps(search->model, NULL, &nearest);
    if (step->pattern && span_is(step->name, ".*") && role == ROLE_SET) {
        warn_at(search->model->diag, 0, "the file has no property sets");
        return true;
    }
    bool as_attribute = role == ROLE_SET && last && !step->pattern;
    warn_of_name(search, nouns[as_attribute ? ROLE_ATTRIBUTE : role], step, nearest.best);
    return true;
}

// For a word such as `geometry`, which another must follow. `next` is NULL at the end of the path.
static bool check_member(struct name_search *search, const struct path_word *word,
                         const struct path_step *next) {
    if (next && next->word)
        return false;
    struct suggestion nearest = {next ? next->name : NO_SPAN};
    struct buf all = {&search->arena};
    for (const struct path_word *member = word->members; member->name; member++) {
        suggest(&nearest, span_of(member->name));
        buf_text(&all, all.count ? ", " : "");
        buf_text(&all, member->name);
    }
    if (next && nearest.best.len)
        warn_at(search->model->diag, 0, "there is no %s.%s; did you mean %s.%.*s?", word->name,
                shown_step(search, next), word->name, SPAN_ARG(nearest.best));
    else
        warn_at(search->model->diag, 0, "%s must be followed by a dot and one of: %s", word->name,
                buf_string(&all));
    return true;
}

static bool check_steps(struct name_search *search, const struct path *path) {
    bool is_property = path_target(path) == TARGET_PROPERTY, warned = false;
    for (const struct path_step *step = path->at, *end = step + path->count; step < end; step++)
        if (step->word && step->word->members && !word_is_shadowed(search->model, step->word))
            return check_member(search, step->word, step + 1 < end ? step + 1 : NULL);
    if (path->count == 1 && !path->at->word && !path->at->pattern)
        return check_single_name(search, path);
    if (is_property && check_set_and_property(search, path))
        return true;
    for (size_t i = 0; i < path->count; i++) {
        const struct path_step *step = &path->at[i];
        bool after_set = i && (is_property || step[-1].kind == PATH_STEP_SET);
        bool last = i + 1 == path->count;
        if (after_set || (step->kind == PATH_STEP_PROPERTY && !step->attr))
            warned |= check_step(search, step, ROLE_PROPERTY, last);
        else if (is_property || step->kind == PATH_STEP_SET)
            warned |= check_step(search, step, ROLE_SET, last);
        else if (step->kind == PATH_STEP_ATTRIBUTE)
            warned |= check_step(search, step, ROLE_ATTRIBUTE, last);
    }
    return warned;
}

bool warn_of_unused_path_names(const struct path *path, const struct model *model,
                               struct path_subjects subjects) {
    struct name_search search = {model, subjects.classes, subjects.records, {model->diag}};
    bool warned = !model->diag->quiet && check_steps(&search, path);
    arena_free(&search.arena);
    return warned;
}

bool path_uses_map(const struct path *path) {
    EACH (const struct path_step, step, *path)
        if (step->word && step->word->uses_map)
            return true;
    return false;
}

void warn_of_doubtful_map(const struct model *model) {
    struct arena scratch = {model->diag};
    struct units units;
    units_read(model, &scratch, &units);
    struct georeference map =
        georeference_read(model, &scratch, units.of[measure_of_unit_type(SPAN("LENGTHUNIT"))]);
    if (map.doubt)
        warn_at(model->diag, map.source == NO_REC ? 0 : model_line(model, map.source), "%s",
                map.doubt);
    arena_free(&scratch);
}
