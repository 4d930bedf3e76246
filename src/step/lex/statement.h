// The careful reader: one statement at a time, byte by byte.
//
// This is the definition of what ifcsift accepts as a record. The vector kernels only ever agree
// with it, or hand a record over to it.
#ifndef STEP_LEX_STATEMENT_H
#define STEP_LEX_STATEMENT_H

#include "base/span.h"

enum flaw {
    FLAW_NONE,
    // The text ran out; more of it may mend these.
    FLAW_ENDS_EARLY,
    FLAW_ENDS_IN_STRING,
    FLAW_ENDS_IN_COMMENT,
    // Nothing can mend these.
    FLAW_NUL,
    FLAW_TOO_DEEP,
    FLAW_BRACKETS,
    FLAW_NO_SEMICOLON,
    FLAW_BAD_ID,
    FLAW_BAD_HEAD,
    FLAW_BAD_TAIL,
    FLAW_NOT_RECORD,
};

static inline bool flaw_wants_more(enum flaw flaw) {
    return flaw >= FLAW_ENDS_EARLY && flaw <= FLAW_ENDS_IN_COMMENT;
}

const char *flaw_cause(enum flaw flaw);

// `#id=KEYWORD(`. A complex instance, `#id=(A()B())`, has an empty keyword.
struct head {
    uint64_t id;
    span keyword;     // as written
    const char *open; // the bracket before the attributes
};

struct statement {
    enum flaw flaw;
    const char *flaw_at;
    span text; // from its first token to its semicolon; on a flaw, only its start is set
    struct head head;
};

// Reads the head of the record that starts at `at` with its `#`.
enum flaw read_head(const char *at, const char *end, struct head *head);
// Reads the record that follows `at`, after any white space and comments.
struct statement read_record(const char *at, const char *end);
// Reads any other statement, such as those of the header. Its head is not set.
struct statement read_statement(const char *at, const char *end);

// Whether a statement is this one word, which is given in upper case.
bool statement_is(span text, const char *word);

#endif
