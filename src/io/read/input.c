// A stream's bytes go through these steps:
//
//     raw_input     reads the bytes as they are stored
//     decompress    inflates them, or only copies them
//     readahead     runs those two steps on a thread of their own
//     this file     on the caller's thread: verifies checksums and the limit on inflation,
//                   and converts UTF-16
#include "io/read/input.h"

#include <errno.h>

#include "base/system/mapping_guard.h"
#include "io/file.h"
#include "io/read/readahead.h"
#include "io/read/zip_model.h"
#include "io/spool.h"
#include "io/text/utf16.h"

enum { MAGIC_SIZE = 4, ARCHIVE_BUDGET = 8 << 20 };

struct input {
    struct arena arena;
    struct input_options options;
    const char *name;
    int fd;
    bool owns_fd;
    struct file_status status;
    struct file_status rewritten; // the file that input_note_rewritten was last told of
    const char *real_path;        // with no symbolic links; or NULL
    span mapping;                 // the whole file
    span plain;                   // the part of it to read, if it needs no inflating or converting
    struct guarded_mapping guarded;
    struct spool *spool;
    struct zip_archive archive;

    struct decompressor decompressor;
    struct readahead *readahead;
    uint64_t raw_taken, raw_total, inflated;
    uint32_t member_crc, member_size;
    bool started, ended;
    const char *error;
    struct utf16 utf16;
    struct buf first_bytes, converted;
};

static bool over_limit(const struct input *input, uint64_t inflated, uint64_t raw_size) {
    return !input->options.no_limits && inflates_over_limit(inflated, raw_size);
}

static bool open_file(struct input *input, const char *path) {
    struct diag *diag = input->arena.diag;
    input->owns_fd = strcmp(path, "-") != 0;
    input->name = arena_copy(&input->arena, span_of(diag->file ? diag->file : path)).at;
    input->fd = input->owns_fd ? open_to_read(path) : STDIN_FILENO;
    if (input->fd < 0 || !file_status(input->fd, &input->status))
        return fail_file(diag, input->name);
    if (input->status.kind == FILE_IS_FOLDER)
        return fail_in(diag, input->name, 0, "this is a folder, not a model; name the files in it");
    if (input->status.kind == FILE_IS_PIPE)
        enlarge_pipe(input->fd);
    input->rewritten = input->status;
    if (input->owns_fd && input->status.kind == FILE_IS_REGULAR)
        input->real_path = real_path(&input->arena, path);
    return true;
}

// Maps a regular file, and returns the bytes from its present offset on; standard input may be part
// read. Empty if the file cannot be mapped.
static span map_input(struct input *input) {
    off_t size = (off_t)input->status.size;
    off_t offset = input->owns_fd ? 0 : lseek(input->fd, 0, SEEK_CUR);
    if (input->status.kind != FILE_IS_REGULAR || offset < 0 || offset >= size)
        return NO_SPAN;
    input->raw_total = (uint64_t)(size - offset);
    if ((uint64_t)size > SIZE_MAX / 2)
        return NO_SPAN;
    const char *at = map_file(input->fd, (size_t)size);
    if (!at)
        return NO_SPAN;
    input->mapping = (span){at, (size_t)size};
    mapping_guard_add(&input->guarded, input->mapping, input->arena.diag);
    return span_between(at + offset, at + size);
}

// The guard has interrupted the job, and left the message to us.
static bool fail_if_lost(const struct input *input) {
    return !atomic_load(&input->guarded.lost) ||
           fail_instead(input->arena.diag, FAILURE_CHANGED, input->name,
                        "the file shrank, or its disk failed, while it was being read");
}

static void unmap_input(struct input *input) {
    if (!input->mapping.at)
        return;
    fail_if_lost(input);
    mapping_guard_remove(&input->guarded);
    unmap_file(input->mapping);
    input->mapping = (span){NULL, 0};
}

