// The fuzz targets, and what they share. A target takes any bytes, and aborts if the library breaks
// a promise on them. entry.c hands one to libFuzzer, and unit/replay_test.c replays cases/.
//
// Paths are from the top of the repository.
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "base/buf.h"
#include "ifcsift.h"

typedef void target_fn(struct arena *arena, span input);
target_fn fuzz_archive, fuzz_baseline, fuzz_scan, fuzz_values, fuzz_query, fuzz_sheet, fuzz_stages,
    fuzz_ids, fuzz_workbook;

// Changes one record of a model in a way that still scans. Empty if it found nothing to change.
span mutate_model(struct arena *arena, span model, uint64_t seed);

// Runs a target on a copy of exactly this size, so that a sanitizer sees any read past its end.
void fuzz_one(target_fn *target, span input);
span exact_copy(struct arena *arena, span text);

#define REQUIRE(promise) ((promise) ? (void)0 : broken(__FILE__, __LINE__, #promise))
#define REQUIRE_SAME(a, b) require_same(__FILE__, __LINE__, a, b)
_Noreturn void broken(const char *file, int line, const char *promise);
void require_same(const char *file, int line, span a, span b);

// Takes a byte off the front of the input, as a choice among `count`. 'a' is the first.
size_t take_choice(span *input, size_t count);
#define TAKE_ONE(input, choices) (choices)[take_choice(input, COUNT_OF(choices))]

// A whole command costs ten to fifty times as much as a parser. So under libFuzzer, a target gives
// every input to its parsers, and only some to a command. The choice is made by a hash of the
// input. A stored case gets every check.
extern bool checks_take_turns;
// Whether it is the turn of this one among `count` checks.
bool has_turn(span input, size_t check, size_t count);
// True for one input in `count`.
bool one_in(span input, size_t count);

span read_fixture(struct arena *arena, const char *path);
// The same, but the file is read only once. `path` must stay valid.
span kept_fixture(const char *path);
#define DENSE_MODEL kept_fixture("tests/fuzz/dense.ifc")

// A path from which these bytes can be read, until the next call with the same role. The path is
// the same for a file and a pipe, so that messages can be compared.
enum role { ROLE_MODEL, ROLE_SIDE, ROLE_OUTPUT };
enum delivery { AS_FILE, AS_PIPE };
const char *offer(enum role role, span bytes, enum delivery delivery);

struct outcome {
    ifcsift_status status;
    span output;
};
// Runs a chain on a model, on one thread. `words` ends in NULL.
struct outcome run_chain(struct arena *arena, const char *const *words, span model,
                         enum delivery delivery);
extern uint64_t commands_run;
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

// Requires that what a stage wrote can be loaded, and has no dangling reference to a record that
// its source had.
void require_sound(span source, span written);
// Requires that `set --from` refuses a table, or makes a sound model of it.
void check_set_from(struct arena *arena, span table);

#endif
