#include "fuzz.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xxhash.h>

#include "io/file.h"
#include "io/read_file.h"
#include "model/model.h"

enum { FIRST_DESCRIPTOR = 200, PIPE_SIZE = 65536, MOST_WORDS = 32 };

bool checks_take_turns;
uint64_t commands_run;

void broken(const char *file, int line, const char *promise) {
    fprintf(stderr, "%s:%d: broken: %s\n", file, line, promise);
    abort();
}

void require_same(const char *file, int line, span a, span b) {
    if (span_equal(a, b))
        return;
    size_t from = 0;
    for (size_t i = 0; i < size_min(a.len, b.len) && a.at[i] == b.at[i]; i++)
        from = a.at[i] == '\n' ? i + 1 : from;
    fprintf(stderr, "< %.*s\n> %.*s\n", (int)size_min(a.len - from, 300), a.at + from,
            (int)size_min(b.len - from, 300), b.at + from);
    broken(file, line, "these two are the same");
}

span exact_copy(struct arena *arena, span text) {
    char *copy = NEW_ARRAY(arena, char, text.len);
    REQUIRE(copy);
    return (span){text.len ? memcpy(copy, text.at, text.len) : copy, text.len};
}

void fuzz_one(target_fn *target, span input) {
    struct diag diag = {0};
    struct arena arena = {&diag};
    target(&arena, exact_copy(&arena, input));
    arena_free(&arena);
}

size_t take_choice(span *input, size_t count) {
    if (!input->len)
        return 0;
    input->len--;
    return (uint8_t)(*input->at++ - 'a') % count;
}

bool has_turn(span input, size_t check, size_t count) {
    return !checks_take_turns || XXH3_64bits_withSeed(input.at, input.len, count) % count == check;
}

bool one_in(span input, size_t count) {
    return has_turn(input, 0, count);
}

span read_fixture(struct arena *arena, const char *path) {
    span bytes;
    REQUIRE(read_file(arena, path, &bytes));
    return bytes;
}

span kept_fixture(const char *path) {
    static struct diag diag;
    static struct arena arena = {&diag};
    static VEC(struct fixture {
        const char *path;
        span bytes;
    }) kept;
    EACH (const struct fixture, fixture, kept)
        if (strcmp(fixture->path, path) == 0)
            return fixture->bytes;
    span bytes = exact_copy(&arena, read_fixture(&arena, path));
    REQUIRE(PUSH(&arena, &kept, (struct fixture){path, bytes}));
    return bytes;
}

const char *offer(enum role role, span bytes, enum delivery delivery) {
    static const char *const paths[] = {"/dev/fd/200", "/dev/fd/201", "/dev/fd/202"};
    int ends[2];
    if (delivery == AS_PIPE && bytes.len <= PIPE_SIZE)
        REQUIRE(pipe(ends) == 0);
    else
        ends[1] = ends[0] = memfd_create("fuzz", 0);
    REQUIRE(write_all(ends[1], bytes) && dup2(ends[0], FIRST_DESCRIPTOR + (int)role) >= 0);
    close(ends[0]);
    if (ends[1] != ends[0])
        close(ends[1]);
    return paths[role];
}

struct outcome run_chain(struct arena *arena, const char *const *words, span model,
                         enum delivery delivery) {
    const char *output = offer(ROLE_OUTPUT, NO_SPAN, AS_FILE);
    const char *all[MOST_WORDS] = {"-j1", "-o", output};
    size_t count = 3;
    while (*words && count < MOST_WORDS - 2)
        all[count++] = *words++;
    all[count] = offer(ROLE_MODEL, model, delivery);

    commands_run++;
    ifcsift_job *job = ifcsift_new();
    struct outcome outcome = {ifcsift_run(job, all), read_fixture(arena, output)};
    REQUIRE((outcome.status == IFCSIFT_ERROR) == (*ifcsift_error(job) != '\0'));
    if (getenv("FUZZ_TRACE")) {
        for (size_t i = 3; i < count; i++)
            fprintf(stderr, "'%s' ", all[i]);
        fprintf(stderr, "exit %d %s\n", (int)outcome.status, ifcsift_error(job));
    }
    ifcsift_free(job);
    return outcome;
}

static struct model *load(struct diag *diag, span bytes) {
    struct model *model =
        model_open(diag, offer(ROLE_MODEL, bytes, AS_FILE), &(struct model_options){{1}});
    if (!model || !model_load(model, NULL))
        broken(__FILE__, __LINE__, diag->error);
    return model;
}

// `extract` keeps these unread, so it misses a reference that stands where a number should.
static bool holds_only_numbers(const struct model *model, rec r) {
    return model_is_a(model, r, IfcCartesianPoint) || model_is_a(model, r, IfcDirection) ||
           model_is_a(model, r, IfcCartesianPointList) || model_is_a(model, r, IfcColourRgbList) ||
           model_is_a(model, r, IfcIndexedPolygonalFace);
}

void check_set_from(struct arena *arena, span table) {
    const char *path = offer(ROLE_SIDE, table, AS_FILE);
    struct outcome set = run_chain(arena, WORDS("set", "--from", path), DENSE_MODEL, AS_FILE);
    if (set.status == IFCSIFT_ERROR)
        REQUIRE(!set.output.len);
    else if (!span_equal(set.output, DENSE_MODEL))
        require_sound(DENSE_MODEL, set.output);
}

void require_sound(span source, span written) {
    struct diag diag = {0};
    struct model *before = NULL, *after = load(&diag, written);
    for (rec r = 0; r < model_size(after); r++) {
        span rest = holds_only_numbers(after, r) ? NO_SPAN : model_refs(after, r);
        for (uint64_t id; next_ref(&rest, &id);) {
            if (model_find(after, id) != NO_REC)
                continue;
            before = before ? before : load(&diag, source);
            if (model_find(before, id) != NO_REC) {
                fprintf(stderr, "#%llu in %.*s\n", (unsigned long long)id,
                        SPAN_ARG(model_record(after, r).text));
                broken(__FILE__, __LINE__, "no new reference dangles");
            }
        }
    }
    model_close(before);
    model_close(after);
}