static bool open_stream(struct input *input, enum compression compression, uint32_t method) {
    input->decompressor.compression = compression;
    if (method == METHOD_DEFLATE)
        input->decompressor.inflater = inflater_open(&input->arena);
    if (method == METHOD_DEFLATE64)
        input->decompressor.deflate64 = deflate64_open(&input->arena);
    input->readahead =
        readahead_open(&input->arena, &input->decompressor, input->options.threads > 1);
    return !failed(input->arena.diag);
}

static bool open_archive(struct input *input, span bytes, bool mapped) {
    if (!zip_read(&input->archive, &input->arena, bytes))
        return false;
    const struct zip_entry *model = zip_find_model(&input->archive, &input->arena);
    if (!model)
        return false;
    if (over_limit(input, model->size, model->data.len))
        return fail_at(input->arena.diag, 0, "%s", OVER_LIMIT);
    input->raw_total = model->data.len;
    input->decompressor.entry = model;
    input->decompressor.raw =
        (struct raw_input){.ready = NO_SPAN, .fd = -1, .memory = model->data, .mapped = mapped};
    return open_stream(input, COMPRESSION_ZIP, model->method);
}

// A zip archive's directory is at its end, so one that comes from a pipe must be stored first.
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
        return fail_file(diag, input->name);
    }
    span bytes = spool_bytes(input->spool);
    return bytes.len && open_archive(input, bytes, bytes.len > ARCHIVE_BUDGET);
}

static bool open_descriptor(struct input *input) {
    struct raw_input *raw = &input->decompressor.raw;
    *raw = (struct raw_input){.ready = NO_SPAN, .fd = input->fd};
    raw->buffer = arena_resize(&input->arena, NULL, 0, RAW_INPUT_SIZE);
    if (!raw->buffer)
        return false;
    raw_input_need(raw, MAGIC_SIZE);
    if (starts_zip(raw->ready))
        return spool_archive(input);
    return starts_gzip(raw->ready) ? open_stream(input, COMPRESSION_GZIP, METHOD_DEFLATE)
                                   : open_stream(input, COMPRESSION_PLAIN, METHOD_STORE);
}

static bool open_content(struct input *input) {
    span bytes = map_input(input);
    if (!bytes.len || starts_gzip(bytes) || utf16_detect(bytes) != UTF16_NONE) {
        unmap_input(input);
        return open_descriptor(input);
    }
    // Another process may share standard input. Leave it at its end, as reading would have.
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
    input->first_bytes.arena = input->converted.arena = &input->arena;
    if (open_file(input, path) && open_content(input))
        return input;
    input_close(input);
    return NULL;
}

void input_close_file(struct input *input) {
    readahead_close(input->readahead);
    input->readahead = NULL;
    unmap_input(input);
    if (input->owns_fd && input->fd >= 0)
        close(input->fd);
    input->owns_fd = false;
}

void input_close(struct input *input) {
    if (!input)
        return;
    input_close_file(input);
    inflater_close(input->decompressor.inflater);
    spool_close(input->spool);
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
    // Keep inside the mapping: on other memory, such as a spool's, release_pages would zero the
    // bytes.
    uintptr_t offset = (uintptr_t)part.at - (uintptr_t)input->mapping.at;
    if (offset < input->mapping.len)
        release_pages((span){part.at, size_min(part.len, input->mapping.len - offset)});
}

// Checks a member's checksum and size, and the limit on inflation. Returns an error message, or
// NULL.
static const char *verify_buffer(struct input *input, const struct input_buffer *buffer) {
    input->inflated += buffer->len;
    input->member_size += (uint32_t)buffer->len;
    input->member_crc = crc32_update(input->member_crc, (span){buffer->at, buffer->len});
    if (buffer->ends_member) {
        if (buffer->member_crc != input->member_crc)
            return "the compressed data is corrupt: its checksum does not match";
        if (buffer->member_size != input->member_size)
            return "the compressed data is corrupt: its length does not match";
        input->member_crc = input->member_size = 0;
    }
    return over_limit(input, input->inflated, buffer->raw_taken) ? OVER_LIMIT : NULL;
}

