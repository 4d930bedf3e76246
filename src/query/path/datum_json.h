// Writes what a path gives as JSON.
#ifndef QUERY_PATH_DATUM_JSON_H
#define QUERY_PATH_DATUM_JSON_H

#include "format/json_write.h"
#include "query/path/datum.h"

// No value is null, and several are an array. `si` is as for datum_format.
void json_data(struct json *json, struct arena *scratch, const struct model *model, datum_vec data,
               bool si);

#endif
