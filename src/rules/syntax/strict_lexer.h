// The tokens of ISO 10303-21, to the letter. Only `check` reads this strictly.
#ifndef RULES_SYNTAX_STRICT_LEXER_H
#define RULES_SYNTAX_STRICT_LEXER_H

#include "step/lex/value.h"

enum slip_kind { SLIP_TOKEN, SLIP_CASE, SLIP_ESCAPE, SLIP_CHARACTER, SLIP_KINDS };

struct slip {
    span text;         // what is wrong, and perhaps a little of what follows
    const char *cause; // the words that follow the text in a message; NULL for no slip
};

// The first slip of each kind. Start from a zeroed one.
struct slips {
    struct slip of[SLIP_KINDS];
    bool any;
};

// A string, with its quotes. The third edition of the standard allows `utf8` in it.
void judge_string(struct slips *slips, struct arena *scratch, value string, bool utf8);
// What follows the `=` of a record, or a whole statement of the header, to its semicolon.
void judge_statement(struct slips *slips, struct arena *scratch, span text, bool utf8);

#endif
