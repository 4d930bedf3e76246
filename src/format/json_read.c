#include "format/json_read.h"

#include "base/utf8.h"

enum { MAX_DEPTH = 64 };

struct json_reader json_reader_of(span text) {
    return (struct json_reader){without_bom(text), .line = 1};
}

static bool refuse(struct json_reader *reader, const char *error) {
    if (!reader->error)
        reader->error = reader->rest.len ? error : "the text ends too early";
    return false;
}

static void advance(struct json_reader *reader, size_t count) {
    reader->rest = (span){reader->rest.at + count, reader->rest.len - count};
}

// The next character that is not white space; or NUL at the end.
static char peek(struct json_reader *reader) {
    for (; reader->rest.len && ascii_space(*reader->rest.at); advance(reader, 1))
        reader->line += *reader->rest.at == '\n' ||
                        (*reader->rest.at == '\r' && !span_starts(reader->rest, "\r\n"));
    return (char)(reader->rest.len ? *reader->rest.at : '\0');
}

static bool take(struct json_reader *reader, char wanted) {
    if (peek(reader) != wanted)
        return false;
    advance(reader, 1);
    return true;
}

// Reads \uXXXX at the front of `text`.
static bool parse_code_unit(span text, uint32_t *unit) {
    static const char digits[] = "0123456789abcdef";
    if (text.len < strlen("\\uXXXX") || !span_starts(text, "\\u"))
        return false;
    *unit = 0;
    for (size_t i = strlen("\\u"); i < strlen("\\uXXXX"); i++) {
        const char *digit = memchr(digits, ascii_lower(text.at[i]), sizeof digits - 1);
        if (!digit)
            return false;
        *unit = *unit << 4 | (uint32_t)(digit - digits);
    }
    return true;
}

static bool read_escape(struct json_reader *reader, struct buf *decoded) {
    static const char written[] = "\"\\/bfnrt", meant[] = "\"\\/\b\f\n\r\t";
    const char *simple =
        reader->rest.len > 1 ? memchr(written, reader->rest.at[1], sizeof written - 1) : NULL;
    if (simple) {
        buf_char(decoded, meant[simple - written]);
        advance(reader, 2);
        return true;
    }
    uint32_t character, low;
    if (!parse_code_unit(reader->rest, &character))
        return refuse(reader, "a backslash starts no escape");
    advance(reader, strlen("\\uXXXX"));
    if ((character & 0xFC00) == 0xD800 && parse_code_unit(reader->rest, &low) &&
        (low & 0xFC00) == 0xDC00) {
        character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
        advance(reader, strlen("\\uXXXX"));
    }
    buf_utf8(decoded, character);
    return true;
}

// Takes the part of a string that stands for itself.
static span take_plain(struct json_reader *reader) {
    const char *at = reader->rest.at, *end = span_end(reader->rest);
    while (at < end && *at != '"' && *at != '\\' && *at != '\n' && *at != '\r')
        at++;
    span plain = span_between(reader->rest.at, at);
    advance(reader, plain.len);
    return plain;
}

static bool read_string(struct json_reader *reader, struct arena *arena, span *text) {
    if (!take(reader, '"'))
        return refuse(reader, "a string in double quotes must come here");
    *text = take_plain(reader);
    if (span_starts(reader->rest, "\\")) {
        struct buf decoded = {arena};
        buf_add(&decoded, *text);
        while (span_starts(reader->rest, "\\") && read_escape(reader, &decoded))
            buf_add(&decoded, take_plain(reader));
        *text = buf_span(&decoded);
    }
    if (!span_starts(reader->rest, "\""))
        return refuse(reader, "a string does not end on its line");
    advance(reader, 1);
    return true;
}

// A number, true, false or null. Python writes NaN for a missing value, so that is null too.
static bool read_word(struct json_reader *reader, enum json_kind *kind) {
    span word = {reader->rest.at, 0};
    while (word.len < reader->rest.len &&
           (ascii_letter(word.at[word.len]) || ascii_digit(word.at[word.len]) ||
            (word.at[word.len] && strchr("+-.", word.at[word.len]))))
        word.len++;
    *kind = span_is(word, "null") || span_is(word, "NaN") ? JSON_NULL : JSON_OTHER;
    bool is_number = word.len && (ascii_digit(word.at[0]) || word.at[0] == '-');
    if (*kind != JSON_NULL && !is_number && !span_is(word, "true") && !span_is(word, "false"))
        return refuse(reader, "a value must come here");
    advance(reader, word.len);
    return true;
}

static bool read_value(struct json_reader *reader, struct arena *arena, size_t depth,
                       struct json_member *member);

// Reads what follows an opening bracket. The members are kept only if `object` is given.
static bool read_members(struct json_reader *reader, struct arena *arena, size_t depth,
                         char closing, struct json_object *object) {
    if (depth > MAX_DEPTH)
        return refuse(reader, "brackets are nested too deeply");
    if (take(reader, closing))
        return true;
    do {
        struct json_member member = {NO_SPAN, JSON_OTHER, NO_SPAN};
        if (closing == '}' && !(read_string(reader, arena, &member.key) && take(reader, ':')))
            return refuse(reader, "a colon must follow a key");
        if (!read_value(reader, arena, depth, &member))
            return false;
        if (object)
            PUSH(arena, &object->members, member);
    } while (take(reader, ','));
    return take(reader, closing) || refuse(reader, "a comma or a closing bracket must come here");
}

static bool read_value(struct json_reader *reader, struct arena *arena, size_t depth,
                       struct json_member *member) {
    if (take(reader, '{'))
        return read_members(reader, arena, depth + 1, '}', NULL);
    if (take(reader, '['))
        return read_members(reader, arena, depth + 1, ']', NULL);
    if (peek(reader) != '"')
        return read_word(reader, &member->kind);
    member->kind = JSON_STRING;
    return read_string(reader, arena, &member->text);
}

// Moves past the brackets and commas of the list itself. False if no object follows.
static bool find_object(struct json_reader *reader) {
    for (;;) {
        peek(reader);
        if (reader->in_array && take(reader, ']')) {
            reader->in_array = false;
        } else if (reader->in_array) {
            return !reader->needs_comma || take(reader, ',') ||
                   refuse(reader, "a comma or a closing bracket must come here");
        } else if (take(reader, '[')) {
            reader->in_array = true;
            reader->needs_comma = false;
        } else if (span_starts(reader->rest, UTF8_BOM)) { // where files were joined
            reader->rest = without_bom(reader->rest);
        } else {
            return reader->rest.len > 0;
        }
    }
}

bool json_read_object(struct json_reader *reader, struct arena *arena, struct json_object *object) {
    if (reader->error || !find_object(reader))
        return false;
    if (!take(reader, '{'))
        return refuse(reader, "a JSON object, in { and }, must come here");
    *object = (struct json_object){reader->line};
    reader->needs_comma = true;
    return read_members(reader, arena, 1, '}', object) && !reader->error && !failed(arena->diag);
}

const struct json_member *json_member(const struct json_object *object, const char *key) {
    span wanted = span_of(key);
    EACH (const struct json_member, member, object->members)
        if (span_equal(member->key, wanted))
            return member;
    return NULL;
}
