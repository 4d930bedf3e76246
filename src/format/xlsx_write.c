#include "format/xlsx_write.h"

#include <float.h>
#include <math.h>

#include "base/number.h"
#include "base/utf8.h"
#include "format/xlsx_text.h"
#include "io/write/zip_write.h"

#define DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n"
#define SCHEMAS "http://schemas.openxmlformats.org/"
#define MAIN_NAMESPACE "xmlns=\"" SCHEMAS "spreadsheetml/2006/main\""
#define RELATIONSHIPS SCHEMAS "officeDocument/2006/relationships"
#define START_RELATIONSHIPS                                                                        \
    DECLARATION "<Relationships xmlns=\"" SCHEMAS "package/2006/relationships\">"
#define CONTENT_TYPE "ContentType=\"application/vnd.openxmlformats-officedocument.spreadsheetml."

// Style 0 is the default. Style 1 has the number format "Text", so that 007 or =A1 stays text even
// when its cell is edited. Style 2 is the header's.
#define TEXT_STYLE "1"
#define HEADER_STYLE "2"
static const char styles[] = DECLARATION
    "<styleSheet " MAIN_NAMESPACE "><fonts count=\"2\">"
    "<font><sz val=\"11\"/><name val=\"Calibri\"/><family val=\"2\"/></font>"
    "<font><b/><sz val=\"11\"/><name val=\"Calibri\"/><family val=\"2\"/></font></fonts>"
    "<fills count=\"3\"><fill><patternFill patternType=\"none\"/></fill>"
    "<fill><patternFill patternType=\"gray125\"/></fill>"
    "<fill><patternFill patternType=\"solid\"><fgColor rgb=\"FFDDE5EE\"/></patternFill></fill>"
    "</fills><borders count=\"1\"><border><left/><right/><top/><bottom/><diagonal/></border>"
    "</borders><cellStyleXfs count=\"1\">"
    "<xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\"/></cellStyleXfs>"
    "<cellXfs count=\"3\"><xf numFmtId=\"0\" fontId=\"0\" fillId=\"0\" borderId=\"0\" xfId=\"0\"/>"
    "<xf numFmtId=\"49\" fontId=\"0\" fillId=\"0\" borderId=\"0\" xfId=\"0\" "
    "applyNumberFormat=\"1\"/>"
    "<xf numFmtId=\"49\" fontId=\"1\" fillId=\"2\" borderId=\"0\" xfId=\"0\" "
    "applyNumberFormat=\"1\" applyFont=\"1\" applyFill=\"1\"/></cellXfs>"
    "<cellStyles count=\"1\"><cellStyle name=\"Normal\" xfId=\"0\" builtinId=\"0\"/></cellStyles>"
    "</styleSheet>";

enum {
    ROWS_PER_SHEET = XLSX_MAX_ROWS - 1, // below the header
    FLUSH_SIZE = 64 << 10,
    DEFLATED_IN_MEMORY = 8 << 20,
    // Widths are in digits of the default font.
    MAX_WIDTH = 60,
    NUMBER_WIDTH = 12, // a wider column shows only more decimals
    FILTER_BUTTON_WIDTH = 2,
};

struct xlsx_column {
    span letters;
    size_t width;
    bool has_text, has_other;
};

struct workbook_writer {
    struct arena arena;
    const struct xlsx_table *table;
    struct zip_writer zip;
    VEC(struct xlsx_column) columns;
    size_t row_count, sheet_count;
    span rows;      // those not yet written
    struct buf xml; // of the present part, not yet compressed
    size_t cut_count;
    span first_cut; // where that cell is
};

// A spreadsheet would round a whole number of more than 15 digits, so that goes in as text.
static bool is_number(struct packed_cell cell) {
    double number;
    uint64_t whole;
    size_t sign = span_starts(cell.text, "-");
    span digits = {cell.text.at + sign, cell.text.len - sign};
    if (cell.kind != PACKED_NUMBER || (digits.len > DBL_DIG && parse_unsigned(digits, &whole)))
        return false;
    return parse_decimal(cell.text, &number) && (number == 0 || fabs(number) >= DBL_MIN);
}

// Capitals are wider than digits, and a GlobalId is full of them.
static size_t text_width(span text) {
    size_t capitals = 0;
    text.len = size_min(text.len, (size_t)4 * MAX_WIDTH);
    for (size_t i = 0; i < text.len; i++)
        capitals += text.at[i] >= 'A' && text.at[i] <= 'Z';
    return utf8_width(text) + (capitals + 3) / 4;
}

