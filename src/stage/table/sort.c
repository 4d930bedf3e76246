#include "stage/table/sort.h"

#include "io/spool.h"

enum { HELD_IN_MEMORY = 8 << 20 };

// The marks in a key. Their order is that of the rows.
enum { HAS_VALUE, HAS_NO_VALUE };
enum { END, NUMBER, TEXT };

// What comes before each key and row in the spool.
struct row_sizes {
    size_t key, row;
};

bool sort_open(struct table_sort *sort, const char *list) {
    if (!column_list_parse(&sort->paths, list, true, &sort->keys))
        return false;
    sort->rows = spool_open(sort->paths.arena.diag, HELD_IN_MEMORY);
    return sort->rows != NULL;
}

// A take-off's own `count` comes before a path of that name.
static bool find_column(const struct table_writer *writer, span name, size_t *column) {
    for (*column = writer->columns.count; (*column)-- > 0;)
        if (span_equal(writer->columns.at[*column].name, name))
            return true;
    return false;
}

bool sort_find_columns(struct table_sort *sort, const struct table_writer *writer) {
    sort->columns = NEW_ARRAY(&sort->paths.arena, size_t, sort->keys.count);
    for (size_t i = 0; sort->columns && i < sort->keys.count; i++) {
        span name = sort->keys.at[i].path->text;
        if (!find_column(writer, name, &sort->columns[i]))
            return fail(writer->invocation->diag,
                        "--sort %.*s: a take-off is sorted by its own columns, which are the paths "
                        "of --group-by and --sum, and count",
                        SPAN_ARG(name));
    }
    return sort->columns != NULL;
}

static void put_big_endian(struct buf *key, uint64_t number, size_t size) {
    while (size--)
        buf_char(key, (char)(number >> 8 * size));
}

// The bits of a double are in the order of its size, once those of a negative one are flipped.
static void put_number(struct buf *key, const struct datum *datum) {
    const uint64_t sign = UINT64_C(1) << 63;
    double number = datum->unit.measure ? unit_to_si(datum->unit, datum->number) : datum->number;
    number = number_without_noise(number, datum->unit.measure) + 0.0; // which turns -0 into 0
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    buf_char(key, NUMBER);
    put_big_endian(key, bits & sign ? ~bits : bits | sign, sizeof bits);
}

static void put_character(struct buf *key, char c) {
    buf_char(key, (char)(c == END ? END + 1 : c));
}

// A run of digits goes by its length first, so that DN20 comes before DN100. Letter case and
// leading zeros count only between texts that are otherwise the same.
static void put_text(struct buf *key, span text) {
    buf_char(key, TEXT);
    for (size_t at = 0, end; at < text.len; at = end) {
        end = at + 1;
        if (!ascii_digit(text.at[at])) {
            put_character(key, ascii_lower(text.at[at]));
            continue;
        }
        while (end < text.len && ascii_digit(text.at[end]))
            end++;
        while (at < end && text.at[at] == '0')
            at++;
        buf_char(key, '0');
        put_big_endian(key, end - at, sizeof(uint32_t));
        buf_add(key, (span){text.at + at, end - at});
    }
    buf_char(key, END);
    for (size_t i = 0; i < text.len; i++)
        put_character(key, text.at[i]);
    buf_char(key, END);
}

static void put_values(struct buf *key, struct arena *scratch, const struct model *model,
                       datum_vec data, bool falling) {
    if (!data.count || (data.count == 1 && data.at->kind == DATUM_TEXT && !data.at->text.len)) {
        buf_char(key, HAS_NO_VALUE);
        return;
    }
    buf_char(key, HAS_VALUE);
    size_t start = key->count;
    EACH (const struct datum, datum, data) {
        struct buf text = {scratch};
        if (datum->kind == DATUM_NUMBER) {
            put_number(key, datum);
        } else {
            datum_format(&text, model, datum, false);
            put_text(key, buf_span(&text));
        }
    }
    buf_char(key, END);
    for (size_t i = start; falling && i < key->count; i++)
        key->at[i] = (char)~key->at[i];
}

void sort_format_row(const struct table_sort *sort, const struct table_writer *writer,
                     struct buf *out, struct arena *scratch, const datum_vec *values,
                     struct table_row row) {
    struct row_sizes sizes = {0};
    size_t start = out->count;
    buf_add(out, (span){(const char *)&sizes, sizeof sizes});
    for (size_t i = 0; i < sort->keys.count; i++)
        put_values(out, scratch, row.model, values[i], sort->keys.at[i].falling);
    size_t key_end = out->count;
    writer->format->format_row(writer, out, scratch, row);
    sizes = (struct row_sizes){key_end - start - sizeof sizes, out->count - key_end};
    if (!failed(scratch->diag))
        memcpy(out->at + start, &sizes, sizeof sizes);
}

static span key_at(const char *entry) {
    struct row_sizes sizes;
    memcpy(&sizes, entry, sizeof sizes);
    return (span){entry + sizeof sizes, sizes.key};
}

static span row_at(const char *entry) {
    struct row_sizes sizes;
    memcpy(&sizes, entry, sizeof sizes);
    return (span){entry + sizeof sizes + sizes.key, sizes.row};
}

static int by_key(const void *left, const void *right) {
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    int order = span_compare(key_at(a), key_at(b));
    return order ? order : (a > b) - (a < b);
}

static void write_in_order(struct table_sort *sort, struct table_writer *writer) {
    VEC(const char *) entries = {0};
    span all = spool_bytes(sort->rows);
    for (const char *at = all.at; all.len && at < span_end(all); at = span_end(row_at(at)))
        if (!PUSH(&sort->paths.arena, &entries, at))
            return;
    SORT(&entries, by_key);
    for (size_t i = 0; i < entries.count; i++)
        if (!table_writer_write(writer, row_at(entries.at[i])))
            return;
}

void sort_close(struct table_sort *sort, struct table_writer *writer) {
    if (sort->rows && !failed(writer->invocation->diag))
        write_in_order(sort, writer);
    spool_close(sort->rows);
    paths_free(&sort->paths);
}
