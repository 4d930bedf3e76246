#include "rules/syntax/strict_lexer.h"

#include "base/utf8.h"
#include "step/lex/lexer.h"

enum { CONTEXT_LENGTH = 20 }; // of the text that is quoted when a token has no clear end

static void add_error(struct token_errors *errors, enum token_error_kind kind,
                      struct token_error error) {
    if (!errors->of[kind].problem)
        errors->of[kind] = error;
    errors->any = true;
}

static span context_of(span rest) {
    return (span){rest.at, size_min(rest.len, CONTEXT_LENGTH)};
}

// The standard lets a line break fall anywhere, even inside a token, and ignores it.
static span without_line_breaks(struct arena *scratch, span text) {
    if (!memchr(text.at, '\n', text.len) && !memchr(text.at, '\r', text.len))
        return text;
    struct buf line = {scratch};
    for (size_t i = 0; i < text.len; i++)
        if (!is_break(text.at[i]))
            buf_char(&line, text.at[i]);
    return buf_span(&line);
}

static span after(span text, size_t count) {
    return span_between(text.at + size_min(count, text.len), span_end(text));
}

static size_t count_leading(span text, const char *allowed) {
    size_t count = 0;
    while (count < text.len && text.at[count] && strchr(allowed, text.at[count]))
        count++;
    return count;
}

static const char digits[] = "0123456789", hex_digits[] = "0123456789ABCDEF";

// The length of \X2\...\X0\ or \X4\...\X0\, whose characters have `width` hex digits each. It is 0
// if the escape is malformed.
static size_t run_length(span text, size_t width) {
    size_t opening = strlen("\\X2\\"), count = count_leading(after(text, opening), hex_digits);
    bool whole = count && count % width == 0 && span_starts(after(text, opening + count), "\\X0\\");
    return whole ? opening + count + opening : 0;
}

// The length of the escape that starts the text. If it is malformed, the length is 0, and `error`
// says why.
static size_t escape_length(span text, struct token_error *error) {
    if (span_starts(text, "\\\\"))
        return 2;
    if (span_starts(text, "\\N\\") || span_starts(text, "\\F\\"))
        return 3;
    *error = (struct token_error){context_of(text)};
    if (span_starts(text, "\\X2\\")) {
        error->problem = "needs groups of four upper-case hex digits, and then \\X0\\";
        return run_length(text, 4);
    }
    if (span_starts(text, "\\X4\\")) {
        error->problem = "needs groups of eight upper-case hex digits, and then \\X0\\";
        return run_length(text, 8);
    }
    if (span_starts(text, "\\X\\")) {
        error->problem = "needs two upper-case hex digits after \\X\\";
        return count_leading(after(text, 3), hex_digits) >= 2 ? 5 : 0;
    }
    *error =
        (struct token_error){context_of(text), "starts no escape", "a backslash is written \\\\"};
    if (text.len >= 4 && span_starts(text, "\\S\\"))
        return text.at[3] >= ' ' && text.at[3] <= '~' ? 4 : 0;
    bool page = text.len >= 4 && text.at[1] == 'P' && text.at[3] == '\\';
    return page && text.at[2] >= 'A' && text.at[2] <= 'I' ? 4 : 0;
}

void strict_check_string(struct token_errors *errors, struct arena *scratch, value string,
                         bool utf8) {
    string = without_line_breaks(scratch, string);
    if (string.len < 2)
        return;
    for (span rest = {string.at + 1, string.len - 2}; rest.len;) {
        unsigned char c = (unsigned char)rest.at[0];
        struct token_error error;
        size_t taken = 1;
        uint32_t character;
        span next = rest;
        if (c == '\\' && !(taken = escape_length(rest, &error)))
            add_error(errors, BAD_ESCAPE, error);
        else if (c == '\'' && span_starts(rest, "''"))
            taken = 2;
        else if (c == '\'')
            add_error(
                errors, BAD_ESCAPE,
                (struct token_error){string, "doubles the quote after \\S\\, which stands alone"});
        else if (c < ' ' || c == 0x7F)
            add_error(errors, BAD_CHARACTER,
                      (struct token_error){string, "holds a control character",
                                           "write it as an escape, such as \\X\\09 for a tab"});
        else if (c > 0x7F && utf8 && utf8_next(&next, &character))
            taken = rest.len - next.len;
        else if (c > 0x7F)
            add_error(errors, BAD_CHARACTER,
                      (struct token_error){string, "holds bytes beyond ASCII",
                                           "write them as escapes, such as \\X2\\00E4\\X0\\"});
        rest = after(rest, size_max(taken, 1));
    }
}

