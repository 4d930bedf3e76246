#include "step/source.h"

#include <stdlib.h>

#include "base/threads.h"
#include "base/utf8.h"
#include "step/header_recovery.h"
#include "step/lex/lexer.h"
#include "step/lex/string_codec.h"
#include "step/scan/kernel.h"
#include "step/scan/pass.h"

enum { DEFAULT_CHUNK_SIZE = 512 << 10, DEFAULT_MAX_RECORD_SIZE = 1 << 30, EXCERPT_SIZE = 48 };

static bool is_mapped(const struct source *source) {
    return input_mapped(source->input).at != NULL;
}

static struct source_options with_defaults(struct source_options options) {
    options.threads = (unsigned)size_min(size_max(options.threads, 1), MAX_THREADS);
    options.kernel = options.kernel ? options.kernel : kernel_find(NULL);
    options.chunk_size = options.chunk_size ? options.chunk_size : DEFAULT_CHUNK_SIZE;
    options.max_record_size =
        options.max_record_size ? options.max_record_size : DEFAULT_MAX_RECORD_SIZE;
    if (options.no_limits)
        options.max_record_size = SIZE_MAX / 2;
    return options;
}

// UTF-16 has become UTF-8 by now, which no other encoding can read.
static bool ignore_encoding_if_utf16(struct source *source) {
    if (!input_was_utf16(source->input) || !charsets_chosen(source->charsets))
        return true;
    warn_at(source->diag, 0, "--encoding does not apply to a UTF-16 file");
    charsets_close(source->charsets);
    return (source->charsets = charsets_open(source->diag, NULL));
}

static bool load_header(struct source *source) {
    span text = input_mapped(source->input);
    struct section_result result = text.at ? read_header(text, true) : stream_header(source);
    if (!text.at)
        text = buf_span(&source->window.bytes);
    if (result.cause)
        return source_fail(source, result, span_end(text));
    if (!ignore_encoding_if_utf16(source))
        return false;
    source->header = arena_copy(&source->arena, span_between(text.at, result.at));
    value identifiers = value_item(header_entity(source->header, "FILE_SCHEMA"), 0);
    value first = value_kind(identifiers) == VALUE_LIST ? value_item(identifiers, 0) : identifiers;
    source->schema = span_trim(string_decode(source->charsets, &source->arena, first));
    if (!source->schema.len) {
        span name = find_schema_name(span_between(text.at, result.at));
        source->schema = arena_copy(&source->arena, name);
        if (name.len && !result.damage) {
            result.damage = "the header is damaged: FILE_SCHEMA is malformed, or lacks the "
                            "semicolon before it";
            result.damage_at = find_keyword(text, "FILE_SCHEMA");
        }
    }
    source->header_damage = source_warn_of_damage(source, result, result.at);
    return !failed(source->diag);
}

struct source *source_open(struct diag *diag, const char *path, struct source_options options) {
    struct source *source = calloc(1, sizeof *source);
    if (!source) {
        fail_memory(diag);
        return NULL;
    }
    *source = (struct source){diag, {diag}, with_defaults(options)};
    source->window = (struct stream_window){{&source->arena}, .line = 1};
    lines_init(&source->lines, diag, NO_SPAN);
    struct input_options input = {source->options.threads, options.no_limits};
    if (keywords_init(&source->keywords, diag, options.tag_of) &&
        (source->charsets = charsets_open(diag, options.encoding)) &&
        (source->input = input_open(diag, path, input))) {
        source->lines.text = input_mapped(source->input);
        source->size = source->lines.text.len;
        if (options.encoding_is_for_table)
            charsets_trust_unicode(source->charsets);
        if (load_header(source))
            return source;
    }
    source_close(source);
    return NULL;
}

void source_close(struct source *source) {
    if (!source)
        return;
    input_close(source->input);
    charsets_close(source->charsets);
    keywords_free(&source->keywords);
    lines_free(&source->lines);
    arena_free(&source->arena);
    free(source);
}

