// The receiver releases each struct when it likes and on any thread, and may keep a child longer
// than its parent. So each has an allocation of its own, from malloc, with room for its children's
// structs.
#include "format/arrow_stream.h"

#include <errno.h>
#include <stdlib.h>

static const struct {
    const char *format;
    int buffer_count; // of: which values are not null, the values or offsets, the text
} layouts[] = {
    [ARROW_NULL] = {"n", 0},    [ARROW_BOOLEAN] = {"b", 2}, [ARROW_INTEGER] = {"l", 2},
    [ARROW_REAL] = {"g", 2},    [ARROW_TEXT] = {"U", 3},    [ARROW_LIST] = {"+L", 2},
    [ARROW_STRUCT] = {"+s", 1},
};

// The `private_data` of a schema, an array or a stream.
struct holder {
    struct arrow_table *table;
    const void *buffers[3]; // of an array
    bool gave_batch;        // of a stream
    void *children, *child_pointers;
};

static void holder_free(struct holder *holder) {
    arrow_table_release(holder->table);
    free(holder->children);
    free(holder->child_pointers);
    free(holder);
}

// The children are zeroed, and so count as released. NULL if memory has run out.
static struct holder *holder_new(struct arrow_table *table, size_t child_count, size_t child_size) {
    struct holder *holder = calloc(1, sizeof *holder);
    if (!holder)
        return NULL;
    atomic_fetch_add(&table->references, 1);
    holder->table = table;
    if (child_count && !((holder->children = calloc(child_count, child_size)) &&
                         (holder->child_pointers = calloc(child_count, sizeof(void *))))) {
        holder_free(holder);
        return NULL;
    }
    return holder;
}

static void release_schema(struct ArrowSchema *schema) {
    for (int64_t i = 0; i < schema->n_children; i++)
        if (schema->children[i]->release)
            schema->children[i]->release(schema->children[i]);
    holder_free(schema->private_data);
    schema->release = NULL;
}

static void release_array(struct ArrowArray *array) {
    for (int64_t i = 0; i < array->n_children; i++)
        if (array->children[i]->release)
            array->children[i]->release(array->children[i]);
    holder_free(array->private_data);
    array->release = NULL;
}

// This and the next recurse at most three deep: the table, a column, and a list's items.
static bool export_schema(struct arrow_table *table, const struct arrow_array *from,
                          struct ArrowSchema *to) {
    size_t count = from->child_count;
    struct holder *holder = holder_new(table, count, sizeof *to);
    if (!holder)
        return false;
    struct ArrowSchema *children = holder->children;
    *to = (struct ArrowSchema){layouts[from->type].format,
                               from->name,
                               from->metadata,
                               from->type == ARROW_STRUCT ? 0 : ARROW_NULLABLE,
                               .children = holder->child_pointers,
                               .release = release_schema,
                               .private_data = holder};
    for (size_t i = 0; i < count; i++) {
        to->children[to->n_children++] = &children[i];
        if (!export_schema(table, &from->children[i], &children[i])) {
            release_schema(to);
            return false;
        }
    }
    return true;
}

static bool export_array(struct arrow_table *table, const struct arrow_array *from,
                         struct ArrowArray *to) {
    size_t count = from->child_count;
    struct holder *holder = holder_new(table, count, sizeof *to);
    if (!holder)
        return false;
    struct ArrowArray *children = holder->children;
    holder->buffers[0] = from->nulls ? from->valid : NULL;
    holder->buffers[1] = from->bits;
    holder->buffers[2] = buf_span(&from->text).at;
    *to = (struct ArrowArray){(int64_t)from->length,
                              (int64_t)from->nulls,
                              .n_buffers = layouts[from->type].buffer_count,
                              .buffers = holder->buffers,
                              .children = holder->child_pointers,
                              .release = release_array,
                              .private_data = holder};
    for (size_t i = 0; i < count; i++) {
        to->children[to->n_children++] = &children[i];
        if (!export_array(table, &from->children[i], &children[i])) {
            release_array(to);
            return false;
        }
    }
    return true;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    const struct holder *holder = stream->private_data;
    return export_schema(holder->table, &holder->table->root, schema) ? 0 : ENOMEM;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    struct holder *holder = stream->private_data;
    *batch = (struct ArrowArray){0};
    if (!holder->gave_batch)
        holder->gave_batch = export_array(holder->table, &holder->table->root, batch);
    return holder->gave_batch ? 0 : ENOMEM;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    (void)stream;
    return "out of memory";
}

static void release_stream(struct ArrowArrayStream *stream) {
    holder_free(stream->private_data);
    stream->release = NULL;
}

bool arrow_stream_open(struct arrow_table *table, struct ArrowArrayStream *stream) {
    struct holder *holder = holder_new(table, 0, 0);
    *stream = (struct ArrowArrayStream){get_schema, get_next, get_last_error,
                                        holder ? release_stream : NULL, holder};
    return holder != NULL;
}
