#include "io/read/raw_input.h"

#include <errno.h>

#include "io/file.h"

static size_t receive(struct feed *feed, char *to, size_t size) {
    ssize_t got = feed->ended ? 0 : read_some(feed->fd, feed->cancel, to, size);
    if (got < 0)
        feed->error = errno;
    feed->ended = got <= 0;
    feed->arrived += feed->ended ? 0 : (size_t)got;
    return feed->ended ? 0 : (size_t)got;
}

static void advance_in_memory(struct feed *feed) {
    const char *next = feed->memory.at;
    size_t behind = size_min(feed->arrived, 2 * (size_t)FEED_SIZE);
    if (feed->mapped)
        release_pages((span){next - behind, behind});
    size_t more = size_min(feed->memory.len, FEED_SIZE);
    feed->ready = span_between(next - feed->ready.len, next + more);
    feed->memory = span_between(next + more, span_end(feed->memory));
    feed->arrived += more;
    feed->ended = !more;
}

static void advance_in_file(struct feed *feed) {
    size_t kept = feed->ready.len;
    if (kept)
        memmove(feed->buffer, feed->ready.at, kept);
    feed->ready = (span){feed->buffer, kept + receive(feed, feed->buffer + kept, FEED_SIZE - kept)};
}

bool feed_need(struct feed *feed, size_t count) {
    while (feed->ready.len < count && !feed->ended) {
        if (feed->fd < 0)
            advance_in_memory(feed);
        else
            advance_in_file(feed);
    }
    return feed->ready.len >= count;
}

span feed_take(struct feed *feed, size_t most) {
    span taken = {feed->ready.at, size_min(feed->ready.len, most)};
    feed->ready = span_between(span_end(taken), span_end(feed->ready));
    return taken;
}

size_t feed_read(struct feed *feed, char *to, size_t size) {
    if (feed->fd >= 0 && !feed->ready.len)
        return receive(feed, to, size);
    if (!feed_need(feed, 1))
        return 0;
    span taken = feed_take(feed, size);
    memcpy(to, taken.at, taken.len);
    return taken.len;
}
