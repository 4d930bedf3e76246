#include "step/lines.h"

#include "step/lex/lexer.h"

enum { CHECKPOINT_BYTES = 16384 };

void lines_init(struct line_counter *lines, struct diag *diag, span text) {
    *lines = (struct line_counter){{diag}, PTHREAD_MUTEX_INITIALIZER, text, .last_line = 1};
}

void lines_free(struct line_counter *lines) {
    arena_free(&lines->arena);
    pthread_mutex_destroy(&lines->lock);
}

static uint64_t count_between(const struct line_counter *lines, size_t from, size_t to) {
    const char *at = lines->text.at + from;
    if (lines->pages)
        pages_need(lines->pages, from, to);
    return count_lines((char)(from ? at[-1] : 0), (span){at, to - from});
}

static uint64_t line_ends_before(const struct line_counter *lines, size_t checkpoint) {
    return checkpoint ? lines->checkpoints.at[checkpoint - 1] : 0;
}

static void count_up_to(struct line_counter *lines, size_t offset) {
    lines->last_line += count_between(lines, lines->last_offset, offset);
    lines->last_offset = offset;
}

uint64_t lines_at(struct line_counter *lines, size_t offset) {
    pthread_mutex_lock(&lines->lock);
    size_t checkpoint = size_min(offset / CHECKPOINT_BYTES, lines->checkpoints.count);
    if (lines->last_offset > offset || lines->last_offset / CHECKPOINT_BYTES != checkpoint) {
        lines->last_offset = checkpoint * CHECKPOINT_BYTES;
        lines->last_line = line_ends_before(lines, checkpoint) + 1;
    }
    for (; checkpoint < offset / CHECKPOINT_BYTES && RESERVE(&lines->arena, &lines->checkpoints, 1);
         checkpoint++) {
        count_up_to(lines, (checkpoint + 1) * CHECKPOINT_BYTES);
        PUSH(&lines->arena, &lines->checkpoints, lines->last_line - 1);
    }
    count_up_to(lines, offset);
    uint64_t line = lines->last_line;
    pthread_mutex_unlock(&lines->lock);
    return line;
}
