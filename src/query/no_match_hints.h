// Warnings that explain why a query or a path found less than the user may expect.
#ifndef QUERY_NO_MATCH_HINTS_H
#define QUERY_NO_MATCH_HINTS_H

#include "query/plan.h"

// For any answer. Names each GlobalId that was not found, and counts the generic elements that may
// have been missed: for `pipes`, each IfcFlowSegment with no type that says whether it is a pipe.
// Also warns of text that was compared by size, a class that comes last, and a doubtful map.
void warn_of_missed_records(const struct bound_query *query);

// For an empty answer. Warns of the classes, names and values that the file does not have, and says
// what it has instead.
void warn_of_unused_query_names(const struct bound_query *query);

#endif
