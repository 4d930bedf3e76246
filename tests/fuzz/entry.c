// What libFuzzer calls. The Makefile names the target.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzz.h"

#ifndef TARGET
#define TARGET fuzz_stages
#endif

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
int LLVMFuzzerInitialize(int *count, char ***arguments);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static target_fn *const target = TARGET;

static void print_commands_run(void) {
    fprintf(stderr, "stat::commands_run: %" PRIu64 "\n", commands_run);
}

int LLVMFuzzerInitialize(int *count, char ***arguments) {
    (void)count, (void)arguments;
    return atexit(print_commands_run);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_one(target, (span){(const char *)data, size});
    return 0;
}

// Changes one attribute value or text of an XML document, and leaves the markup around it.
static span mutate_xml(struct arena *arena, span xml, unsigned seed) {
    enum { LONGEST_VALUE = 80 };
    const char *end = span_end(xml), *from = xml.at + seed % (xml.len + 1);
    while (end - from > 2 && !(from[0] == '>' && from[1] != '<' && !ascii_space(from[1])) &&
           !(from[0] == '=' && (from[1] == '"' || from[1] == '\'')))
        from++;
    if (end - from <= 2)
        return NO_SPAN;
    from += *from == '=';
    int closing = *from == '>' ? '<' : *from;
    from++;
    const char *to = memchr(from, closing, size_min((size_t)(end - from), LONGEST_VALUE));
    if (!to)
        return NO_SPAN;
    char value[LONGEST_VALUE];
    memcpy(value, from, (size_t)(to - from));
    size_t len = LLVMFuzzerMutate((uint8_t *)value, (size_t)(to - from), sizeof value);
    struct buf changed = {arena};
    buf_add(&changed, span_between(xml.at, from));
    for (size_t i = 0; i < len; i++)
        if (value[i] >= ' ' && value[i] != '<' && value[i] != '&' && value[i] != closing)
            buf_char(&changed, value[i]);
    buf_add(&changed, span_between(to, end));
    return buf_span(&changed);
}

// Changing random bytes of a model or of XML mostly gives a syntax error, and the code behind the
// parser never runs. So many of their mutations keep the syntax valid.
static span mutate_within_syntax(struct arena *arena, span input, unsigned seed) {
    if (target == fuzz_stages && seed % 8)
        return mutate_model(arena, input, seed);
    if ((target == fuzz_ids || target == fuzz_workbook) && seed % 2)
        return mutate_xml(arena, input, seed / 2);
    return NO_SPAN;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    // Until now only stored cases have run, and those get every check.
    checks_take_turns = true;
    struct diag diag = {0};
    struct arena arena = {&diag};
    span changed = mutate_within_syntax(&arena, (span){(const char *)data, size}, seed);
    bool fits = changed.len && changed.len <= room;
    if (fits)
        memcpy(data, changed.at, changed.len);
    arena_free(&arena);
    return fits ? changed.len : LLVMFuzzerMutate(data, size, room);
}
