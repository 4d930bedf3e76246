#include "query/path/path.h"

#include "base/number.h"
#include "base/suggest.h"
#include "query/lexer.h"
#include "query/path/plan.h"
#include "query/path/words.h"

static attr_id find_attribute(span name) {
    attr_id attr = attr_find(name);
    return span_is(name, attr_name(attr)) ? attr : (attr_id)NO_ATTR;
}

void suggest_path_words(struct suggestion *nearest) {
    const struct path_word *word;
    for (size_t i = 0; (word = path_word_at(i)); i++) {
        suggest(nearest, span_of(word->name));
        if (word->alias)
            suggest(nearest, span_of(word->alias));
    }
}

span nearest_step_name(span name) {
    struct suggestion nearest = {name};
    suggest_path_words(&nearest);
    suggest(&nearest, SPAN("location"));
    EACH_ATTR (attr)
        suggest(&nearest, span_of(attr_name(attr)));
    return nearest.best;
}

// Decides what kind of step a name is. The name after a set is always a property, even if it is
// spelt like a word, as in Pset_X.count. The exception is Dimensions.Size.count: Dimensions is also
// the name of an attribute, so Size was taken for a set, but `count` still counts.
static void set_step_kind(struct path_step *steps, size_t place, bool quoted, bool last) {
    struct path_step *step = &steps[place];
    const struct path_step *before = place ? step - 1 : NULL;
    bool bare = !quoted && !step->pattern;
    const struct path_word *word = bare ? path_word_find(step->name) : NULL;
    uint64_t index = 0;
    bool is_index = before && bare && parse_unsigned(step->name, &index);
    bool counts =
        place == 2 && steps->kind == PATH_STEP_ATTRIBUTE && (is_index || (word && word->read_list));
    bool after_set = before && before->kind == PATH_STEP_SET && !counts;
    step->attr = step->pattern ? (attr_id)NO_ATTR : find_attribute(step->name);
    if (before && before->word && before->word->members) {
        step->kind = PATH_STEP_PROPERTY; // as it is in a file with a set of the word's name
        step->word = step->pattern ? NULL : path_word_member(before->word, step->name);
    } else if (word && !after_set) {
        step->kind = PATH_STEP_WORD;
        step->word = word;
    } else if (is_index && !after_set) {
        step->kind = PATH_STEP_INDEX;
        step->index = (size_t)index;
    } else if (after_set || (before && before->kind == PATH_STEP_PROPERTY)) {
        step->kind = PATH_STEP_PROPERTY;
    } else {
        step->kind = step->attr && (bare || last) ? PATH_STEP_ATTRIBUTE : PATH_STEP_SET;
    }
}

static bool parse_name(struct query_lexer *lexer, const char *stops, struct path_step *step) {
    char first = lexer_peek(lexer);
    if (first == '"')
        return lexer_read_quoted(lexer, &step->name);
    if (first == '/')
        return lexer_read_regex(lexer, &step->name) &&
               (step->pattern = lexer_compile_regex(lexer, step->name, true));
    step->name = span_trim(lexer_read_until(lexer, stops));
    return step->name.len || lexer_fail(lexer, lexer->at, "expected a name");
}

struct path *lexer_read_path(struct query_lexer *lexer, const char *stops) {
    struct arena *arena = &lexer->owner->arena;
    VEC(struct path_step) steps = {0};
    lexer_peek(lexer);
    const char *start = lexer->at, *end = start;
    for (bool more = true; more;) {
        struct path_step step = {0};
        bool quoted = lexer_peek(lexer) == '"';
        if (!parse_name(lexer, stops, &step))
            return NULL;
        end = lexer->at;
        more = lexer_take(lexer, ".");
        if (!PUSH(arena, &steps, step))
            return NULL;
        set_step_kind(steps.at, steps.count - 1, quoted, !more);
    }
    struct path *path = NEW(arena, struct path);
    if (path)
        *path = (struct path){span_trim(span_between(start, end)), steps.at, steps.count};
    return path;
}

// Outside a query, a bare name may hold spaces.
static bool add_paths(struct paths *paths, span text, bool many) {
    struct query_lexer lexer = lexer_start(paths, "path", 0, text);
    do {
        const struct path *path = lexer_read_path(&lexer, ".,=");
        if (!path || !PUSH(&paths->arena, &paths->list, path))
            return false;
    } while (many && lexer_take(&lexer, ","));
    return lexer_at_end(&lexer) ||
           lexer_fail(&lexer, lexer.at, "expected %s; a name with . , or = needs double quotes",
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

// Whether an object of some schema has an attribute of this name that refers to other records.
static bool is_object_reference(attr_id attr) {
    for (int version = 0; attr && version < SCHEMA_COUNT; version++) {
        const struct schema *schema = schema_get((enum schema_version)version);
        EACH_CLASS (cls)
            if (schema_is_a(schema, cls, IfcObjectDefinition) &&
                attribute_holds_records(schema, cls, attr))
                return true;
    }
    return false;
}

enum path_target path_target(const struct path *path) {
    const struct path_step *first = &path->at[0];
    if (path->count == 1 && first->word)
        return first->word->target;
    if (path->count == 1)
        return first->kind == PATH_STEP_ATTRIBUTE ? TARGET_ATTRIBUTE : TARGET_NONE;
    if (path->count != 2 || first->pattern || path->at[1].pattern || step_takes_list(first + 1))
        return TARGET_NONE;
    bool word_yields = first->word && first->word->yields &&
                       (first[1].kind == PATH_STEP_SET || first->word->members);
    bool names_set = first->kind == PATH_STEP_SET || word_yields ||
                     (first->kind == PATH_STEP_ATTRIBUTE && !is_object_reference(first->attr));
    return names_set ? TARGET_PROPERTY : TARGET_NONE;
}

static void buf_name(struct buf *buf, span name, bool quoted) {
    uint64_t index;
    quoted |=
        !name.len || curly_quote_at(name) || path_word_find(name) || parse_unsigned(name, &index);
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
    buf_name(buf, name, is_object_reference(find_attribute(name)));
}

void buf_property_name(struct buf *buf, span name) {
    buf_name(buf, name, false);
}

span property_key_path(struct arena *arena, span key) {
    struct buf path = {arena};
    key.len--; // the last NUL
    for (span name; span_split(&key, '\0', &name);) {
        if (path.count) {
            buf_char(&path, '.');
            buf_property_name(&path, name);
        } else {
            buf_set_name(&path, name);
        }
    }
    return buf_span(&path);
}
