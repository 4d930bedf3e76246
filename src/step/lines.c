#include "step/lines.h"

#include "step/lex/lexer.h"

enum { STEP = 16384 };

void lines_init(struct lines *lines, struct diag *diag, span text) {
    *lines = (struct lines){{diag}, PTHREAD_MUTEX_INITIALIZER, text, .last_line = 1};
}

void lines_free(struct lines *lines) {
    arena_free(&lines->arena);
    pthread_mutex_destroy(&lines->lock);
}

static uint64_t count_between(const struct lines *lines, size_t from, size_t to) {
    const char *at = lines->text.at + from;
    return count_lines((char)(from ? at[-1] : 0), (span){at, to - from});
}

static uint64_t ends_before_step(const struct lines *lines, size_t step) {
    return step ? lines->marks.at[step - 1] : 0;
}

uint64_t lines_at(struct lines *lines, size_t offset) {
    pthread_mutex_lock(&lines->lock);
    for (size_t step = lines->marks.count; step < offset / STEP; step++) {
        uint64_t ends = count_between(lines, step * STEP, (step + 1) * STEP);
        ends += ends_before_step(lines, step);
        if (!PUSH(&lines->arena, &lines->marks, ends))
            break;
    }
    size_t step = size_min(offset / STEP, lines->marks.count);
    if (lines->last_offset > offset || lines->last_offset < step * STEP) {
        lines->last_offset = step * STEP;
        lines->last_line = ends_before_step(lines, step) + 1;
    }
    uint64_t line = lines->last_line += count_between(lines, lines->last_offset, offset);
    lines->last_offset = offset;
    pthread_mutex_unlock(&lines->lock);
    return line;
}
