// A path word that is newer than the first release gives way to a property set of the same name, so
// that `network.Voltage` keeps its meaning in a file that has a set called `network`.
#ifndef QUERY_PATH_SHADOWED_WORDS_H
#define QUERY_PATH_SHADOWED_WORDS_H

#include "query/path/words.h"

// Whether the word `yields`, and the model has a set of its name. The first call for such a word
// reads the names of all sets. Any thread may ask.
bool word_is_shadowed(const struct model *model, const struct path_word *word);

// Whether a path such as `geometry.length` is worked out in this model, and is not a property.
bool path_is_computed(const struct model *model, const struct path *path);

#endif
