// Writes a table in aligned columns that fit the width of a terminal.
//
// The widths depend on every row, so the rows are held until the end. If they are too wide, columns
// that say the same in every row move to a note below, and then text is shortened. Only if that
// would leave too little to read are columns left out. Numbers and GlobalIds are of no use in part,
// and stay whole.
#include "base/utf8.h"
#include "format/packed_rows.h"
#include "ifc/global_id.h"
#include "stage/table/writer.h"

#define ELLIPSIS "…"

enum {
    GAP = 2,             // between columns
    READABLE_WIDTH = 16, // text is not shortened to less than this
    MOST_NAMED = 5,      // columns in each list of the note
    LOWEST_LIMIT = 8,    // see width_within
};

struct aligned_column {
    span heading;
    size_t widest, whole; // of its cells; and of those that must stay whole
    // Numbers line up at their points. These are the most characters before one, and from it on.
    size_t before_point, from_point;
    bool has_text;
    span common; // the text of every row, unless it varies
    bool varies, in_note;
    size_t width; // 0 if it is left out
    bool shortened;
};

struct layout {
    struct aligned_column *at;
    size_t count;
    struct buf cell, line;
    size_t row_count;
};

static span printable(struct layout *layout, span text) {
    layout->cell.count = 0;
    buf_printable(&layout->cell, text);
    return buf_span(&layout->cell);
}

static size_t digits_before_point(span number) {
    const char *point = memchr(number.at, '.', number.len);
    return point ? (size_t)(point - number.at) : number.len;
}

static bool stays_whole(struct packed_cell cell) {
    return cell.kind != PACKED_TEXT ||
           (looks_like_global_id(cell.text) && ascii_digit(cell.text.at[0]));
}

static void measure_cell(struct layout *layout, struct aligned_column *column,
                         struct packed_cell cell) {
    size_t width = utf8_width(printable(layout, cell.text));
    if (cell.kind == PACKED_NUMBER) {
        size_t before = digits_before_point(cell.text);
        column->before_point = size_max(column->before_point, before);
        column->from_point = size_max(column->from_point, cell.text.len - before);
        width = column->before_point + column->from_point;
    }
    column->has_text |= cell.kind != PACKED_NUMBER;
    column->widest = size_max(column->widest, width);
    if (stays_whole(cell))
        column->whole = size_max(column->whole, width);
}

static void measure_rows(struct layout *layout, struct spool *held, span rows) {
    while (rows.len) {
        struct aligned_column *column = layout->at;
        for (struct packed_cell cell; unpack_cell(&rows, &cell); column++) {
            column->common = layout->row_count ? column->common : cell.text;
            column->varies |= !span_equal(cell.text, column->common);
            if (cell.text.len)
                measure_cell(layout, column, cell);
        }
        for (; column < layout->at + layout->count; column++) // those that a later file added
            column->varies = true;
        layout->row_count++;
        spool_done_with(held, rows.at);
    }
}

// The width of a column whose text may be `limit` wide. A heading may be half as wide again, but
// it alone gives way below the readable width.
static size_t width_within(const struct aligned_column *column, size_t limit) {
    size_t cells = size_min(column->widest, size_max(limit, READABLE_WIDTH));
    size_t heading = size_min(utf8_width(column->heading), limit + limit / 2);
    return size_max(size_max(column->whole, 1), size_max(cells, heading));
}

static size_t total_width(const struct layout *layout, size_t limit) {
    size_t total = 0;
    EACH (const struct aligned_column, column, *layout)
        total += column->width ? width_within(column, limit) + GAP : 0;
    return total - GAP;
}

// Leaves out columns that pass a test, from the right, until the rest fit. The first always stays.
static void leave_out(struct layout *layout, size_t room, size_t limit,
                      bool (*test)(const struct aligned_column *)) {
    size_t total = total_width(layout, limit);
    for (struct aligned_column *column = layout->at + layout->count - 1;
         column > layout->at && total > room; column--) {
        if (column->width && (!test || test(column))) {
            total -= width_within(column, limit) + GAP;
            column->width = 0;
        }
    }
}

static bool is_empty(const struct aligned_column *column) {
    return !column->widest;
}

static bool is_common(const struct aligned_column *column) {
    enum { LONGEST_IN_NOTE = 100 };
    return !column->varies && column->has_text && column->widest <= LONGEST_IN_NOTE;
}

static bool is_text(const struct aligned_column *column) {
    return column->has_text;
}

// A take-off is read for its numbers, so there the columns of text go first.
static void choose_widths(struct layout *layout, size_t room, bool keeps_numbers) {
    size_t limit = LOWEST_LIMIT;
    if (total_width(layout, room) > room)
        leave_out(layout, 0, room, is_empty);
    if (layout->row_count > 1)
        leave_out(layout, room, room, is_common);
    // With hundreds of properties, the note would be longer than the table.
    size_t noted = 0;
    EACH (struct aligned_column, column, *layout)
        column->in_note = !column->width && is_common(column) && noted++ < MOST_NAMED;
    leave_out(layout, room, limit, keeps_numbers ? is_text : NULL);
    leave_out(layout, room, limit, NULL);
    while (limit < room && total_width(layout, limit + 1) <= room)
        limit++;
    EACH (struct aligned_column, column, *layout)
        column->width = column->width ? width_within(column, limit) : 0;
}