static void read_header(struct workbook_writer *writer) {
    span header = writer->table->header;
    for (struct packed_cell cell; unpack_cell(&header, &cell);) {
        struct buf letters = {&writer->arena};
        xlsx_column_name(&letters, writer->columns.count);
        PUSH(&writer->arena, &writer->columns,
             (struct xlsx_column){buf_span(&letters), text_width(cell.text) + FILTER_BUTTON_WIDTH});
    }
    if (writer->columns.count > XLSX_MAX_COLUMNS)
        fail(writer->arena.diag,
             "the table has %zu columns, and a workbook holds only %d; write it as csv",
             writer->columns.count, XLSX_MAX_COLUMNS);
}

static void measure_rows(struct workbook_writer *writer) {
    for (span rest = writer->rows; rest.len; writer->row_count++) {
        struct xlsx_column *column = writer->columns.at;
        for (struct packed_cell cell; unpack_cell(&rest, &cell); column++) {
            bool is_text = cell.kind == PACKED_TEXT || cell.kind == PACKED_NUMBERS;
            size_t width = is_text ? text_width(cell.text) : size_min(cell.text.len, NUMBER_WIDTH);
            column->width = size_max(column->width, width);
            column->has_text |= cell.text.len && is_text;
            column->has_other |= cell.text.len && !is_text;
        }
        spool_done_with(writer->table->rows, rest.at);
    }
    writer->sheet_count = size_max((writer->row_count + ROWS_PER_SHEET - 1) / ROWS_PER_SHEET, 1);
}

// The last row of a sheet, which counts from 1 as sheets do.
static size_t last_row(const struct workbook_writer *writer, size_t sheet) {
    return 1 + size_min(writer->row_count - (sheet - 1) * ROWS_PER_SHEET, ROWS_PER_SHEET);
}

static span sheet_name(struct workbook_writer *writer, size_t sheet) {
    return sheet == 1 ? span_of(writer->table->name)
                      : arena_format(&writer->arena, "%s %zu", writer->table->name, sheet);
}

static span last_letters(const struct workbook_writer *writer) {
    return writer->columns.at[writer->columns.count - 1].letters;
}

static void put_text(struct buf *xml, span text) {
    bool has_spaces = span_trim(text).len != text.len || memchr(text.at, '\n', text.len);
    buf_text(xml, has_spaces ? "\" t=\"inlineStr\"><is><t xml:space=\"preserve\">"
                             : "\" t=\"inlineStr\"><is><t>");
    xlsx_escape(xml, text);
    buf_text(xml, "</t></is></c>");
}

static void put_cell(struct workbook_writer *writer, size_t sheet, size_t row,
                     const struct xlsx_column *column, struct packed_cell cell) {
    struct buf *xml = &writer->xml;
    buf_text(xml, "<c r=\"");
    buf_add(xml, column->letters);
    buf_unsigned(xml, row);
    if (cell.kind == PACKED_BOOLEAN) {
        buf_text(xml, span_is_nocase(cell.text, "TRUE") ? "\" t=\"b\"><v>1</v></c>"
                                                        : "\" t=\"b\"><v>0</v></c>");
    } else if (is_number(cell)) {
        buf_text(xml, "\"><v>");
        buf_add(xml, cell.text);
        buf_text(xml, "</v></c>");
    } else {
        span kept = xlsx_cut(cell.text);
        buf_text(xml, row == 1 ? "\" s=\"" HEADER_STYLE : "\" s=\"" TEXT_STYLE);
        put_text(xml, kept);
        if (kept.len < cell.text.len && !writer->cut_count++)
            writer->first_cut =
                arena_format(&writer->arena, "%.*s%zu of the sheet %s", SPAN_ARG(column->letters),
                             row, sheet_name(writer, sheet).at);
    }
}

static void put_row(struct workbook_writer *writer, size_t sheet, size_t row, span *rows) {
    buf_text(&writer->xml, "<row r=\"");
    buf_unsigned(&writer->xml, row);
    buf_text(&writer->xml, "\">");
    const struct xlsx_column *column = writer->columns.at;
    for (struct packed_cell cell; unpack_cell(rows, &cell); column++)
        if (cell.text.len)
            put_cell(writer, sheet, row, column, cell);
    buf_text(&writer->xml, "</row>");
}

