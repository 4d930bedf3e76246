// The pass over a mapped file, on several threads.
//
// The file is cut into chunks of equal size, and threads scan them at the same time. A boundary
// between chunks nearly always falls inside a record, which goes to the earlier chunk. The later
// chunk starts just after that record's semicolon, and this point is the seam.
//
// A thread cannot be sure where its seam is without reading all that comes before, since a
// semicolon may be inside a string, as in 'a;#1=B(', or a comment. So it guesses: the first
// semicolon that is followed by something like `#12=KEYWORD(`. The chunks are then taken in file
// order, and each guess is compared with where the chunk before really ended. If they differ, which
// is rare, the chunk's records are thrown away and it is scanned again from the right place.
#include "step/scan/pass.h"

#include "base/threads.h"
#include "step/lex/lexer.h"

enum { RELEASE_EVERY = 4 << 20 };

struct mapped_chunk {
    struct arena arena;
    scanned_record_vec records;
    struct buf text;          // what the sink has formatted for them
    const char *start, *stop; // of the records that were read
};

struct mapped_pass {
    struct source *source;
    const struct record_sink *sink;
    const char *first, *end;
    struct scanner *scanners[MAX_THREADS];
    struct mapped_chunk chunks[MAX_SLOTS];
    struct scan_result verified; // where the chunks taken so far really end
    const char *released;
    bool stopped; // by the sink
};

// Where chunk number `task` starts by size alone, usually in the middle of a record.
static const char *chunk_boundary(const struct mapped_pass *pass, size_t task) {
    size_t size = pass->source->options.chunk_size;
    return pass->first + size_min(task * size, (size_t)(pass->end - pass->first));
}

// Guesses a seam: just after the first semicolon from `at` on that is followed by a record's head
// or a comment. NULL if there is none before `until`.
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

static struct scan_result scan_chunk(struct mapped_pass *pass, unsigned worker,
                                     struct mapped_chunk *chunk, const char *at, const char *until,
                                     const char *end) {
    scanned_record_vec *records = &chunk->records;
    size_t old = records->count;
    struct scan_result scan =
        scan_records(pass->scanners[worker], at, until, end, &chunk->arena, records);
    sink_prepare(pass->sink, worker, records, old, &chunk->text);
    return scan;
}

static void work_on_chunk(void *context, unsigned worker, size_t task, size_t slot) {
    struct mapped_pass *pass = context;
    struct mapped_chunk *chunk = &pass->chunks[slot];
    const char *from = chunk_boundary(pass, task), *until = chunk_boundary(pass, task + 1);
    chunk->records.count = 0;
    chunk->start = chunk->stop = task ? guess_start(from - 1, until, pass->end) : from;
    if (!chunk->start)
        return;
    // After a wrong guess, the rest of the file may look like one long string, so the scan may only
    // read to the end of the next chunk. A record that goes beyond that is left for take_chunk. The
    // limit can change where a string with \S\' seems to end, but only in such an unfinished
    // record.
    const char *read_limit = chunk_boundary(pass, task + 2);
    chunk->stop = scan_chunk(pass, worker, chunk, chunk->start, until, read_limit).at;
}

static void release_behind(struct mapped_pass *pass) {
    if (!pass->sink->releases_pages || pass->verified.at - pass->released < RELEASE_EVERY)
        return;
    if (pass->sink->needs_lines)
        source_line(pass->source, pass->verified.at);
    input_release(pass->source->input, span_between(pass->released, pass->verified.at));
    pass->released = pass->verified.at;
}

static bool take_chunk(void *context, unsigned worker, size_t task, size_t slot) {
    struct mapped_pass *pass = context;
    struct mapped_chunk *chunk = &pass->chunks[slot];
    const char *until = chunk_boundary(pass, task + 1);
    if (chunk->start == pass->verified.at)
        pass->verified.at = chunk->stop;
    else
        chunk->records.count = 0;
    if (pass->verified.at < until)
        pass->verified = scan_chunk(pass, worker, chunk, pass->verified.at, until, pass->end);
    if (failed(pass->source->diag))
        return false;
    pass->stopped = !sink_take(pass->sink, chunk->records, buf_span(&chunk->text));
    release_behind(pass);
    if (worker == 0)
        report_progress(pass->source->diag, "reading", source_offset(pass->source, until),
                        pass->source->size);
    return !pass->stopped && pass->verified.at >= until;
}

bool pass_mapped(struct source *source, const struct record_sink *sink) {
    span text = input_mapped(source->input);
    struct mapped_pass pass = {source, sink, text.at + source->header.len, span_end(text)};
    pass.verified.at = pass.first;
    pass.released = text.at;
    size_t size = source->options.chunk_size;
    size_t tasks = ((size_t)(pass.end - pass.first) + size - 1) / size;
    unsigned threads = (unsigned)size_min(source->options.threads, size_max(tasks, 1));

    struct arena scratch = {source->diag};
    for (unsigned i = 0; i < threads; i++)
        pass.scanners[i] = source_new_scanner(source, &scratch, sink);
    for (size_t i = 0; i < pipeline_slots(threads); i++)
        pass.chunks[i] = (struct mapped_chunk){{source->diag}, .text = {&pass.chunks[i].arena}};
    if (!failed(source->diag))
        pipeline_run(&(struct pipeline){work_on_chunk, take_chunk, &pass}, threads, tasks);
    for (size_t i = 0; i < pipeline_slots(threads); i++)
        arena_free(&pass.chunks[i].arena);
    arena_free(&scratch);

    if (pass.stopped || failed(source->diag))
        return true;
    struct section_result result = source_check_trailer(source, &pass.verified, pass.end);
    if (!input_unchanged(source->input))
        return false;
    if (result.cause)
        return source_fail(source, result, pass.end);
    source->trailer_damage = source_warn_of_damage(source, result, pass.end);
    return true;
}
