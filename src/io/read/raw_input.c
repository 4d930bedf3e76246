#include "io/read/raw_input.h"

#include <errno.h>

#include "io/file.h"

static size_t receive(struct raw_input *raw, char *to, size_t size) {
    ssize_t got = raw->ended ? 0 : read_some(raw->fd, raw->canceller, to, size);
    if (got < 0)
        raw->error = errno;
    raw->ended = got <= 0;
    raw->received += raw->ended ? 0 : (size_t)got;
    return raw->ended ? 0 : (size_t)got;
}

static void advance_in_memory(struct raw_input *raw) {
    const char *next = raw->memory.at;
    size_t behind = size_min(raw->received, 2 * (size_t)RAW_INPUT_SIZE);
    if (raw->mapped)
        release_pages((span){next - behind, behind});
    size_t more = size_min(raw->memory.len, RAW_INPUT_SIZE);
    raw->ready = span_between(next - raw->ready.len, next + more);
    raw->memory = span_between(next + more, span_end(raw->memory));
    raw->received += more;
    raw->ended = !more;
}

static void advance_in_file(struct raw_input *raw) {
    size_t kept = raw->ready.len;
    if (kept)
        memmove(raw->buffer, raw->ready.at, kept);
    raw->ready =
        (span){raw->buffer, kept + receive(raw, raw->buffer + kept, RAW_INPUT_SIZE - kept)};
}

bool raw_input_need(struct raw_input *raw, size_t count) {
    while (raw->ready.len < count && !raw->ended) {
        if (raw->fd < 0)
            advance_in_memory(raw);
        else
            advance_in_file(raw);
    }
    return raw->ready.len >= count;
}

span raw_input_take(struct raw_input *raw, size_t max_size) {
    span taken = {raw->ready.at, size_min(raw->ready.len, max_size)};
    raw->ready = span_between(span_end(taken), span_end(raw->ready));
    return taken;
}

size_t raw_input_read(struct raw_input *raw, char *to, size_t size) {
    if (raw->fd >= 0 && !raw->ready.len)
        return receive(raw, to, size);
    if (!raw_input_need(raw, 1))
        return 0;
    span taken = raw_input_take(raw, size);
    memcpy(to, taken.at, taken.len);
    return taken.len;
}
