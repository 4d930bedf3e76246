// The input is read in two ways. As Deflate64, it gives what zlib does wherever the two formats
// agree. As a zip archive, it can be rewritten with every other entry as it was.
#define ZLIB_CONST
#include <zlib.h>

#include "fuzz.h"
#include "io/read/deflate64.h"
#include "io/write/zip_write.h"

// Deflate's longest match, whose code means something else in Deflate64.
enum { LONGEST_MATCH = 258, MOST_PARTS = 4 };

static void check_deflate64(struct arena *arena, span input) {
    struct deflate64 *decoder = deflate64_open(arena);
    char *ours = NEW_ARRAY(arena, char, DEFLATE64_OUTPUT_SIZE), theirs[LONGEST_MATCH];
    struct raw_input raw = {.ready = NO_SPAN, .fd = -1, .memory = input};
    enum inflate_result result = INFLATE_MORE;
    size_t size = 0;
    for (int part = 0; part < MOST_PARTS && result == INFLATE_MORE; part++)
        result = deflate64_run(decoder, &raw, ours, &size);

    z_stream stream = {.next_in = (const Bytef *)input.at,
                       .avail_in = (uInt)input.len,
                       .next_out = (Bytef *)theirs,
                       .avail_out = sizeof theirs};
    REQUIRE(inflateInit2(&stream, -MAX_WBITS) == Z_OK);
    if (inflate(&stream, Z_FINISH) == Z_STREAM_END) {
        REQUIRE(result == INFLATE_END);
        REQUIRE_SAME(((span){ours, size}), ((span){theirs, stream.total_out}));
    }
    inflateEnd(&stream);
}

static bool collect(void *buf, span bytes) {
    buf_add(buf, bytes);
    return true;
}

static void check_rewrite(struct arena *arena, const struct zip_archive *old, size_t replaced) {
    struct buf written = {arena};
    struct zip_writer writer = {collect, &written, .directory = {arena}};
    span empty = SPAN("\3\0");
    zip_rewrite(&writer, old, &old->entries.at[replaced], (struct zip_content){empty});
    if (failed(arena->diag))
        return;
    struct zip_archive rewritten;
    REQUIRE(zip_read(&rewritten, arena, exact_copy(arena, buf_span(&written))));
    REQUIRE(rewritten.entries.count == old->entries.count);
    for (size_t i = 0; i < old->entries.count; i++) {
        const struct zip_entry *before = &old->entries.at[i], *after = &rewritten.entries.at[i];
        REQUIRE(after->data.at && after->dos_date == before->dos_date);
        REQUIRE_SAME(after->name, before->name);
        REQUIRE_SAME(after->comment, before->comment);
        REQUIRE_SAME(after->data, i == replaced ? empty : before->data);
    }
}

void fuzz_archive(struct arena *arena, span input) {
    check_deflate64(arena, input);
    struct diag diag = {0};
    struct arena own = {&diag};
    struct zip_archive archive;
    if (zip_read(&archive, &own, input) && archive.entries.count) {
        size_t replaced = input.len % archive.entries.count;
        if (archive.entries.at[replaced].data.at)
            check_rewrite(&own, &archive, replaced);
    }
    arena_free(&own);
}
