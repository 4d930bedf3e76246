// Makes the mistakes that exporters make: wrong attribute counts, classes, references and ids, in
// records whose syntax is still valid.
#include "fuzz.h"
#include "schema/schema.h"
#include "step/lex/statement.h"
#include "step/lex/value.h"

enum { CHOICES = 4 }; // the bytes that pick the chain

struct mutation {
    struct arena *arena;
    span model;
    uint64_t seed;
    VEC(struct statement) records;
};

static size_t below(struct mutation *m, size_t count) {
    m->seed = m->seed * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(m->seed >> 33) % count;
}

static const struct statement *any_record(struct mutation *m) {
    return &m->records.at[below(m, m->records.count)];
}

// An attribute, or an item at any depth inside one; the whole list if it is empty.
static value any_value(struct mutation *m, const struct statement *record) {
    value v = span_between(record->head.open, span_end(record->text) - 1);
    for (size_t count; (count = value_count(v));) {
        v = value_item(v, below(m, count));
        if (below(m, 3) == 0)
            break;
    }
    return v;
}

static value any_reference(struct mutation *m, const struct statement *record) {
    value v = any_value(m, record);
    for (int tries = 0; tries < 8 && value_kind(v) != VALUE_REF; tries++)
        v = any_value(m, record);
    return v;
}

static span id_of(struct mutation *m, const struct statement *record) {
    return arena_format(m->arena, "#%llu", (unsigned long long)record->head.id);
}

static span odd_value(struct mutation *m) {
    span rest = SPAN("$|$|*|()|(())|''|' '|'\\S\\'|'\\X2\\D800\\X0\\'|'\xE4'|.USERDEFINED.|.T.|.U.|"
                     ".NOTDEFINED.|.SOURCE.|.SINK.|.BEND.|.JUNCTION.|0|0.|-1.|1.E308|1.E-320|"
                     "-1.#IND|99999999999999999999|#0|#999|#18446744073709551615|\"0F\"|($)|"
                     "IFCLABEL($)|IFCLABEL()|IFCREAL('x')|IFCBOOLEAN(.T.)|/**/$|\n$|");
    VEC(span) all = {0};
    for (span one; span_split(&rest, '|', &one);)
        PUSH(m->arena, &all, one);
    return all.at[below(m, all.count)];
}

static span replaced(struct mutation *m, span old, span a, span b, span c) {
    const span parts[] = {span_between(m->model.at, old.at), a, b, c,
                          span_between(span_end(old), span_end(m->model))};
    struct buf text = {m->arena};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        buf_add(&text, parts[i]);
    return buf_span(&text);
}

static span swapped(struct mutation *m, span old, span fresh) {
    return replaced(m, old, fresh, NO_SPAN, NO_SPAN);
}

static span change(struct mutation *m) {
    const struct statement *one = any_record(m), *other = any_record(m);
    value v = any_value(m, one), ref = any_reference(m, one);
    span head = span_between(one->text.at, one->head.keyword.at);
    span body = span_between(other->head.keyword.at, span_end(other->text));
    char choice = (char)('a' + below(m, 58));
    switch (below(m, 18)) {
    case 0:
    case 1:
        return swapped(m, v, odd_value(m));
    case 2:
        return swapped(m, v, any_value(m, other));
    case 3:
        return replaced(m, v, v, SPAN(","), below(m, 2) ? v : odd_value(m));
    case 4:
        return swapped(m, v.at[-1] == ',' ? (span){v.at - 1, v.len + 1} : v, NO_SPAN);
    case 5:
        return replaced(m, v, below(m, 2) ? SPAN("(") : SPAN("IFCLABEL("), v, SPAN(")"));
    case 6:
    case 7:
    case 8:
        return swapped(m, below(m, 3) ? ref : v, id_of(m, below(m, 6) ? other : one));
    case 9:
        return replaced(m, ref, ref, SPAN(","), id_of(m, other));
    case 10:
        return swapped(m, one->head.keyword, other->head.keyword);
    case 11:
        return swapped(m, one->head.keyword,
                       span_of(class_name((class_id)(1 + below(m, CLASS_COUNT - 1)))));
    case 12:
        return swapped(m, one->text, NO_SPAN);
    case 13:
        return replaced(m, one->text, one->text, below(m, 2) ? head : SPAN("#999="), body);
    case 14:
        return replaced(m, one->text, head, body, NO_SPAN);
    default:
        return swapped(m, (span){m->model.at + below(m, CHOICES), 1}, (span){&choice, 1});
    }
}

span mutate_model(struct arena *arena, span model, uint64_t seed) {
    struct mutation m = {arena, model, seed};
    const char *end = span_end(model), *at = model.at + size_min(model.len, CHOICES);
    while ((at = memchr(at, '#', (size_t)(end - at)))) {
        struct statement record = read_record(at, end);
        if (!record.error)
            PUSH(arena, &m.records, record);
        at = record.error ? at + 1 : span_end(record.text);
    }
    return m.records.count ? change(&m) : NO_SPAN;
}
