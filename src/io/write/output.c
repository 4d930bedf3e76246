#include "io/write/output.h"

#include <errno.h>

#include "io/buffer_size.h"
#include "io/file.h"
#include "io/spool.h"
#include "io/write/atomic_file.h"
#include "io/write/deflater.h"
#include "io/write/output_batch.h"
#include "io/write/zip_write.h"

enum { BUFFER_SIZE = BUFFER_KIB(128), WRITE_DIRECTLY_FROM = BUFFER_SIZE / 2, ZIP_BUDGET = 8 << 20 };

// Deflate, no flags, no time, no hint of the level, and no particular system.
#define GZIP_HEADER SPAN("\x1f\x8b\x08\0\0\0\0\0\0\xff")

struct output {
    struct arena arena;
    struct atomic_file file;
    enum compression compression;
    char *buffer; // for plain output; the deflater has its own
    size_t count;
    bool is_finished; // by output_finish
    struct deflater *deflater;
    struct spool *deflated; // a zip entry waits here, since its header depends on its size
    struct input *original; // if the output replaces its file
    const struct zip_archive *old_archive; // which that file was
    const struct zip_entry *old_model;
};

enum compression compression_of_path(const char *path) {
    if (!path)
        return COMPRESSION_PLAIN;
    if (has_ending(path, ".gz"))
        return COMPRESSION_GZIP;
    return has_ending(path, ".ifczip") || has_ending(path, ".zip") ? COMPRESSION_ZIP
                                                                   : COMPRESSION_PLAIN;
}

static bool write_gzip_data(void *context, span bytes) {
    struct atomic_file *file = context;
    return (file->written || atomic_file_write(file, GZIP_HEADER)) &&
           atomic_file_write(file, bytes);
}

static bool spool_zip_data(void *spool, span bytes) {
    return spool_add(spool, bytes);
}

static bool write_zip_data(void *file, span bytes) {
    return atomic_file_write(file, bytes);
}

static void note_original(struct output *output, struct input *original) {
    if (!original || !output->file.replaces || !input_came_from(original, output->file.name))
        return;
    output->original = original;
    output->old_archive = input_archive(original, &output->old_model);
    // An archive may be named plant.ifc. Writing that as plain text would lose its other files.
    if (output->old_archive && output->old_archive->entries.count > 1)
        output->compression = COMPRESSION_ZIP;
}

static bool open_zip(struct output *output, unsigned threads) {
    output->deflated = spool_open(output->arena.diag, ZIP_BUDGET);
    if (output->deflated)
        output->deflater = deflater_open(&output->arena, threads, spool_zip_data, output->deflated);
    return output->deflater != NULL;
}

static bool open_compression(struct output *output, struct input *original, unsigned threads) {
    note_original(output, original);
    if (output->compression == COMPRESSION_ZIP)
        return open_zip(output, threads);
    if (output->compression == COMPRESSION_GZIP)
        output->deflater = deflater_open(&output->arena, threads, write_gzip_data, &output->file);
    else
        output->buffer = arena_resize(&output->arena, NULL, 0, BUFFER_SIZE);
    return output->deflater || output->buffer;
}

static void close_output(struct output *output) {
    deflater_close(output->deflater);
    spool_close(output->deflated);
    atomic_file_close(&output->file);
    struct arena arena = output->arena;
    arena_free(&arena);
}

struct output *output_open(struct diag *diag, const char *path, enum compression compression,
                           struct input *original, unsigned threads) {
    struct arena arena = {diag};
    struct output *output = NEW(&arena, struct output);
    if (!output)
        return NULL;
    output->arena = arena;
    output->compression = compression;
    if (!atomic_file_open(&output->file, &output->arena, path) ||
        !open_compression(output, original, threads)) {
        close_output(output);
        return NULL;
    }
    if (atomic_file_is_stream(&output->file) && !output->file.to_callback)
        enlarge_pipe(output->file.fd);
    return output;
}

static bool write_buffer(struct output *output) {
    span buffered = {output->buffer, output->count};
    output->count = 0;
    return atomic_file_write(&output->file, buffered);
}

bool output_write(struct output *output, span bytes) {
    if (failed(output->arena.diag))
        return false;
    if (output->deflater)
        return deflater_write(output->deflater, bytes);
    if (bytes.len >= WRITE_DIRECTLY_FROM)
        return write_buffer(output) && atomic_file_write(&output->file, bytes);
    if (bytes.len > BUFFER_SIZE - output->count && !write_buffer(output))
        return false;
    if (bytes.len)
        memcpy(output->buffer + output->count, bytes.at, bytes.len);
    output->count += bytes.len;
    return true;
}

