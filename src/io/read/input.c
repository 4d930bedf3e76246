// A stream passes through a chain: feed (stored bytes), unpack (plain bytes), ahead (the thread
// that runs those two), and then, here on the reader's thread, checksums, the limit and UTF-16.
#include "io/read/input.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/file.h"
#include "io/read/readahead.h"
#include "io/spool.h"
#include "io/text/utf16.h"

enum { MAGIC_SIZE = 4, ARCHIVE_BUDGET = 8 << 20, FREE_INFLATION = 1 << 30, MOST_INFLATION = 200 };

static const char OVER_LIMIT[] =
    "the data inflates beyond the limit of 200 to 1; --no-limits lifts that limit";

struct input {
    struct arena arena;
    struct input_options options;
    const char *name;
    int fd;
    bool owns_fd;
    struct stat status;
    span mapping; // the whole file
    span plain;   // the part of it to read, if there is nothing to unpack or convert
    struct spool *spool;
    struct zip_archive archive;

    struct decompressor decompressor;
    struct readahead *ahead;
    uint64_t stored, stored_total, inflated;
    uint32_t member_crc, member_size;
    bool started, ended;
    const char *error;
    struct utf16 utf16;
    struct buf head, converted;
};

static bool over_limit(const struct input *input, uint64_t inflated, uint64_t stored) {
    return !input->options.no_limits && inflated > FREE_INFLATION &&
           inflated / MOST_INFLATION > stored;
}

static bool open_file(struct input *input, const char *path) {
    struct diag *diag = input->arena.diag;
    input->owns_fd = strcmp(path, "-") != 0;
    input->name = arena_copy(&input->arena, span_of(diag->file ? diag->file : path)).at;
    input->fd = input->owns_fd ? open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY) : STDIN_FILENO;
    if (input->fd < 0 || fstat(input->fd, &input->status) != 0)
        return fail_errno(diag, "%s", input->name);
    if (S_ISDIR(input->status.st_mode))
        return fail(diag, "%s: this is a folder, not a model; name the files in it", input->name);
    if (S_ISFIFO(input->status.st_mode))
        enlarge_pipe(input->fd);
    return true;
}

// Maps a regular file, and gives what is left to read of it; nothing if it has to be streamed.
static span map_file(struct input *input) {
    off_t size = input->status.st_size;
    off_t offset = input->owns_fd ? 0 : lseek(input->fd, 0, SEEK_CUR);
    if (!S_ISREG(input->status.st_mode) || offset < 0 || offset >= size)
        return NO_SPAN;
    input->stored_total = (uint64_t)(size - offset);
    if ((uint64_t)size > SIZE_MAX / 2)
        return NO_SPAN;
    char *at = mmap(NULL, (size_t)size, PROT_READ, MAP_PRIVATE, input->fd, 0);
    if (at == MAP_FAILED)
        return NO_SPAN;
    input->mapping = (span){at, (size_t)size};
    return span_between(at + offset, at + size);
}

static void unmap_file(struct input *input) {
    if (input->mapping.at)
        munmap((void *)input->mapping.at, input->mapping.len);
    input->mapping = (span){NULL, 0};
}

static bool open_stream(struct input *input, enum compression compression, bool deflated) {
    input->decompressor.compression = compression;
    if (deflated)
        input->decompressor.inflater = inflater_open(&input->arena);
    input->ahead = readahead_open(&input->arena, &input->decompressor, input->options.threads > 1);
    return input->ahead && (!deflated || input->decompressor.inflater);
}

static bool open_archive(struct input *input, span bytes, bool mapped) {
    if (!zip_read(&input->archive, &input->arena, bytes))
        return false;
    const struct zip_entry *model = input->archive.model;
    if (over_limit(input, model->size, model->data.len))
        return fail_at(input->arena.diag, 0, "%s", OVER_LIMIT);
    input->stored_total = model->data.len;
    input->decompressor.entry = model;
    input->decompressor.raw =
        (struct raw_input){.ready = NO_SPAN, .fd = -1, .memory = model->data, .mapped = mapped};
    return open_stream(input, COMPRESSION_ZIP, model->method == METHOD_DEFLATE);
}

// An archive's list of contents is at its end.
static bool spool_archive(struct input *input) {
    struct diag *diag = input->arena.diag;
    struct raw_input *raw = &input->decompressor.raw;
    input->spool = spool_open(diag, ARCHIVE_BUDGET);
    if (!input->spool)
        return false;
    while (raw_input_need(raw, 1))
        if (!spool_add(input->spool, raw_input_take(raw, SIZE_MAX)))
            return false;
    if (raw->error) {
        errno = raw->error;
        return fail_errno(diag, "%s", input->name);
    }
    span bytes = spool_bytes(input->spool);
    return bytes.len && open_archive(input, bytes, bytes.len > ARCHIVE_BUDGET);
}

static bool open_descriptor(struct input *input) {
    struct raw_input *raw = &input->decompressor.raw;
    *raw = (struct raw_input){.ready = NO_SPAN, .fd = input->fd, .cancel = -1};
    raw->buffer = arena_resize(&input->arena, NULL, 0, RAW_INPUT_SIZE);
    if (!raw->buffer)
        return false;
    raw_input_need(raw, MAGIC_SIZE);
    if (starts_zip(raw->ready))
        return spool_archive(input);
    bool gzip = starts_gzip(raw->ready);
    return open_stream(input, gzip ? COMPRESSION_GZIP : COMPRESSION_PLAIN, gzip);
}

