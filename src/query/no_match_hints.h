// Warnings that explain why a query or a path found less than the user may expect.
#ifndef QUERY_NO_MATCH_HINTS_H
#define QUERY_NO_MATCH_HINTS_H

#include "query/plan.h"

// Names each GlobalId that was not found. Also counts the generic elements that may have been
// missed: for `pipes`, each IfcFlowSegment with no type that says whether it is a pipe.
void warn_of_missed_records(const struct bound_query *query);

// As the next function, for each path of a query.
void warn_of_unused_query_names(const struct bound_query *query);

// Warns of each attribute, set and property in a path that the file never uses. The model need not
// be loaded if the path streams.
void warn_of_unused_path_names(const struct path *path, const struct model *model);

#endif
