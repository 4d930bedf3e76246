// The pass over a stream. Scanning is quicker than inflating or piping, so one thread keeps up, and
// there are no seams to guess. Input is appended to a window, and the complete records in it are
// scanned. A record that has only partly arrived stays in the window until the rest comes.
#include "step/scan/pass.h"

#include "step/lex/lexer.h"
#include "step/lex/semicolon.h"

// An incomplete record is scanned again from its start whenever more input has come. Once it is
// longer than this, the next try waits until the window has doubled, so that a very long record
// does not take quadratic time.
enum { RESCAN_AT_ONCE_UP_TO = 64 << 10 };
// Once it is longer than this, the next try also waits for a semicolon outside strings, without
// which it cannot have ended. So an endless record reaches the limit, and is refused, with no
// further scan.
enum { RESCAN_WITHOUT_SEMICOLON_UP_TO = 4 << 20 };

// The window keeps a little of what was scanned, since a kernel may look back that far.
enum { KEPT_BEHIND = 16 };

static uint64_t lines_between(const struct stream_window *window, size_t from, size_t to) {
    const char *at = window->bytes.at + from;
    return count_lines((char)(from ? at[-1] : 0), (span){at, to - from});
}

uint64_t stream_line(struct stream_window *window, const char *at) {
    size_t offset = window->bytes.count ? (size_t)(at - window->bytes.at) : 0;
    if (offset > window->counted)
        window->line += lines_between(window, window->counted, offset);
    else if (offset < window->counted) // the damage of a header may be found among the records
        window->line -= lines_between(window, offset, window->counted);
    window->counted = offset;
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

// How many more bytes take an incomplete record past the limit. The gap before it is waiting too,
// and has a limit of its own, so `waiting` may be past the limit already.
static size_t growth_to_limit(size_t waiting, size_t limit) {
    return (waiting <= limit ? limit - waiting : limit / 2) + RESCAN_AT_ONCE_UP_TO;
}

// How many more bytes must come before the next try.
static size_t least_growth(size_t waiting, size_t limit) {
    if (waiting < RESCAN_AT_ONCE_UP_TO)
        return 1;
    return waiting < limit / 4 ? waiting : growth_to_limit(waiting, limit);
}

// Reads at least `least` bytes. With `until_semicolon`, goes on until one has come, but stops at
// `most`. Returns whether a semicolon came, if that was asked for.
static bool read_more(struct source *source, size_t least, size_t most, bool until_semicolon) {
    struct stream_window *window = &source->window;
    bool waits = until_semicolon;
    for (size_t added = 0; !window->ended && added < (waits ? most : least);) {
        span bytes = input_next(source->input);
        buf_add(&window->bytes, bytes);
        if (failed(source->diag))
            break;
        added += bytes.len;
        window->ended = !bytes.len;
        waits = waits && !window->ended && !memchr(bytes.at, ';', bytes.len);
    }
    return !waits;
}

// Whether a statement may end in the bytes from offset `first_new` on. The search starts at the
// offset `searched`, and moves it on.
static bool has_new_semicolon(const struct stream_window *window, size_t first_new,
                              size_t *searched) {
    const char *end = span_end(buf_span(&window->bytes)), *from = window->bytes.at + *searched, *at;
    while ((at = next_semicolon(&from, end)) < window->bytes.at + first_new)
        from = at + 1;
    *searched = (size_t)(from - window->bytes.at);
    return at < end;
}

// Reads enough for another try. False if the limit was passed, and still no semicolon has come.
static bool refill(struct source *source, struct spool *spool) {
    struct stream_window *window = &source->window;
    discard_scanned(window);
    size_t before = window->bytes.count, limit = source->options.max_record_size;
    size_t waiting = before - window->scanned, most = growth_to_limit(waiting, limit), added = 0;
    bool is_long = waiting >= RESCAN_WITHOUT_SEMICOLON_UP_TO, worth_a_try = false;
    for (size_t searched = window->scanned; !worth_a_try && added < most;) {
        size_t least = size_min(least_growth(waiting + added, limit), most - added);
        bool came = read_more(source, least, most - added, is_long);
        if (failed(source->diag))
            return true;
        added = window->bytes.count - before;
        worth_a_try =
            !is_long || window->ended || (came && has_new_semicolon(window, before, &searched));
    }
    if (spool && added && worth_a_try)
        spool_add(spool, (span){window->bytes.at + before, added});
    uint64_t done, total;
    input_progress(source->input, &done, &total);
    report_progress(source->diag, "reading", done, total);
    return worth_a_try;
}

// The error for a header or a trailer that is longer than a record may be.
static struct section_result section_too_long(const char *at) {
    return (struct section_result){
        "more than the limit of 1 GiB before or after the records (--no-limits lifts it)", at};
}

struct section_result stream_header(struct source *source) {
    struct stream_window *window = &source->window;
    while (window->bytes.count <= source->options.max_record_size && refill(source, NULL)) {
        struct section_result result = read_header(buf_span(&window->bytes), window->ended);
        if (!result.wants_more || window->ended || failed(source->diag))
            return result;
    }
    return section_too_long(NULL);
}

struct stream_pass {
    struct source *source;
    const struct record_sink *sink;
    struct scanner *scanner;
    struct arena arena;
    scanned_record_vec records;
    struct buf text; // what the sink has formatted for them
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
        sink_prepare(sink, 0, &pass->records, 0, &pass->text);
        if (failed(pass->source->diag) || !sink_take(sink, pass->records, buf_span(&pass->text)))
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

// Reads more of the record, gap or trailer at which a scan stopped. False if that is too long.
static bool read_on(struct stream_pass *pass, struct scan_result scan) {
    struct source *source = pass->source;
    struct stream_window *window = &source->window;
    const char *end = span_end(buf_span(&window->bytes));
    const char *start = scan.next.error && scan.next.text.at < end ? scan.next.text.at : scan.at;
    uint64_t offset = source_offset(source, start);
    bool in_trailer = scan.next.error == SYNTAX_NOT_RECORD;
    if (!(in_trailer && (size_t)(end - start) > source->options.max_record_size) &&
        refill(source, pass->sink->spool))
        return true;
    // The window may have moved.
    start = window->bytes.at + (offset - window->offset);
    end = span_end(buf_span(&window->bytes));
    scan = (struct scan_result){start, .next.text = {start, 0}, .too_long = true};
    return source_fail(
        source, in_trailer ? section_too_long(start) : source_check_trailer(source, &scan, end),
        end);
}

static bool scan_stream(struct stream_pass *pass) {
    struct source *source = pass->source;
    struct stream_window *window = &source->window;
    for (struct scan_result scan; scan_window(pass, &scan);) {
        const char *end = window->bytes.at + window->bytes.count;
        struct section_result result = source_check_trailer(source, &scan, end);
        if (!window->ended && (!result.cause || result.wants_more)) {
            if (!read_on(pass, scan))
                return false;
            continue;
        }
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
    struct stream_pass pass = {source, sink, .arena = {source->diag}, .text = {&pass.arena}};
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