// Takes characters off the front of a text, as long as they fit in `width`.
static span take_width(span *text, size_t width) {
    const char *start = text->at;
    for (span rest = *text; rest.len; *text = rest) {
        uint32_t character;
        utf8_next(&rest, &character);
        size_t more = utf8_width(span_between(text->at, rest.at));
        if (more > width)
            break;
        width -= more;
    }
    return span_between(start, text->at);
}

// Names often differ only at their ends, so the middle goes. `front` is how much stays before it.
// Returns the width of what was put.
static size_t put_shortened(struct buf *line, span text, size_t width, size_t front) {
    span start = take_width(&text, front);
    size_t back = width - utf8_width(start) - 1, rest = utf8_width(text);
    take_width(&text, rest - back);
    if (utf8_width(text) > back) // the cut fell inside a wide character
        take_width(&text, 2);
    buf_add(line, start);
    buf_text(line, ELLIPSIS);
    buf_add(line, text);
    return utf8_width(start) + 1 + utf8_width(text);
}

static size_t indent_of(const struct aligned_column *column, struct packed_cell cell,
                        size_t width) {
    if (column->has_text || !column->widest || width > column->width || !width)
        return 0;
    return cell.kind == PACKED_NUMBER
               ? column->width - column->from_point - digits_before_point(cell.text)
               : column->width - width;
}

// Takes a row off the front of `rows`, and leaves it in layout->line.
static void put_row(struct layout *layout, span *rows, bool is_header) {
    struct aligned_column *column = layout->at;
    size_t padding = 0;
    for (struct packed_cell cell; unpack_cell(rows, &cell); column++) {
        if (!column->width)
            continue;
        span text = printable(layout, cell.text);
        size_t width = utf8_width(text), indent = indent_of(column, cell, width);
        for (padding += indent; text.len && padding; padding--)
            buf_char(&layout->line, ' ');
        if (width > column->width) {
            size_t front = is_header ? 0 : column->width / 2;
            width = put_shortened(&layout->line, text, column->width, front);
            column->shortened = true;
        } else {
            buf_add(&layout->line, text);
        }
        padding += GAP + column->width - indent - width;
    }
}

static void list_left_out(struct buf *note, const struct layout *layout, bool empty) {
    size_t count = 0;
    EACH (const struct aligned_column, column, *layout) {
        if (column->width || is_empty(column) != empty || column->in_note || count++ >= MOST_NAMED)
            continue;
        buf_text(note, count > 1 ? ", " : empty ? "Empty: " : "Left out: ");
        buf_add(note, column->heading);
    }
    if (count > MOST_NAMED)
        buf_format(note, " and %zu more", count - MOST_NAMED);
    buf_text(note, count ? ". " : "");
}

static void list_common(struct buf *note, const struct layout *layout) {
    size_t count = 0;
    EACH (const struct aligned_column, column, *layout) {
        if (!column->in_note)
            continue;
        buf_text(note, count++ ? "; " : "In every row: ");
        buf_add(note, column->heading);
        buf_char(note, '=');
        buf_printable(note, column->common);
    }
    buf_text(note, count ? ". " : "");
}

// Says what the table does not show, in lines that fit. Nothing if it shows all.
static void put_note(struct layout *layout, size_t room) {
    struct buf note = {layout->line.arena};
    bool shortened = false;
    EACH (const struct aligned_column, column, *layout)
        shortened |= column->shortened;
    list_common(&note, layout);
    buf_text(&note, shortened ? "Shortened at " ELLIPSIS " to fit. " : "");
    list_left_out(&note, layout, false);
    list_left_out(&note, layout, true);
    if (!note.count)
        return;
    buf_text(&note, "--format csv shows all.");
    size_t used = 0;
    for (span rest = buf_span(&note), word; span_split(&rest, ' ', &word);) {
        bool fits = used && used + 1 + utf8_width(word) <= room;
        buf_char(&layout->line, fits ? ' ' : '\n');
        buf_add(&layout->line, word);
        used = (fits ? used + 1 : 0) + utf8_width(word);
    }
    buf_char(&layout->line, '\n');
}

static bool send_line(const struct table_writer *writer, struct layout *layout, const char *end) {
    buf_text(&layout->line, end);
    span line = buf_span(&layout->line);
    layout->line.count = 0;
    return output_write(writer->invocation->out, line);
}

static void write_held(const struct table_writer *writer, struct arena *scratch, span rows) {
    const struct settings *settings = writer->invocation->settings;
    struct layout layout = {NEW_ARRAY(scratch, struct aligned_column, writer->columns.count),
                            writer->columns.count,
                            {scratch},
                            {scratch}};
    span header = table_pack_header(writer, scratch);
    if (!layout.at || failed(scratch->diag))
        return;
    for (size_t i = 0; i < layout.count; i++)
        layout.at[i] = (struct aligned_column){
            arena_copy(scratch, printable(&layout, writer->columns.at[i].heading)), .width = 1};
    measure_rows(&layout, writer->held, rows);
    choose_widths(&layout, settings->terminal_width, writer->is_take_off);
    buf_text(&layout.line, settings->color ? "\x1b[1m" : "");
    put_row(&layout, &header, true);
    bool sent = send_line(writer, &layout, settings->color ? "\x1b[0m\n" : "\n");
    while (sent && rows.len) {
        put_row(&layout, &rows, false);
        spool_done_with(writer->held, rows.at);
        sent = send_line(writer, &layout, "\n");
    }
    put_note(&layout, settings->terminal_width);
    send_line(writer, &layout, "");
}

const struct table_format table_aligned = {table_pack_row, NULL, write_held, .always_holds = true};