static span next_decompressed(struct input *input) {
    while (!input->ended) {
        const struct input_buffer *buffer = readahead_next(input->readahead);
        input->raw_taken = buffer->raw_taken;
        input->error = buffer->error;
        if (!input->error && input_compression(input) != COMPRESSION_PLAIN)
            input->error = verify_buffer(input, buffer);
        input->ended = buffer->last || input->error;
        if (buffer->len)
            return (span){buffer->at, buffer->len};
    }
    return NO_SPAN;
}

// The first bytes of the stream, of which there must be enough to detect UTF-16.
static span first_decompressed(struct input *input) {
    span bytes = next_decompressed(input);
    if (bytes.len < UTF16_DETECT_SIZE) {
        buf_add(&input->first_bytes, bytes);
        while (input->first_bytes.count < UTF16_DETECT_SIZE && !input->ended &&
               !failed(input->arena.diag))
            buf_add(&input->first_bytes, next_decompressed(input));
        bytes = buf_span(&input->first_bytes);
    }
    input->started = true;
    input->utf16.order = utf16_detect(bytes);
    if (input->utf16.order != UTF16_NONE)
        warn_at(input->arena.diag, 0, "the file is UTF-16; it is read, and written, as UTF-8");
    return bytes;
}

static span next_converted(struct input *input, span bytes) {
    input->converted.count = 0;
    for (; bytes.len; bytes = next_decompressed(input)) {
        utf16_convert(&input->utf16, &input->converted, bytes);
        if (input->converted.count || failed(input->arena.diag))
            return buf_span(&input->converted);
    }
    if (!input->error && !utf16_is_complete(&input->utf16))
        input->error = "the UTF-16 text is truncated inside a character";
    return NO_SPAN;
}

span input_next(struct input *input) {
    span bytes = input->started ? next_decompressed(input) : first_decompressed(input);
    return input->utf16.order == UTF16_NONE ? bytes : next_converted(input, bytes);
}

const char *input_error(const struct input *input) {
    return input->error;
}

void input_progress(const struct input *input, uint64_t *done, uint64_t *total) {
    *done = input->raw_taken;
    *total = input->raw_total;
}

static bool is_same_version(const struct file_status *a, const struct file_status *b) {
    return is_same_file(a, b) && a->size == b->size && a->written_at == b->written_at;
}

bool input_unchanged(const struct input *input) {
    struct file_status now;
    if (input->status.kind != FILE_IS_REGULAR)
        return true;
    if (!file_status(input->fd, &now))
        return fail_file(input->arena.diag, input->name);
    return is_same_version(&now, &input->status) ||
           fail_instead(input->arena.diag, FAILURE_CHANGED, input->name,
                        "the file changed while it was being read");
}

bool input_mapping_unchanged(const struct input *input) {
    return fail_if_lost(input) && (!input->plain.at || input_unchanged(input));
}

// Whether the file at a path is the one that was opened, or our own rewrite of it.
static bool holds_known_file(const struct input *input, const char *path) {
    struct file_status now;
    return path_status(path, &now) &&
           (is_same_file(&now, &input->status) || is_same_version(&now, &input->rewritten));
}

bool input_came_from(const struct input *input, const char *path) {
    if (holds_known_file(input, path))
        return true;
    struct arena arena = {input->arena.diag};
    const char *real = input->real_path ? real_path(&arena, path) : NULL;
    bool same = real && strcmp(real, input->real_path) == 0;
    arena_free(&arena);
    return same;
}

bool input_not_replaced(const struct input *input, const char *path) {
    if (!holds_known_file(input, path))
        return fail_as(
            input->arena.diag, FAILURE_CHANGED, input->name,
            "%s: the file was moved or replaced after it was opened, and is not overwritten",
            input->name);
    return input_unchanged(input);
}

void input_note_rewritten(struct input *input, const char *path) {
    struct file_status now;
    if (path_status(path, &now))
        input->rewritten = now;
}

const struct zip_archive *input_archive(const struct input *input, const struct zip_entry **model) {
    *model = input->decompressor.entry;
    return *model ? &input->archive : NULL;
}
