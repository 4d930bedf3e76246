#include "model/decoded_value.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#include "base/number.h"
#include "base/utf8.h"

static void decode_item(struct arena *scratch, struct decoded_value *decoded) {
    struct value_word word = value_word(decoded->written);
    span item = WORD_SPAN(word), inside = {decoded->written.at + 1, word.len};
    if (span_is(item, "T") || span_is(item, "F")) {
        decoded->kind = DECODED_BOOLEAN;
        decoded->number = span_is(item, "T");
        decoded->text = decoded->number != 0 ? SPAN("TRUE") : SPAN("FALSE");
    } else if (item.len) {
        decoded->kind = DECODED_ITEM;
        decoded->text = span_is(item, "U")         ? SPAN("UNKNOWN")
                        : span_equal(item, inside) ? inside
                                                   : arena_copy(scratch, item);
    }
}

static bool has_line_break(span text) {
    return memchr(text.at, '\n', text.len) || memchr(text.at, '\r', text.len);
}

static span on_one_line(struct arena *scratch, span text) {
    struct buf line = {scratch};
    buf_one_line(&line, text);
    return buf_span(&line);
}

// An integer without its plus sign, leading zeros and line breaks: +007 is "7".
static span integer_digits(struct arena *scratch, value v) {
    size_t first = 0;
    while (first < v.len && (!ascii_digit(v.at[first]) || v.at[first] == '0'))
        first++;
    if (first == v.len)
        return SPAN("0");
    bool negative = v.at[0] == '-';
    if (first == negative && !has_line_break(v))
        return v;
    struct buf digits = {scratch};
    buf_text(&digits, negative ? "-" : "");
    buf_one_line(&digits, span_between(v.at + first, span_end(v)));
    return buf_span(&digits);
}

static void decode_number(struct arena *scratch, struct decoded_value *decoded) {
    value v = decoded->written;
    bool finite = value_number(v, &decoded->number);
    if (value_is_integer(v)) {
        decoded->kind = DECODED_INTEGER;
        decoded->text = integer_digits(scratch, v);
        if (!finite)
            decoded->number = v.at[0] == '-' ? -INFINITY : INFINITY;
    } else if (finite) {
        decoded->kind = DECODED_REAL;
    }
}

struct decoded_value value_decode(const struct model *model, struct arena *scratch, value v) {
    struct decoded_value decoded = {DECODED_MALFORMED, v, NO_VALUE, NO_SPAN};
    enum value_kind kind = value_kind(v);
    if (kind == VALUE_TYPED) {
        decoded.typed = v;
        decoded.written = v = value_unwrap(v);
        kind = value_kind(v);
    }
    if (!value_is_set(v)) {
        decoded.kind = DECODED_NULL;
    } else if (kind == VALUE_STRING) {
        decoded.kind = DECODED_TEXT;
        decoded.text = model_decode(model, scratch, v);
    } else if (kind == VALUE_NUMBER) {
        decode_number(scratch, &decoded);
    } else if (kind == VALUE_ENUM) {
        decode_item(scratch, &decoded);
    } else if (kind == VALUE_LIST) {
        decoded.kind = DECODED_LIST;
    } else if (value_ref(v, &decoded.id)) {
        decoded.kind = DECODED_REF;
    } else if (kind == VALUE_BINARY && v.len >= 2 && span_ends(v, "\"") && utf8_valid(v)) {
        span digits = {v.at + 1, v.len - 2};
        decoded.kind = DECODED_BINARY;
        decoded.text = has_line_break(digits) ? on_one_line(scratch, digits) : digits;
    }
    return decoded;
}

span decoded_text(struct arena *scratch, const struct decoded_value *decoded) {
    struct buf text = {scratch};
    switch (decoded->kind) {
    case DECODED_NULL:
        return SPAN("NULL");
    case DECODED_TEXT:
    case DECODED_ITEM:
    case DECODED_BOOLEAN:
    case DECODED_INTEGER:
        return decoded->text;
    case DECODED_REAL:
        buf_decimal(&text, decoded->number, EXACT_DIGITS);
        return buf_span(&text);
    default:
        return on_one_line(scratch, decoded->written);
    }
}

