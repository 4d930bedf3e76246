#include "step/header_trailer.h"

#include "base/utf8.h"
#include "step/lex/lexer.h"
#include "step/lex/statement.h"
#include "step/sniff.h"

static const char magic[] = "ISO-10303-21";

static struct section_result syntax_failure(struct statement statement) {
    return (struct section_result){syntax_error_text(statement.error), statement.error_at,
                                   syntax_error_wants_more(statement.error)};
}

// If the statement has this keyword, the `(` or `;` after it; else NULL.
static const char *after_keyword(span statement, const char *keyword) {
    const char *end = span_end(statement), *at = skip_word(statement.at, end, keyword);
    at = at ? skip_trivia(at, end) : NULL;
    return at && at < end && (*at == '(' || *at == ';') ? at : NULL;
}

// Whether the text agrees with `word` as far as both go, as "ENDS" does with "ENDSEC".
static bool could_be_start_of(const char *at, const char *end, const char *word) {
    for (; *word && (at = skip_breaks(at, end)) < end; at++, word++)
        if (ascii_upper(*at) != *word)
            return false;
    return true;
}

static struct section_result read_magic(span text) {
    const char *end = span_end(text);
    struct statement first = read_statement(without_bom(text).at, end);
    if (!first.error && statement_is(first.text, magic))
        return (struct section_result){.at = span_end(first.text)};
    bool truncated = syntax_error_wants_more(first.error);
    if (truncated && first.text.at < end &&
        (*first.text.at == '/' || could_be_start_of(first.text.at, end, magic)))
        return syntax_failure(first);
    // sniff names the format better with more to look at, so ask for more while the text is short.
    return (struct section_result){sniff(text), NULL, text.len < 4096 || first.text.at == end};
}

struct section_result read_header(span text) {
    struct section_result result = read_magic(text);
    while (!result.cause) {
        const char *end = span_end(text), *start = skip_trivia(result.at, end);
        if (start < end && *start == '#')
            return (struct section_result){"corrupt: a record before DATA;", start};
        struct statement next = read_statement(result.at, end);
        if (next.error)
            return syntax_failure(next);
        if (statement_is(next.text, "ANCHOR") || statement_is(next.text, "REFERENCE"))
            return (struct section_result){"ANCHOR and REFERENCE sections are not supported",
                                           start};
        if (statement_is(next.text, "END-ISO-10303-21"))
            return (struct section_result){"the file has no DATA section", start};
        result.at = span_end(next.text);
        if (after_keyword(next.text, "DATA"))
            break;
    }
    return result;
}

value header_entity(span header, const char *keyword) {
    const char *at = without_bom(header).at, *end = span_end(header);
    for (struct statement next; !(next = read_statement(at, end)).error; at = span_end(next.text)) {
        const char *open = after_keyword(next.text, keyword);
        if (open)
            return span_between(open, span_end(next.text) - 1);
    }
    return NO_VALUE;
}

// After END-ISO-10303-21; there may be white space and comments, and the NUL or Ctrl-Z bytes that
// old file transfers pad with.
static struct section_result read_padding(const char *at, const char *end) {
    while ((at = skip_trivia(at, end)) < end && (*at == '\0' || *at == '\x1A'))
        at++;
    if (at == end)
        return (struct section_result){.at = end};
    if (skip_word(without_bom(span_between(at, end)).at, end, magic))
        return (struct section_result){
            "a second model starts here: two files were joined, as by cat; "
            "give them as separate files",
            at};
    return (struct section_result){"corrupt: text after END-ISO-10303-21;", at,
                                   *at == '/' || end - at < 4096};
}

struct section_result read_trailer(const char *at, const char *end) {
    struct statement endsec = read_statement(at, end);
    if (endsec.error || !statement_is(endsec.text, "ENDSEC")) {
        if (syntax_error_wants_more(endsec.error) && could_be_start_of(at, end, "ENDSEC"))
            return syntax_failure(endsec);
        if (skip_word(at, end, magic))
            return (struct section_result){
                "truncated: a second model starts before this one has ended", at};
        return (struct section_result){syntax_error_text(SYNTAX_NOT_RECORD), at, end - at < 4096};
    }
    struct statement last = read_statement(span_end(endsec.text), end);
    if (syntax_error_wants_more(last.error))
        return syntax_failure(last);
    if (!last.error && statement_is(last.text, "END-ISO-10303-21"))
        return read_padding(span_end(last.text), end);
    if (!last.error && after_keyword(last.text, "DATA"))
        return (struct section_result){"a second DATA section is not supported", last.text.at};
    return (struct section_result){"corrupt: expected END-ISO-10303-21; after ENDSEC;",
                                   last.text.at};
}
