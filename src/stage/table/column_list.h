// Parses the lists of -c, --group-by, --sum and --sort. These are paths, each of which may end in a
// unit, as `geometry.diameter [mm]` does.
#ifndef STAGE_TABLE_COLUMN_LIST_H
#define STAGE_TABLE_COLUMN_LIST_H

#include "query/path/path.h"
#include "schema/measure.h"

struct column_request {
    const struct path *path; // without the unit
    span symbol;             // of the unit; empty if there is none
    bool is_known;           // that symbol is a unit's, and `unit` is set
    struct unit_symbol unit;
    // A property may have brackets in its name. This is the path that takes them so, if they are
    // not in quotes; else NULL.
    const struct path *literal;
    bool falling; // there was a - before it
};
typedef VEC(struct column_request) column_request_vec;

// Appends to `requests`, and to paths->list. A - is looked for only `with_signs`. False on failure.
bool column_list_parse(struct paths *paths, const char *list, bool with_signs,
                       column_request_vec *requests);

// Fails the job, since the request's symbol is no unit.
bool refuse_unknown_unit(struct arena *arena, const struct column_request *request);

#endif