// Whether `number` is exactly the value. That holds for a real, which stands for the nearest
// double. It fails for some integers above 2^53: 9007199254740993 is rounded to 9007199254740992.
// Those are compared by their digits.
static bool is_exact_number(const struct decoded_value *decoded) {
    if (decoded->kind != DECODED_INTEGER)
        return decoded->kind == DECODED_REAL;
    if (fabs(decoded->number) < 0x1p53)
        return true;
    char digits[DBL_MAX_10_EXP + 3];
    snprintf(digits, sizeof digits, "%.0f", decoded->number);
    return span_is(decoded->text, digits);
}

static bool scalars_equal(const struct decoded_value *a, const struct decoded_value *b) {
    if (is_exact_number(a) && is_exact_number(b))
        return a->number == b->number;
    return a->kind == b->kind && a->id == b->id && span_equal(a->text, b->text);
}

// A walk visits the values of nested lists in the order that they are written, each list before its
// items. A list that is nested deeper than any schema allows counts as malformed, and so is
// compared as written.
enum { MAX_LIST_DEPTH = 8 };

struct value_walk {
    const struct model *model;
    struct arena *scratch;
    struct items open[MAX_LIST_DEPTH];
    size_t depth;
    value next;
};

// Gives the next value, and moves on. False if that was the last. A malformed value gets a `text`,
// to be compared by.
static bool walk_take(struct value_walk *walk, struct decoded_value *decoded) {
    *decoded = value_decode(walk->model, walk->scratch, walk->next);
    if (decoded->kind == DECODED_LIST && walk->depth == MAX_LIST_DEPTH)
        decoded->kind = DECODED_MALFORMED;
    if (decoded->kind == DECODED_MALFORMED)
        decoded->text = on_one_line(walk->scratch, decoded->written);
    else if (decoded->kind == DECODED_LIST)
        walk->open[walk->depth++] = value_items(decoded->written);
    while (walk->depth && !items_next(&walk->open[walk->depth - 1], &walk->next))
        walk->depth--;
    return walk->depth > 0;
}

static bool same_type(const struct decoded_value *a, const struct decoded_value *b) {
    struct value_word one = value_word(a->typed), other = value_word(b->typed);
    return span_equal(WORD_SPAN(one), WORD_SPAN(other));
}

bool values_equal(const struct model *model, struct arena *scratch, value a, value b,
                  enum type_match match) {
    struct value_walk one = {model, scratch, .next = a}, other = {model, scratch, .next = b};
    for (bool more = true; more;) {
        struct decoded_value x, y;
        more = walk_take(&one, &x);
        walk_take(&other, &y);
        if (one.depth != other.depth || !scalars_equal(&x, &y) ||
            (match == MATCH_TYPES && !same_type(&x, &y)))
            return false;
    }
    return true;
}

// Continues a hash with one step of a walk. `depth` tells where lists end, so that ((1),2) and
// ((1,2)) differ.
static uint64_t hash_step(uint64_t hash, const struct decoded_value *decoded, size_t depth) {
    if (decoded->typed.len) {
        struct value_word type = value_word(decoded->typed);
        hash = type.len ? digest_of(WORD_SPAN(type), hash).low : hash;
    }
    enum decoded_kind kind = decoded->kind;
    span bytes = decoded->text;
    double number = decoded->number + 0.0; // turns -0 into 0
    if (is_exact_number(decoded)) {
        kind = DECODED_REAL;
        bytes = (span){(const char *)&number, sizeof number};
    } else if (kind == DECODED_REF) {
        bytes = (span){(const char *)&decoded->id, sizeof decoded->id};
    }
    return digest_of(bytes, hash + (uint64_t)kind * (MAX_LIST_DEPTH + 1) + depth).low;
}

uint64_t value_hash(const struct model *model, struct arena *scratch, value v) {
    uint64_t hash = 0;
    if (value_ref(v, &hash)) // by far the commonest
        return hash;
    struct value_walk walk = {model, scratch, .next = v};
    for (bool more = true; more;) {
        struct decoded_value decoded;
        more = walk_take(&walk, &decoded);
        hash = hash_step(hash, &decoded, walk.depth);
    }
    return hash;
}
