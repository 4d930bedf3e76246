// Finds what is needed of a header whose statements cannot be read, because a quote, a bracket or a
// semicolon is missing or stray. Quotes cannot be trusted there, so these search the plain text,
// and only pass over comments.
#ifndef STEP_HEADER_RECOVERY_H
#define STEP_HEADER_RECOVERY_H

#include "base/span.h"

// The first place where a keyword, given in upper case, stands as a whole word; or NULL.
const char *find_keyword(span text, const char *keyword);

// Just after the `DATA;` that the records follow; or NULL. It is also NULL if a record comes first,
// since that would be lost.
const char *find_end_of_header(span text);

// The name after FILE_SCHEMA, in whatever quotes and brackets; or empty.
span find_schema_name(span header);

// Whether anything in the text looks like the start of a record.
bool holds_record(span text);

#endif
