// The careful reader: reads one statement at a time, byte by byte. A statement is anything up to a
// semicolon: a record, a header entity, or a word such as ENDSEC.
//
// This is the definition of what ifcsift accepts as a record. The vector kernels only ever agree
// with it, or hand a record over to it.
#ifndef STEP_LEX_STATEMENT_H
#define STEP_LEX_STATEMENT_H

#include "base/span.h"

enum syntax_error {
    SYNTAX_OK,
    // The text ended too soon. In a stream, these may go away once more has been read.
    SYNTAX_ENDS_EARLY,
    SYNTAX_ENDS_IN_STRING,
    SYNTAX_ENDS_IN_COMMENT,
    // These stay errors whatever follows.
    SYNTAX_NUL,
    SYNTAX_TOO_DEEP,
    SYNTAX_BRACKETS,
    SYNTAX_NO_SEMICOLON,
    SYNTAX_BAD_ID,
    SYNTAX_BAD_HEAD,
    SYNTAX_BAD_TAIL,
    SYNTAX_NOT_RECORD,
};

static inline bool syntax_error_wants_more(enum syntax_error error) {
    return error >= SYNTAX_ENDS_EARLY && error <= SYNTAX_ENDS_IN_COMMENT;
}

const char *syntax_error_text(enum syntax_error error);

// `#id=KEYWORD(`. A complex instance, `#id=(A()B())`, has an empty keyword.
struct record_head {
    uint64_t id;
    span keyword;     // as written
    const char *open; // the bracket before the attributes
};

struct statement {
    enum syntax_error error;
    const char *error_at;
    span text; // from its first token to its semicolon; after an error, only its start is set
    struct record_head head;
};

// Reads the head of the record that starts at `at` with its `#`.
enum syntax_error read_head(const char *at, const char *end, struct record_head *head);
// Reads the record that follows `at`, after any white space and comments.
struct statement read_record(const char *at, const char *end);
// Reads any other statement, such as those of the header. Its head is not set.
struct statement read_statement(const char *at, const char *end);

// Whether a statement is this one word, which is given in upper case.
bool statement_is(span text, const char *word);

#endif