static bool open_content(struct input *input) {
    span bytes = map_file(input);
    if (!bytes.len || starts_gzip(bytes) || utf16_detect(bytes) != UTF16_NONE) {
        unmap_file(input);
        return open_descriptor(input);
    }
    // Whoever shares standard input finds it used up, as if it had been read.
    if (!input->owns_fd)
        lseek(input->fd, 0, SEEK_END);
    if (starts_zip(bytes))
        return open_archive(input, bytes, true);
    input->plain = bytes;
    input->ended = true;
    return true;
}

struct input *input_open(struct diag *diag, const char *path, struct input_options options) {
    struct arena arena = {diag};
    struct input *input = NEW(&arena, struct input);
    if (!input)
        return NULL;
    input->arena = arena;
    input->options = options;
    input->head.arena = input->converted.arena = &input->arena;
    if (open_file(input, path) && open_content(input))
        return input;
    input_close(input);
    return NULL;
}

void input_close(struct input *input) {
    if (!input)
        return;
    readahead_close(input->ahead);
    inflater_close(input->decompressor.inflater);
    spool_close(input->spool);
    unmap_file(input);
    if (input->owns_fd && input->fd >= 0)
        close(input->fd);
    struct arena arena = input->arena;
    arena_free(&arena);
}

bool input_was_utf16(const struct input *input) {
    return input->utf16.order != UTF16_NONE;
}

enum compression input_compression(const struct input *input) {
    return input->decompressor.compression;
}

span input_mapped(const struct input *input) {
    return input->plain;
}

void input_release(const struct input *input, span part) {
    // On memory that is not the file's, this would wipe the bytes.
    uintptr_t offset = (uintptr_t)part.at - (uintptr_t)input->mapping.at;
    if (offset < input->mapping.len)
        release_pages((span){part.at, size_min(part.len, input->mapping.len - offset)});
}

// The cause of a failure, or NULL.
static const char *verify(struct input *input, const struct piece *piece) {
    input->inflated += piece->len;
    input->member_size += (uint32_t)piece->len;
    input->member_crc = checksum(input->member_crc, (span){piece->at, piece->len});
    if (piece->sealed) {
        if (piece->crc != input->member_crc)
            return "the compressed data is corrupt: its checksum does not match";
        if (piece->size != input->member_size)
            return "the compressed data is corrupt: its length does not match";
        input->member_crc = input->member_size = 0;
    }
    return over_limit(input, input->inflated, piece->stored) ? OVER_LIMIT : NULL;
}

static span next_unpacked(struct input *input) {
    while (!input->ended) {
        const struct piece *piece = readahead_next(input->ahead);
        input->stored = piece->stored;
        input->error = piece->error;
        if (!input->error && input_compression(input) != COMPRESSION_PLAIN)
            input->error = verify(input, piece);
        input->ended = piece->last || input->error;
        if (piece->len)
            return (span){piece->at, piece->len};
    }
    return NO_SPAN;
}

// The first piece, made long enough to tell UTF-16 by.
static span first_unpacked(struct input *input) {
    span bytes = next_unpacked(input);
    if (bytes.len < UTF16_CLUE) {
        buf_add(&input->head, bytes);
        while (input->head.count < UTF16_CLUE && !input->ended && !failed(input->arena.diag))
            buf_add(&input->head, next_unpacked(input));
        bytes = buf_span(&input->head);
    }
    input->started = true;
    input->utf16.order = utf16_detect(bytes);
    if (input->utf16.order != UTF16_NONE)
        warn_at(input->arena.diag, 0, "the file is UTF-16; it is read, and written, as UTF-8");
    return bytes;
}

static span next_converted(struct input *input, span bytes) {
    input->converted.count = 0;
    for (; bytes.len; bytes = next_unpacked(input)) {
        utf16_convert(&input->utf16, &input->converted, bytes);
        if (input->converted.count || failed(input->arena.diag))
            return buf_span(&input->converted);
    }
    if (!input->error && !utf16_whole(&input->utf16))
        input->error = "the UTF-16 text is truncated inside a character";
    return NO_SPAN;
}

span input_next(struct input *input) {
    span bytes = input->started ? next_unpacked(input) : first_unpacked(input);
    return input->utf16.order == UTF16_NONE ? bytes : next_converted(input, bytes);
}

const char *input_error(const struct input *input) {
    return input->error;
}

void input_progress(const struct input *input, uint64_t *done, uint64_t *total) {
    *done = input->stored;
    *total = input->stored_total;
}

bool input_unchanged(const struct input *input) {
    const struct stat *then = &input->status;
    struct stat now;
    if (!S_ISREG(then->st_mode))
        return true;
    if (fstat(input->fd, &now) != 0)
        return fail_errno(input->arena.diag, "%s", input->name);
    if (now.st_size != then->st_size || now.st_mtim.tv_sec != then->st_mtim.tv_sec ||
        now.st_mtim.tv_nsec != then->st_mtim.tv_nsec)
        return fail(input->arena.diag, "%s: the file changed while it was being read", input->name);
    return true;
}

bool input_still_at(const struct input *input, const char *path) {
    if (!leads_to(path, &input->status))
        return fail(input->arena.diag, "%s: the file was moved or replaced while it was being read",
                    input->name);
    return input_unchanged(input);
}

const struct zip_archive *input_archive(const struct input *input, const struct stat *file) {
    bool same = is_same_file(file, &input->status);
    return same && input_compression(input) == COMPRESSION_ZIP ? &input->archive : NULL;
}
