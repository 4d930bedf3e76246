#include "step/writer.h"

#include "base/utf8.h"
#include "step/lex/lexer.h"

// After every so many bytes, progress is reported.
enum { PROGRESS_BYTES = 4 << 20 };

span line_end_of(span header) {
    for (size_t i = 0; i < header.len; i++)
        if (is_break(header.at[i]))
            return (span){header.at + i,
                          header.at[i] == '\r' && header.at[i + 1] == '\n' ? (size_t)2 : 1};
    return NO_SPAN;
}

struct source_writer {
    struct output *output;
    struct diag *diag;
    struct pages *pages;
    span bytes;
    uint64_t reported;
};

static void copy(struct source_writer *writer, uint64_t from, uint64_t to) {
    for (size_t len; from < to && !failed(writer->diag); from += len) {
        len = size_min(to - from, PROGRESS_BYTES);
        pages_need(writer->pages, from, from + len);
        output_write(writer->output, (span){writer->bytes.at + from, len});
        if (from + len - writer->reported >= PROGRESS_BYTES) {
            writer->reported = from + len;
            report_progress(writer->diag, "writing", writer->reported, writer->bytes.len);
        }
    }
}

// The next member of a set from `from` on, or `count`.
static size_t next_in(struct bits bits, size_t from, size_t count) {
    size_t next = bits_next(bits, from);
    return next < bits.size ? size_min(next, count) : count;
}

static void write_source(struct source_writer *writer, const struct index *index,
                         const struct overlay *overlay) {
    size_t count = index->count, edited = next_in(overlay->edited, 0, count);
    for (size_t r = 0; r < count && !failed(writer->diag);) {
        size_t stop = next_in(overlay->dropped, r, count);
        uint64_t from = index_offset(index, r);
        for (; edited < stop; edited = next_in(overlay->edited, edited + 1, count)) {
            if (edited < r)
                continue;
            uint64_t start = index_offset(index, edited), next = index_offset(index, edited + 1);
            copy(writer, from, start);
            pages_need(writer->pages, start, next);
            span old = record_before(writer->bytes.at + start, writer->bytes.at + next);
            output_write(writer->output, overlay_edit(overlay, (rec)edited)->text);
            from = (uint64_t)(span_end(old) - writer->bytes.at);
        }
        copy(writer, from, index_offset(index, stop));
        r = stop < count ? bits_next_gap(overlay->dropped, stop) : count;
    }
}

span write_records(struct output *output, struct pages *pages, const struct index *index,
                   const struct overlay *overlay) {
    span bytes = pages->bytes;
    struct source_writer writer = {output, overlay->arena.diag, pages, bytes};
    span header = {bytes.at, index_offset(index, 0)};
    header = overlay->header.len ? overlay->header : header;
    output_write(output, overlay->drops_bom ? without_bom(header) : header);
    write_source(&writer, index, overlay);
    span line_end = line_end_of(header);
    for (size_t r = index->count; r < index->count + overlay->added.count; r++) {
        if (!bits_has(overlay->dropped, r)) {
            output_write(output, overlay_edit(overlay, (rec)r)->text);
            output_write(output, line_end);
        }
    }
    report_progress(writer.diag, NULL, 0, 0);
    return span_between(bytes.at + index->end, span_end(bytes));
}
