#include "step/lex/value.h"

#include "base/number.h"
#include "step/lex/lexer.h"

static bool is_typed(value v) {
    const char *at = v.at + 1, *end = span_end(v);
    while (at < end && (is_keyword_char(*at) || is_break(*at)))
        at++;
    at = skip_trivia(at, end);
    return at < end && *at == '(' && end[-1] == ')';
}

enum value_kind value_kind(value v) {
    if (!v.len)
        return VALUE_MISSING;
    switch (v.at[0]) {
    case '$':
        return VALUE_NULL;
    case '*':
        return VALUE_DERIVED;
    case '#':
        return VALUE_REF;
    case '\'':
        return VALUE_STRING;
    case '"':
        return VALUE_BINARY;
    case '(':
        return VALUE_LIST;
    case '.': {
        const char *next = skip_breaks(v.at + 1, span_end(v));
        return next < span_end(v) && ascii_digit(*next) && span_end(v)[-1] != '.' ? VALUE_NUMBER
                                                                                  : VALUE_ENUM;
    }
    case '+':
    case '-':
        return VALUE_NUMBER;
    default:
        return ascii_digit(v.at[0]) ? VALUE_NUMBER : is_typed(v) ? VALUE_TYPED : VALUE_OTHER;
    }
}

bool value_ref(value v, uint64_t *id) {
    return v.len && v.at[0] == '#' && skip_id(v.at + 1, span_end(v), id) == span_end(v);
}

bool value_number(value v, double *number) {
    if (parse_decimal(v, number))
        return true;
    char joined[400];
    size_t len = 0;
    for (size_t i = 0; i < v.len; i++) {
        if (len == sizeof joined)
            return false;
        joined[len] = v.at[i];
        len += !is_break(v.at[i]);
    }
    // A real must have a decimal point, and some exporters put it after the exponent: 1E-05.
    len -= len > 1 && joined[len - 1] == '.';
    return parse_decimal((span){joined, len}, number);
}

bool value_is_integer(value v) {
    size_t digits = 0;
    for (size_t i = v.len && (v.at[0] == '-' || v.at[0] == '+'); i < v.len; i++) {
        if (!ascii_digit(v.at[i]) && !is_break(v.at[i]))
            return false;
        digits += ascii_digit(v.at[i]);
    }
    return digits > 0;
}

struct value_word value_word(value v) {
    struct value_word word;
    word.len = 0;
    enum value_kind kind = value_kind(v);
    const char *at = v.at + (kind == VALUE_ENUM), *end = span_end(v);
    bool fits = kind == VALUE_ENUM || kind == VALUE_TYPED;
    for (; fits && at < end && (is_keyword_char(*at) || is_break(*at)); at++) {
        word.at[word.len] = ascii_upper(*at);
        word.len += !is_break(*at);
        fits = word.len < sizeof word.at;
    }
    if (!fits || (kind == VALUE_ENUM && (at != end - 1 || *at != '.')))
        word.len = 0;
    word.at[word.len] = '\0';
    return word;
}

bool value_is(value v, const char *item) {
    if (v.len < 2 || v.at[0] != '.')
        return false;
    const char *last = span_end(v) - 1, *after = skip_word(v.at + 1, last, item);
    return after && skip_breaks(after, last) == last && *last == '.';
}

value value_unwrap(value v) {
    while (value_kind(v) == VALUE_TYPED) {
        const char *at = v.at + 1;
        while (is_keyword_char(*at) || is_break(*at))
            at++;
        v = value_item(span_between(skip_trivia(at, span_end(v)), span_end(v)), 0);
    }
    return v;
}

struct items value_items(value list) {
    bool is_list = list.len && list.at[0] == '(';
    return (struct items){is_list ? list.at + 1 : "", is_list ? span_end(list) : NULL, false};
}

enum { PLAIN, SPACE, QUOTE_OR_SLASH, OPEN, STOP };
static const uint8_t byte_roles[256] = {
    [' '] = SPACE,  ['\t'] = SPACE, ['\n'] = SPACE,         ['\v'] = SPACE,
    ['\f'] = SPACE, ['\r'] = SPACE, ['/'] = QUOTE_OR_SLASH, ['\''] = QUOTE_OR_SLASH,
    ['('] = OPEN,   [')'] = STOP,   [','] = STOP,
};

static int role_at(const char *at) {
    return byte_roles[(unsigned char)*at];
}

// Just after the bracket that closes the one at `at`.
static const char *skip_brackets(const char *at, const char *end) {
    for (size_t depth = 0; (at = seek(at, end, '(', ')', '\'', '/')) < end;) {
        if (*at == ')' && --depth == 0)
            return at + 1;
        depth += *at == '(';
        at = *at == '(' || *at == ')' ? at + 1 : skip_string_comment_or_byte(at, end);
    }
    return end;
}

