#include "step/header_recovery.h"

#include "step/lex/lexer.h"
#include "step/lex/statement.h"

enum { MAX_HEAD_SIZE = 256 };

const char *find_keyword(span text, const char *keyword) {
    const char *end = span_end(text);
    for (const char *at = text.at; at && at < end;
         at = at_comment(at, end) ? skip_comment(at, end) : at + 1) {
        if (ascii_upper(*at) != *keyword || (at > text.at && is_keyword_char(at[-1])))
            continue;
        const char *after = skip_word(at, end, keyword);
        if (after && (after == end || !is_keyword_char(*after)))
            return at;
    }
    return NULL;
}

static bool starts_record(const char *at, const char *end) {
    struct record_head head;
    return at < end && *at == '#' &&
           !read_head(at, at + size_min(MAX_HEAD_SIZE, (size_t)(end - at)), &head);
}

bool holds_record(span text) {
    for (size_t i = 0; i < text.len; i++)
        if (starts_record(text.at + i, span_end(text)))
            return true;
    return false;
}

const char *find_end_of_header(span text) {
    const char *end = span_end(text);
    for (const char *at = text.at; (at = find_keyword(span_between(at, end), "DATA"));) {
        at = skip_word(at, end, "DATA");
        const char *next = skip_trivia(at, end);
        if (next < end && *next == ';') {
            at = next + 1;
            next = skip_trivia(at, end);
        }
        if (starts_record(next, end) || skip_word(next, end, "ENDSEC"))
            return holds_record(span_between(text.at, at)) ? NULL : at;
    }
    return NULL;
}

span find_schema_name(span header) {
    const char *end = span_end(header), *at = find_keyword(header, "FILE_SCHEMA");
    if (!at)
        return NO_SPAN;
    at = skip_trivia(skip_word(at, end, "FILE_SCHEMA"), end);
    while (at < end && !ascii_letter(*at) && *at != ')' && *at != ';')
        at = skip_trivia(at + 1, end);
    const char *start = at;
    while (at < end && is_keyword_char(*at))
        at++;
    span name = span_between(start, at);
    return span_is_nocase(name, "ENDSEC") || span_is_nocase(name, "DATA") ? NO_SPAN : name;
}
