#include "format/xml_read.h"

#include <expat.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "io/text/charset.h"
#include "io/text/utf16.h"

enum { FEED_SIZE = 256 << 10, MAX_DECLARATION = 200 };

struct xml_reader {
    struct arena arena;
    struct xml_job job;
    XML_Parser parser; // NULL until the first bytes have shown the encoding
    struct buf first_bytes, text;
    uint64_t size;          // of all that was fed
    size_t unparsed;        // at least this many bytes were fed since expat last reported anything
    uint64_t skipped_lines; // blank ones before the XML declaration, which expat would refuse
    unsigned depth;
};

uint64_t xml_line(const struct xml_reader *reader) {
    return reader->skipped_lines + (reader->parser ? XML_GetCurrentLineNumber(reader->parser) : 1);
}

bool xml_fail(struct xml_reader *reader, const char *format, ...) {
    char cause[MESSAGE_SIZE];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    return fail_in(reader->arena.diag, reader->job.name, xml_line(reader), "%s", cause);
}

static const char *without_prefix(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *xml_attribute(const struct xml_tag *tag, const char *name) {
    for (const char *const *pair = tag->attributes; *pair; pair += 2)
        if (strcmp(without_prefix(*pair), name) == 0 && !span_starts(span_of(*pair), "xmlns:"))
            return pair[1];
    return NULL;
}

// Every handler ends with this.
static void end_event(struct xml_reader *reader) {
    reader->unparsed = 0;
    if (failed(reader->arena.diag))
        XML_StopParser(reader->parser, XML_FALSE);
}

static bool refuse_long_piece(struct xml_reader *reader) {
    return xml_fail(reader, "a tag, comment or text is longer than %d MiB", XML_MAX_PIECE >> 20);
}

static void on_start(void *context, const char *name, const char **attributes) {
    struct xml_reader *reader = context;
    reader->text.count = 0;
    if (++reader->depth > XML_MAX_DEPTH)
        xml_fail(reader, "elements are nested more than %d deep", XML_MAX_DEPTH);
    if (!failed(reader->arena.diag))
        reader->job.start(
            reader, reader->job.context,
            &(struct xml_tag){span_of(without_prefix(name)), span_of(name), attributes});
    end_event(reader);
}

static void on_end(void *context, const char *name) {
    struct xml_reader *reader = context;
    if (!failed(reader->arena.diag))
        reader->job.end(reader, reader->job.context, span_of(without_prefix(name)),
                        buf_span(&reader->text));
    reader->depth--;
    reader->text.count = 0;
    end_event(reader);
}

static void on_text(void *context, const char *text, int len) {
    struct xml_reader *reader = context;
    if (reader->text.count + (size_t)len > XML_MAX_PIECE)
        refuse_long_piece(reader);
    else
        buf_add(&reader->text, (span){text, (size_t)len});
    end_event(reader);
}

static void on_comment(void *context, const char *text) {
    (void)text;
    end_event(context);
}

static void on_doctype(void *context, const char *name, const char *system_id,
                       const char *public_id, int has_subset) {
    (void)name, (void)system_id, (void)public_id, (void)has_subset;
    xml_fail(context, "a document type declaration (<!DOCTYPE>) is not allowed; remove it");
    end_event(context);
}

struct xml_reader *xml_reader_open(struct diag *diag, const struct xml_job *job) {
    struct xml_reader *reader = malloc(sizeof *reader);
    if (reader)
        *reader = (struct xml_reader){
            {diag}, *job, .first_bytes = {&reader->arena}, .text = {&reader->arena}};
    else
        fail_memory(diag);
    return reader;
}

void xml_reader_close(struct xml_reader *reader) {
    if (!reader)
        return;
    if (reader->parser)
        XML_ParserFree(reader->parser);
    arena_free(&reader->arena);
    free(reader);
}

static bool report_expat_error(struct xml_reader *reader) {
    enum XML_Error error = XML_GetErrorCode(reader->parser);
    if (error == XML_ERROR_NO_MEMORY)
        return fail_memory(reader->arena.diag);
    const char *cause = XML_ErrorString(error);
    if (error == XML_ERROR_NO_ELEMENTS)
        cause = reader->depth ? "it ends before all its elements are closed" : "it has no element";
    else if (error == XML_ERROR_INVALID_TOKEN)
        cause = "a character is not allowed here; in text, write & as &amp; and < as &lt;";
    return xml_fail(reader, "not well-formed XML: %s", cause);
}

static bool parse(struct xml_reader *reader, span bytes) {
    for (size_t at = 0; at < bytes.len; at += FEED_SIZE) {
        size_t len = size_min(bytes.len - at, FEED_SIZE);
        size_t waiting = reader->unparsed += len;
        if (XML_Parse(reader->parser, bytes.at + at, (int)len, XML_FALSE) != XML_STATUS_OK)
            return report_expat_error(reader);
        if (reader->unparsed && waiting > XML_MAX_PIECE)
            return refuse_long_piece(reader);
    }
    return !failed(reader->arena.diag);
}

// Naming the encoding makes expat ignore the declaration, which is often wrong: .NET programs
// declare UTF-16 and write UTF-8, and editors save in UTF-16 what declares UTF-8.
static bool start_parser(struct xml_reader *reader) {
    span start = buf_span(&reader->first_bytes);
    enum utf16_order order = utf16_detect(start);
    reader->parser = XML_ParserCreate(order == UTF16_NONE     ? "UTF-8"
                                      : order == UTF16_LITTLE ? "UTF-16LE"
                                                              : "UTF-16BE");
    if (!reader->parser)
        return fail_memory(reader->arena.diag);
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader->parser, on_text);
    XML_SetCommentHandler(reader->parser, on_comment);
    XML_SetStartDoctypeDeclHandler(reader->parser, on_doctype);
    return parse(reader, start);
}

