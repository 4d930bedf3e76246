#include "stage/grep/record_json.h"

#include <math.h>

#include "base/number.h"
#include "model/decoded_value.h"

struct record_printer {
    struct json *json;
    const struct model *model;
    struct arena *scratch;
};

static void put_keyword(const struct record_printer *printer, span keyword) {
    struct buf line = {printer->scratch};
    buf_one_line(&line, keyword);
    EACH (char, c, line)
        *c = ascii_upper(*c);
    json_string(printer->json, buf_span(&line));
}

static void put_scalar(const struct record_printer *printer, value v) {
    struct json *json = printer->json;
    struct decoded_value decoded = value_decode(printer->model, printer->scratch, v);
    switch (decoded.kind) {
    case DECODED_NULL:
        json_null(json);
        break;
    case DECODED_BOOLEAN:
        json_bool(json, decoded.number != 0);
        break;
    case DECODED_INTEGER:
        buf_add(json_raw(json), decoded.text);
        break;
    case DECODED_REAL:
        json_real(json, decoded.number, EXACT_DIGITS);
        break;
    case DECODED_REF:
        json_open(json, '{');
        json_unsigned(json_key(json, "ref"), decoded.id);
        json_close(json, '}');
        break;
    default:
        json_string(json, decoded_text(printer->scratch, &decoded));
    }
}

static void open_typed(const struct record_printer *printer, value v) {
    const struct schema *schema = printer->model->schema;
    struct value_word word = value_word(v);
    type_id type = schema_find_type(schema, WORD_SPAN(word));
    json_open(printer->json, '{');
    json_string(json_key(printer->json, "type"),
                type ? span_of(schema_type(schema, type).name) : WORD_SPAN(word));
    json_key(printer->json, "value");
}

// Whether a number starts with its whole part, and a point follows.
static bool is_plain_real(span number) {
    size_t first = number.at[0] == '-', at = first;
    while (at < number.len && ascii_digit(number.at[at]))
        at++;
    return at > first && at < number.len && number.at[at] == '.';
}

// The fast path for a list of reals, as in (0.,-12.5,1.E-05). Such lists are most of a model. For
// any other list, this writes nothing and returns false.
static bool put_reals(struct json *json, value list) {
    const struct json before = *json;
    size_t start = json->buf->count;
    json_open(json, '[');
    for (span rest = {list.at + 1, list.len - 1};;) {
        double number;
        size_t len = scan_decimal(rest, &number);
        if (!len || len == rest.len || !isfinite(number) || !is_plain_real((span){rest.at, len}))
            break;
        json_real(json, number, EXACT_DIGITS);
        char next = rest.at[len];
        rest = span_between(rest.at + len + 1, span_end(rest));
        if (next == ')' && !rest.len) {
            json_close(json, ']');
            return true;
        }
        if (next != ',')
            break;
    }
    *json = before;
    json->buf->count = start;
    return false;
}

// A list or a typed value that is being printed.
struct open_value {
    struct items rest;
    bool typed;
};

static void put_value(const struct record_printer *printer, value v) {
    VEC(struct open_value) open = {0};
    do {
        enum value_kind kind = value_kind(v);
        if (kind == VALUE_TYPED) {
            open_typed(printer, v);
            PUSH(printer->scratch, &open, (struct open_value){.typed = true});
            v = value_unwrap(v);
            kind = value_kind(v);
        }
        if (kind != VALUE_LIST) {
            put_scalar(printer, v);
        } else if (!put_reals(printer->json, v)) {
            json_open(printer->json, '[');
            PUSH(printer->scratch, &open, (struct open_value){value_items(v)});
        }
        while (open.count && !items_next(&open.at[open.count - 1].rest, &v))
            json_close(printer->json, open.at[--open.count].typed ? '}' : ']');
    } while (open.count);
}

// The parts of a complex instance, `(A(1)B(2))`, each as a class with its attributes.
static void put_parts(const struct record_printer *printer, value args) {
    struct json *json = printer->json;
    span rest = span_between(args.at + 1, span_end(args)), keyword;
    json_open(json_key(json, "parts"), '[');
    for (value attributes; next_part(&rest, &keyword, &attributes);) {
        json_open(json, '{');
        json_key(json, "class");
        put_keyword(printer, keyword);
        json_key(json, "attributes");
        put_value(printer, attributes);
        json_close(json, '}');
    }
    json_close(json, ']');
}

// If the class is unknown, or has another number of attributes, this writes nothing and returns
// false.
static bool put_named_attributes(const struct record_printer *printer,
                                 const struct record *record) {
    const struct schema *schema = printer->model->schema;
    struct attributes attributes = schema_attributes(schema, record->cls);
    struct items items = value_items(record->args);
    size_t start = printer->json->buf->count, count = 0;
    value item;
    for (; count < attributes.count && items_next(&items, &item); count++) {
        json_key(printer->json, attr_name(attributes.at[count].name));
        put_value(printer, item);
    }
    if (count == attributes.count && !items_next(&items, &item) &&
        schema_knows(schema, record->cls))
        return true;
    printer->json->buf->count = start;
    return false;
}

void json_record(struct json *json, const struct model *model, struct arena *scratch,
                 const struct record *record) {
    const struct record_printer printer = {json, model, scratch};
    json_unsigned(json_key(json, "id"), record->id);
    json_key(json, "class");
    if (record->cls)
        json_string(json, span_of(class_name(record->cls)));
    else
        put_keyword(&printer, record->keyword);
    if (!record->keyword.len && record->args.len) {
        put_parts(&printer, record->args);
        return;
    }
    bool named = put_named_attributes(&printer, record);
    // Scripts rely on the array for any class that the declared schema lacks.
    if (!named || !schema_has(model->schema, record->cls)) {
        json_key(json, "attributes");
        put_value(&printer, record->args);
    }
}
