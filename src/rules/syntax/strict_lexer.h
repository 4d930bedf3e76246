// The tokens of ISO 10303-21, to the letter. Only `check` reads this strictly.
#ifndef RULES_SYNTAX_STRICT_LEXER_H
#define RULES_SYNTAX_STRICT_LEXER_H

#include "step/lex/value.h"

enum token_error_kind { MALFORMED_TOKEN, WRONG_CASE, BAD_ESCAPE, BAD_CHARACTER, TOKEN_ERROR_KINDS };

struct token_error {
    span text;         // what is wrong, and perhaps a little of what follows
    const char *cause; // the words that follow the text in a message; NULL for no slip
};

// The first slip of each kind. Start from a zeroed one.
struct token_errors {
    struct token_error of[TOKEN_ERROR_KINDS];
    bool any;
};

// A string, with its quotes. The third edition of the standard allows `utf8` in it.
void strict_check_string(struct token_errors *errors, struct arena *scratch, value string,
                         bool utf8);
// What follows the `=` of a record, or a whole statement of the header, to its semicolon.
void strict_check_statement(struct token_errors *errors, struct arena *scratch, span text,
                            bool utf8);

#endif
