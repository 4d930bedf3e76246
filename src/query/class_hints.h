// Warnings that explain why a class in a query found less than the user may expect.
#ifndef QUERY_CLASS_HINTS_H
#define QUERY_CLASS_HINTS_H

#include "query/plan.h"

// For any answer. Counts the generic elements that may have been missed: for `pipes`, each
// IfcFlowSegment with no type that says whether it is a pipe.
void warn_of_untyped_records(const struct bound_query *query);

// For an empty answer. Warns of a class that goes by another name in the file, or that its schema
// has no counterpart for. With `names_nearest`, it also warns of a class that the file merely
// lacks, and names the related classes that it has.
void warn_of_absent_classes(const struct bound_query *query, bool names_nearest);

#endif
