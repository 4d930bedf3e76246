// Reads one part of a workbook: inflates it, checks it, and passes it to the XML reader.
#include "base/number.h"
#include "base/utf8.h"
#include "format/xlsx_package.h"
#include "format/xlsx_text.h"
#include "io/read/decompress.h"

bool xlsx_flag(const struct xml_tag *tag, const char *name) {
    const char *text = xml_attribute(tag, name);
    return text && (strcmp(text, "1") == 0 || strcmp(text, "true") == 0);
}

uint64_t xlsx_count(const struct xml_tag *tag, const char *name, uint64_t otherwise) {
    const char *text = xml_attribute(tag, name);
    uint64_t count;
    return !text ? otherwise : parse_unsigned(span_of(text), &count) ? count : UINT64_MAX;
}

void rich_text_start(struct rich_text *rich, span element) {
    rich->in_phonetics |= span_is(element, "rPh");
}

void rich_text_end(struct rich_text *rich, span element, span text) {
    if (span_is(element, "rPh"))
        rich->in_phonetics = false;
    else if (span_is(element, "t") && !rich->in_phonetics)
        xlsx_unescape(&rich->text, text);
}

// Why an entry cannot be read; or NULL.
static const char *problem_of(const struct zip_entry *entry) {
    if (!entry || !entry->data.at)
        return "this part of the workbook is missing or corrupt";
    if (entry->flags & ZIP_ENCRYPTED)
        return "the workbook is encrypted; save it without a password";
    if (entry->method != METHOD_STORE && entry->method != METHOD_DEFLATE &&
        entry->method != METHOD_DEFLATE64)
        return "this part is compressed with a method other than deflate";
    return NULL;
}

// Returns an error message, or NULL. All the parts count towards one limit, since many sheets may
// name the same part.
static const char *feed_all(struct xlsx_package *package, struct decompressor *from,
                            struct xml_reader *reader) {
    struct input_buffer buffer = {package->buffer};
    uint32_t crc = 0;
    do {
        decompress(from, &buffer);
        span bytes = {buffer.at, buffer.len};
        crc = crc32_update(crc, bytes);
        package->inflated += bytes.len;
        if (buffer.error)
            return buffer.error;
        if (buffer.last && crc != from->entry->crc)
            return "the compressed data is corrupt: its checksum does not match";
        if (!package->no_limits && inflates_over_limit(package->inflated, package->size))
            return OVER_LIMIT;
        if (!xml_reader_feed(reader, bytes))
            return NULL;
    } while (!buffer.last);
    xml_reader_finish(reader);
    return NULL;
}

static const char *read_entry(struct xlsx_package *package, struct arena *scratch,
                              const struct zip_entry *entry, const struct xml_job *job) {
    struct decompressor from = {
        {.ready = NO_SPAN, .fd = -1, .memory = entry->data}, COMPRESSION_ZIP, entry};
    if (entry->method == METHOD_DEFLATE)
        from.inflater = inflater_open(scratch);
    if (entry->method == METHOD_DEFLATE64)
        from.deflate64 = deflate64_open(scratch);
    if (!package->buffer)
        package->buffer = arena_resize(package->arena, NULL, 0, INPUT_BUFFER_SIZE);
    struct xml_reader *reader = xml_reader_open(scratch->diag, job);
    const char *problem = failed(scratch->diag) ? NULL : feed_all(package, &from, reader);
    xml_reader_close(reader);
    inflater_close(from.inflater);
    return problem;
}

bool xlsx_read_part(struct xlsx_package *package, span part, struct xml_job job) {
    struct arena scratch = {package->arena->diag};
    struct buf name = {&scratch};
    buf_format(&name, "%s: ", package->name);
    buf_printable(&name, part);
    job.name = buf_string(&name);
    job.max_bytes = UINT64_MAX;
    uint32_t number = names_find(&package->part_names, part);
    const struct zip_entry *entry =
        number < package->parts.count ? package->parts.at[number] : NULL;
    const char *problem = problem_of(entry);
    if (!problem)
        problem = read_entry(package, &scratch, entry, &job);
    if (problem)
        fail_in(scratch.diag, job.name, 0, "%s", problem);
    arena_free(&scratch);
    return !failed(package->arena->diag);
}
