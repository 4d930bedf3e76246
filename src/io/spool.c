#include "io/spool.h"

#include <errno.h>
#include <stdlib.h>

#include "io/buffer_size.h"
#include "io/file.h"

enum { WRITE_SIZE = BUFFER_KIB(128), RELEASE_SIZE = 4 << 20 };

// The buffer comes from malloc and not from an arena, because running out of memory is no failure
// here: the bytes just move to the file. After that, the buffer only collects small writes.
struct spool {
    struct diag *diag;
    char *buffer;
    size_t count, capacity, budget;
    uint64_t size;
    int fd; // -1 while all is in memory
    bool broken;
    const char *mapping;
    const char *released; // where spool_done_with last left off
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
    char *grown = realloc(spool->buffer, capacity);
    if (grown) {
        spool->buffer = grown;
        spool->capacity = capacity;
    }
    return grown != NULL;
}

static bool write_to_file(struct spool *spool, span bytes) {
    if (!spool->broken && !write_all(spool->fd, bytes)) {
        fail_scratch(spool->diag);
        spool->broken = true;
    }
    return !spool->broken;
}

static bool flush_buffer(struct spool *spool) {
    span buffer = {spool->buffer, spool->count};
    spool->count = 0;
    return write_to_file(spool, buffer);
}

static void move_to_file(struct spool *spool) {
    spool->fd = create_scratch_file(spool->diag);
    spool->broken = spool->fd < 0;
    flush_buffer(spool);
    free(spool->buffer);
    spool->buffer = malloc(WRITE_SIZE);
    spool->capacity = spool->buffer ? WRITE_SIZE : 0;
}

bool spool_add(struct spool *spool, span bytes) {
    if (spool->broken || !bytes.len)
        return !spool->broken;
    spool->size += bytes.len;
    if (spool->fd < 0 && bytes.len > spool->capacity - spool->count && !grow(spool, bytes.len))
        move_to_file(spool);
    if (bytes.len > spool->capacity - spool->count) {
        flush_buffer(spool);
        if (bytes.len > spool->capacity / 2)
            return write_to_file(spool, bytes);
    }
    memcpy(spool->buffer + spool->count, bytes.at, bytes.len);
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
        return (span){spool->buffer, spool->count};
    if (!spool->mapping && flush_buffer(spool)) {
        spool->mapping = map_file(spool->fd, spool->size);
        if (!spool->mapping && errno == ENOMEM)
            fail_errno(spool->diag,
                       "the limit on address space (ulimit -v) leaves no room to map the data");
        else if (!spool->mapping)
            fail_scratch(spool->diag);
    }
    return spool->mapping ? (span){spool->mapping, spool->size} : NO_SPAN;
}

bool spool_is_mapped(const struct spool *spool) {
    return spool->mapping != NULL;
}

void spool_done_with(struct spool *spool, const char *at) {
    if (!spool->mapping)
        return;
    if (!spool->released || at < spool->released)
        spool->released = spool->mapping;
    if (at - spool->released >= RELEASE_SIZE) {
        release_pages(span_between(spool->released, at));
        spool->released = at;
    }
}

void spool_close(struct spool *spool) {
    if (!spool)
        return;
    if (spool->mapping)
        unmap_file((span){spool->mapping, spool->size});
    if (spool->fd >= 0)
        close(spool->fd);
    free(spool->buffer);
    free(spool);
}
