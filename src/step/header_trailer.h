// What stands around the records of a file: its header and its trailer.
#ifndef STEP_HEADER_TRAILER_H
#define STEP_HEADER_TRAILER_H

#include "step/lex/statement.h"
#include "step/lex/value.h"

// The outcome of reading either. With a cause, the file is refused; if `wants_more`, only once it
// is known to have no more bytes.
struct section_result {
    const char *cause; // NULL if all is well
    const char *at;    // where the flaw is (NULL if it has no line), or else where the part ends
    bool wants_more;
};

// Reads from the start of a file to the semicolon of DATA.
struct section_result read_header(span text);
// The attributes of the header's statement with this keyword, as a list; or NO_VALUE.
value header_entity(span header, const char *keyword);

// Reads the rest of a file from `at`, where a statement starts that is not a record.
struct section_result read_trailer(const char *at, const char *end);

#endif
