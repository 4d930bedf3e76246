// The pass over a stream. Scanning is quicker than inflating or piping, so one thread keeps up, and
// there are no seams to guess. Input is appended to a window, and the complete records in it are
// scanned. A record that has only partly arrived stays in the window until the rest comes.
#include "step/scan/pass.h"

#include "step/lex/lexer.h"

// An incomplete record is scanned again from its start whenever more input has come. Once it is
// longer than this, the next try waits until the window has doubled, so that a very long record
// does not take quadratic time.
enum { RESCAN_AT_ONCE_UP_TO = 64 << 10 };

// The window keeps a little of what was scanned, since a kernel may look back that far.
enum { KEPT_BEHIND = 16 };

uint64_t stream_line(struct stream_window *window, const char *at) {
    const char *from = buf_span(&window->bytes).at + window->counted;
    if (window->bytes.count && at > from) {
        window->line += count_lines((char)(window->counted ? from[-1] : 0), span_between(from, at));
        window->counted += (size_t)(at - from);
    }
    return window->line;
}

static void discard_scanned(struct stream_window *window) {
    if (window->scanned <= KEPT_BEHIND)
        return;
    stream_line(window, window->bytes.at + window->scanned);
    size_t gone = window->scanned - KEPT_BEHIND;
    memmove(window->bytes.at, window->bytes.at + gone, window->bytes.count - gone);
    window->bytes.count -= gone;
    window->offset += gone;
    window->scanned -= gone;
    window->counted -= gone;
}

static void refill(struct source *source, struct spool *spool) {
    struct stream_window *window = &source->window;
    discard_scanned(window);
    size_t waiting = window->bytes.count - window->scanned;
    size_t max_record_size = source->options.max_record_size;
    size_t room = waiting <= max_record_size ? max_record_size - waiting : max_record_size / 2;
    size_t growth =
        waiting < RESCAN_AT_ONCE_UP_TO ? 1 : size_min(waiting, room + RESCAN_AT_ONCE_UP_TO);
    for (size_t goal = window->bytes.count + growth; window->bytes.count < goal;) {
        span bytes = input_next(source->input);
        buf_add(&window->bytes, bytes);
        if (spool)
            spool_add(spool, bytes);
        window->ended = !bytes.len;
        if (window->ended || failed(source->diag))
            break;
    }
    uint64_t done, total;
    input_progress(source->input, &done, &total);
    report_progress(source->diag, "reading", done, total);
}

// Whether a header or trailer has outgrown the limit on a record.
static bool exceeds_size_limit(const struct source *source, struct section_result *result) {
    const struct stream_window *window = &source->window;
    if ((window->bytes.count - window->scanned) / 2 <= source->options.max_record_size)
        return false;
    *result = (struct section_result){"more than the limit of 1 GiB outside the records "
                                      "(--no-limits lifts it)"};
    return true;
}

struct section_result stream_header(struct source *source) {
    struct section_result result;
    do {
        refill(source, NULL);
        result = read_header(buf_span(&source->window.bytes), source->window.ended);
    } while (result.wants_more && !source->window.ended && !failed(source->diag) &&
             !exceeds_size_limit(source, &result));
    return result;
}

struct stream_pass {
    struct source *source;
    const struct record_sink *sink;
    struct scanner *scanner;
    struct arena arena;
    scanned_record_vec records;
};

// Gives the complete records in the window to the sink. False if the sink stopped, or on failure.
static bool scan_window(struct stream_pass *pass, struct scan_result *scan) {
    struct stream_window *window = &pass->source->window;
    const struct record_sink *sink = pass->sink;
    const char *end = window->bytes.at + window->bytes.count, *until;
    do {
        const char *at = window->bytes.at + window->scanned;
        until = at + size_min(pass->source->options.chunk_size, (size_t)(end - at));
        pass->records.count = 0;
        *scan = scan_records(pass->scanner, at, until, end, &pass->arena, &pass->records);
        window->scanned = (size_t)(scan->at - window->bytes.at);
        size_t count = pass->records.count;
        if (count && sink->prefilter)
            count = sink->prefilter(sink->context, 0, pass->records.at, count);
        if (failed(pass->source->diag) ||
            (count && !sink->take(sink->context, pass->records.at, count)))
            return false;
    } while (scan->at >= until && until < end);
    return true;
}

// Corrupt compressed data often shows first as a syntax error. So read a little further: if
// inflating then fails, that is the error to report.
static void look_for_inflate_error(struct source *source) {
    if (input_compression(source->input) == COMPRESSION_PLAIN)
        return;
    for (int buffers = 0; buffers < 16 && !source->window.ended; buffers++)
        source->window.ended = !input_next(source->input).len;
}

static bool scan_stream(struct stream_pass *pass) {
    struct source *source = pass->source;
    struct stream_window *window = &source->window;
    for (struct scan_result scan; scan_window(pass, &scan); refill(source, pass->sink->spool)) {
        const char *end = window->bytes.at + window->bytes.count;
        struct section_result result = source_check_trailer(source, &scan, end);
        bool could_go_on = !window->ended && (!result.cause || result.wants_more);
        if (could_go_on && !exceeds_size_limit(source, &result))
            continue;
        source->size = source_offset(source, end);
        if (result.cause)
            look_for_inflate_error(source);
        if (result.cause || input_error(source->input))
            return source_fail(source, result, end);
        source->trailer_damage = source_warn_of_damage(source, result, end);
        return true;
    }
    return true;
}

bool pass_stream(struct source *source, const struct record_sink *sink) {
    struct stream_pass pass = {source, sink, .arena = {source->diag}};
    struct stream_window *window = &source->window;
    window->scanned = source->header.len;
    if (sink->spool)
        spool_add(sink->spool, buf_span(&window->bytes));
    pass.scanner = source_new_scanner(source, &pass.arena, sink);
    bool done = pass.scanner && scan_stream(&pass);
    arena_free(&pass.arena);
    RELEASE(window->bytes.arena, &window->bytes);
    return done;
}