static bool refuse_size(struct diag *diag, const struct xml_job *job) {
    return fail_in(diag, job->name, 0, "the XML is longer than the limit of %" PRIu64 " MiB",
                   job->max_bytes >> 20);
}

bool xml_reader_feed(struct xml_reader *reader, span bytes) {
    if ((reader->size += bytes.len) > reader->job.max_bytes)
        return refuse_size(reader->arena.diag, &reader->job);
    if (!reader->parser && bytes.len) {
        size_t len = size_min(bytes.len, UTF16_DETECT_SIZE - reader->first_bytes.count);
        buf_add(&reader->first_bytes, (span){bytes.at, len});
        bytes = span_between(bytes.at + len, span_end(bytes));
        if (reader->first_bytes.count == UTF16_DETECT_SIZE)
            start_parser(reader);
    }
    return !failed(reader->arena.diag) && parse(reader, bytes);
}

bool xml_reader_finish(struct xml_reader *reader) {
    if (failed(reader->arena.diag) || (!reader->parser && !start_parser(reader)))
        return false;
    if (XML_Parse(reader->parser, "", 0, XML_TRUE) != XML_STATUS_OK)
        return report_expat_error(reader);
    return !failed(reader->arena.diag);
}

// The encoding that the XML declaration names, unless that is a form of Unicode; else NULL.
static const char *declared_code_page(struct arena *arena, span text) {
    text = span_trim(text);
    span head = {text.at, size_min(text.len, MAX_DECLARATION)}, field;
    const char *end = span_starts(head, "<?xml") ? memchr(head.at, '>', head.len) : NULL;
    const char *at = end ? memmem(head.at, (size_t)(end - head.at), "encoding", 8) : NULL;
    if (!at)
        return NULL;
    while (at < end && *at != '"' && *at != '\'')
        at++;
    span rest = span_between(at + (at < end), end);
    span_split(&rest, *at, &field);
    bool is_unicode = field.len >= 3 && span_is_nocase((span){field.at, 3}, "UTF");
    return field.len && !is_unicode ? arena_copy(arena, field).at : NULL;
}

// Text in a code page has next to no characters that are valid UTF-8 beyond ASCII. So if this text
// has as many of those as invalid bytes, it is damaged UTF-8, and the result is the first bad line.
// Else it is 0.
static uint64_t line_of_damage(span text) {
    uint64_t line = 1, first_bad = 0, good = 0, bad = 0;
    for (uint32_t character; text.len; line += character == '\n') {
        if (utf8_next(&text, &character))
            good += character > 0x7F;
        else if (!bad++)
            first_bad = line;
    }
    return good >= bad ? first_bad : 0;
}

static span from_code_page(struct arena *arena, const char *name, span bytes) {
    const char *declared = declared_code_page(arena, bytes);
    uint64_t damaged = declared ? 0 : line_of_damage(bytes);
    if (damaged) {
        fail_in(arena->diag, name, damaged, "a byte is not UTF-8, though the rest of the file is");
        return NO_SPAN;
    }
    struct diag attempt = {0};
    struct charsets *charsets = charsets_open(&attempt, declared);
    struct buf text = {arena};
    if (charsets)
        charset_decode(charsets, &text, bytes);
    else if (declared && !failed_for_memory(&attempt))
        fail_in(arena->diag, name, 1, "the encoding '%s' is unknown; save the file as UTF-8",
                declared);
    else
        fail_memory(arena->diag);
    charsets_close(charsets);
    if (!declared)
        warn_at(arena->diag, 0,
                "%s: the text is not UTF-8 and declares no other encoding, so it is read as "
                "Windows-1252",
                name);
    return buf_span(&text);
}

static span as_utf8(struct arena *arena, const char *name, span bytes) {
    struct utf16 utf16 = {utf16_detect(bytes)};
    if (utf16.order == UTF16_NONE) {
        bytes = without_bom(bytes);
        return utf8_valid(bytes) ? bytes : from_code_page(arena, name, bytes);
    }
    struct buf text = {arena};
    utf16_convert(&utf16, &text, bytes);
    return buf_span(&text);
}

bool xml_read(struct diag *diag, const struct xml_job *job, span bytes) {
    if (bytes.len > job->max_bytes)
        return refuse_size(diag, job);
    struct xml_reader *reader = xml_reader_open(diag, job);
    if (!reader)
        return false;
    reader->job.max_bytes = UINT64_MAX; // the text may grow as it is converted
    span text = as_utf8(&reader->arena, job->name, bytes), content = span_trim(text);
    for (const char *at = text.at; at < content.at; at++)
        reader->skipped_lines += *at == '\n';
    if (span_ends(content, "\x1a")) // as `copy` appends on Windows
        content.len--;
    if (!span_starts(content, "<"))
        xml_fail(reader,
                 content.len ? "this is not XML, which starts with <" : "the file is empty");
    bool done = xml_reader_feed(reader, content) && xml_reader_finish(reader);
    xml_reader_close(reader);
    return done;
}
