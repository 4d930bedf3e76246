#include "format/xlsx_cells.h"

#include <inttypes.h>

#include "base/number.h"
#include "format/cell_text.h"
#include "format/xlsx_text.h"

// The attribute `t` of a cell.
enum cell_type {
    NUMBER,
    SHARED_STRING,
    INLINE_STRING,
    FORMULA_STRING,
    BOOLEAN,
    ISO_DATE,
    ERROR,
    TYPES
};
static const char *const type_names[TYPES] = {"n", "s", "inlineStr", "str", "b", "d", "e"};

struct cell_reader {
    struct xlsx_package *package;
    const struct xlsx_tab *tab;
    const struct xlsx_cell_handler *handler;
    struct arena scratch;
    bool in_data, in_cell;
    struct xlsx_row row;
    size_t next_column;

    // The present cell.
    enum cell_type type;
    struct xlsx_style style;
    bool has_value, has_formula;
    struct buf value, formula;
    struct rich_text rich;
};

static void refuse_cell(struct cell_reader *cells, const char *why) {
    struct buf letters = {&cells->scratch};
    xlsx_column_name(&letters, cells->next_column - 1);
    fail_in(cells->scratch.diag, cells->package->name, 0,
            "the cell %s%" PRIu64 " of the sheet '%.*s' is corrupt: %s", buf_string(&letters),
            cells->row.number, SPAN_ARG(cells->tab->name), why);
}

// A row or a cell that does not say where it is follows the one before.
static void start_row(struct xml_reader *reader, struct cell_reader *cells,
                      const struct xml_tag *tag) {
    uint64_t number = xlsx_count(tag, "r", cells->row.number + 1);
    if (number <= cells->row.number || number > UINT32_MAX)
        xml_fail(reader, "the row after row %" PRIu64 " has a wrong number", cells->row.number);
    cells->row.number = number;
    cells->row.hidden = xlsx_flag(tag, "hidden");
    cells->row.cells.count = cells->next_column = 0;
}

static void start_cell(struct xml_reader *reader, struct cell_reader *cells,
                       const struct xml_tag *tag) {
    const char *name = xml_attribute(tag, "r"), *type = xml_attribute(tag, "t");
    size_t column = cells->next_column;
    uint64_t row = cells->row.number, style = xlsx_count(tag, "s", 0);
    if ((name && !xlsx_parse_cell_name(span_of(name), &column, &row)) || cells->in_cell ||
        column < cells->next_column || column >= XLSX_MAX_COLUMNS || row != cells->row.number) {
        xml_fail(reader, "a cell of row %" PRIu64 " is out of place", cells->row.number);
        return;
    }
    cells->next_column = column + 1;
    for (cells->type = NUMBER; type && cells->type < TYPES; cells->type++)
        if (strcmp(type, type_names[cells->type]) == 0)
            break;
    bool has_style = style < cells->package->styles.count;
    if (cells->type == TYPES)
        refuse_cell(cells, "its type is unknown");
    if (style && !has_style)
        refuse_cell(cells, "its style is missing");
    cells->style = has_style ? cells->package->styles.at[style] : (struct xlsx_style){0};
    cells->in_cell = true;
    cells->has_value = cells->has_formula = false;
    cells->value.count = cells->formula.count = cells->rich.text.count = 0;
}

static void read_merged(struct xml_reader *reader, struct cell_reader *cells, const char *name) {
    struct xlsx_range range = {span_of(name ? name : "")};
    span last = range.name, first;
    span_split(&last, ':', &first);
    if (xlsx_parse_cell_name(first, &range.first_column, &range.first_row) &&
        xlsx_parse_cell_name(last.at ? last : first, &range.last_column, &range.last_row))
        cells->handler->merged(cells->handler->context, &range);
    else
        xml_fail(reader, "a range of merged cells is corrupt");
}

static void start_element(struct xml_reader *reader, void *context, const struct xml_tag *tag) {
    struct cell_reader *cells = context;
    if (cells->in_data && span_is(tag->name, "c"))
        start_cell(reader, cells, tag);
    else if (cells->in_cell)
        rich_text_start(&cells->rich, tag->name);
    else if (cells->in_data && span_is(tag->name, "row"))
        start_row(reader, cells, tag);
    else if (span_is(tag->name, "sheetData"))
        cells->in_data = true;
    else if (span_is(tag->name, "mergeCell"))
        read_merged(reader, cells, xml_attribute(tag, "ref"));
}

