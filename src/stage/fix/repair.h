// Decides how `fix` repairs one record. docs/fix.md has the table of repairs.
#ifndef STAGE_FIX_REPAIR_H
#define STAGE_FIX_REPAIR_H

#include "query/path/read.h"

struct repair_options {
    struct paths label_paths; // --from
    span default_label;       // --label, or empty
    bool keep_userdefined, promote, conflicts;
};

// The new value of one attribute.
struct repair_value {
    value encoded; // as STEP; empty for no change
    span source;   // where it came from, for the change list: "type.Name"
};

struct repair {
    struct repair_value label, item; // for ObjectType or the like, and for PredefinedType
    bool had_gap, gap_remains;
    span text; // the whole record with those values; empty for no change
};

// Whether text is valid UTF-8, is not blank, and is short enough for an IfcLabel.
bool is_valid_label(span text);

// Changes nothing, so it may run on any thread. The result points into `scratch` and the model.
// `reader` is needed only if there are label paths.
struct repair plan_repair(const struct repair_options *options, const struct model *model,
                          struct path_reader *reader, struct arena *scratch,
                          const struct record *record);

#endif