static span after_sign(span text) {
    return after(text, size_min(count_leading(text, "+-"), 1));
}

static bool is_number(span text) {
    text = after_sign(text);
    size_t whole = count_leading(text, digits);
    text = after(text, whole);
    if (!whole || !span_starts(text, "."))
        return whole && !text.len;
    text = after(text, 1 + count_leading(after(text, 1), digits));
    if (!span_starts(text, "E"))
        return !text.len;
    text = after_sign(after(text, 1));
    return text.len && count_leading(text, digits) == text.len;
}

// `name` is the token without the dots of an enumeration item, or the ! of a user-defined keyword.
static void check_name(struct token_errors *errors, span token, span name, const char *problem) {
    bool well_formed = name.len && !ascii_digit(name.at[0]), lower = false;
    for (size_t i = 0; i < name.len; i++) {
        well_formed = well_formed && is_keyword_char(name.at[i]) && name.at[i] != '-';
        lower = lower || ascii_upper(name.at[i]) != name.at[i];
    }
    if (!well_formed)
        add_error(errors, MALFORMED_TOKEN, (struct token_error){token, problem});
    else if (lower)
        add_error(errors, WRONG_CASE, (struct token_error){token, "must be in upper case"});
}

static void check_keyword(struct token_errors *errors, span token) {
    check_name(errors, token, after(token, span_starts(token, "!")),
               "is not a keyword, which has only A to Z, digits and _");
}

static bool is_binary(span token) {
    span inside = after(token, 1);
    return count_leading(inside, "0123") &&
           span_is(after(inside, count_leading(inside, hex_digits)), "\"");
}

// A value that is neither a string nor followed by a bracket.
static void check_simple_value(struct token_errors *errors, span token) {
    struct token_error error = {token};
    span rest = after(token, 1);
    if (!token.len || span_is(token, "$") || span_is(token, "*") || is_number(token))
        return;
    if (token.at[0] == '#') {
        if (count_leading(rest, digits) != rest.len || count_leading(rest, "0") == rest.len)
            error.problem = "is not a reference, which is # and a number from 1 up";
    } else if (token.at[0] == '"') {
        if (!is_binary(token))
            error.problem = "is not a binary, which is 0 to 3 and then upper-case hex digits";
    } else if (token.at[0] == '.' && span_ends(rest, ".")) {
        check_name(errors, token, (span){rest.at, rest.len - 1},
                   "is not an enumeration item, which starts with a letter");
    } else if (value_kind(token) == VALUE_NUMBER) {
        error.problem = "is not a number";
        error.remedy = "write one as 25, 25., 0.25 or 2.5E-06";
    } else {
        error.problem = "is not a value";
        error.remedy = "text goes between quotes, and an item between dots";
    }
    if (error.problem)
        add_error(errors, MALFORMED_TOKEN, error);
}

// The previous token, which decides what may come next.
enum last_token { LAST_NOTHING, LAST_KEYWORD, LAST_OPEN, LAST_COMMA, LAST_VALUE };
// What a pair of brackets holds: any number of values; the one value of a typed value, as in
// IFCREAL(1.); or the parts of a complex instance, as in (A()B()).
enum bracket_content { HOLDS_VALUES, HOLDS_ONE, HOLDS_PARTS };

