#include "stage/grep/record_json.h"

#include "base/number.h"
#include "base/utf8.h"

struct printer {
    struct buf *buf;
    const struct model *model;
    struct arena *scratch;
};

static void put_as_written(const struct printer *printer, span text, bool upper) {
    struct buf line = {printer->scratch};
    buf_one_line(&line, text);
    for (size_t i = 0; upper && i < line.count; i++)
        line.at[i] = ascii_upper(line.at[i]);
    buf_json(printer->buf, buf_span(&line));
}

// An integer keeps all its digits, which a double could not.
static void put_integer(struct buf *buf, value v) {
    size_t first = 0;
    while (first < v.len && (!ascii_digit(v.at[first]) || v.at[first] == '0'))
        first++;
    buf_text(buf, first == v.len ? "0" : v.at[0] == '-' ? "-" : "");
    buf_one_line(buf, span_between(v.at + first, span_end(v)));
}

static void put_simple(const struct printer *printer, value v) {
    struct buf *buf = printer->buf;
    struct word item = value_word(v);
    uint64_t id;
    double number;
    if (!value_is_set(v)) {
        buf_text(buf, "null");
    } else if (value_kind(v) == VALUE_STRING) {
        buf_json(buf, model_decode(printer->model, printer->scratch, v));
    } else if (value_ref(v, &id)) {
        buf_text(buf, "{\"ref\":");
        buf_unsigned(buf, id);
        buf_char(buf, '}');
    } else if (value_is(v, "T") || value_is(v, "F")) {
        buf_text(buf, value_is(v, "T") ? "true" : "false");
    } else if (item.len) {
        buf_json(buf, value_is(v, "U") ? SPAN("UNKNOWN") : WORD_SPAN(item));
    } else if (value_is_integer(v)) {
        put_integer(buf, v);
    } else if (value_number(v, &number)) {
        buf_decimal(buf, number, 17);
    } else {
        put_as_written(printer, v, false);
    }
}

static void open_typed(const struct printer *printer, value v) {
    const struct schema *schema = printer->model->schema;
    struct word word = value_word(v);
    type_id type = schema_find_type(schema, WORD_SPAN(word));
    buf_text(printer->buf, "{\"type\":");
    buf_json(printer->buf, type ? span_of(schema_type(schema, type).name) : WORD_SPAN(word));
    buf_text(printer->buf, ",\"value\":");
}

// A list or a typed value that is being printed.
struct level {
    struct items rest;
    bool typed;
};

static void put_value(const struct printer *printer, value v) {
    struct buf *buf = printer->buf;
    VEC(struct level) open = {0};
    for (;;) {
        enum value_kind kind = value_kind(v);
        if (kind == VALUE_TYPED) {
            open_typed(printer, v);
            PUSH(printer->scratch, &open, (struct level){.typed = true});
            v = value_unwrap(v);
            continue;
        }
        if (kind == VALUE_LIST) {
            buf_char(buf, '[');
            PUSH(printer->scratch, &open, (struct level){value_items(v)});
        } else {
            put_simple(printer, v);
        }
        for (; open.count && !items_next(&open.at[open.count - 1].rest, &v); kind = VALUE_OTHER)
            buf_char(buf, open.at[--open.count].typed ? '}' : ']');
        if (!open.count)
            return;
        if (kind != VALUE_LIST)
            buf_char(buf, ',');
    }
}

// The parts of a complex instance, `(A(1)B(2))`, each as a class with its attributes.
static void put_parts(const struct printer *printer, value args) {
    span rest = span_between(args.at + 1, span_end(args)), keyword;
    value attributes;
    buf_text(printer->buf, ",\"parts\":[");
    for (bool first = true; next_part(&rest, &keyword, &attributes); first = false) {
        buf_text(printer->buf, first ? "{\"class\":" : ",{\"class\":");
        put_as_written(printer, keyword, true);
        buf_text(printer->buf, ",\"attributes\":");
        put_value(printer, attributes);
        buf_char(printer->buf, '}');
    }
    buf_char(printer->buf, ']');
}

void buf_record_json(struct buf *buf, const struct model *model, struct arena *scratch,
                     const struct record *record) {
    const struct printer printer = {buf, model, scratch};
    buf_text(buf, "\"id\":");
    buf_unsigned(buf, record->id);
    buf_text(buf, ",\"class\":");
    if (record->cls)
        buf_json(buf, span_of(class_name(record->cls)));
    else
        put_as_written(&printer, record->keyword, true);
    if (!record->keyword.len && record->args.len) {
        put_parts(&printer, record->args);
    } else if (!record_is_whole(model, record)) {
        buf_text(buf, ",\"attributes\":");
        put_value(&printer, record->args);
    } else {
        const struct attribute *attribute = schema_attributes(model->schema, record->cls).at;
        EACH_ITEM (item, record->args) {
            buf_text(buf, ",\"");
            buf_text(buf, attr_name(attribute++->name));
            buf_text(buf, "\":");
            put_value(&printer, item);
        }
    }
}
