// Reads the files of -f and --ids into a query.
#ifndef QUERY_LIST_FILES_H
#define QUERY_LIST_FILES_H

#include "query/query.h"

// How to read a file that is not Unicode.
struct list_encoding {
    const char *name; // NULL for Windows-1252
    bool needed;      // set once such a file has been read
};

// One query a line. Blank lines, and those that start with # but not with an id, are skipped.
bool query_read_file(struct query *query, const char *path, struct list_encoding *encoding);

// A table with a GlobalId or GUID column, as text or a workbook; or else a bare list, with one or
// more GlobalIds a line.
bool query_read_guids(struct query *query, const char *path, bool no_limits,
                      struct list_encoding *encoding);

#endif
