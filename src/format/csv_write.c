#include "format/csv_write.h"

#include "base/utf8.h"

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

bool csv_needs_guard(span text) {
    size_t at = 0;
    while (at < text.len && text.at[at] == '\'')
        at++;
    if (at < text.len && is_one_of(text.at[at], "\t\r"))
        return true;
    while (at < text.len && ascii_space(text.at[at]))
        at++;
    return at < text.len && is_one_of(text.at[at], "=+-@");
}

static void put_cell(struct buf *buf, span text, struct csv_style style) {
    bool quoted = false;
    size_t plain = style.for_spreadsheet ? 0 : plain_ascii_length(text, style.separator, '"');
    for (size_t i = plain; i < text.len && !quoted; i++) {
        char c = text.at[i];
        quoted = c == style.separator || c == '"' || c == '\n' || c == '\r' ||
                 (style.for_spreadsheet && (c == ',' || c == ';' || c == '\t'));
    }
    if (quoted)
        buf_char(buf, '"');
    if (!style.unguarded && csv_needs_guard(text))
        buf_char(buf, '\'');
    if (!quoted) {
        buf_add(buf, text);
        return;
    }
    for (span rest = text, part; span_split(&rest, '"', &part);) {
        buf_add(buf, part);
        buf_text(buf, rest.at ? "\"\"" : "");
    }
    buf_char(buf, '"');
}

struct buf *csv_raw(struct csv_writer *csv) {
    if (csv->cells++)
        buf_char(csv->buf, csv->style.separator);
    else
        csv->row_start = csv->buf->count;
    return csv->buf;
}

void csv_text(struct csv_writer *csv, span text) {
    struct arena scratch = {csv->buf->arena->diag};
    if (csv->style.printable && plain_ascii_length(text, '\0', '\0') < text.len) {
        struct buf printable = {&scratch};
        buf_printable(&printable, text);
        text = buf_span(&printable);
    }
    put_cell(csv_raw(csv), text, csv->style);
    if (scratch.blocks)
        arena_free(&scratch);
}

void csv_end_row(struct csv_writer *csv) {
    if (csv->cells == 1 && csv->buf->count == csv->row_start)
        buf_add(csv->buf, SPAN("\"\""));
    buf_add(csv->buf, csv->style.crlf ? SPAN("\r\n") : SPAN("\n"));
    csv->cells = 0;
}
