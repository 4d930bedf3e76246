#include "query/path/path.h"

#include "base/number.h"
#include "base/suggest.h"
#include "query/lexer.h"
#include "query/plan.h"

static const struct path_word {
    const char *text;
    enum step_kind kind;
    size_t detail;
} words[] = {
    {"id", STEP_ID},
    {"class", STEP_CLASS},
    {"file", STEP_FILE},
    {"predefined_type", STEP_PREDEFINED_TYPE},
    {"type", STEP_TYPE},
    {"types", STEP_OCCURRENCES},
    {"occurrences", STEP_OCCURRENCES},
    {"container", STEP_CONTAINER},
    {"parent", STEP_PARENT},
    {"space", STEP_ANCESTOR, IfcSpace},
    {"storey", STEP_ANCESTOR, IfcBuildingStorey},
    {"building", STEP_ANCESTOR, IfcBuilding},
    {"site", STEP_ANCESTOR, IfcSite},
    {"group", STEP_GROUP},
    {"system", STEP_SYSTEM},
    {"zone", STEP_ZONE},
    {"classification", STEP_CLASSIFICATION},
    {"material", STEP_MATERIAL},
    {"mat", STEP_MATERIAL},
    {"materials", STEP_MATERIALS},
    {"mats", STEP_MATERIALS},
    {"item", STEP_ITEM},
    {"i", STEP_ITEM},
    {"profiles", STEP_PROFILES},
    {"styles", STEP_STYLES},
    {"layer", STEP_LAYER},
    {"ports", STEP_PORTS},
    {"open_ports", STEP_OPEN_PORTS},
    {"connected", STEP_CONNECTED},
    {"x", STEP_POSITION, 0},
    {"y", STEP_POSITION, 1},
    {"z", STEP_POSITION, 2},
    {"easting", STEP_MAP_POSITION, 0},
    {"northing", STEP_MAP_POSITION, 1},
    {"elevation", STEP_MAP_POSITION, 2},
    {"rotation_x", STEP_ROTATION, 0},
    {"rotation_y", STEP_ROTATION, 1},
    {"rotation_z", STEP_ROTATION, 2},
    {"count", STEP_COUNT},
};

static const struct path_word *find_word(span name) {
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (span_is(name, words[i].text))
            return &words[i];
    return NULL;
}

static attr_id find_attribute(span name) {
    attr_id attr = attr_find(name);
    return span_is(name, attr_name(attr)) ? attr : (attr_id)NO_ATTR;
}

span nearest_step(span name) {
    struct suggestion nearest = {name};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        suggest(&nearest, span_of(words[i].text));
    suggest(&nearest, SPAN("location"));
    EACH_ATTR (attr)
        suggest(&nearest, span_of(attr_name(attr)));
    return nearest.best;
}

// Whatever follows a set is one of its properties, even if it is spelt like a word. But in
// Dimensions.Size.count, what looks like an attribute and a set is a set and a property.
static void classify(struct step *steps, size_t place, bool quoted, bool last) {
    struct step *step = &steps[place];
    const struct step *before = place ? step - 1 : NULL;
    bool bare = !quoted && !step->pattern;
    const struct path_word *word = bare ? find_word(step->name) : NULL;
    uint64_t index = 0;
    bool is_index = before && bare && parse_unsigned(step->name, &index);
    bool counts = place == 2 && steps->kind == STEP_ATTRIBUTE &&
                  (is_index || (word && word->kind == STEP_COUNT));
    bool after_set = before && before->kind == STEP_SET && !counts;
    step->attr = step->pattern ? (attr_id)NO_ATTR : find_attribute(step->name);
    if (word && !after_set) {
        step->kind = word->kind;
        step->detail = word->detail;
    } else if (is_index && !after_set) {
        step->kind = STEP_INDEX;
        step->detail = (size_t)index;
    } else if (after_set || (before && before->kind == STEP_PROPERTY)) {
        step->kind = STEP_PROPERTY;
    } else {
        step->kind = step->attr && (bare || last) ? STEP_ATTRIBUTE : STEP_SET;
    }
}

