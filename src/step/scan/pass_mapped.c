// The pass over a mapped file, on several threads.
//
// The file is cut into chunks of one size. A chunk owns the records that follow the first record to
// end at or after its start. Where that is cannot be known without reading all that comes before,
// since a semicolon may be in a string or a comment. So a thread guesses, and scans from there.
// Chunks are then taken in order, and each guess is checked against the true end of the chunk
// before. After a wrong guess, which is rare, the chunk is scanned again from the right place.
#include "step/scan/pass.h"

#include "base/threads.h"
#include "step/lex/lexer.h"

enum { RELEASE_STEP = 4 << 20 };

struct chunk {
    struct arena arena;
    scanned_record_vec found;
    const char *start, *stop; // of the records that were read
};

struct pass {
    struct source *source;
    const struct sink *sink;
    const char *first, *end;
    struct scanner *scanners[MAX_THREADS];
    struct chunk chunks[MAX_SLOTS];
    struct scan truth; // how far the chunks taken so far really reach
    const char *released;
    bool stopped; // by the sink
};

// Where chunk number `task` nominally starts.
static const char *border(const struct pass *pass, size_t task) {
    size_t size = pass->source->options.chunk_size;
    return pass->first + size_min(task * size, (size_t)(pass->end - pass->first));
}

// Just after the first semicolon, from `at` on, that a record's head seems to follow; or NULL.
static const char *guess_start(const char *at, const char *until, const char *end) {
    while (at < until && (at = memchr(at, ';', (size_t)(until - at)))) {
        at++;
        const char *near_end = at + size_min(256, (size_t)(end - at));
        const char *next = skip_trivia(at, near_end);
        struct record_head head;
        if (next < near_end &&
            (at_comment(next, near_end) || (*next == '#' && !read_head(next, near_end, &head))))
            return at;
    }
    return NULL;
}

static struct scan scan_chunk(struct pass *pass, unsigned worker, struct chunk *chunk,
                              const char *at, const char *until, const char *end) {
    scanned_record_vec *found = &chunk->found;
    size_t old = found->count;
    struct scan scan = scan_records(pass->scanners[worker], at, until, end, &chunk->arena, found);
    const struct sink *sink = pass->sink;
    if (sink->prefilter && found->count > old)
        found->count =
            old + sink->prefilter(sink->context, worker, found->at + old, found->count - old);
    return scan;
}

static void work_on_chunk(void *context, unsigned worker, size_t task, size_t slot) {
    struct pass *pass = context;
    struct chunk *chunk = &pass->chunks[slot];
    const char *from = border(pass, task), *until = border(pass, task + 1);
    chunk->found.count = 0;
    chunk->start = chunk->stop = task ? guess_start(from - 1, until, pass->end) : from;
    if (!chunk->start)
        return;
    // A wrong guess may take the rest of the file for one string, so it only gets to see so much.
    // That can change how a string ends, but then its record does not end in sight either.
    const char *horizon = border(pass, task + 2);
    chunk->stop = scan_chunk(pass, worker, chunk, chunk->start, until, horizon).at;
}

static void release_behind(struct pass *pass) {
    if (!pass->sink->releases_pages || pass->truth.at - pass->released < RELEASE_STEP)
        return;
    if (pass->sink->asks_lines)
        source_line(pass->source, pass->truth.at);
    input_release(pass->source->input, span_between(pass->released, pass->truth.at));
    pass->released = pass->truth.at;
}

static bool take_chunk(void *context, unsigned worker, size_t task, size_t slot) {
    struct pass *pass = context;
    struct chunk *chunk = &pass->chunks[slot];
    const char *until = border(pass, task + 1);
    if (chunk->start == pass->truth.at)
        pass->truth.at = chunk->stop;
    else
        chunk->found.count = 0;
    if (pass->truth.at < until)
        pass->truth = scan_chunk(pass, worker, chunk, pass->truth.at, until, pass->end);
    if (failed(pass->source->diag))
        return false;
    const struct sink *sink = pass->sink;
    pass->stopped =
        chunk->found.count && !sink->take(sink->context, chunk->found.at, chunk->found.count);
    release_behind(pass);
    if (worker == 0)
        report_progress(pass->source->diag, "reading", source_offset(pass->source, until),
                        pass->source->size);
    return !pass->stopped && pass->truth.at >= until;
}

bool pass_mapped(struct source *source, const struct sink *sink) {
    span text = input_mapped(source->input);
    struct pass pass = {source, sink, text.at + source->header.len, span_end(text)};
    pass.truth.at = pass.first;
    pass.released = text.at;
    size_t size = source->options.chunk_size;
    size_t tasks = ((size_t)(pass.end - pass.first) + size - 1) / size;
    unsigned threads = (unsigned)size_min(source->options.threads, size_max(tasks, 1));

    struct arena scratch = {source->diag};
    for (unsigned i = 0; i < threads; i++)
        pass.scanners[i] = source_scanner(source, &scratch, sink);
    for (size_t i = 0; i < pipeline_slots(threads); i++)
        pass.chunks[i].arena.diag = source->diag;
    if (!failed(source->diag))
        pipeline_run(&(struct pipeline){work_on_chunk, take_chunk, &pass}, threads, tasks);
    for (size_t i = 0; i < pipeline_slots(threads); i++)
        arena_free(&pass.chunks[i].arena);
    arena_free(&scratch);

    if (pass.stopped || failed(source->diag))
        return true;
    struct section_result frame = source_check_trailer(source, &pass.truth, pass.end);
    return input_unchanged(source->input) &&
           (!frame.cause || source_refuse(source, frame, pass.end));
}
