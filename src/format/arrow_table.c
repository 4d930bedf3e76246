#include "format/arrow_table.h"

#include "base/utf8.h"

struct arrow_table *arrow_table_new(struct diag *diag, size_t columns, size_t rows) {
    struct arena arena = {diag};
    struct arrow_table *table = NEW(&arena, struct arrow_table);
    struct arrow_array *children = NEW_ARRAY(&arena, struct arrow_array, columns);
    if (!table || !children) {
        arena_free(&arena);
        return NULL;
    }
    atomic_init(&table->references, 1);
    table->arena = arena;
    table->root = (struct arrow_array){ARROW_STRUCT, "", .length = rows, .children = children,
                                       .child_count = columns};
    return table;
}

void arrow_table_release(struct arrow_table *table) {
    if (table && atomic_fetch_sub(&table->references, 1) == 1) {
        struct arena arena = table->arena;
        arena_free(&arena);
    }
}

bool arrow_array_open(struct arrow_table *table, struct arrow_array *array, enum arrow_type type,
                      span name, size_t capacity) {
    struct arena *arena = &table->arena;
    *array = (struct arrow_array){type, arena_copy(arena, arrow_valid_text(arena, name)).at,
                                  .text = {arena}};
    if (type != ARROW_NULL)
        array->valid = NEW_ARRAY(arena, uint8_t, capacity / 8 + 1);
    if (type == ARROW_BOOLEAN)
        array->bits = NEW_ARRAY(arena, uint8_t, capacity / 8 + 1);
    else if (type == ARROW_REAL)
        array->reals = NEW_ARRAY(arena, double, capacity);
    else if (type == ARROW_INTEGER)
        array->integers = NEW_ARRAY(arena, int64_t, capacity);
    else if (type != ARROW_NULL)
        array->offsets = NEW_ARRAY(arena, int64_t, capacity + 1);
    if (type == ARROW_LIST) {
        array->children = NEW(arena, struct arrow_array);
        array->child_count = 1;
    }
    return !failed(arena->diag);
}

static void put_count(struct buf *buf, size_t count) {
    int32_t narrow = (int32_t)count;
    buf_add(buf, (span){(const char *)&narrow, sizeof narrow});
}

// Metadata is the number of pairs, and then each key and value after its length.
void arrow_array_set_unit(struct arrow_table *table, struct arrow_array *array, span unit) {
    const span pair[] = {SPAN("unit"), unit};
    struct buf metadata = {&table->arena};
    put_count(&metadata, 1);
    for (size_t i = 0; i < COUNT_OF(pair); i++) {
        put_count(&metadata, pair[i].len);
        buf_add(&metadata, pair[i]);
    }
    array->metadata = metadata.at;
}

span arrow_valid_text(struct arena *arena, span text) {
    if (utf8_valid(text))
        return text;
    struct buf valid = {arena};
    for (uint32_t character; text.len; buf_utf8(&valid, character))
        utf8_next(&text, &character);
    return buf_span(&valid);
}