static bool parse_name(struct cursor *cursor, const char *stops, struct step *step) {
    char first = cursor_peek(cursor);
    if (first == '"')
        return cursor_quoted(cursor, &step->name);
    if (first == '/')
        return cursor_pattern(cursor, &step->name) &&
               (step->pattern = cursor_compile(cursor, step->name, true));
    step->name = span_trim(cursor_until(cursor, stops));
    return step->name.len || cursor_fail(cursor, cursor->at, "expected a name");
}

struct path *cursor_path(struct cursor *cursor, const char *stops) {
    struct arena *arena = &cursor->owner->arena;
    VEC(struct step) steps = {0};
    cursor_peek(cursor);
    const char *start = cursor->at, *end = start;
    for (bool more = true; more;) {
        struct step step = {0};
        bool quoted = cursor_peek(cursor) == '"';
        if (!parse_name(cursor, stops, &step))
            return NULL;
        end = cursor->at;
        more = cursor_take(cursor, ".");
        if (!PUSH(arena, &steps, step))
            return NULL;
        classify(steps.at, steps.count - 1, quoted, !more);
    }
    struct path *path = NEW(arena, struct path);
    if (path)
        *path = (struct path){span_trim(span_between(start, end)), steps.at, steps.count};
    return path;
}

// Outside a query, a bare name may hold spaces.
static bool add_paths(struct paths *paths, span text, bool many) {
    struct cursor cursor = cursor_start(paths, "path", 0, text);
    do {
        const struct path *path = cursor_path(&cursor, ".,=");
        if (!path || !PUSH(&paths->arena, &paths->list, path))
            return false;
    } while (many && cursor_take(&cursor, ","));
    return cursor_ended(&cursor) ||
           cursor_fail(&cursor, cursor.at, "expected %s; a name with . , or = needs double quotes",
                       many ? "a dot or a comma" : "a dot");
}

const struct path *paths_add(struct paths *paths, span text) {
    return add_paths(paths, text, false) ? paths->list.at[paths->list.count - 1] : NULL;
}

bool paths_add_list(struct paths *paths, span text) {
    return add_paths(paths, text, true);
}

void paths_free(struct paths *paths) {
    patterns_free(&paths->patterns);
    arena_free(&paths->arena);
    *paths = (struct paths){paths->arena};
}

// Whether an object of some schema has an attribute of this name that leads to other records.
static bool leads_from_objects(attr_id attr) {
    for (int version = 0; attr && version < SCHEMA_COUNT; version++) {
        const struct schema *schema = schema_get((enum schema_version)version);
        EACH_CLASS (cls)
            if (schema_is_a(schema, cls, IfcObjectDefinition) &&
                attribute_leads_on(schema, cls, attr))
                return true;
    }
    return false;
}

enum path_target path_target(const struct path *path) {
    const struct step *first = &path->at[0];
    if (path->count == 1)
        return first->kind == STEP_ATTRIBUTE         ? TARGET_ATTRIBUTE
               : first->kind == STEP_CLASS           ? TARGET_CLASS
               : first->kind == STEP_PREDEFINED_TYPE ? TARGET_PREDEFINED_TYPE
                                                     : TARGET_NONE;
    if (path->count != 2 || first->pattern || path->at[1].pattern || step_is_listwise(first + 1))
        return TARGET_NONE;
    bool names_set = first->kind == STEP_SET ||
                     (first->kind == STEP_ATTRIBUTE && !leads_from_objects(first->attr));
    return names_set ? TARGET_PROPERTY : TARGET_NONE;
}

static void buf_name(struct buf *buf, span name, bool quoted) {
    uint64_t index;
    quoted |= !name.len || find_word(name) || parse_unsigned(name, &index);
    for (size_t i = 0; i < name.len; i++) {
        char c = name.at[i];
        quoted |= !ascii_letter(c) && !ascii_digit(c) && c != '_' && (unsigned char)c < 0x80;
    }
    buf_text(buf, quoted ? "\"" : "");
    for (size_t i = 0; i < name.len; i++) {
        if (name.at[i] == '"' || name.at[i] == '\\')
            buf_char(buf, '\\');
        buf_char(buf, name.at[i]);
    }
    buf_text(buf, quoted ? "\"" : "");
}

void buf_set_name(struct buf *buf, span name) {
    buf_name(buf, name, leads_from_objects(find_attribute(name)));
}

void buf_property_name(struct buf *buf, span name) {
    buf_name(buf, name, false);
}
