// Values and text: the quick paths agree with plain ones, and what is encoded decodes again.
#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "base/utf8.h"
#include "fuzz.h"
#include "step/lex/semicolon.h"
#include "step/lex/statement.h"
#include "step/lex/string_codec.h"
#include "step/scan/ref_batch.h"
#include "step/scan/two_items.h"

// Past one string, comment or byte, by the general readers alone.
static const char *plain_step(const char *at, const char *end) {
    const char *after = *at == '\''           ? skip_any_string(at, end)
                        : at_comment(at, end) ? skip_comment(at, end)
                                              : at + 1;
    return after ? after : end;
}

static void check_tokens(span text) {
    const char *end = span_end(text);
    uint64_t lines = 0, quick, general;
    for (const char *at = text.at; at < end; at++) {
        lines += *at == '\r' || (*at == '\n' && (at == text.at || at[-1] != '\r'));
        REQUIRE(*at != '\'' || skip_string(at, end) == skip_any_string(at, end));
        const char *after = skip_id(at, end, &quick);
        REQUIRE(after == skip_any_id(at, end, &general) && (!after || quick == general));
    }
    REQUIRE(count_lines(0, text) == lines);
}

static void check_references(span text) {
    span rest = text;
    uint64_t id, wanted;
    const char *at = text.at, *end = span_end(text);
    while (at < end && *at != ';') {
        if (*at == '#' && skip_any_id(at + 1, end, &wanted))
            REQUIRE(next_ref(&rest, &id) && id == wanted);
        at = plain_step(at, end);
    }
    REQUIRE(!next_ref(&rest, &id));
    // The search for a semicolon gives the same if the text comes in two parts.
    const char *from = text.at, *middle = text.at + text.len / 2;
    REQUIRE(next_semicolon(&from, end) == at);
    from = text.at;
    REQUIRE(next_semicolon(&from, middle) < middle || next_semicolon(&from, end) == at);
}

// With spaces after it, a short text too is read a block at a time.
static void check_batches_of_references(span text) {
    char padded[512];
    size_t len = size_min(text.len, sizeof padded / 2);
    memset(padded, ' ', sizeof padded);
    memcpy(padded, len ? text.at : "", len);
    span rest = {padded, sizeof padded}, batches = rest;
    uint64_t id, ids[REF_BATCH];
    while (batches.len)
        for (size_t i = 0, count = next_refs(kernel_at(0), &batches, ids); i < count; i++)
            REQUIRE(next_ref(&rest, &id) && id == ids[i]);
    REQUIRE(!next_ref(&rest, &id));
}

// The items of a list, against a walk over its bytes.
static void check_items(value list) {
    struct items items = value_items(list);
    const char *end = span_end(list), *first = NULL, *last = NULL;
    size_t count = 0, depth = 0;
    value item;
    for (const char *at = list.at + 1, *after; at < end; at = after) {
        after = plain_step(at, end);
        if (!depth && (*at == ',' || *at == ')')) {
            if (first || count || *at == ',') {
                REQUIRE(items_next(&items, &item));
                REQUIRE_SAME(item, first ? span_between(first, last) : NO_SPAN);
                REQUIRE_SAME(item, value_item(list, count++));
            }
            first = NULL;
            if (*at == ')')
                break;
        } else if (!ascii_space(*at) && !at_comment(at, end)) {
            depth = *at == '(' ? depth + 1 : *at == ')' ? depth - 1 : depth;
            first = first ? first : at;
            last = after;
        }
    }
    REQUIRE(!items_next(&items, &item) && value_count(list) == count);
}

// With spaces after it, a short list too is read by the kernel.
static void check_two_items(value list) {
    char padded[512];
    memset(padded, ' ', sizeof padded);
    if (list.len > sizeof padded / 2)
        return;
    memcpy(padded, list.at, list.len);
    int count = (int)value_count(list), b_at = (int)list.len % (count + 2) - 1;
    for (int a_at = -1; a_at <= count; a_at++) {
        value a, b, plain_a, plain_b;
        value_two_items(list, a_at, &plain_a, b_at, &plain_b);
        if (find_two_items(kernel_at(0), (span){padded, sizeof padded}, a_at, &a, b_at, &b)) {
            REQUIRE_SAME(a, plain_a);
            REQUIRE_SAME(b, plain_b);
        }
    }
}

