#include "rules/syntax/strict_lexer.h"

#include "base/utf8.h"
#include "step/lex/lexer.h"

static void slip(struct slips *slips, enum slip_kind kind, span text, const char *cause) {
    if (!slips->of[kind].cause)
        slips->of[kind] = (struct slip){text, cause};
    slips->any = true;
}

// Line breaks may fall anywhere, and mean nothing.
static span joined(struct arena *scratch, span text) {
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

// The length of \X2\...\X0\ or \X4\...\X0\, or 0.
static size_t run_length(span text, size_t width) {
    size_t opening = strlen("\\X2\\"), count = count_leading(after(text, opening), hex_digits);
    bool whole = count && count % width == 0 && span_starts(after(text, opening + count), "\\X0\\");
    return whole ? opening + count + opening : 0;
}

// The length of the escape that starts the text; or 0, with the cause.
static size_t escape_length(span text, const char **cause) {
    if (span_starts(text, "\\\\"))
        return 2;
    if (span_starts(text, "\\X2\\")) {
        *cause = "needs groups of four upper-case hex digits, and then \\X0\\";
        return run_length(text, 4);
    }
    if (span_starts(text, "\\X4\\")) {
        *cause = "needs groups of eight upper-case hex digits, and then \\X0\\";
        return run_length(text, 8);
    }
    if (span_starts(text, "\\X\\")) {
        *cause = "needs two upper-case hex digits after \\X\\";
        return count_leading(after(text, 3), hex_digits) >= 2 ? 5 : 0;
    }
    *cause = "starts no escape; a backslash is written \\\\";
    if (text.len >= 4 && span_starts(text, "\\S\\"))
        return text.at[3] >= ' ' && text.at[3] <= '~' ? 4 : 0;
    bool page = text.len >= 4 && text.at[1] == 'P' && text.at[3] == '\\';
    return page && text.at[2] >= 'A' && text.at[2] <= 'I' ? 4 : 0;
}

void judge_string(struct slips *slips, struct arena *scratch, value string, bool utf8) {
    string = joined(scratch, string);
    if (string.len < 2)
        return;
    for (span rest = {string.at + 1, string.len - 2}; rest.len;) {
        unsigned char c = (unsigned char)rest.at[0];
        const char *cause = NULL;
        size_t taken = 1;
        uint32_t character;
        span next = rest;
        if (c == '\\' && !(taken = escape_length(rest, &cause)))
            slip(slips, SLIP_ESCAPE, (span){rest.at, size_min(rest.len, 20)}, cause);
        else if (c == '\'' && span_starts(rest, "''"))
            taken = 2;
        else if (c == '\'')
            slip(slips, SLIP_ESCAPE, string, "doubles the quote after \\S\\, which stands alone");
        else if (c < ' ' || c == 0x7F)
            slip(slips, SLIP_CHARACTER, string,
                 "holds a control character; write it as an escape, such as \\X\\09 for a tab");
        else if (c > 0x7F && utf8 && utf8_next(&next, &character))
            taken = rest.len - next.len;
        else if (c > 0x7F)
            slip(slips, SLIP_CHARACTER, string,
                 "holds bytes beyond ASCII; write them as escapes, such as \\X2\\00E4\\X0\\");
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

static void judge_name(struct slips *slips, span token, span name, const char *cause) {
    bool sound = name.len && !ascii_digit(name.at[0]), lower = false;
    for (size_t i = 0; i < name.len; i++) {
        sound = sound && is_keyword_char(name.at[i]) && name.at[i] != '-';
        lower = lower || ascii_upper(name.at[i]) != name.at[i];
    }
    if (!sound)
        slip(slips, SLIP_TOKEN, token, cause);
    else if (lower)
        slip(slips, SLIP_CASE, token, "must be in upper case");
}

static void judge_keyword(struct slips *slips, span token) {
    judge_name(slips, token, after(token, span_starts(token, "!")),
               "is not a keyword, which has only A to Z, digits and _");
}

static bool is_binary(span token) {
    span inside = after(token, 1);
    return count_leading(inside, "0123") &&
           span_is(after(inside, count_leading(inside, hex_digits)), "\"");
}

// A value that is neither a string nor followed by a bracket.
static void judge_simple(struct slips *slips, span token) {
    const char *cause = NULL;
    span rest = after(token, 1);
    if (!token.len || span_is(token, "$") || span_is(token, "*") || is_number(token))
        return;
    if (token.at[0] == '#') {
        if (count_leading(rest, digits) != rest.len || count_leading(rest, "0") == rest.len)
            cause = "is not a reference, which is # and a number from 1 up";
    } else if (token.at[0] == '"') {
        if (!is_binary(token))
            cause = "is not a binary, which is 0 to 3 and then upper-case hex digits";
    } else if (token.at[0] == '.' && span_ends(rest, ".")) {
        judge_name(slips, token, (span){rest.at, rest.len - 1},
                   "is not an enumeration item, which starts with a letter");
    } else if (value_kind(token) == VALUE_NUMBER) {
        cause = "is not a number; write one as 25, 25., 0.25 or 2.5E-06";
    } else {
        cause = "is not a value; text goes between quotes, and an item between dots";
    }
    if (cause)
        slip(slips, SLIP_TOKEN, token, cause);
}

// What came last, which decides what may come next.
enum last { LAST_NOTHING, LAST_KEYWORD, LAST_OPEN, LAST_COMMA, LAST_VALUE };
// What a bracket holds: any values, the one of a typed value, or the parts of a complex instance.
enum holds { HOLDS_VALUES, HOLDS_ONE, HOLDS_PARTS };

struct reader {
    struct slips *slips;
    span rest;
    enum last last;
    size_t depth;
    uint8_t holds[MAX_DEPTH + 1];
};

static void stumble(struct reader *reader, const char *cause) {
    slip(reader->slips, SLIP_TOKEN, (span){reader->rest.at, size_min(reader->rest.len, 20)}, cause);
}

static void start_value(struct reader *reader, bool keyword) {
    if (reader->depth && reader->holds[reader->depth] == HOLDS_PARTS) {
        if (!keyword)
            stumble(reader, "must be a keyword, as each part of a complex instance starts with");
    } else if (reader->last == LAST_VALUE) {
        stumble(reader, reader->depth ? "needs a comma before it" : "follows the last bracket");
    }
}

static void read_open(struct reader *reader) {
    bool inner = reader->depth && reader->holds[reader->depth] != HOLDS_PARTS;
    enum holds holds = reader->last == LAST_NOTHING            ? HOLDS_PARTS
                       : reader->last == LAST_KEYWORD && inner ? HOLDS_ONE
                                                               : HOLDS_VALUES;
    if (reader->last != LAST_KEYWORD)
        start_value(reader, false);
    reader->depth = size_min(reader->depth + 1, MAX_DEPTH);
    reader->holds[reader->depth] = (uint8_t)holds;
    reader->last = LAST_OPEN;
}

static void read_comma_or_close(struct reader *reader, bool comma) {
    enum holds holds = reader->holds[reader->depth];
    if (reader->last == LAST_COMMA || (reader->last == LAST_OPEN && comma))
        stumble(reader, "has no value before it; write $ for one that is unset");
    else if (!reader->depth)
        stumble(reader, "follows the last bracket");
    else if (holds != HOLDS_VALUES && (comma || reader->last == LAST_OPEN))
        stumble(reader, holds == HOLDS_ONE ? "is in a typed value, which holds exactly one value"
                                           : "is in a complex instance, which has only parts");
    reader->depth -= !comma && reader->depth;
    reader->last = comma ? LAST_COMMA : LAST_VALUE;
}

static const char *end_of_word(const char *at, const char *end) {
    do
        at++;
    while (at < end && !strchr("(),;' \t/", *at));
    return at;
}

static const char *read_token(struct reader *reader, struct arena *scratch, bool utf8) {
    const char *at = reader->rest.at, *end = span_end(reader->rest), *next = at + 1;
    if (*at == '(') {
        read_open(reader);
    } else if (*at == ',' || *at == ')') {
        read_comma_or_close(reader, *at == ',');
    } else if (*at == '\'') {
        next = skip_string(at, end);
        next = next ? next : end;
        start_value(reader, false);
        judge_string(reader->slips, scratch, span_between(at, next), utf8);
        reader->last = LAST_VALUE;
    } else {
        next = end_of_word(at, end);
        span token = joined(scratch, span_between(at, next));
        const char *following = skip_trivia(next, end);
        bool keyword =
            following < end && *following == '(' && (ascii_letter(*at) || *at == '_' || *at == '!');
        start_value(reader, keyword);
        (keyword ? judge_keyword : judge_simple)(reader->slips, token);
        reader->last = keyword ? LAST_KEYWORD : LAST_VALUE;
    }
    return next;
}

void judge_statement(struct slips *slips, struct arena *scratch, span text, bool utf8) {
    struct reader reader = {slips};
    const char *end = span_end(text);
    for (const char *at = skip_trivia(text.at, end); at < end && *at != ';';) {
        reader.rest = span_between(at, end);
        at = skip_trivia(read_token(&reader, scratch, utf8), end);
    }
}
