// The values inside a record, parsed on demand.
//
// A value is nothing but its own text, as written: `'Riser'`, `#12`, `(1.,2.)`, `IFCREAL(2.)`. So
// reading allocates nothing, and an edit knows which bytes to replace. Reading is lenient: comments
// and spaces may stand around a value, and line breaks anywhere, even inside a token.
#ifndef STEP_LEX_VALUE_H
#define STEP_LEX_VALUE_H

#include "base/buf.h"
#include "step/lex/lexer.h"

typedef span value;
#define NO_VALUE NO_SPAN

enum value_kind {
    VALUE_MISSING, // there is no such attribute, or nothing between two commas
    VALUE_NULL,    // $
    VALUE_DERIVED, // *
    VALUE_REF,
    VALUE_NUMBER,
    VALUE_STRING,
    VALUE_ENUM, // booleans and logicals too
    VALUE_BINARY,
    VALUE_LIST,
    VALUE_TYPED,
    VALUE_OTHER, // a bare word, such as inf
};

// Decided by how the value starts, so the functions below can still fail if the rest is malformed.
enum value_kind value_kind(value v);

// Whether there is a value at all: not missing, `$` or `*`.
static inline bool value_is_set(value v) {
    return v.len && v.at[0] != '$' && v.at[0] != '*';
}

bool value_ref(value v, uint64_t *id);
// False for -1.#IND and the like.
bool value_number(value v, double *number);
// Whether a number is written with no point and no exponent.
bool value_is_integer(value v);

// An enumeration's item without its dots, or a typed value's keyword: in upper case, and without
// line breaks. Empty for anything else, or if it is too long to be a name.
struct value_word {
    char at[96]; // ends in NUL
    size_t len;
};
struct value_word value_word(value v);
#define WORD_SPAN(word) ((span){(word).at, (word).len})
// Whether an enumeration is this item, which is given in upper case and without dots.
bool value_is(value v, const char *item);

// What a typed value holds: the `2.` of `IFCREAL(2.)`. Any other value is returned as it is.
value value_unwrap(value v);

// The items of a list, or the attributes of a record. Any other value has none.
struct items {
    const char *at, *end;
    bool more; // the last item ended in a comma, so one more follows, even if empty
};
struct items value_items(value list);
bool items_next(struct items *items, value *item);
size_t value_count(value list);
value value_item(value list, size_t index);
// Finds two items in one pass over the list. An index of -1 gives NO_VALUE.
void value_two_items(value list, int a_at, value *a, int b_at, value *b);

// Declares `item` and loops over a list. The body may use break and continue.
#define EACH_ITEM(item, list)                                                                      \
    for (struct items item##_rest = value_items(list); item##_rest.at; item##_rest.at = NULL)      \
        for (value item; items_next(&item##_rest, &(item));)

// Finds the next reference in `rest`, at any depth of lists, and moves `rest` past it. It stops at
// the record's semicolon. A `#` in a string or a comment is skipped.
static inline bool next_ref(span *rest, uint64_t *id) {
    for (const char *at = rest->at, *end = span_end(*rest), *after; at < end;) {
        // In a list, the next one is just after a comma or the opening bracket.
        at += *at == ',' || *at == '(' || *at == ')';
        if (at == end || *at != '#')
            at = seek(at, end, '#', '\'', '/', ';');
        if (at == end || *at == ';')
            break;
        if (*at == '#' && (after = skip_id(at + 1, end, id))) {
            *rest = span_between(after, end);
            return true;
        }
        at = skip_string_comment_or_byte(at, end);
    }
    return false;
}

// The same for the next string.
bool next_string(span *rest, value *string);
// The same for the next `KEYWORD(...)` of a complex instance, such as `#1=(A(1)B(2));`. `rest`
// starts inside the outer brackets.
bool next_part(span *rest, span *keyword, value *args);

// Appends STEP text as it is written, but without its line breaks and comments.
void buf_one_line(struct buf *buf, span text);

#endif
