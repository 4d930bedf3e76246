#include "query/path/shadowed_words.h"

#include "ifc/classify.h"
#include "model/parallel_filter.h"
#include "model/relations.h"

typedef VEC(const struct path_word *) path_word_vec;

static const struct path_word *word_of_set(const struct model *model, struct arena *scratch,
                                           const struct record *set) {
    span name = model_decode(model, scratch, record_attr(model, set, A_Name));
    bool starts_like_word = name.len && name.at[0] >= 'a' && name.at[0] <= 'z';
    const struct path_word *word = starts_like_word ? path_word_find(name) : NULL;
    return word && word->yields ? word : NULL;
}

static bool has_name_of_word(const void *model, struct arena *scratch, const struct record *set) {
    return word_of_set(model, scratch, set) != NULL;
}

static bool is_listed(const path_word_vec *words, const struct path_word *word) {
    for (size_t i = 0; i < words->count; i++)
        if (words->at[i] == word)
            return true;
    return false;
}

static const void *find_shadowed(const struct model *model, struct arena *arena) {
    static const path_word_vec none;
    path_word_vec *words = NEW(arena, path_word_vec);
    if (!words)
        return &none;
    struct classes classes = {0};
    classes_add_named(&classes, model->schema, IfcPropertySetDefinition);
    classes_add_named(&classes, model->schema, IfcExtendedProperties);
    classes_add_named(&classes, model->schema, IfcExtendedMaterialProperties);
    rec_vec sets = model_list_classes(model, arena, &classes);
    parallel_filter(model, &sets, has_name_of_word, model);
    EACH (const rec, r, sets) {
        struct record set = model_record(model, *r);
        const struct path_word *word = word_of_set(model, arena, &set);
        if (!is_listed(words, word))
            PUSH(arena, words, word);
    }
    RELEASE(arena, &sets);
    return words;
}

bool word_is_shadowed(const struct model *model, const struct path_word *word) {
    return word->yields &&
           is_listed(model_derived(model, DERIVED_SHADOWED_WORDS, find_shadowed), word);
}

bool path_is_computed(const struct model *model, const struct path *path) {
    const struct path_word *word = path->at[0].word;
    return word && word->members && path->count > 1 && path->at[1].word &&
           !word_is_shadowed(model, word);
}
