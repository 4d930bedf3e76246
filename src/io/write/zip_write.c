#include "io/write/zip_write.h"

#include <errno.h>
#include <unistd.h>
#include <zip.h>

#include "base/utf8.h"
#include "io/file.h"

enum {
    FIXED_DATE = (1 << 5 | 1) << 16, // 1 January 1980, where zip's calendar starts
    MADE_ON_UNIX = 3 << 8 | 45,
    MEMORY_LEVEL = 8,
    MAX_ENTRIES = 0xFFFE, // minizip miscounts more
    MAX_WRITE_SIZE = 1 << 30,
};
#define REGULAR_FILE_MODE (UINT32_C(0100644) << 16)

// minizip writes through these callbacks. It seeks back to fill in each header, so it cannot write
// to a pipe.
struct zip_output_file {
    int fd;
    int error; // the first errno, or 0
};

static voidpf fd_open(voidpf out, const void *name, int mode) {
    (void)name, (void)mode;
    return out;
}

static uLong fd_write(voidpf opaque, voidpf stream, const void *bytes, uLong size) {
    (void)stream;
    struct zip_output_file *out = opaque;
    if (!out->error && !write_all(out->fd, (span){bytes, size}))
        out->error = errno;
    return out->error ? 0 : size;
}

static ZPOS64_T fd_tell(voidpf opaque, voidpf stream) {
    (void)stream;
    return (ZPOS64_T)lseek(((struct zip_output_file *)opaque)->fd, 0, SEEK_CUR);
}

static long fd_seek(voidpf opaque, voidpf stream, ZPOS64_T offset, int origin) {
    (void)stream;
    static const int origins[] = {[ZLIB_FILEFUNC_SEEK_SET] = SEEK_SET,
                                  [ZLIB_FILEFUNC_SEEK_CUR] = SEEK_CUR,
                                  [ZLIB_FILEFUNC_SEEK_END] = SEEK_END};
    return lseek(((struct zip_output_file *)opaque)->fd, (off_t)offset, origins[origin]) < 0 ? -1
                                                                                             : 0;
}

static int fd_status(voidpf opaque, voidpf stream) {
    (void)stream;
    return ((struct zip_output_file *)opaque)->error;
}

static bool write_entry(zipFile zip, const struct zip_entry *entry) {
    zip_fileinfo info = {.dosDate = entry->dos_date, .external_fa = entry->attributes};
    bool zip64 = entry->size >= UINT32_MAX || entry->data.len >= UINT32_MAX;
    if (zipOpenNewFileInZip4_64(zip, entry->name, &info, NULL, 0, NULL, 0, NULL, (int)entry->method,
                                Z_DEFAULT_COMPRESSION, true, -MAX_WBITS, MEMORY_LEVEL,
                                Z_DEFAULT_STRATEGY, NULL, 0, entry->made_by,
                                entry->flags & ZIP_UTF8_NAME, zip64) != ZIP_OK)
        return false;
    bool written = true;
    for (size_t at = 0; written && at < entry->data.len; at += MAX_WRITE_SIZE) {
        unsigned len = (unsigned)size_min(entry->data.len - at, MAX_WRITE_SIZE);
        written = zipWriteInFileInZip(zip, entry->data.at + at, len) == ZIP_OK;
    }
    return zipCloseFileInZipRaw64(zip, entry->size, entry->crc) == ZIP_OK && written;
}

// Reports failure through errno.
static bool write_archive(int fd, const struct zip_archive *old, const struct zip_entry *model) {
    struct zip_output_file out = {fd};
    zlib_filefunc64_def callbacks = {.zopen64_file = fd_open,
                                     .zwrite_file = fd_write,
                                     .ztell64_file = fd_tell,
                                     .zseek64_file = fd_seek,
                                     .zclose_file = fd_status,
                                     .zerror_file = fd_status,
                                     .opaque = &out};
    zipFile zip = zipOpen2_64("", APPEND_STATUS_CREATE, NULL, &callbacks);
    bool written = zip && (old || write_entry(zip, model));
    if (old)
        EACH (const struct zip_entry, entry, old->entries)
            written = written && write_entry(zip, entry == old->model ? model : entry);
    if (zip && zipClose(zip, old ? old->comment : NULL) != ZIP_OK)
        written = false;
    errno = out.error ? out.error : ENOMEM;
    return written && !out.error;
}

// plant.ifczip, plant.zip and plant.ifc.zip all hold plant.ifc.
static const char *entry_name_for(struct arena *arena, const char *path) {
    const char *name = base_name(path), *dot = strrchr(name, '.');
    span stem = dot && dot > name ? arena_copy(arena, span_between(name, dot)) : SPAN("model");
    return has_ending(stem.at, ".ifc") ? stem.at : arena_format(arena, "%s.ifc", stem.at).at;
}

bool zip_can_rewrite(const struct zip_archive *old, struct atomic_file *file) {
    if (old->entries.count > MAX_ENTRIES)
        return fail(file->diag, "cannot rewrite %s: it holds too many files", file->name);
    EACH (const struct zip_entry, entry, old->entries)
        if (entry->problem)
            return fail(file->diag, "cannot rewrite %s: another file in it %s, and would be lost",
                        file->name, entry->problem);
    return true;
}

bool zip_write(struct atomic_file *file, struct arena *arena, const struct zip_archive *old,
               struct zip_entry model) {
    model.method = METHOD_DEFLATE;
    model.dos_date = FIXED_DATE;
    model.name = old ? old->model->name : entry_name_for(arena, file->name);
    model.flags = old ? old->model->flags : utf8_valid(span_of(model.name)) ? ZIP_UTF8_NAME : 0;
    model.made_by = old ? old->model->made_by : MADE_ON_UNIX;
    model.attributes = old ? old->model->attributes : REGULAR_FILE_MODE;
    if (failed(arena->diag))
        return false;
    if (!atomic_file_is_stream(file))
        return write_archive(file->fd, old, &model) || atomic_file_fail(file);
    int scratch = create_scratch_file(arena->diag);
    if (scratch < 0)
        return false;
    bool written = (write_archive(scratch, old, &model) || fail_scratch(arena->diag)) &&
                   (copy_file(scratch, file->fd, NULL, NULL) || atomic_file_fail(file));
    close(scratch);
    return written;
}
