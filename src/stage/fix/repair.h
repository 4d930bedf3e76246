// How `fix` decides what to do with one record.
#ifndef STAGE_FIX_REPAIR_H
#define STAGE_FIX_REPAIR_H

#include "query/path/read.h"

struct repair_rules {
    struct paths sources; // --from
    span last_resort;     // --label, or empty
    bool keep_userdefined, promote, conflicts;
};

// A new value in STEP's spelling, and where it came from. Empty for no change.
struct setting {
    value fresh;
    span source;
};

struct repair {
    struct setting label, item;
    bool had_gap, gap_remains;
};

// Whether text is valid UTF-8, is not blank, and is short enough for an IfcLabel.
bool is_fit_label(span text);

// Changes nothing, so it may run on any thread. The values lie in `scratch` and in the model.
// `reader` is only needed where the rules have sources.
struct repair plan_repair(const struct repair_rules *rules, const struct model *model,
                          struct reader *reader, struct arena *scratch,
                          const struct record *record);

#endif
