// What libFuzzer calls. The Makefile names the target.
#include "fuzz.h"

#ifndef TARGET
#define TARGET fuzz_stages
#endif

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static target_fn *const target = TARGET;

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_one(target, (span){(const char *)data, size});
    return 0;
}

// Changing random bytes of a model mostly gives a syntax error, which the stages never get to see.
// So for the stages, most mutations change a record and keep its syntax valid.
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
    struct diag diag = {0};
    struct arena arena = {&diag};
    span changed = target == fuzz_stages && seed % 8
                       ? mutate_model(&arena, (span){(const char *)data, size}, seed)
                       : NO_SPAN;
    bool fits = changed.len && changed.len <= room;
    if (fits)
        memcpy(data, changed.at, changed.len);
    arena_free(&arena);
    return fits ? changed.len : LLVMFuzzerMutate(data, size, room);
}
