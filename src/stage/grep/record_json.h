// A record as a JSON object, for `grep --json`.
#ifndef STAGE_GREP_RECORD_JSON_H
#define STAGE_GREP_RECORD_JSON_H

#include "format/json_write.h"
#include "model/model.h"

// Appends the members, without the braces: `id`, `class`, and then the attributes by name. If the
// class is unknown, or the record has the wrong number of attributes, they go in one array,
// `attributes`. A class that the file's schema borrows from another gets both forms.
void json_record(struct json *json, const struct model *model, struct arena *scratch,
                 const struct record *record);

#endif