// Finds the comma or bracket that ends the item at `at`. `last` is where its last token ends.
static inline const char *end_of_item(const char *at, const char *end, const char **last) {
    while (at < end) {
        int role = role_at(at);
        if (role == PLAIN) {
            do
                at++;
            while (at < end && role_at(at) == PLAIN);
        } else if (role == STOP) {
            break;
        } else if (role == OPEN) {
            at = skip_brackets(at, end);
        } else {
            bool trivia = role == SPACE || at_comment(at, end);
            at = skip_string_comment_or_byte(at, end);
            if (trivia)
                continue;
        }
        *last = at;
    }
    return at;
}

static bool take_any_item(struct items *items, value *item) {
    const char *at = skip_trivia(items->at, items->end), *end = items->end;
    const char *last = at, *stop = end_of_item(at, end, &last);
    bool comma = stop < end && *stop == ',', present = comma || items->more || last > at;
    *item = span_between(at, last);
    *items = (struct items){comma ? stop + 1 : stop, comma ? end : NULL, comma};
    return present;
}

// The first bracket, comma, quote or slash; or `end`. The two brackets differ in one bit, and so do
// the quote and the slash.
static inline const char *seek_punctuation(const char *at, const char *end) {
    for (size_t done = 0; (ptrdiff_t)done < end - at; done += sizeof(bytes16)) {
        bytes16 bytes = load_up_to_16(at + done, end);
        unsigned found =
            true_byte_mask((bytes16)((bytes == ',') | ((bytes | 1) == ')') | ((bytes | 8) == '/')));
        if (found)
            return at + done + (unsigned)__builtin_ctz(found);
    }
    return end;
}

// The fast path for a value with no space or comment around it. Returns its end, and the caller
// checks what follows. Returns `at` if it starts with a space.
__attribute__((always_inline)) static inline const char *skip_simple(const char *at,
                                                                     const char *end) {
    if (*at == '$')
        return at + 1;
    if (*at == '\'') {
        const char *after = skip_string(at, end);
        return after ? after : end;
    }
    const char *stop = *at == '(' || *at <= ' ' ? at : seek_punctuation(at, end);
    return stop < end && *stop == '(' ? skip_brackets(stop, end) : stop;
}

__attribute__((always_inline)) static inline bool take_item(struct items *items, value *item) {
    const char *at = items->at, *end = items->end;
    if (!end)
        return false;
    const char *after = at < end ? skip_simple(at, end) : at;
    if (after == at || after == end || role_at(after) != STOP || after[-1] <= ' ') {
        struct items copy = *items; // so that the caller's can stay in registers
        value any;
        bool present = take_any_item(&copy, &any);
        *items = copy;
        *item = any;
        return present;
    }
    *item = span_between(at, after);
    *items = (struct items){after + 1, *after == ',' ? end : NULL, true};
    return true;
}

bool items_next(struct items *items, value *item) {
    return take_item(items, item);
}

size_t value_count(value list) {
    size_t count = 0;
    struct items items = value_items(list);
    for (value item; take_item(&items, &item);)
        count++;
    return count;
}

value value_item(value list, size_t index) {
    struct items items = value_items(list);
    for (value item; take_item(&items, &item);)
        if (index-- == 0)
            return item;
    return NO_VALUE;
}

void value_two_items(value list, int a_at, value *a, int b_at, value *b) {
    *a = *b = NO_VALUE;
    struct items items = value_items(list);
    value item;
    for (int at = 0; (at <= a_at || at <= b_at) && take_item(&items, &item); at++) {
        *a = at == a_at ? item : *a;
        *b = at == b_at ? item : *b;
    }
}

bool next_string(span *rest, value *string) {
    for (const char *at = rest->at, *end = span_end(*rest); at < end;) {
        if ((at = seek(at, end, '\'', '\'', '/', '/')) == end)
            break;
        const char *after = skip_string_comment_or_byte(at, end);
        if (*at == '\'') {
            *string = span_between(at, after);
            *rest = span_between(after, end);
            return true;
        }
        at = after;
    }
    return false;
}

bool next_part(span *rest, span *keyword, value *args) {
    const char *end = span_end(*rest), *start = skip_trivia(rest->at, end), *at = start;
    at += at < end && *at == '!'; // a user-defined keyword
    while (at < end && (is_keyword_char(*at) || is_break(*at)))
        at++;
    *keyword = span_trim(span_between(start, at));
    const char *open = skip_trivia(at, end);
    if (!keyword->len || open == end || *open != '(')
        return false;
    *args = span_between(open, skip_brackets(open, end));
    *rest = span_between(span_end(*args), end);
    return true;
}

void buf_one_line(struct buf *buf, span text) {
    if (!RESERVE(buf->arena, buf, text.len))
        return;
    if (!memchr(text.at, '\n', text.len) && !memchr(text.at, '\r', text.len) &&
        !memchr(text.at, '*', text.len)) {
        buf_add(buf, text);
        return;
    }
    for (const char *at = text.at, *end = span_end(text); at < end;) {
        const char *after = skip_string_comment_or_byte(at, end);
        for (bool comment = at_comment(at, end); at < after; at++)
            if (!comment && !is_break(*at))
                buf->at[buf->count++] = *at;
    }
}