static void check_number(struct arena *arena, span text) {
    double number, again;
    size_t len = scan_decimal(text, &number);
    REQUIRE(!len || number == strtod(arena_copy(arena, (span){text.at, len}).at, NULL));
    if (!len && text.len >= sizeof number)
        memcpy(&number, text.at, sizeof number);
    if ((len || text.len >= sizeof number) && isfinite(number)) {
        struct buf real = {arena};
        real_encode(&real, number);
        value written = exact_copy(arena, buf_span(&real));
        REQUIRE(value_number(written, &again) && again == number && !value_is_integer(written));
    }
}

static void check_encoding(struct charsets *charsets, struct arena *arena, span text) {
    struct buf list = {arena};
    buf_char(&list, '(');
    string_encode(&list, text);
    size_t len = list.count - 1;
    for (size_t i = 0; i < list.count; i++)
        REQUIRE(list.at[i] >= ' ' && list.at[i] <= '~');
    buf_text(&list, ",'next')");
    value string = value_item(buf_span(&list), 0);
    REQUIRE(string.len == len);
    REQUIRE_SAME(string_decode(charsets, arena, exact_copy(arena, string)), text);
}

static span wrapped(struct arena *arena, span text) {
    struct buf lines = {arena};
    for (size_t i = 0; i < text.len; i++) {
        buf_text(&lines, i ? "\n" : "");
        buf_char(&lines, text.at[i]);
    }
    return exact_copy(arena, buf_span(&lines));
}

static void check_value(struct charsets *charsets, struct arena *arena, value v) {
    uint64_t id;
    double number;
    v = exact_copy(arena, v);
    enum value_kind kind = value_kind(v);
    struct value_word word = value_word(v);
    REQUIRE(kind != VALUE_ENUM || !word.len || value_is(v, word.at));
    REQUIRE(!value_ref(v, &id) || kind == VALUE_REF);
    REQUIRE(!value_number(v, &number) || isfinite(number));
    REQUIRE(value_kind(value_unwrap(v)) != VALUE_TYPED);
    check_number(arena, v);
    span text = string_decode(charsets, arena, v);
    REQUIRE(utf8_valid(text));
    if (kind == VALUE_STRING && skip_string(v.at, span_end(v)) == span_end(v)) {
        REQUIRE_SAME(text, string_decode(charsets, arena, wrapped(arena, v)));
        check_encoding(charsets, arena, text);
    }
}

// The readers of values must see the record that the scanner saw, however its lines are broken.
static void check_record(struct charsets *charsets, struct arena *arena, span text) {
    struct statement record = read_record(text.at, span_end(text));
    span lines = wrapped(arena, text);
    REQUIRE(read_record(lines.at, span_end(lines)).error == record.error);
    if (record.error)
        return;
    value args = exact_copy(arena, span_between(record.head.open, span_end(record.text) - 1));
    check_items(args);
    check_two_items(args);
    EACH_ITEM (item, args)
        check_value(charsets, arena, item);
}

void fuzz_values(struct arena *arena, span input) {
    static const char *const encodings[] = {NULL, NULL, "SHIFT_JIS", "CP1251"};
    struct charsets *charsets = charsets_open(arena->diag, TAKE_ONE(&input, encodings));
    REQUIRE(charsets);
    check_tokens(input);
    check_references(input);
    check_batches_of_references(input);
    check_value(charsets, arena, input);
    check_record(charsets, arena, input);
    if (utf8_valid(input))
        check_encoding(charsets, arena, input);

    struct buf line = {arena};
    buf_one_line(&line, input);
    span keyword, part;
    for (span rest = input; next_string(&rest, &part) || next_part(&rest, &keyword, &part);)
        REQUIRE(part.len && span_end(part) <= span_end(input));
    charsets_close(charsets);
}