static void put_sheet_start(struct workbook_writer *writer, size_t sheet) {
    struct buf *xml = &writer->xml;
    buf_format(xml,
               DECLARATION "<worksheet " MAIN_NAMESPACE "><sheetPr><pageSetUpPr fitToPage=\"1\"/>"
                           "</sheetPr><dimension ref=\"A1:%.*s%zu\"/><sheetViews>"
                           "<sheetView %sworkbookViewId=\"0\"><pane ySplit=\"1\" "
                           "topLeftCell=\"A2\" activePane=\"bottomLeft\" state=\"frozen\"/>"
                           "</sheetView></sheetViews><cols>",
               SPAN_ARG(last_letters(writer)), last_row(writer, sheet),
               sheet == 1 ? "tabSelected=\"1\" " : "");
    for (size_t i = 0; i < writer->columns.count; i++) {
        const struct xlsx_column *column = &writer->columns.at[i];
        buf_format(xml, "<col min=\"%zu\" max=\"%zu\" width=\"%zu\" %scustomWidth=\"1\"/>", i + 1,
                   i + 1, size_min(column->width, MAX_WIDTH) + 2,
                   column->has_text && !column->has_other ? "style=\"" TEXT_STYLE "\" " : "");
    }
    buf_text(xml, "</cols><sheetData>");
}

// On paper, the columns fit the width of a page that lies on its side.
static void put_sheet_end(struct workbook_writer *writer, size_t sheet) {
    buf_format(&writer->xml,
               "</sheetData><autoFilter ref=\"A1:%.*s%zu\"/>"
               "<pageSetup fitToHeight=\"0\" orientation=\"landscape\"/></worksheet>",
               SPAN_ARG(last_letters(writer)), last_row(writer, sheet));
}

static bool compress_xml(struct workbook_writer *writer, struct deflater *deflater) {
    span xml = buf_span(&writer->xml);
    writer->xml.count = 0;
    return !failed(writer->arena.diag) && deflater_write(deflater, xml);
}

static void put_sheet(struct workbook_writer *writer, size_t sheet, struct deflater *deflater) {
    span header = writer->table->header;
    put_sheet_start(writer, sheet);
    put_row(writer, sheet, 1, &header);
    for (size_t row = 2, last = last_row(writer, sheet); row <= last; row++) {
        put_row(writer, sheet, row, &writer->rows);
        spool_done_with(writer->table->rows, writer->rows.at);
        if (writer->xml.count >= FLUSH_SIZE && !compress_xml(writer, deflater))
            return;
    }
    put_sheet_end(writer, sheet);
}

static bool add_to_spool(void *spool, span bytes) {
    return spool_add(spool, bytes);
}

// Adds a file to the archive: that sheet, or for sheet 0 the XML that has been put.
static void add_part(struct workbook_writer *writer, span name, size_t sheet) {
    struct arena scratch = {writer->arena.diag};
    struct zip_content content = {0};
    struct spool *deflated = spool_open(scratch.diag, DEFLATED_IN_MEMORY);
    unsigned threads = sheet ? writer->table->threads : 1;
    struct deflater *deflater =
        deflated ? deflater_open(&scratch, threads, add_to_spool, deflated) : NULL;
    if (deflater && sheet)
        put_sheet(writer, sheet, deflater);
    if (deflater && compress_xml(writer, deflater) &&
        deflater_finish(deflater, &content.crc, &content.size)) {
        content.deflated = spool_bytes(deflated);
        zip_add(&writer->zip, name, content);
    }
    deflater_close(deflater);
    spool_close(deflated);
    arena_free(&scratch);
}

static void add_content_types(struct workbook_writer *writer) {
    buf_text(&writer->xml, DECLARATION
             "<Types xmlns=\"" SCHEMAS "package/2006/content-types\"><Default Extension=\"rels\" "
             "ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>"
             "<Default Extension=\"xml\" ContentType=\"application/xml\"/>"
             "<Override PartName=\"/xl/workbook.xml\" " CONTENT_TYPE "sheet.main+xml\"/>"
             "<Override PartName=\"/xl/styles.xml\" " CONTENT_TYPE "styles+xml\"/>");
    for (size_t sheet = 1; sheet <= writer->sheet_count; sheet++)
        buf_format(&writer->xml,
                   "<Override PartName=\"/xl/worksheets/sheet%zu.xml\" " CONTENT_TYPE
                   "worksheet+xml\"/>",
                   sheet);
    buf_text(&writer->xml, "</Types>");
    add_part(writer, SPAN("[Content_Types].xml"), 0);
}

