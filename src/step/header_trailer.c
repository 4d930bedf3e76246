#include "step/header_trailer.h"

#include "base/utf8.h"
#include "step/header_recovery.h"
#include "step/lex/lexer.h"
#include "step/lex/statement.h"
#include "step/sniff.h"

// The end of a damaged header must be this near the start of the file, and the end of the file this
// near the end of the trailer.
enum { MAX_DAMAGED_HEADER = 1 << 20, MAX_TRAILING_TEXT = 64 << 10 };
// A message quotes the text where the error is, so a stream's error waits for this much of it.
enum { ENOUGH_TO_QUOTE = 4096 };
// A usual header has six. An endless run of short ones would take long to reach the limit in bytes.
enum { MAX_HEADER_STATEMENTS = 100000 };

#define BROKEN_STATEMENT "the header is damaged: a quote, bracket or semicolon is missing or stray"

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

// Marks a failure as one that find_end_of_header may get past.
static struct section_result recoverable(struct section_result failure, const char *damage,
                                         const char *at) {
    failure.damage = damage;
    failure.damage_at = at;
    return failure;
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
    const char *other_format = sniff(text);
    struct section_result failure = {
        other_format ? other_format
                     : "this is not a STEP file: it does not start with ISO-10303-21;",
        NULL, text.len < SNIFF_SIZE || first.text.at == end};
    span start = {text.at, size_min(text.len, SNIFF_SIZE)};
    if (other_format || !(find_keyword(start, magic) || find_keyword(start, "FILE_SCHEMA")))
        return failure;
    return recoverable(failure, "the header is damaged: it does not start with ISO-10303-21;",
                       first.text.at);
}

static struct section_result read_statements(span text) {
    struct section_result result = read_magic(text);
    size_t count = 0;
    for (const char *end = span_end(text), *previous = text.at; !result.cause; count++) {
        const char *start = skip_trivia(result.at, end);
        if (start < end && *start == '#')
            return recoverable((struct section_result){"corrupt: a record before DATA;", start},
                               BROKEN_STATEMENT, previous);
        struct statement next = read_statement(result.at, end);
        if (next.error == SYNTAX_ENDS_IN_COMMENT)
            return syntax_failure(next);
        if (next.error)
            return recoverable(syntax_failure(next),
                               next.error == SYNTAX_NUL ? "the header is damaged: it has a NUL byte"
                                                        : BROKEN_STATEMENT,
                               start);
        if (statement_is(next.text, "ANCHOR") || statement_is(next.text, "REFERENCE"))
            return (struct section_result){"ANCHOR and REFERENCE sections are not supported",
                                           start};
        if (statement_is(next.text, "END-ISO-10303-21"))
            return (struct section_result){"the file has no DATA section", start};
        if (count == MAX_HEADER_STATEMENTS)
            return (struct section_result){"more than the limit of 100000 statements in the header",
                                           start};
        result.at = span_end(next.text);
        previous = start;
        if (after_keyword(next.text, "DATA"))
            break;
    }
    return result;
}

// After a stray quote, a statement may seem to run on through the whole file. So at first only the
// start is read, and a stream waits for all of that, to give the same answer as a file.
struct section_result read_header(span text, bool complete) {
    span start = {text.at, size_min(text.len, MAX_DAMAGED_HEADER)};
    struct section_result result = read_statements(start);
    if (result.damage && !complete && text.len < MAX_DAMAGED_HEADER) {
        result.wants_more = true;
        return result;
    }
    const char *end = result.damage ? find_end_of_header(start) : NULL;
    if (end)
        return recoverable((struct section_result){.at = end}, result.damage, result.damage_at);
    return result.wants_more && start.len < text.len ? read_statements(text) : result;
}

static value fields_of(span statement, const char *keyword) {
    const char *open = after_keyword(statement, keyword);
    return open ? span_between(open, span_end(statement) - 1) : NO_VALUE;
}

value header_entity(span header, const char *keyword) {
    const char *at = without_bom(header).at, *end = span_end(header);
    struct statement next;
    for (; !(next = read_statement(at, end)).error; at = span_end(next.text))
        if (after_keyword(next.text, keyword))
            return fields_of(next.text, keyword);
    // It may still be whole, beyond the damage.
    at = find_keyword(span_between(at, end), keyword);
    return at && !(next = read_statement(at, end)).error ? fields_of(next.text, keyword) : NO_VALUE;
}

// After END-ISO-10303-21; there may be white space and comments, and the NUL or Ctrl-Z bytes that
// old file transfers pad with. A little other text, such as a server's or a mailer's, is damage.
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
    if (end - at <= MAX_TRAILING_TEXT && !holds_record(span_between(at, end)))
        return (struct section_result){
            .at = end, .damage = "text follows END-ISO-10303-21;", .damage_at = at};
    return (struct section_result){"corrupt: text after END-ISO-10303-21;", at,
                                   *at == '/' || end - at < ENOUGH_TO_QUOTE};
}

// Past a word of the trailer and its semicolon; or NULL. `*sound` becomes false if the line ends
// with no semicolon. If the file ends right after the word, it was cut short.
static const char *skip_trailer_word(const char *at, const char *end, const char *word,
                                     bool *sound) {
    const char *after = skip_word(skip_trivia(at, end), end, word);
    const char *next = after ? skip_trivia(after, end) : NULL;
    if (next && next < end && *next == ';')
        return next + 1;
    if (!after || after == end || !ascii_space(*after))
        return NULL;
    *sound = false;
    return after;
}

// Why the text at `at` is no trailer.
static struct section_result trailer_failure(const char *at, const char *end) {
    struct statement endsec = read_statement(at, end);
    if (endsec.error || !statement_is(endsec.text, "ENDSEC")) {
        if (syntax_error_wants_more(endsec.error) && could_be_start_of(at, end, "ENDSEC"))
            return syntax_failure(endsec);
        if (skip_word(at, end, magic))
            return (struct section_result){
                "truncated: a second model starts before this one has ended", at};
        return (struct section_result){syntax_error_text(SYNTAX_NOT_RECORD), at,
                                       end - at < ENOUGH_TO_QUOTE};
    }
    struct statement last = read_statement(span_end(endsec.text), end);
    if (syntax_error_wants_more(last.error))
        return syntax_failure(last);
    if (!last.error && after_keyword(last.text, "DATA"))
        return (struct section_result){"a second DATA section is not supported", last.text.at};
    return (struct section_result){"corrupt: expected END-ISO-10303-21; after ENDSEC;",
                                   last.text.at, end - at < ENOUGH_TO_QUOTE};
}

struct section_result read_trailer(const char *at, const char *end) {
    bool sound = true;
    size_t endsecs = 0;
    const char *last = at;
    for (const char *after; (after = skip_trailer_word(last, end, "ENDSEC", &sound)); endsecs++)
        last = after;
    const char *padding = skip_trailer_word(last, end, "END-ISO-10303-21", &sound);
    if (!padding || memchr(at, '\0', (size_t)(padding - at)))
        return trailer_failure(at, end);
    struct section_result result = read_padding(padding, end);
    if (!sound || endsecs != 1) {
        result.damage = "the trailer is damaged: it must be ENDSEC; and then END-ISO-10303-21;";
        result.damage_at = at;
    }
    return result;
}
