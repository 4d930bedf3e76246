#include "model/decoded_value.h"

#include <math.h>

#include "base/number.h"
#include "base/utf8.h"

static void decode_item(struct arena *scratch, struct decoded_value *decoded) {
    struct word word = value_word(decoded->written);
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

// Without a plus, leading zeros or line breaks.
static span integer_digits(struct arena *scratch, value v) {
    size_t first = 0;
    while (first < v.len && (!ascii_digit(v.at[first]) || v.at[first] == '0'))
        first++;
    if (first == v.len)
        return SPAN("0");
    bool negative = v.at[0] == '-';
    if (first == negative && !memchr(v.at, '\n', v.len) && !memchr(v.at, '\r', v.len))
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
    } else if (kind == VALUE_BINARY && v.len >= 2 && utf8_valid(v)) {
        decoded.kind = DECODED_BINARY;
        decoded.text = (span){v.at + 1, v.len - 2};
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
        break;
    default:
        buf_one_line(&text, decoded->written);
    }
    return buf_span(&text);
}

static bool is_number(const struct decoded_value *decoded) {
    return decoded->kind == DECODED_INTEGER || decoded->kind == DECODED_REAL;
}

static bool scalars_equal(const struct decoded_value *a, const struct decoded_value *b) {
    if (is_number(a) && is_number(b) && (a->kind == DECODED_REAL || b->kind == DECODED_REAL))
        return a->number == b->number;
    if (a->kind != b->kind)
        return false;
    if (a->kind == DECODED_MALFORMED)
        return span_equal(a->written, b->written);
    return a->id == b->id && span_equal(a->text, b->text);
}

// Takes the values out of nested lists in the order that they are written, each list before its
// items. Deeper than the schemas go, a list counts as malformed, and so is compared as written.
enum { DEEPEST_LIST = 8 };

struct value_walk {
    const struct model *model;
    struct arena *scratch;
    struct items open[DEEPEST_LIST];
    size_t depth;
    value next;
};

// Gives the next value, and moves on. False if that was the last.
static bool walk_take(struct value_walk *walk, struct decoded_value *decoded) {
    *decoded = value_decode(walk->model, walk->scratch, walk->next);
    if (decoded->kind == DECODED_LIST && walk->depth == DEEPEST_LIST)
        decoded->kind = DECODED_MALFORMED;
    else if (decoded->kind == DECODED_LIST)
        walk->open[walk->depth++] = value_items(decoded->written);
    while (walk->depth && !items_next(&walk->open[walk->depth - 1], &walk->next))
        walk->depth--;
    return walk->depth > 0;
}

static bool same_type(const struct decoded_value *a, const struct decoded_value *b) {
    struct word one = value_word(a->typed), other = value_word(b->typed);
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

static uint64_t hash_scalar(const struct decoded_value *decoded, uint64_t salt) {
    if (decoded->typed.len) {
        struct word type = value_word(decoded->typed);
        salt = digest_of(WORD_SPAN(type), salt).low;
    }
    double number = decoded->number + 0.0; // there is only one zero
    if (is_number(decoded))
        return digest_of((span){(const char *)&number, sizeof number}, salt + DECODED_REAL).low;
    span bytes = decoded->kind == DECODED_MALFORMED ? decoded->written : decoded->text;
    return digest_of(bytes, salt + decoded->kind).low + decoded->id;
}

uint64_t value_hash(const struct model *model, struct arena *scratch, value v) {
    uint64_t hash = 0;
    if (value_ref(v, &hash)) // by far the commonest
        return hash;
    struct value_walk walk = {model, scratch, .next = v};
    for (bool more = true; more;) {
        struct decoded_value decoded;
        more = walk_take(&walk, &decoded);
        hash = hash_scalar(&decoded, hash) + walk.depth;
    }
    return hash;
}
