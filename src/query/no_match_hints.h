// Warnings that explain why a query or a path found less than was hoped.
#ifndef QUERY_NO_MATCH_HINTS_H
#define QUERY_NO_MATCH_HINTS_H

#include "query/query.h"

// Names the GlobalIds that were not found, and counts the elements whose class could not be told.
void advise_on_search(const struct query *query, const struct model *model);

// Warns of each attribute, set and property in a path that the file never uses. The model need not
// be loaded if the path streams.
void advise_on_path(const struct path *path, const struct model *model);

#endif
