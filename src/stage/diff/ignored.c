#include "stage/diff/ignored.h"

#include "base/suggest.h"
#include "base/utf8.h"

const char *diff_word_name(enum diff_word word) {
    static const char *const names[DIFF_WORDS] = {
        [DIFF_TYPE] = "type",
        [DIFF_CONTAINER] = "container",
        [DIFF_PARENT] = "parent",
        [DIFF_SYSTEM] = "system",
        [DIFF_GROUP] = "group",
        [DIFF_MATERIAL] = "material",
        [DIFF_CLASSIFICATION] = "classification",
        [DIFF_CONNECTED] = "connected",
        [DIFF_POSITION] = "position",
        [DIFF_GEOMETRY] = "geometry",
        [DIFF_PROPERTIES] = "properties",
    };
    return names[word];
}

// A path covers all that starts with it, so the name of a set covers its properties.
static bool path_covers(const struct path *path, struct matcher *matcher, span key) {
    key.len--; // the last NUL
    EACH (const struct path_step, step, *path) {
        span name;
        if (!span_split(&key, '\0', &name) ||
            !(step->pattern ? pattern_matches(step->pattern, matcher, name)
                            : span_equal(step->name, name)))
            return false;
    }
    return true;
}

bool key_is_ignored(const struct ignored *ignored, struct matcher *matcher, span key) {
    for (size_t i = 0; i < ignored->paths.list.count; i++)
        if (path_covers(ignored->paths.list.at[i], matcher, key))
            return true;
    return false;
}

bool name_is_ignored(const struct ignored *ignored, struct matcher *matcher, const char *name) {
    return ignored->paths.list.count &&
           key_is_ignored(ignored, matcher, (span){name, strlen(name) + 1});
}

bool ignored_parse(struct ignored *ignored, span text) {
    if (!paths_add_list(&ignored->paths, text))
        return false;
    struct matcher matcher = {ignored->paths.arena.diag};
    for (enum diff_word word = 0; word < DIFF_PROPERTIES; word++)
        ignored->words[word] = name_is_ignored(ignored, &matcher, diff_word_name(word));
    matcher_free(&matcher);
    // Only the bare word will do here, since /prop/ or "properties" means the sets of that name.
    for (size_t i = 0; i < ignored->paths.list.count; i++)
        ignored->words[DIFF_PROPERTIES] |= span_equal(span_trim(ignored->paths.list.at[i]->text),
                                                      span_of(diff_word_name(DIFF_PROPERTIES)));
    return !failed(ignored->paths.arena.diag);
}

// Offers a name, and says whether it is the one that was typed.
static bool is_typed(struct suggestion *suggestion, span name) {
    suggest(suggestion, name);
    return span_equal(suggestion->typed, name);
}

static bool names_word_or_attribute(struct suggestion *suggestion) {
    for (enum diff_word word = 0; word < DIFF_WORDS; word++)
        if (is_typed(suggestion, span_of(diff_word_name(word))))
            return true;
    EACH_ATTR (attr)
        if (is_typed(suggestion, span_of(attr_name(attr))))
            return true;
    return is_typed(suggestion, SPAN("class"));
}

static bool has_set(const struct model *model, span name) {
    struct arena lists = {model->diag}, scratch = {model->diag};
    rec_vec sets = model_list(model, &lists, IfcPropertySetDefinition);
    bool found = false;
    for (size_t i = 0; i < sets.count && !found; i++) {
        found = span_equal(model_text(model, &scratch, sets.at[i], A_Name), name);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    arena_free(&lists);
    return found;
}

void ignored_warn_of_unknown(const struct ignored *ignored, const struct model *before,
                             const struct model *after, struct arena *scratch) {
    for (size_t i = 0; i < ignored->paths.list.count; i++) {
        const struct path *path = ignored->paths.list.at[i];
        struct suggestion suggestion = {path->at->name};
        if (path->at->pattern || (path->count == 1 && names_word_or_attribute(&suggestion)) ||
            has_set(after, path->at->name) || has_set(before, path->at->name))
            continue;
        struct buf shown = {scratch};
        buf_printable(&shown, path->text);
        buf_text(&shown, " matches nothing that is compared");
        if (suggestion.best.len)
            buf_format(&shown, "; did you mean %.*s?", SPAN_ARG(suggestion.best));
        warn_at(scratch->diag, 0, "--ignore %s", buf_string(&shown));
    }
}
