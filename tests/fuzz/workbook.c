// Whatever is read as a workbook is a sound sheet, and whatever `set --from` makes of it is a sound
// model. Any text survives the escapes of a cell.
//
// Checksums would stop nearly every mutation of an archive. So unless the input is one, it is the
// XML of a sheet, its shared strings, its styles and the workbook, with a form feed between them.
#include "base/utf8.h"
#include "format/xlsx_read.h"
#include "format/xlsx_text.h"
#include "format/xml_read.h"
#include "fuzz.h"
#include "io/read/inflater.h"
#include "io/write/zip_write.h"
#include "query/id_table.h"

static bool add_to_buffer(void *buf, span bytes) {
    buf_add(buf, bytes);
    return true;
}

// As one stored block of deflate data.
static void add_part(struct zip_writer *zip, const char *name, span xml) {
    struct buf block = {zip->directory.arena};
    xml.len = size_min(xml.len, UINT16_MAX);
    const char head[] = {1, (char)xml.len, (char)(xml.len >> 8), (char)~xml.len,
                         (char)~(xml.len >> 8)};
    buf_add(&block, (span){head, sizeof head});
    buf_add(&block, xml);
    zip_add(zip, span_of(name),
            (struct zip_content){buf_span(&block), xml.len, crc32_update(0, xml)});
}

static span as_archive(struct arena *arena, span input) {
    static const char *const parts[][2] = {
        {"sheet", ""},
        {"strings", "<sst/>"},
        {"styles", "<styleSheet/>"},
        {"book", "<workbook><sheet name='One' id='1'/></workbook>"},
        {"_rels/book.rels", "<R><Relationship Id='1' Type='/worksheet' Target='sheet'/>"
                            "<Relationship Id='2' Type='/sharedStrings' Target='strings'/>"
                            "<Relationship Id='3' Type='/styles' Target='styles'/></R>"},
        {"_rels/.rels", "<Relationship Id='1' Type='/officeDocument' Target='book'/>"},
    };
    struct buf archive = {arena};
    struct zip_writer zip = {add_to_buffer, &archive, .directory = {arena}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        span xml;
        add_part(&zip, parts[i][0], span_split(&input, '\f', &xml) ? xml : span_of(parts[i][1]));
    }
    zip_finish(&zip);
    return exact_copy(arena, buf_span(&archive));
}

static void check_sheet(const struct sheet *sheet) {
    REQUIRE(sheet->kinds.count == sheet->cells.count);
    EACH (const struct sheet_row, row, sheet->rows) {
        REQUIRE(row->count && row->first + row->count <= sheet->cells.count);
        REQUIRE(!sheet->header.count || row->count <= sheet->header.count);
        for (size_t i = 0; i < row->count; i++)
            REQUIRE(utf8_valid(sheet_cell(sheet, row, i)));
    }
}

static void ignore_start(struct xml_reader *reader, void *context, const struct xml_tag *tag) {
    (void)reader, (void)context, (void)tag;
}

static void take_text(struct xml_reader *reader, void *buf, span name, span text) {
    (void)reader, (void)name;
    xlsx_unescape(buf, text);
}

static void check_escapes(struct arena *arena, span text) {
    struct buf xml = {arena}, again = {arena};
    buf_text(&xml, "<t>");
    xlsx_escape(&xml, text);
    buf_text(&xml, "</t>");
    REQUIRE(xml_read(arena->diag,
                     &(struct xml_job){"cell", UINT64_MAX, ignore_start, take_text, &again},
                     buf_span(&xml)));
    REQUIRE_SAME(text, buf_span(&again));
}

void fuzz_workbook(struct arena *arena, span input) {
    if (one_in(input, 8) && utf8_valid(input))
        check_escapes(arena, input);
    span bytes = starts_workbook(input) ? input : as_archive(arena, input);
    struct xlsx_request request = {"workbook", {"GlobalId", is_global_id_title}};
    enum { KEY_ONLY, ALL_COLUMNS, WAYS };
    for (size_t way = 0; way < WAYS; way++) {
        struct sheet sheet;
        request.key_only = way == KEY_ONLY;
        bool is_table = has_turn(input, way, WAYS) && xlsx_read(&sheet, arena, bytes, &request);
        diag_clear(arena->diag);
        if (is_table)
            check_sheet(&sheet);
        if (is_table && way == ALL_COLUMNS && one_in(input, 3))
            check_set_from(arena, bytes);
    }
}