// Only a formula that gives text can have an empty result.
static bool is_uncalculated(const struct cell_reader *cells, span value) {
    if (!cells->has_formula || cells->type == INLINE_STRING)
        return false;
    if (cells->type == FORMULA_STRING)
        return !cells->has_value;
    return !value.len ||
           (cells->package->needs_calculation && cells->type == NUMBER && span_is(value, "0"));
}

// Leaves the text of any cell but a shared string in cells->rich.text.
static enum sheet_kind spell_value(struct cell_reader *cells, span value) {
    struct buf *text = &cells->rich.text;
    double number;
    if (is_uncalculated(cells, value)) {
        buf_char(text, '=');
        buf_add(text, buf_span(&cells->formula));
        return SHEET_FORMULA;
    }
    if (cells->type == INLINE_STRING || cells->type == FORMULA_STRING || !value.len) {
        if (!text->count && (value.len || cells->type == FORMULA_STRING))
            xlsx_unescape(text, buf_span(&cells->value));
        return SHEET_TEXT;
    }
    if (cells->type == BOOLEAN) {
        buf_text(text, span_is(value, "0") || span_is_nocase(value, "false") ? "FALSE" : "TRUE");
        return SHEET_BOOLEAN;
    }
    if (cells->type == ERROR) {
        buf_add(text, cell_is_error(value) ? value : SPAN("#N/A"));
        return SHEET_ERROR;
    }
    if (cells->type == ISO_DATE) {
        value.len -= span_ends(value, "Z");
        bool is_day = !cells->style.format.has_time && span_ends(value, "T00:00:00");
        buf_add(text, (span){value.at, value.len - (is_day ? strlen("T00:00:00") : 0)});
        return SHEET_DATE;
    }
    if (parse_decimal(value, &number))
        return number_format_apply(text, number, cells->style.format,
                                   cells->package->dates_from_1904);
    refuse_cell(cells, "it should hold a number");
    return SHEET_TEXT;
}

static void end_cell(struct cell_reader *cells) {
    struct xlsx_package *package = cells->package;
    struct xlsx_cell cell = {cells->next_column - 1, SHEET_TEXT, NO_SPAN};
    span value = span_trim(buf_span(&cells->value));
    uint64_t index;
    cells->in_cell = false;
    if (cells->type != SHARED_STRING || !value.len) {
        cell.kind = spell_value(cells, value);
        if (cells->rich.text.count)
            cell.text = arena_copy(package->arena, buf_span(&cells->rich.text));
    } else if (parse_unsigned(value, &index) && index < package->strings.count) {
        cell.text = package->strings.at[index];
    } else {
        refuse_cell(cells, "its shared string is missing");
    }
    // Excel keeps a typed apostrophe in the style, and this is the one text whose meaning it
    // changes.
    if (cells->style.has_apostrophe && span_is(cell.text, "NULL"))
        cell.text = SPAN("'NULL");
    if (cell.text.len)
        PUSH(&cells->scratch, &cells->row.cells, cell);
}

static void end_element(struct xml_reader *reader, void *context, span name, span text) {
    (void)reader;
    struct cell_reader *cells = context;
    if (!cells->in_cell) {
        if (cells->in_data && span_is(name, "row") && cells->row.cells.count) {
            cells->handler->row(cells->handler->context, &cells->row);
            cells->row.cells.count = 0;
        }
        cells->in_data &= !span_is(name, "sheetData");
    } else if (span_is(name, "c")) {
        end_cell(cells);
    } else if (span_is(name, "v")) {
        cells->has_value = true;
        buf_add(&cells->value, text);
    } else if (span_is(name, "f")) {
        cells->has_formula = true;
        buf_add(&cells->formula, text);
    } else if (cells->type == INLINE_STRING) {
        rich_text_end(&cells->rich, name, text);
    }
}

bool xlsx_read_cells(struct xlsx_package *package, const struct xlsx_tab *tab,
                     const struct xlsx_cell_handler *handler) {
    struct cell_reader cells = {package,
                                tab,
                                handler,
                                {package->arena->diag},
                                .value = {&cells.scratch},
                                .formula = {&cells.scratch},
                                .rich = {{&cells.scratch}}};
    bool done = xlsx_read_part(
        package, tab->part,
        (struct xml_job){.start = start_element, .end = end_element, .context = &cells});
    arena_free(&cells.scratch);
    return done;
}
