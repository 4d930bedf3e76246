// A record as a JSON object, for `grep --json`.
#ifndef STAGE_GREP_RECORD_JSON_H
#define STAGE_GREP_RECORD_JSON_H

#include "model/model.h"

// Appends the members, without the braces: `id`, `class`, and then the attributes by name. Where
// the names are not known, or their number does not fit, they go in one array, `attributes`.
void buf_record_json(struct buf *buf, const struct model *model, struct arena *scratch,
                     const struct record *record);

#endif
