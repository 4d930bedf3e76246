// Warnings that explain why a query found less, or more, than the user may expect. Those about
// classes are in query/class_hints.h.
#ifndef QUERY_NO_MATCH_HINTS_H
#define QUERY_NO_MATCH_HINTS_H

#include "query/plan.h"

// For any answer. Names each GlobalId that was not found. Also warns of text that was compared by
// size, a != whose name the file lacks, a class that comes last, and a doubtful map.
void warn_of_missed_records(const struct bound_query *query);

// For an answer with matches. Warns of a comparison that added none only because of letter case, as
// the second does in `system=Heating + system=cooling`.
void warn_of_other_letter_case(const struct bound_query *query);

// For an empty answer. Warns of the ids, names and values that the file does not have, and says
// what it has instead.
void warn_of_unused_query_names(const struct bound_query *query);

#endif
