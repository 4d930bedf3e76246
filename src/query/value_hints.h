// Warnings about the value of a comparison, from what query/near_misses.h noted.
#ifndef QUERY_VALUE_HINTS_H
#define QUERY_VALUE_HINTS_H

#include "query/near_misses.h"
#include "query/query.h"

// Warns if <, <=, > or >= met a text, or if != left nothing out because of letter case.
void warn_of_doubtful_comparison(struct diag *diag, const struct facet *facet,
                                 const struct near_misses *misses);

// For a facet that no record satisfied: names the nearest value, or else the values that there are.
// `is_room_name` says that the facet compares the Name of spaces.
void warn_of_unmatched_value(struct diag *diag, const struct facet *facet,
                             const struct near_misses *misses, bool is_room_name);

#endif
