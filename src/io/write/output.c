#include "io/write/output.h"

#include <errno.h>
#include <unistd.h>

#include "io/file.h"
#include "io/spool.h"
#include "io/write/deflater.h"
#include "io/write/zip_write.h"

enum { BUFFER_SIZE = 128 << 10, LARGE_PIECE = BUFFER_SIZE / 2, ZIP_BUDGET = 8 << 20 };

// Deflate, no flags, no time, no hint of the level, and no particular system.
#define GZIP_HEADER SPAN("\x1f\x8b\x08\0\0\0\0\0\0\xff")

struct output {
    struct arena arena;
    struct atomic_file target;
    enum compression compression;
    char *buffer; // for plain output; the deflater has its own
    size_t count;
    struct deflater *deflater;
    struct spool *deflated; // a zip entry waits here, since its header depends on its size
    const struct zip_archive *old_archive;
};

enum compression compression_of_path(const char *path) {
    if (!path)
        return COMPRESSION_PLAIN;
    if (has_ending(path, ".gz"))
        return COMPRESSION_GZIP;
    return has_ending(path, ".ifczip") || has_ending(path, ".zip") ? COMPRESSION_ZIP
                                                                   : COMPRESSION_PLAIN;
}

static bool take_gzip(void *context, span bytes) {
    struct atomic_file *target = context;
    return (target->written || atomic_file_write(target, GZIP_HEADER)) &&
           atomic_file_write(target, bytes);
}

static bool take_zip(void *spool, span bytes) {
    return spool_add(spool, bytes);
}

static bool open_zip(struct output *output, const struct input *original, unsigned threads) {
    if (original && output->target.replaces)
        output->old_archive = input_archive(original, &output->target.old);
    if (output->old_archive && !zip_can_keep(output->old_archive, &output->target))
        return false;
    output->deflated = spool_open(output->arena.diag, ZIP_BUDGET);
    if (output->deflated)
        output->deflater = deflater_open(&output->arena, threads, take_zip, output->deflated);
    return output->deflater != NULL;
}

static bool open_packing(struct output *output, const struct input *original, unsigned threads) {
    if (output->compression == COMPRESSION_ZIP)
        return open_zip(output, original, threads);
    if (output->compression == COMPRESSION_GZIP)
        output->deflater = deflater_open(&output->arena, threads, take_gzip, &output->target);
    else
        output->buffer = arena_resize(&output->arena, NULL, 0, BUFFER_SIZE);
    return output->deflater || output->buffer;
}

static void close_output(struct output *output) {
    deflater_close(output->deflater);
    spool_close(output->deflated);
    atomic_file_close(&output->target);
    struct arena arena = output->arena;
    arena_free(&arena);
}

struct output *output_open(struct diag *diag, const char *path, enum compression compression,
                           const struct input *original, unsigned threads) {
    struct arena arena = {diag};
    struct output *output = NEW(&arena, struct output);
    if (!output)
        return NULL;
    output->arena = arena;
    output->compression = compression;
    if (!atomic_file_open(&output->target, &output->arena, path) ||
        !open_packing(output, original, threads)) {
        close_output(output);
        return NULL;
    }
    if (atomic_file_is_stream(&output->target))
        enlarge_pipe(output->target.fd);
    return output;
}

static bool write_buffer(struct output *output) {
    span held = {output->buffer, output->count};
    output->count = 0;
    return atomic_file_write(&output->target, held);
}

bool output_write(struct output *output, span bytes) {
    if (failed(output->arena.diag))
        return false;
    if (output->deflater)
        return deflater_write(output->deflater, bytes);
    if (bytes.len >= LARGE_PIECE)
        return write_buffer(output) && atomic_file_write(&output->target, bytes);
    if (bytes.len > BUFFER_SIZE - output->count && !write_buffer(output))
        return false;
    if (bytes.len)
        memcpy(output->buffer + output->count, bytes.at, bytes.len);
    output->count += bytes.len;
    return true;
}

// Nobody can see a staged file or half an archive, and their bytes must not depend on when a flush
// came.
static bool pass_on(struct output *output) {
    if (!atomic_file_is_stream(&output->target) || output->compression == COMPRESSION_ZIP)
        return true;
    return output->deflater ? deflater_flush(output->deflater) : write_buffer(output);
}

bool output_flush(struct output *output) {
    return !failed(output->arena.diag) && pass_on(output);
}

bool output_is_broken(const struct output *output) {
    return output && output->target.broken;
}

bool output_runs_into(const struct output *output, const char *path) {
    struct stat file;
    return output && atomic_file_is_stream(&output->target) &&
           fstat(output->target.fd, &file) == 0 && S_ISREG(file.st_mode) && leads_to(path, &file);
}

bool outputs_clash(const struct output *a, const struct output *b) {
    return a && b && atomic_files_clash(&a->target, &b->target);
}

static bool finish(struct output *output) {
    struct zip_entry model = {0};
    if (!output->deflater)
        return write_buffer(output);
    if (!deflater_finish(output->deflater, &model.crc, &model.size))
        return false;
    if (output->compression == COMPRESSION_ZIP) {
        model.data = spool_bytes(output->deflated);
        return zip_write(&output->target, &output->arena, output->old_archive, model);
    }
    uint64_t fields = model.size << 32 | model.crc;
    char trailer[sizeof fields];
    for (size_t i = 0; i < sizeof trailer; i++)
        trailer[i] = (char)(fields >> 8 * i);
    return atomic_file_write(&output->target, (span){trailer, sizeof trailer});
}

bool output_commit(struct output *output) {
    const struct diag *diag = output->arena.diag;
    if (failed(diag)) {
        output_abandon(output);
        return false;
    }
    bool done = finish(output) && !failed(diag) && atomic_file_commit(&output->target);
    close_output(output);
    return done;
}

void output_abandon(struct output *output) {
    if (!output)
        return;
    pass_on(output);
    close_output(output);
}

static bool make_one_folder(const char *path) {
    struct stat status;
    if (mkdir(path, 0777) == 0)
        return true;
    int code = errno;
    bool exists = stat(path, &status) == 0;
    errno = exists ? ENOTDIR : code;
    return exists && S_ISDIR(status.st_mode);
}

bool make_folder(struct diag *diag, const char *path) {
    struct arena arena = {diag};
    size_t len = strlen(path);
    char *part = NEW_ARRAY(&arena, char, len + 1);
    bool made = part != NULL;
    for (size_t i = 0; made && i <= len; i++) {
        if (i == len || (i && path[i] == '/'))
            made = make_one_folder(part) || fail_errno(diag, "cannot create the folder %s", path);
        part[i] = path[i];
    }
    arena_free(&arena);
    return made;
}
