// Checks the tokens of a statement strictly against ISO 10303-21. The rest of the program reads
// them leniently.
#ifndef RULES_SYNTAX_STRICT_LEXER_H
#define RULES_SYNTAX_STRICT_LEXER_H

#include "step/lex/value.h"

enum token_error_kind { MALFORMED_TOKEN, WRONG_CASE, BAD_ESCAPE, BAD_CHARACTER, TOKEN_ERROR_KINDS };

// The message is the text and then the problem: ".5 is not a number".
struct token_error {
    span text;           // what is wrong, and perhaps a little of what follows
    const char *problem; // NULL if there is no error
    const char *remedy;  // or NULL
};

// The first error of each kind. Start from a zeroed one.
struct token_errors {
    struct token_error of[TOKEN_ERROR_KINDS];
    bool any;
};

// Checks a string, with its quotes. `utf8` allows UTF-8 in it, as the third edition of the standard
// does.
void strict_check_string(struct token_errors *errors, struct arena *scratch, value string,
                         bool utf8);
// Checks a statement of the header, or what follows the `=` of a record, up to the semicolon.
void strict_check_statement(struct token_errors *errors, struct arena *scratch, span text,
                            bool utf8);

#endif