static void add_relationships(struct workbook_writer *writer) {
    buf_text(&writer->xml,
             START_RELATIONSHIPS "<Relationship Id=\"rId1\" Type=\"" RELATIONSHIPS
                                 "/officeDocument\" Target=\"xl/workbook.xml\"/></Relationships>");
    add_part(writer, SPAN("_rels/.rels"), 0);
    buf_text(&writer->xml, START_RELATIONSHIPS);
    for (size_t sheet = 1; sheet <= writer->sheet_count; sheet++)
        buf_format(&writer->xml,
                   "<Relationship Id=\"rId%zu\" Type=\"" RELATIONSHIPS
                   "/worksheet\" Target=\"worksheets/sheet%zu.xml\"/>",
                   sheet, sheet);
    buf_format(&writer->xml,
               "<Relationship Id=\"rId%zu\" Type=\"" RELATIONSHIPS
               "/styles\" Target=\"styles.xml\"/></Relationships>",
               writer->sheet_count + 1);
    add_part(writer, SPAN("xl/_rels/workbook.xml.rels"), 0);
}

static void add_workbook(struct workbook_writer *writer) {
    struct buf *xml = &writer->xml;
    buf_text(xml, DECLARATION "<workbook " MAIN_NAMESPACE " xmlns:r=\"" RELATIONSHIPS
                              "\"><bookViews><workbookView/></bookViews><sheets>");
    for (size_t sheet = 1; sheet <= writer->sheet_count; sheet++)
        buf_format(xml, "<sheet name=\"%s\" sheetId=\"%zu\" r:id=\"rId%zu\"/>",
                   sheet_name(writer, sheet).at, sheet, sheet);
    buf_text(xml, "</sheets><definedNames>");
    for (size_t sheet = 1; sheet <= writer->sheet_count; sheet++) {
        const char *name = sheet_name(writer, sheet).at;
        buf_format(xml,
                   "<definedName name=\"_xlnm._FilterDatabase\" localSheetId=\"%zu\" hidden=\"1\">"
                   "'%s'!$A$1:$%.*s$%zu</definedName><definedName name=\"_xlnm.Print_Titles\" "
                   "localSheetId=\"%zu\">'%s'!$1:$1</definedName>",
                   sheet - 1, name, SPAN_ARG(last_letters(writer)), last_row(writer, sheet),
                   sheet - 1, name);
    }
    buf_text(xml, "<definedName name=\"" XLSX_OWN_MARK "\">1</definedName></definedNames>"
                  "</workbook>");
    add_part(writer, SPAN("xl/workbook.xml"), 0);
}

static void add_parts(struct workbook_writer *writer) {
    add_content_types(writer);
    add_relationships(writer);
    add_workbook(writer);
    buf_text(&writer->xml, styles);
    add_part(writer, SPAN("xl/styles.xml"), 0);
    for (size_t sheet = 1; sheet <= writer->sheet_count; sheet++)
        add_part(writer, arena_format(&writer->arena, "xl/worksheets/sheet%zu.xml", sheet), sheet);
    zip_finish(&writer->zip);
}

static bool add_to_output(void *out, span bytes) {
    return output_write(out, bytes);
}

bool xlsx_write(struct diag *diag, struct output *out, const struct xlsx_table *table) {
    struct workbook_writer writer = {{diag},
                                     table,
                                     {add_to_output, out, .directory = {&writer.arena}},
                                     .rows = spool_bytes(table->rows),
                                     .xml = {&writer.arena}};
    read_header(&writer);
    if (writer.columns.count && !failed(diag)) {
        measure_rows(&writer);
        add_parts(&writer);
    }
    if (writer.cut_count && !failed(diag))
        warn_at(diag, 0,
                "cut the text of %zu cell%s to the %d characters that a cell holds, the first in "
                "%s; csv and jsonl keep it whole",
                writer.cut_count, plural(writer.cut_count), XLSX_MAX_TEXT, writer.first_cut.at);
    arena_free(&writer.arena);
    return !failed(diag);
}
