// The words of a path: `type`, `storey`, `x`, `count` and the rest.
//
// To add one, write its `read` function in words.c, give it a row of the table there, and list it
// in docs/queries.md. A row needs a name, a function and `.yields = true`. Leaving out the other
// fields is always safe.
#ifndef QUERY_PATH_WORDS_H
#define QUERY_PATH_WORDS_H

#include "query/path/datum.h"
#include "query/path/path.h"

struct path_context;

struct path_word {
    const char *name;

    // Emits the word's values for one record, by the functions of query/path/read_internal.h.
    void (*read)(struct path_context *context, rec r);
    // Instead of `read`, for a word that works on the whole list so far, as `count` does.
    void (*read_list)(struct path_context *context, datum_vec list);

    // Adds every class that `read` looks at or emits, besides the record that it is given, so that
    // the rest of a pipe or a compressed file need not be kept. NULL loads the whole model.
    void (*needs)(struct classes *classes, const struct schema *schema);
    // It gives records that many elements have in common, such as a type or a storey. What the rest
    // of the path gives for each of those is then cached.
    bool shared;
    // It looks only at context_record, so it works on a record that is streamed, when `r` is NO_REC
    // and the model is not loaded.
    bool streams;

    // It gives way to a property set of its name: see shadowed_words.h. Every new word must.
    bool yields;

    bool uses_map; // it rests on the map conversion, so a doubtful one is warned of

    // The words that may follow it, as `length` follows `geometry`, up to one with no name; or
    // NULL.
    const struct path_word *members;

    const char *alias;       // a second name, or NULL
    unsigned argument;       // for a `read` that serves several words: a class, or an axis
    enum path_target target; // what `set WORD=VALUE` changes
};

// By its name or alias. NULL if there is no such word.
const struct path_word *path_word_find(span name);
// One of a word's `members`; or NULL.
const struct path_word *path_word_member(const struct path_word *word, span name);
// NULL past the last.
const struct path_word *path_word_at(size_t index);

// What the words remember from one record to the next, for one reader. NULL on failure.
struct word_caches *word_caches_new(const struct model *model, struct arena *arena);

// Whether a step works on the whole list so far, as `count` and `0` do, and not on each item.
static inline bool step_takes_list(const struct path_step *step) {
    return step->kind == PATH_STEP_INDEX || (step->word && step->word->read_list);
}

static inline bool step_is_shared(const struct path_step *step) {
    return step->word && step->word->shared;
}

#endif
