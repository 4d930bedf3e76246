// Value paths, such as `type.Name` or `/Pset_.*/.Length`. This parses them, and query/path/read.h
// reads them from records.
//
//     struct paths paths = {{diag}};
//     const struct path *path = paths_add(&paths, text);
//     ...
//     paths_free(&paths);
#ifndef QUERY_PATH_PATH_H
#define QUERY_PATH_PATH_H

#include "base/buf.h"
#include "model/model.h"
#include "query/regex.h"

// A path is a list of steps: `type.Pset_X.Size.0` has a word, a set, a property and an index.
enum path_step_kind {
    PATH_STEP_ATTRIBUTE, // spelt as in some schema; on a record that lacks it, the name of a set
    PATH_STEP_SET,
    PATH_STEP_PROPERTY, // of the set before it; or a member or attribute of the property before it
    PATH_STEP_INDEX,
    PATH_STEP_WORD, // see query/path/words.h
};

struct path_step {
    enum path_step_kind kind;
    span name;                     // without quotes or slashes
    const struct pattern *pattern; // if it was written as a regular expression
    attr_id attr;                  // the attribute of this name, if any schema has one
    const struct path_word *word;  // for PATH_STEP_WORD, or a member of one; else NULL
    size_t index;                  // for PATH_STEP_INDEX
};

struct path {
    span text; // as written
    const struct path_step *at;
    size_t count; // at least 1
};

// Owns parsed paths, and a copy of their text.
struct paths {
    struct arena arena;
    struct patterns patterns;
    VEC(const struct path *) list;
};

// Parses one path and appends it to the list. NULL on failure; the error points at the place.
const struct path *paths_add(struct paths *paths, span text);
// The same for a comma-separated list of paths.
bool paths_add_list(struct paths *paths, span text);
void paths_free(struct paths *paths);

// What an assignment to a path would change.
enum path_target {
    TARGET_NONE, // nothing: the value is computed, is in another record, or is named by a regex
    TARGET_ATTRIBUTE, // at[0].attr, which a given record may lack
    TARGET_PROPERTY,  // the property at[1].name of the set at[0].name
    TARGET_CLASS,
    TARGET_PREDEFINED_TYPE,
    // Relations. These come last.
    TARGET_SYSTEM,
    TARGET_MATERIAL,
    TARGET_CLASSIFICATION,
    TARGET_CONTAINER,
};

enum path_target path_target(const struct path *path);

// Appends the name of a set, or of a property, as a step: in quotes if it needs them.
void buf_set_name(struct buf *buf, span name);
void buf_property_name(struct buf *buf, span name);
// Turns a property's key, in which each name ends in a NUL, into a path such as
// Pset_WallCommon.Status.
span property_key_path(struct arena *arena, span key);

// Adds the classes that must be loaded to read a path from records of the `subjects` classes. False
// if the path may lead to any record, so that the whole model must be loaded.
bool path_needs(const struct path *path, const struct schema *schema,
                const struct classes *subjects, struct classes *classes);

#endif
