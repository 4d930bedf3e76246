// The pass over a stream. Scanning is quicker than inflating or piping, so one thread keeps up, and
// there are no seams: the record that a piece cuts in two waits in the window for the next piece.
#include "step/scan/pass.h"

#include "step/lex/lexer.h"

// An unfinished statement is read again from its start when more has come. Past this size, that
// waits until the window has doubled, or a long record would cost its length squared.
enum { EAGER_UP_TO = 64 << 10 };

// The window keeps a little of what was scanned, since a kernel may look back that far.
enum { KEPT_BEHIND = 16 };

uint64_t stream_line(struct window *window, const char *at) {
    const char *from = buf_span(&window->bytes).at + window->counted;
    if (at > from) {
        window->line += count_lines((char)(window->counted ? from[-1] : 0), span_between(from, at));
        window->counted += (size_t)(at - from);
    }
    return window->line;
}

static void slide(struct window *window) {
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
    struct window *window = &source->window;
    slide(window);
    size_t waiting = window->bytes.count - window->scanned;
    size_t longest = source->options.longest;
    size_t room = waiting <= longest ? longest - waiting : longest / 2;
    size_t growth = waiting < EAGER_UP_TO ? 1 : size_min(waiting, room + EAGER_UP_TO);
    for (size_t goal = window->bytes.count + growth; window->bytes.count < goal;) {
        span piece = input_next(source->input);
        buf_add(&window->bytes, piece);
        if (spool)
            spool_add(spool, piece);
        window->ended = !piece.len;
        if (window->ended || failed(source->diag))
            break;
    }
    uint64_t done, total;
    input_progress(source->input, &done, &total);
    report_progress(source->diag, "reading", done, total);
}

// Whether a header or trailer has outgrown the limit on a record.
static bool overflows(const struct source *source, struct section_result *frame) {
    const struct window *window = &source->window;
    if ((window->bytes.count - window->scanned) / 2 <= source->options.longest)
        return false;
    *frame = (struct section_result){"more than the limit of 1 GiB outside the records "
                                     "(--no-limits lifts it)"};
    return true;
}

struct section_result stream_header(struct source *source) {
    struct section_result frame;
    do {
        refill(source, NULL);
        frame = read_header(buf_span(&source->window.bytes));
    } while (frame.wants_more && !source->window.ended && !failed(source->diag) &&
             !overflows(source, &frame));
    return frame;
}

struct pass {
    struct source *source;
    const struct sink *sink;
    struct scanner *scanner;
    struct arena arena;
    scanned_record_vec found;
};

// Hands on the whole records in the window. False if the sink has had enough.
static bool scan_window(struct pass *pass, struct scan *scan) {
    struct window *window = &pass->source->window;
    const struct sink *sink = pass->sink;
    const char *end = window->bytes.at + window->bytes.count, *until;
    do {
        const char *at = window->bytes.at + window->scanned;
        until = at + size_min(pass->source->options.chunk_size, (size_t)(end - at));
        pass->found.count = 0;
        *scan = scan_records(pass->scanner, at, until, end, &pass->arena, &pass->found);
        window->scanned = (size_t)(scan->at - window->bytes.at);
        size_t count = pass->found.count;
        if (count && sink->prefilter)
            count = sink->prefilter(sink->context, 0, pass->found.at, count);
        if (failed(pass->source->diag) ||
            (count && !sink->take(sink->context, pass->found.at, count)))
            return false;
    } while (scan->at >= until && until < end);
    return true;
}

// Reads on a little after a flaw in compressed input, in case the archive turns out to be damaged.
static void look_for_damage(struct source *source) {
    if (input_compression(source->input) == COMPRESSION_PLAIN)
        return;
    for (int pieces = 0; pieces < 16 && !source->window.ended; pieces++)
        source->window.ended = !input_next(source->input).len;
}

static bool scan_stream(struct pass *pass) {
    struct source *source = pass->source;
    struct window *window = &source->window;
    for (struct scan scan; scan_window(pass, &scan); refill(source, pass->sink->spool)) {
        const char *end = window->bytes.at + window->bytes.count;
        struct section_result frame = source_check_trailer(source, &scan, end);
        bool could_go_on = !window->ended && (!frame.cause || frame.wants_more);
        if (could_go_on && !overflows(source, &frame))
            continue;
        source->size = source_offset(source, end);
        if (frame.cause)
            look_for_damage(source);
        return (!frame.cause && !input_error(source->input)) || source_refuse(source, frame, end);
    }
    return true;
}

bool pass_stream(struct source *source, const struct sink *sink) {
    struct pass pass = {source, sink, .arena = {source->diag}};
    struct window *window = &source->window;
    window->scanned = source->header.len;
    if (sink->spool)
        spool_add(sink->spool, buf_span(&window->bytes));
    pass.scanner = source_scanner(source, &pass.arena, sink);
    bool done = pass.scanner && scan_stream(&pass);
    arena_free(&pass.arena);
    RELEASE(window->bytes.arena, &window->bytes);
    return done;
}