bool source_scan(struct source *source, const struct record_sink *sink) {
    bool done = is_mapped(source) ? pass_mapped(source, sink) : pass_stream(source, sink);
    report_progress(source->diag, NULL, 0, 0);
    return done && !failed(source->diag);
}

uint64_t source_offset(const struct source *source, const char *at) {
    if (is_mapped(source))
        return (uint64_t)(at - input_mapped(source->input).at);
    return source->window.offset + (uint64_t)(at - buf_span(&source->window.bytes).at);
}

uint64_t source_line(struct source *source, const char *at) {
    return is_mapped(source) ? lines_at(&source->lines, source_offset(source, at))
                             : stream_line(&source->window, at);
}

struct scanner *source_new_scanner(struct source *source, struct arena *arena,
                                   const struct record_sink *sink) {
    struct scanner *scanner = NEW(arena, struct scanner);
    if (scanner) {
        scanner->kernel = source->options.kernel;
        scanner->keywords = &source->keywords;
        scanner->wanted = sink->wanted;
        scanner->max_record_size = source->options.max_record_size;
    }
    return scanner;
}

void sink_prepare(const struct record_sink *sink, unsigned worker, scanned_record_vec *records,
                  size_t first, struct buf *text) {
    if (sink->prefilter && records->count > first)
        records->count = first + sink->prefilter(sink->context, worker, records->at + first,
                                                 records->count - first);
    if (!first)
        text->count = 0;
    if (sink->format && records->count > first)
        sink->format(sink->context, records->at + first, records->count - first, text);
}

bool sink_take(const struct record_sink *sink, scanned_record_vec records, span text) {
    if (!records.count)
        return true;
    return sink->format ? sink->take_formatted(sink->context, records.at, records.count, text)
                        : sink->take(sink->context, records.at, records.count);
}

struct section_result source_check_trailer(struct source *source, const struct scan_result *scan,
                                           const char *end) {
    const struct statement *next = &scan->next;
    if (scan->too_long)
        return (struct section_result){"more than the limit of 1 GiB in one record or between two "
                                       "(--no-limits lifts it)",
                                       next->text.at < end ? next->text.at : scan->at};
    if (next->error != SYNTAX_NOT_RECORD) {
        enum syntax_error error = next->error ? next->error : SYNTAX_ENDS_EARLY;
        bool between = !next->error || next->error_at == end;
        return (struct section_result){syntax_error_text(error),
                                       between ? scan->at : next->error_at,
                                       syntax_error_wants_more(error)};
    }
    source->endsec = source_offset(source, next->text.at);
    return read_trailer(next->text.at, end);
}

// A message, and then the start of the line at `at`.
static const char *with_excerpt(struct source *source, const char *message, const char *at,
                                const char *end) {
    size_t len = 0;
    while (len < EXCERPT_SIZE && at + len < end && !is_break(at[len]))
        len++;
    struct buf text = {&source->arena};
    buf_format(&text, "%s%s", message, len ? ", at: " : "");
    buf_printable(&text, (span){at, len});
    buf_text(&text, len == EXCERPT_SIZE ? "..." : "");
    return buf_string(&text);
}

struct damage source_warn_of_damage(struct source *source, struct section_result result,
                                    const char *end) {
    if (!result.damage)
        return (struct damage){0};
    warn_at(source->diag, source_line(source, result.damage_at), "%s",
            with_excerpt(source, result.damage, result.damage_at, end));
    return (struct damage){result.damage, source_offset(source, result.damage_at)};
}

bool source_fail(struct source *source, struct section_result result, const char *end) {
    // Corrupt compressed data also causes syntax errors, so an error of the input is reported
    // first.
    const char *input_failure = source->window.ended ? input_error(source->input) : NULL;
    if (input_failure)
        return fail_at(source->diag, source_line(source, end), "%s", input_failure);
    if (!result.at)
        return fail_at(source->diag, 0, "%s", result.cause);
    return fail_at(source->diag, source_line(source, result.at), "%s",
                   with_excerpt(source, result.cause, result.at, end));
}