// Only a plain or gzip stream is flushed. Nobody can read an uncommitted file or half a zip
// archive, and a flush would end a deflate block early, which changes their bytes.
static bool flush_if_stream(struct output *output) {
    if (!atomic_file_is_stream(&output->file) || output->compression == COMPRESSION_ZIP)
        return true;
    return output->deflater ? deflater_flush(output->deflater) : write_buffer(output);
}

bool output_flush(struct output *output) {
    return !failed(output->arena.diag) && flush_if_stream(output);
}

bool output_is_broken(const struct output *output) {
    return output && output->file.broken;
}

bool output_appends_to(const struct output *output, const char *path) {
    struct file_status status;
    return output && atomic_file_is_stream(&output->file) && !output->file.to_callback &&
           file_status(output->file.fd, &status) && status.kind == FILE_IS_REGULAR &&
           path_is_file(path, &status);
}

bool outputs_clash(const struct output *a, const struct output *b) {
    return a && b && atomic_files_clash(&a->file, &b->file);
}

// plant.ifczip, plant.zip and plant.ifc.zip all hold plant.ifc.
static span entry_name_for(struct arena *arena, const char *path) {
    const char *name = base_name(path), *dot = strrchr(name, '.');
    span stem = dot && dot > name ? arena_copy(arena, span_between(name, dot)) : SPAN("model");
    return has_ending(stem.at, ".ifc") ? stem : arena_format(arena, "%s.ifc", stem.at);
}

static bool write_archive(struct output *output, struct zip_content model) {
    struct zip_writer writer = {write_zip_data, &output->file, .directory = {&output->arena}};
    model.deflated = spool_bytes(output->deflated);
    if (output->old_archive) {
        zip_rewrite(&writer, output->old_archive, output->old_model, model);
    } else {
        zip_add(&writer, entry_name_for(&output->arena, output->file.name), model);
        zip_finish(&writer);
    }
    return !failed(output->arena.diag);
}

static bool write_remainder(struct output *output) {
    struct zip_content model = {0};
    if (!output->deflater)
        return write_buffer(output);
    if (!deflater_finish(output->deflater, &model.crc, &model.size))
        return false;
    if (output->compression == COMPRESSION_ZIP)
        return write_archive(output, model);
    uint64_t fields = model.size << 32 | model.crc;
    char trailer[sizeof fields];
    for (size_t i = 0; i < sizeof trailer; i++)
        trailer[i] = (char)(fields >> 8 * i);
    return atomic_file_write(&output->file, (span){trailer, sizeof trailer});
}

bool output_commit(struct output *output) {
    const struct diag *diag = output->arena.diag;
    if (failed(diag)) {
        output_abandon(output);
        return false;
    }
    struct input *original = output->original;
    bool done = (output->is_finished || write_remainder(output)) && !failed(diag) &&
                (!original || input_not_replaced(original, output->file.name));
    if (done && original && !can_replace_open_files())
        input_close_file(original);
    done = done && atomic_file_commit(&output->file);
    if (done && original)
        input_note_rewritten(original, output->file.name);
    close_output(output);
    return done;
}

void output_abandon(struct output *output) {
    if (!output)
        return;
    flush_if_stream(output);
    close_output(output);
}

struct output *output_open_batched(struct diag *diag, const char *path) {
    struct file_status status;
    if (path_status(path, &status) && status.kind != FILE_IS_REGULAR)
        return NULL;
    return output_open(diag, path, compression_of_path(path), NULL, 1);
}

void output_finish(struct output *output) {
    output->is_finished = !failed(output->arena.diag) && write_remainder(output);
    deflater_close(output->deflater);
    spool_close(output->deflated);
    output->deflater = NULL;
    output->deflated = NULL;
    if (output->is_finished && output->file.regular)
        new_file_write_back(output->file.regular, 0, output->file.written);
}

bool output_commit_batched(struct output *output) {
    if (output->file.regular)
        new_file_skip_folder_sync(output->file.regular);
    return output_commit(output);
}

static bool make_one_folder(const char *path) {
    struct file_status status;
    if (create_folder(path))
        return true;
    int code = errno;
    bool exists = path_status(path, &status);
    errno = exists ? ENOTDIR : code;
    return exists && status.kind == FILE_IS_FOLDER;
}

bool make_folder(struct diag *diag, const char *path) {
    struct arena arena = {diag};
    size_t len = strlen(path), root = path_root_length(path);
    char *part = NEW_ARRAY(&arena, char, len + 1);
    bool made = part != NULL;
    for (size_t i = 0; made && i <= len; i++) {
        if (i == len || (i >= root && is_path_separator(path[i])))
            made = make_one_folder(part) || fail_errno(diag, "cannot create the folder %s", path);
        part[i] = path[i];
    }
    arena_free(&arena);
    return made;
}
