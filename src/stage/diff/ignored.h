// What --ignore leaves out.
#ifndef STAGE_DIFF_IGNORED_H
#define STAGE_DIFF_IGNORED_H

#include "query/path/path.h"

// The paths that are neither an attribute nor one property. What is ignored of these is not read.
enum diff_word {
    DIFF_TYPE,
    DIFF_CONTAINER,
    DIFF_PARENT,
    DIFF_SYSTEM,
    DIFF_GROUP,
    DIFF_MATERIAL,
    DIFF_CLASSIFICATION,
    DIFF_CONNECTED,
    DIFF_POSITION,
    DIFF_GEOMETRY,
    DIFF_PROPERTIES, // all of them, and all quantities
    DIFF_WORDS
};

const char *diff_word_name(enum diff_word word);

// Starts as `{{{diag}}}`, and is freed by paths_free.
struct ignored {
    struct paths paths;
    bool words[DIFF_WORDS];
};

// Takes the option's value. False on failure.
bool ignored_parse(struct ignored *ignored, span text);

// Warns of each path that starts with a name which is no attribute, no word, and no set of either
// model.
void ignored_warn_of_unknown(const struct ignored *ignored, const struct model *before,
                             const struct model *after, struct arena *scratch);

// Whether a key is covered: names with a NUL after each, as in `struct keyed_data`.
bool key_is_ignored(const struct ignored *ignored, struct matcher *matcher, span key);
// The same for one name.
bool name_is_ignored(const struct ignored *ignored, struct matcher *matcher, const char *name);

#endif
