// Reads what comes before and after a file's records. The header runs from `ISO-10303-21;` to
// `DATA;`, and the trailer from the `ENDSEC;` after the last record to the end of the file.
//
// Damage to either is put up with, as long as no record can have been lost by it.
#ifndef STEP_HEADER_TRAILER_H
#define STEP_HEADER_TRAILER_H

#include "step/lex/value.h"

// The outcome of reading a header or a trailer.
struct section_result {
    const char *cause; // the error message; NULL on success
    const char *at; // where the error is (NULL if it has no line); on success, where the part ends
    // The error may go away with more text, so the reader of a stream should read on and try again.
    bool wants_more;
    // On success: what is wrong all the same, or NULL; and where.
    const char *damage, *damage_at;
};

// Reads from the start of a file to the semicolon of DATA. `complete` tells whether the text is the
// whole file.
struct section_result read_header(span text, bool complete);
// The attribute list of a header entity, such as "FILE_NAME"; or NO_VALUE.
value header_entity(span header, const char *keyword);

// Reads the rest of a file from `at`, where a statement starts that is not a record.
struct section_result read_trailer(const char *at, const char *end);

#endif
