// Value paths, such as `type.Name` or `/Pset_.*/.Length`. query/path/read.h reads them from
// records.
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

enum step_kind {
    STEP_ATTRIBUTE, // spelt as in some schema; it names a set on a record that lacks it
    STEP_SET,
    STEP_PROPERTY, // of the set before it; or a member or attribute of the property before it
    STEP_INDEX,
    // The words.
    STEP_COUNT,
    STEP_ID,
    STEP_CLASS,
    STEP_FILE,
    STEP_PREDEFINED_TYPE,
    STEP_TYPE,
    STEP_OCCURRENCES,
    STEP_CONTAINER,
    STEP_PARENT,
    STEP_ANCESTOR, // storey and its like: `detail` is the class
    STEP_GROUP,
    STEP_SYSTEM,
    STEP_ZONE,
    STEP_CLASSIFICATION,
    STEP_MATERIAL,
    STEP_MATERIALS,
    STEP_ITEM,
    STEP_PROFILES,
    STEP_STYLES,
    STEP_LAYER,
    STEP_PORTS,
    STEP_OPEN_PORTS,
    STEP_CONNECTED,
    STEP_POSITION, // in these three, `detail` is the axis
    STEP_MAP_POSITION,
    STEP_ROTATION,
    STEP_KINDS
};

struct step {
    enum step_kind kind;
    span name;                     // without quotes or slashes
    const struct pattern *pattern; // if it was written as a regular expression
    attr_id attr;                  // the attribute of this name, if any schema has one
    size_t detail;                 // the index, for STEP_INDEX
};

// Whether a step works on a whole list, and not on each item.
static inline bool step_is_listwise(const struct step *step) {
    return step->kind == STEP_INDEX || step->kind == STEP_COUNT;
}

struct path {
    span text; // as written
    const struct step *at;
    size_t count; // at least 1
};

// Owns parsed paths, and a copy of their text.
struct paths {
    struct arena arena;
    struct patterns patterns;
    VEC(const struct path *) list;
};

// Parses one path and appends it to the list. NULL on failure, which comes with a caret.
const struct path *paths_add(struct paths *paths, span text);
// The same for paths between commas.
bool paths_add_list(struct paths *paths, span text);
void paths_free(struct paths *paths);

// What a path names, for those who would write to it.
enum path_target {
    TARGET_NONE,      // what is worked out, lies in another record, or is named by a pattern
    TARGET_ATTRIBUTE, // at[0].attr, which a given record may lack
    TARGET_PROPERTY,  // the property at[1].name of the set at[0].name
    TARGET_CLASS,
    TARGET_PREDEFINED_TYPE,
};

enum path_target path_target(const struct path *path);

// Appends the name of a set, or of a property, as a step: in quotes if it needs them.
void buf_set_name(struct buf *buf, span name);
void buf_property_name(struct buf *buf, span name);

// Adds the classes that reading a path from records of the `subjects` takes, for model_load. False
// if it may take any.
bool path_needs(const struct path *path, const struct schema *schema,
                const struct classes *subjects, struct classes *classes);

#endif
