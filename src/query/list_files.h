// Reads the files of -f and --ids into a query.
#ifndef QUERY_LIST_FILES_H
#define QUERY_LIST_FILES_H

#include "query/query.h"

// One query a line. Blank lines, and those that start with # but not with an id, are skipped.
bool query_read_file(struct query *query, const char *path);

// A table with a GlobalId or GUID column, as text or a workbook; or else a bare list, with one or
// more GlobalIds a line.
bool query_read_guids(struct query *query, const char *path, bool no_limits);

#endif
