// GlobalIds in the tables that people keep: what their column is called, how their cells are
// dressed, and which cell of an untidy row is meant.
#ifndef QUERY_ID_TABLE_H
#define QUERY_ID_TABLE_H

#include "query/query.h"

// GlobalId, GUID, IfcGUID, "Global Id", global_ids and so on, in any letter case.
bool is_global_id_title(span title);

// A cell without the spaces, quotes and brackets around it, as in ["a", or ="a".
span bare_cell(span cell);

// Takes the next word that has the form of a GlobalId from any text. False if there is none.
bool next_global_id(span *rest, span *global_id);

// Adds the GlobalIds of a CSV table's first such column, which may be its only one. `is_table` is
// false if the text has no such column. False on failure, as for a file that is not text.
//
// Since the other columns are not used, this accepts what csv_read refuses: a row may have too many
// cells, another separator or misplaced quotes. It warns of a GlobalId that it may have missed.
bool query_add_id_table(struct query *query, const char *name, span text, bool *is_table);

#endif
