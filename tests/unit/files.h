// Files for the tests of input and output, made and read without the code under test.
#ifndef TESTS_FILES_H
#define TESTS_FILES_H

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>

#define ZLIB_CONST
#include <zlib.h>

#include "fixture.h"

enum { BARE_DEFLATE = -MAX_WBITS, GZIP = MAX_WBITS + 16 };

static inline const char *put_file(const char *path, span bytes) {
    int fd = open(path, O_WRONLY | O_CREAT, 0644);
    assert_int_equal(write(fd, bytes.at, bytes.len), bytes.len);
    assert_int_equal(ftruncate(fd, (off_t)bytes.len), 0);
    close(fd);
    return path;
}

// Reads to the end, and closes.
static inline span drain(int fd) {
    struct buf all = {&arena};
    char block[65536];
    for (ssize_t got; (got = read(fd, block, sizeof block)) > 0;)
        buf_add(&all, (span){block, (size_t)got});
    close(fd);
    return buf_span(&all);
}

static inline span get_file(const char *path) {
    return drain(open(path, O_RDONLY));
}

static inline int files_here(void) {
    struct dirent **names;
    int count = scandir(".", &names, NULL, NULL);
    for (int i = 0; i < count; i++)
        free(names[i]);
    free((void *)names);
    return count - 2;
}

// Text like a model's, of exactly this size.
static inline span sample(size_t size) {
    struct buf text = {&arena};
    for (uint64_t seed = size, id = 1; text.count < size; id++)
        buf_format(&text, "#%u=IFCCARTESIANPOINT((%u.,0.,2700.));\n", (unsigned)id,
                   (unsigned)next_random(&seed) % 9000);
    return (span){buf_span(&text).at, size};
}

static inline span joined(span first, span second) {
    struct buf both = {&arena};
    buf_add(&both, first);
    buf_add(&both, second);
    return buf_span(&both);
}

static inline span deflated(span text, int wrapper, int level, gz_header *header) {
    size_t room = 2 * text.len + 1000;
    char *packed = NEW_ARRAY(&arena, char, room);
    z_stream stream = {.next_in = (const Bytef *)text.at,
                       .avail_in = (uInt)text.len,
                       .next_out = (Bytef *)packed,
                       .avail_out = (uInt)room};
    assert_int_equal(deflateInit2(&stream, level, Z_DEFLATED, wrapper, 8, 0), Z_OK);
    if (header)
        deflateSetHeader(&stream, header);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    deflateEnd(&stream);
    return (span){packed, stream.total_out};
}

static inline span gzipped(span text) {
    return deflated(text, GZIP, 1, NULL);
}

struct member {
    const char *name;
    span text;
    unsigned method, flags; // flag 8 moves the sizes to a data descriptor
    bool zip64;
    uint64_t claimed_size; // instead of the true one
};

static inline void put_number(struct buf *buf, uint64_t number, int bytes) {
    for (int i = 0; i < bytes; i++, number >>= 8)
        buf_char(buf, (char)number);
}

// The fields that an entry's two headers share.
static inline void put_description(struct buf *buf, const struct member *member,
                                   const uint64_t numbers[3], unsigned extra) {
    put_number(buf, 45, 2);
    put_number(buf, member->flags, 2);
    put_number(buf, member->method, 2);
    put_number(buf, 0x50210000, 4);
    for (int i = 0; i < 3; i++)
        put_number(buf, numbers[i], 4);
    put_number(buf, strlen(member->name), 2);
    put_number(buf, extra, 2);
}

static inline void put_member(struct buf *zip, struct buf *central, const struct member *member) {
    span text = member->text.at ? member->text : NO_SPAN;
    span data = member->method ? deflated(text, BARE_DEFLATE, 1, NULL) : text;
    uint64_t crc = crc32(0, (const Bytef *)text.at, (uInt)text.len), start = zip->count;
    uint64_t size = member->claimed_size ? member->claimed_size : text.len;
    const uint64_t known[] = {crc, data.len, size}, wide[] = {crc, UINT32_MAX, UINT32_MAX};
    const uint64_t unknown[3] = {0};
    buf_text(zip, "PK\3\4");
    put_description(zip, member, member->flags & 8 ? unknown : known, 0);
    buf_text(zip, member->name);
    buf_add(zip, data);
    for (int i = -1; (member->flags & 8) && i < 3; i++)
        put_number(zip, i < 0 ? 0x08074B50 : known[i], 4);

    buf_text(central, "PK\1\2\55\3");
    put_description(central, member, member->zip64 ? wide : known, member->zip64 ? 28 : 0);
    put_number(central, 0, 10);
    put_number(central, member->zip64 ? UINT32_MAX : start, 4);
    buf_text(central, member->name);
    if (member->zip64) {
        put_number(central, 24 << 16 | 1, 4);
        put_number(central, size, 8);
        put_number(central, data.len, 8);
        put_number(central, start, 8);
    }
}

// A zip archive, laid out by PKWARE's APPNOTE. The list ends at a member with no name.
static inline span zipped(const struct member *members) {
    struct buf zip = {&arena}, central = {&arena};
    uint64_t count = 0;
    for (; members[count].name; count++)
        put_member(&zip, &central, &members[count]);
    size_t start = zip.count;
    buf_add(&zip, buf_span(&central));
    put_number(&zip, 0x06054B50, 8);
    put_number(&zip, count << 16 | count, 4);
    put_number(&zip, central.count, 4);
    put_number(&zip, start, 6);
    return buf_span(&zip);
}
#define ZIPPED(...) zipped((const struct member[]){__VA_ARGS__, {0}})

#endif
