// Looks for any of many names in text. Names are compared word by word, in any letter case, so
// Jane Doe is found in `jane.doe@example.org` and in `Plant_JANE_DOE.rvt`, but Jan is in neither.
#ifndef SUBSET_PEOPLE_NAME_SEARCH_H
#define SUBSET_PEOPLE_NAME_SEARCH_H

#include "model/model.h"

// Starts as {arena}.
struct name_search {
    struct arena *arena;
    // From the hash of a name's first word, its first two words and so on, to what is known of it.
    struct hash_table runs;
};

// Leaves out a placeholder such as `Unknown`, an initial, or a short number. `is_vendor` is for the
// developer of the program that wrote the model, whose name is often a part of the program's.
void name_search_add(struct name_search *search, span name, bool is_vendor);

// The first name in the text, as it is spelt there; or empty. Any thread may ask.
span name_search_find(const struct name_search *search, span text, bool with_vendors);

// Appends a regular expression for a name that was found, which needs no quoting in a shell.
void buf_name_pattern(struct buf *buf, span name);

#endif