struct strict_lexer {
    struct token_errors *errors;
    span rest;
    enum last_token last;
    size_t depth;
    uint8_t holds[MAX_DEPTH + 1]; // an enum bracket_content for each depth
};

static void unexpected_token(struct strict_lexer *lexer, const char *problem) {
    add_error(lexer->errors, MALFORMED_TOKEN,
              (struct token_error){context_of(lexer->rest), problem});
}

static void start_value(struct strict_lexer *lexer, bool keyword) {
    if (lexer->depth && lexer->holds[lexer->depth] == HOLDS_PARTS) {
        if (!keyword)
            unexpected_token(lexer,
                             "must be a keyword, as each part of a complex instance starts with");
    } else if (lexer->last == LAST_VALUE) {
        unexpected_token(lexer,
                         lexer->depth ? "needs a comma before it" : "follows the last bracket");
    }
}

static void read_open(struct strict_lexer *lexer) {
    bool inner = lexer->depth && lexer->holds[lexer->depth] != HOLDS_PARTS;
    enum bracket_content holds = lexer->last == LAST_NOTHING            ? HOLDS_PARTS
                                 : lexer->last == LAST_KEYWORD && inner ? HOLDS_ONE
                                                                        : HOLDS_VALUES;
    if (lexer->last != LAST_KEYWORD)
        start_value(lexer, false);
    lexer->depth = size_min(lexer->depth + 1, MAX_DEPTH);
    lexer->holds[lexer->depth] = (uint8_t)holds;
    lexer->last = LAST_OPEN;
}

static void read_comma_or_close(struct strict_lexer *lexer, bool comma) {
    enum bracket_content holds = lexer->holds[lexer->depth];
    if (lexer->last == LAST_COMMA || (lexer->last == LAST_OPEN && comma))
        add_error(lexer->errors, MALFORMED_TOKEN,
                  (struct token_error){context_of(lexer->rest), "has no value before it",
                                       "write $ for one that is unset"});
    else if (!lexer->depth)
        unexpected_token(lexer, "follows the last bracket");
    else if (holds != HOLDS_VALUES && (comma || lexer->last == LAST_OPEN))
        unexpected_token(lexer, holds == HOLDS_ONE
                                    ? "is in a typed value, which holds exactly one value"
                                    : "is in a complex instance, which has only parts");
    lexer->depth -= !comma && lexer->depth;
    lexer->last = comma ? LAST_COMMA : LAST_VALUE;
}

static const char *end_of_word(const char *at, const char *end) {
    do
        at++;
    while (at < end && !strchr("(),;' \t/", *at));
    return at;
}

static const char *read_token(struct strict_lexer *lexer, struct arena *scratch, bool utf8) {
    const char *at = lexer->rest.at, *end = span_end(lexer->rest), *next = at + 1;
    if (*at == '(') {
        read_open(lexer);
    } else if (*at == ',' || *at == ')') {
        read_comma_or_close(lexer, *at == ',');
    } else if (*at == '\'') {
        next = skip_string(at, end);
        next = next ? next : end;
        start_value(lexer, false);
        strict_check_string(lexer->errors, scratch, span_between(at, next), utf8);
        lexer->last = LAST_VALUE;
    } else {
        next = end_of_word(at, end);
        span token = without_line_breaks(scratch, span_between(at, next));
        const char *following = skip_trivia(next, end);
        bool keyword =
            following < end && *following == '(' && (ascii_letter(*at) || *at == '_' || *at == '!');
        start_value(lexer, keyword);
        (keyword ? check_keyword : check_simple_value)(lexer->errors, token);
        lexer->last = keyword ? LAST_KEYWORD : LAST_VALUE;
    }
    return next;
}

void strict_check_statement(struct token_errors *errors, struct arena *scratch, span text,
                            bool utf8) {
    struct strict_lexer lexer = {errors};
    const char *end = span_end(text);
    for (const char *at = skip_trivia(text.at, end); at < end && *at != ';';) {
        lexer.rest = span_between(at, end);
        at = skip_trivia(read_token(&lexer, scratch, utf8), end);
    }
}
