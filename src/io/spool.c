#include "io/spool.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "io/file.h"

enum { WRITE_SIZE = 128 << 10 };

// The memory is not an arena's, because running out of it is no failure: the bytes move to the
// file. From then on it only gathers small pieces into fewer writes.
struct spool {
    struct diag *diag;
    char *held;
    size_t count, capacity, budget;
    uint64_t size;
    int fd; // -1 while all is in memory
    bool broken;
    void *mapping;
};

struct spool *spool_open(struct diag *diag, size_t budget) {
    struct spool *spool = malloc(sizeof *spool);
    if (spool)
        *spool = (struct spool){.diag = diag, .budget = budget, .fd = -1};
    else
        fail_memory(diag);
    return spool;
}

void spool_raise_budget(struct spool *spool, size_t budget) {
    spool->budget = size_max(spool->budget, budget);
}

static bool grow(struct spool *spool, size_t more) {
    if (more > spool->budget - spool->count)
        return false;
    size_t wanted = size_max(spool->count + more, size_max(2 * spool->capacity, WRITE_SIZE));
    size_t capacity = size_min(wanted, spool->budget);
    char *grown = realloc(spool->held, capacity);
    if (grown) {
        spool->held = grown;
        spool->capacity = capacity;
    }
    return grown != NULL;
}

static bool store(struct spool *spool, span bytes) {
    if (!spool->broken && !write_all(spool->fd, bytes)) {
        fail_scratch(spool->diag);
        spool->broken = true;
    }
    return !spool->broken;
}

static bool store_held(struct spool *spool) {
    span held = {spool->held, spool->count};
    spool->count = 0;
    return store(spool, held);
}

static void move_to_file(struct spool *spool) {
    spool->fd = create_scratch(spool->diag);
    spool->broken = spool->fd < 0;
    store_held(spool);
    free(spool->held);
    spool->held = malloc(WRITE_SIZE);
    spool->capacity = spool->held ? WRITE_SIZE : 0;
}

bool spool_add(struct spool *spool, span bytes) {
    if (spool->broken || !bytes.len)
        return !spool->broken;
    spool->size += bytes.len;
    if (spool->fd < 0 && bytes.len > spool->capacity - spool->count && !grow(spool, bytes.len))
        move_to_file(spool);
    if (bytes.len > spool->capacity - spool->count) {
        store_held(spool);
        if (bytes.len > spool->capacity / 2)
            return store(spool, bytes);
    }
    memcpy(spool->held + spool->count, bytes.at, bytes.len);
    spool->count += bytes.len;
    return !spool->broken;
}

uint64_t spool_size(const struct spool *spool) {
    return spool->size;
}

span spool_bytes(struct spool *spool) {
    if (spool->broken || !spool->size)
        return NO_SPAN;
    if (spool->fd < 0)
        return (span){spool->held, spool->count};
    if (!spool->mapping && store_held(spool)) {
        void *mapping = mmap(NULL, spool->size, PROT_READ, MAP_SHARED, spool->fd, 0);
        if (mapping == MAP_FAILED)
            fail_scratch(spool->diag);
        else
            spool->mapping = mapping;
    }
    return spool->mapping ? (span){spool->mapping, spool->size} : NO_SPAN;
}

void spool_close(struct spool *spool) {
    if (!spool)
        return;
    if (spool->mapping)
        munmap(spool->mapping, spool->size);
    if (spool->fd >= 0)
        close(spool->fd);
    free(spool->held);
    free(spool);
}
