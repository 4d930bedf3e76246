#include "stage/diff/ignored.h"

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
