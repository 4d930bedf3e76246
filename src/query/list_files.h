// Reads the files that stand in for a query.
#ifndef QUERY_LIST_FILES_H
#define QUERY_LIST_FILES_H

#include "query/query.h"

// One query a line. Blank lines, and those that start with # but not with an id, are passed over.
bool query_read_file(struct query *query, const char *path);

// GlobalIds: one or more a line, or a table that has a column of them.
bool query_read_guids(struct query *query, const char *path);

#endif
