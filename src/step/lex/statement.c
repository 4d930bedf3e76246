#include "step/lex/statement.h"

#include "step/lex/lexer.h"

const char *syntax_error_text(enum syntax_error error) {
    static const char *const causes[] = {
        [SYNTAX_OK] = "",
        [SYNTAX_ENDS_EARLY] = "truncated: the file ends before its END-ISO-10303-21",
        [SYNTAX_ENDS_IN_STRING] = "truncated, or a quote is missing: the file ends inside a string",
        [SYNTAX_ENDS_IN_COMMENT] = "truncated, or a */ is missing: the file ends inside a comment",
        [SYNTAX_NUL] = "corrupt: a NUL byte",
        [SYNTAX_TOO_DEEP] = "more than the limit of 256 levels of brackets",
        [SYNTAX_BRACKETS] = "corrupt: the brackets do not match, or a quote is missing",
        [SYNTAX_NO_SEMICOLON] = "corrupt: a semicolon or a quote is missing before the next record",
        [SYNTAX_BAD_ID] = "corrupt: the id is not a number below 2^64",
        [SYNTAX_BAD_HEAD] = "corrupt: expected #id=KEYWORD(",
        [SYNTAX_BAD_TAIL] = "corrupt: expected ); at the end of the record",
        [SYNTAX_NOT_RECORD] = "corrupt: expected a record, or ENDSEC;",
    };
    return causes[error];
}

// The error if the text ends at `at`, or in a comment that starts there, or after a `/` that may
// start one. Else SYNTAX_OK.
static enum syntax_error truncation_error(const char *at, const char *end) {
    if (at_comment(at, end))
        return SYNTAX_ENDS_IN_COMMENT;
    return at >= end || (*at == '/' && skip_breaks(at + 1, end) == end) ? SYNTAX_ENDS_EARLY
                                                                        : SYNTAX_OK;
}

static enum syntax_error unexpected(const char *at, const char *end, enum syntax_error otherwise) {
    enum syntax_error error = truncation_error(at, end);
    return error ? error : *at == '\0' ? SYNTAX_NUL : otherwise;
}

static span read_keyword(const char *at, const char *end) {
    const char *start = at, *after = at;
    if (at < end && (ascii_letter(*at) || *at == '_' || *at == '!'))
        for (after = ++at; at < end && (is_keyword_char(*at) || is_break(*at)); at++)
            after = is_break(*at) ? after : at + 1;
    return span_between(start, after);
}

enum syntax_error read_head(const char *at, const char *end, struct record_head *head) {
    const char *digits = skip_breaks(at + 1, end);
    if (!(at = skip_id(digits, end, &head->id)))
        return unexpected(digits, end, SYNTAX_BAD_ID);
    at = skip_trivia(at, end);
    if (at >= end || *at != '=')
        return unexpected(at, end, SYNTAX_BAD_HEAD);
    head->keyword = read_keyword(skip_trivia(at + 1, end), end);
    head->open = at = skip_trivia(span_end(head->keyword), end);
    return at < end && *at == '(' ? SYNTAX_OK : unexpected(at, end, SYNTAX_BAD_HEAD);
}

static struct statement with_error(struct statement statement, enum syntax_error error,
                                   const char *at) {
    statement.error = error;
    statement.error_at = at;
    return statement;
}

static bool has_nul(const char *from, const char *to) {
    return memchr(from, '\0', (size_t)(to - from)) != NULL;
}

// The bytes that read_to_semicolon must look at. It passes over the rest.
static const bool significant[256] = {
    ['\0'] = true, ['\''] = true, ['('] = true, [')'] = true,
    ['/'] = true,  [';'] = true,  ['='] = true,
};

// The first of those from `at` on, or `end`. Long lists of numbers and references have few.
static const char *next_significant(const char *at, const char *end) {
    for (bytes16 b; end - at >= 16 && !significant[(unsigned char)*at]; at += 16) {
        memcpy(&b, at, sizeof b);
        size_t position =
            first_true_byte((bytes16)((b == '\0') | (b == '\'') | (b == '(') | (b == ')') |
                                      (b == '/') | (b == ';') | (b == '=')));
        if (position < 16)
            return at + position;
    }
    while (at < end && !significant[(unsigned char)*at])
        at++;
    return at;
}

// `closed` is set to just after the last closing bracket.
static struct statement read_to_semicolon(struct statement statement, const char *at,
                                          const char *end, const char **closed) {
    const char *start = statement.text.at;
    for (int64_t depth = 0;;) {
        if ((at = next_significant(at, end)) >= end)
            return with_error(statement, SYNTAX_ENDS_EARLY, start);
        const char *after = at + 1;
        if (*at == '(' && ++depth > MAX_DEPTH)
            return with_error(statement, SYNTAX_TOO_DEEP, start);
        if (*at == ')') {
            depth--;
            *closed = after;
        } else if (*at == ';') {
            statement.text = span_between(start, after);
            return depth ? with_error(statement, SYNTAX_BRACKETS, start) : statement;
        } else if (*at == '=') {
            return with_error(statement, SYNTAX_NO_SEMICOLON, start);
        } else if (*at != '(') {
            if (*at == '\'' && !(after = skip_string(at, end)))
                return with_error(statement, SYNTAX_ENDS_IN_STRING, at);
            if (at_comment(at, end) && !(after = skip_comment(at, end)))
                return with_error(statement, SYNTAX_ENDS_IN_COMMENT, at);
            if (has_nul(at, after))
                return with_error(statement, SYNTAX_NUL, at);
        }
        at = after;
    }
}

static struct statement find_start(const char *at, const char *end) {
    const char *start = skip_trivia(at, end);
    struct statement statement = {.text = {start, 0}};
    if (has_nul(at, start))
        return with_error(statement, SYNTAX_NUL, at);
    return with_error(statement, truncation_error(start, end), start);
}

struct statement read_record(const char *at, const char *end) {
    struct statement record = find_start(at, end);
    const char *start = record.text.at, *closed = start;
    if (record.error)
        return record;
    enum syntax_error error = *start == '#'    ? read_head(start, end, &record.head)
                              : *start == '\0' ? SYNTAX_NUL
                                               : SYNTAX_NOT_RECORD;
    if (error || has_nul(start, record.head.open))
        return with_error(record, error ? error : SYNTAX_NUL, start);
    record = read_to_semicolon(record, record.head.open, end, &closed);
    if (!record.error && skip_trivia(closed, end) != span_end(record.text) - 1)
        return with_error(record, SYNTAX_BAD_TAIL, start);
    return record;
}

struct statement read_statement(const char *at, const char *end) {
    struct statement statement = find_start(at, end);
    const char *closed;
    return statement.error ? statement
                           : read_to_semicolon(statement, statement.text.at, end, &closed);
}

bool statement_is(span text, const char *word) {
    const char *end = span_end(text), *after = skip_word(text.at, end, word);
    return after && skip_trivia(after, end) == end - 1;
}
